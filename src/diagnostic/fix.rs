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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Applicability {
    /// The result has been analysed, and no other change is as good.
    Sure,
    Guess,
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
        }
    }

    pub fn title(&self) -> String {
        let colon = if self.reason.is_empty() { "" } else { ": " };
        let doubt = if self.applicability == Applicability::Sure { "" } else { "perhaps " };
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
