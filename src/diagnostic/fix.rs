//! A change to a program's text that would repair a problem.

use super::change::Change;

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
