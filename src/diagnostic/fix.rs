//! A change to a program's text that would repair a problem.

use crate::text::{Span, Text};

#[derive(Clone, Debug)]
pub struct Fix {
    /// Why, which may be left unsaid, and what to do.
    reason: String,
    instruction: String,
    /// In order, and apart from each other.
    pub changes: Vec<Change>,
    pub applicability: Applicability,
    pub rule: Option<&'static str>,
}

/// How far an edit can be trusted, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Applicability {
    /// It is not shown.
    WordsOnly,
    /// It is offered, and made only on request.
    Guess,
    /// `simpl fix` makes it.
    Sure(Evidence),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Under these conditions, its rule is right nine times in ten.
    Measurement,
    /// No other edit makes the program give the result that it states.
    StatedResult,
    /// It keeps the meaning.
    Translation,
}

impl Applicability {
    pub const TRANSLATION: Self = Self::Sure(Evidence::Translation);
    pub const LEAST_SURE: Self = Self::Sure(Evidence::Measurement);

    pub fn is_sure(self) -> bool {
        matches!(self, Self::Sure(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    pub span: Span,
    pub text: String,
}

impl Fix {
    pub fn guess(
        reason: impl Into<String>,
        instruction: impl Into<String>,
        changes: Vec<Change>,
    ) -> Self {
        Self {
            reason: reason.into(),
            instruction: instruction.into(),
            changes,
            applicability: Applicability::Guess,
            rule: None,
        }
    }

    pub fn by_rule(self, name: &'static str) -> Self {
        Self { rule: Some(name), ..self }
    }

    pub fn title(&self) -> String {
        let colon = if self.reason.is_empty() { "" } else { ": " };
        let doubt = if self.applicability.is_sure() { "" } else { "perhaps " };
        format!("{}{colon}{doubt}{}", self.reason, self.instruction)
    }
}

impl Change {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn before(span: Span, text: impl Into<String>) -> Self {
        Self::replace(span.just_before(), text)
    }

    pub fn after(span: Span, text: impl Into<String>) -> Self {
        Self::replace(span.just_after(), text)
    }

    pub fn around(span: Span, before: impl Into<String>, after: impl Into<String>) -> Vec<Self> {
        vec![Self::before(span, before), Self::after(span, after)]
    }

    /// A part of a text as it is after the changes, which must lie within that part.
    pub fn apply(changes: &[Self], text: Text, part: Span) -> String {
        let (mut result, mut start) = (String::new(), part.start);
        for change in changes {
            result.extend([text.at(Span { start, end: change.span.start }), &change.text]);
            start = change.span.end;
        }
        result + text.at(Span { start, end: part.end })
    }
}
