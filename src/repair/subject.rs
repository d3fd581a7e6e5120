//! What the search asks of a language, and what a caller asks of the search.

use super::draft::Draft;
use super::rule::Candidate;
use crate::diagnostic::Problem;
use crate::limits::Limited;
use crate::text::Span;

/// A language, as the search sees it.
pub trait Subject {
    fn diagnose(&mut self, draft: &Draft, aim: Aim, work: &mut Work) -> Limited<Diagnosis>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Only the assessment is read, to judge the edit that made the text.
    Compare,
    Repair,
}

/// How good a text is.
#[derive(Default)]
pub struct Assessment {
    /// Where the grammar is broken, in order.
    pub syntax_errors: Vec<Span>,
    /// Where something that can be read is wrong.
    pub faults: Vec<Span>,
    /// How much speaks against it, though it is no error: above all, its indentation.
    pub penalty: usize,
    /// What is allowed but seldom meant, such as a name that is never used.
    pub oddities: Vec<Span>,
    /// Where other languages would read it differently, so that no edit around there is sure.
    pub traps: Vec<Span>,
    /// The same for texts that plainly mean the same.
    pub meaning: u64,
}

impl Assessment {
    /// For a language that finds faults only in a text that it can read.
    pub fn of(problems: &[Problem], is_read: bool, meaning: u64) -> Self {
        let places = problems.iter().filter_map(Problem::span);
        let (faults, syntax_errors) = places.partition(|_| is_read);
        Self { syntax_errors, faults, meaning, ..Self::default() }
    }
}

pub struct Diagnosis {
    /// As one pass finds them. The rest is about the first.
    pub problems: Vec<Problem>,
    pub state: Assessment,
    pub candidates: Vec<Candidate>,
    /// Where the mistake most likely is, and what to say there, unless a sure edit shows it.
    pub blame: Option<(Span, String)>,
    /// The parts to leave out of account if the problem is not repaired.
    pub culprits: Vec<Span>,
    /// How many faults an edit may leave, unless it is a translation.
    pub tolerated: usize,
}

impl Diagnosis {
    pub fn of(problems: Vec<Problem>, state: Assessment, candidates: Vec<Candidate>) -> Self {
        let culprits = Vec::from_iter(problems.first().and_then(Problem::span));
        let tolerated = state.faults.len().saturating_sub(1);
        Self { problems, state, candidates, blame: None, culprits, tolerated }
    }

    pub fn is_syntax(&self) -> bool {
        !self.state.syntax_errors.is_empty()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub effort: Effort,
    pub makes_guesses: bool,
    /// Runs a repaired text for a bounded time.
    pub trial: Option<&'a dyn Fn(&str) -> Trial>,
}

impl From<Effort> for Request<'_> {
    fn from(effort: Effort) -> Self {
        Self { effort, ..Self::default() }
    }
}

/// What a run says of a repaired text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trial {
    Refutes,
    SaysNothing,
    /// It gives the result that the program states.
    Confirms,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Effort {
    /// Between two keys.
    Keystroke,
    /// For a message that somebody is waiting for.
    #[default]
    Brief,
    /// For repairing a file.
    Thorough,
}

/// The tokens that may still be analysed. Unlike a clock, it gives the same messages every time.
pub struct Work(usize);

impl Work {
    pub(super) fn of(effort: Effort) -> Self {
        Self(match effort {
            Effort::Keystroke => 100_000,
            Effort::Brief => 400_000,
            Effort::Thorough => 10_000_000,
        })
    }

    pub fn spend(&mut self, tokens: usize) {
        self.0 = self.0.saturating_sub(tokens);
    }

    pub fn left(&self) -> usize {
        self.0
    }
}
