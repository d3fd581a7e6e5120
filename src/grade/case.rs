//! A program with its right answer, and the kinds of reply to it.

use std::collections::BTreeSet;

use super::interpreter::Reply;
use crate::ml::generate::Tree;

/// What a program has in it, and what comes of it.
pub type Features = BTreeSet<&'static str>;

#[derive(Clone)]
pub struct Case {
    pub program: String,
    pub expected: String,
    pub outcome: Outcome,
    /// The other answers that earn the mark.
    pub tolerated: Vec<Answer>,
    pub tree: Option<Tree>,
    pub tokens: usize,
    pub features: Features,
    /// Whether it may overflow an interpreter's stack. No required program does.
    pub is_deep: bool,
    /// The row of the table that it counts in.
    pub rule: &'static str,
    /// What the suite says that it is about.
    pub topic: Option<&'static str>,
}

/// The kinds of answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Value,
    SyntaxError,
    TypeError,
    RuntimeError,
    Hang,
    Other,
}

/// A description of some replies.
#[derive(Clone, PartialEq, Eq)]
pub enum Answer {
    Line(String),
    /// This text, and then a number.
    Address(String),
    Any(Outcome),
}

impl Outcome {
    /// How a text that cannot be read ends, if the parser's exception is not taken for that.
    pub const STRAY_EXCEPTION: [Self; 3] = [Self::Other, Self::TypeError, Self::RuntimeError];

    pub fn of(reply: &Reply) -> Self {
        let errors = [Self::SyntaxError, Self::TypeError, Self::RuntimeError];
        let is_value = |answer: &str| {
            let word = answer.split('@').next().unwrap_or_default().trim();
            ["true", "false", "nil", "unit", "fun", "list", "ref", "pair"].contains(&word)
                || word.parse::<f64>().is_ok()
        };
        match reply {
            Reply::TimedOut | Reply::Flooded => Self::Hang,
            _ if reply.answer().is_some_and(is_value) => Self::Value,
            _ => errors.into_iter().find(|error| reply.is(error.name())).unwrap_or(Self::Other),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::SyntaxError => "syntax error",
            Self::TypeError => "type error",
            Self::RuntimeError => "runtime error",
            Self::Value | Self::Hang | Self::Other => "value",
        }
    }

    /// Whether the program is refused before it runs.
    pub fn is_static(self) -> bool {
        matches!(self, Self::SyntaxError | Self::TypeError)
    }
}

pub fn is_hang(reply: &Reply) -> bool {
    Outcome::of(reply) == Outcome::Hang
}

impl Answer {
    pub fn describes(&self, reply: &Reply) -> bool {
        match self {
            Self::Line(line) => reply.is(line),
            Self::Address(before) => {
                let solid: String = reply.answer().unwrap_or_default().split_whitespace().collect();
                solid.strip_prefix(before).is_some_and(|rest| rest.parse::<u64>().is_ok())
            }
            Self::Any(outcome) => Outcome::of(reply) == *outcome,
        }
    }
}

impl Case {
    pub fn is_met_by(&self, reply: &Reply) -> bool {
        reply.is(&self.expected) || self.tolerated.iter().any(|answer| answer.describes(reply))
    }
}

/// A case, and the wrong reply to it.
#[derive(Clone)]
pub struct Miss {
    pub case: Case,
    pub reply: Reply,
}

/// What goes wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symptom {
    /// With the error that was due. What the program then does is chance.
    Accepted(Outcome),
    /// With the error that was given.
    Refused(Outcome),
    /// With the kind of answer that was given.
    Misevaluated(Outcome),
}

impl Symptom {
    pub fn is_of_types(self) -> bool {
        matches!(self, Self::Accepted(Outcome::TypeError) | Self::Refused(Outcome::TypeError))
    }

    pub fn of(case: &Case, reply: &Reply) -> Self {
        match (case.outcome, Outcome::of(reply)) {
            (_, Outcome::Hang) => Self::Misevaluated(Outcome::Hang),
            (due, _) if due.is_static() => Self::Accepted(due),
            (_, given) if given.is_static() => Self::Refused(given),
            (_, given) => Self::Misevaluated(given),
        }
    }
}

impl Miss {
    pub fn symptom(&self) -> Symptom {
        Symptom::of(&self.case, &self.reply)
    }
}
