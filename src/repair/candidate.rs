//! A change that might repair an error, and the words for it.

use crate::diagnostic::{Change, Code, Fix, Problem, quoted};
use crate::text::{Span, Text};

#[derive(Clone)]
pub struct Candidate {
    pub kind: EditKind,
    /// How unlikely it is beside its rivals. Of two that do equally well, the cheaper wins.
    pub cost: u32,
    pub changes: Vec<Change>,
    /// Where the mistake is, if this is right.
    pub at: Span,
    /// What the mistake is, where that says more than the error that led to it.
    pub message: Option<(Code, String)>,
    pub reason: &'static str,
    /// The start of the form that it completes.
    pub opener: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum EditKind {
    /// It says the same in this language. If one works, nothing else is tried.
    Translation,
    /// It is right if it works and no rival does.
    Guess,
    /// It makes something up, or throws something away. It may be shown, but is never sure.
    Hint,
}

impl Candidate {
    pub fn new(kind: EditKind, mut changes: Vec<Change>) -> Self {
        changes.sort_by_key(|change| change.span);
        let at = changes.first().map_or(Span::NONE, |change| change.span);
        Self { kind, cost: 0, changes, at, message: None, reason: "", opener: Span::NONE }
    }

    pub fn guess(changes: Vec<Change>) -> Self {
        Self::new(EditKind::Guess, changes)
    }

    pub fn translation(advice: &str, changes: Vec<Change>) -> Self {
        Self::new(EditKind::Translation, changes).saying(Code::ForeignSyntax, advice)
    }

    pub fn saying(self, code: Code, message: impl Into<String>) -> Self {
        Self { message: Some((code, message.into())), ..self }
    }

    pub fn because(self, reason: &'static str) -> Self {
        Self { reason, ..self }
    }

    pub fn at(self, at: Span) -> Self {
        Self { at, ..self }
    }

    pub fn opened_at(self, opener: Span) -> Self {
        Self { opener, ..self }
    }

    pub fn costing(self, cost: u32) -> Self {
        Self { cost, ..self }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let edges = self.changes.iter().flat_map(|change| [change.span.start, change.span.end]);
        !self.changes.is_empty() && edges.is_sorted()
    }

    /// The problem, as this candidate sees it.
    pub fn explain(&self, problem: Problem, text: Text) -> Problem {
        let problem = match &self.message {
            Some((code, message)) => problem.coded(*code).restated(message.clone(), self.at),
            None if problem.span().is_some_and(|span| self.at.touches(span)) => problem,
            None => problem.moved_to(self.at, "the mistake is here"),
        };
        let problem = if self.opener == Span::NONE {
            problem
        } else {
            problem.at(self.opener, format!("for this {}", quoted(text.at(self.opener))))
        };
        problem.with_fix(Fix::guess(self.reason, self.instruction(text), self.changes.clone()))
    }

    fn instruction(&self, text: Text) -> String {
        const SHORT: usize = 40;
        match &self.changes[..] {
            [Change { span, text: new }] if self.message.is_some() && new.trim().is_empty() => {
                return format!("delete {}", quoted(text.at(*span).trim()));
            }
            [Change { span, text: new }] if self.message.is_some() && span.start == span.end => {
                return format!("insert {}", quoted(new.trim()));
            }
            _ => {}
        }
        let part = self.changes.iter().fold(self.at, |part, change| part.and(change.span));
        let new = Change::apply(&self.changes, text, part);
        let is_short = new.len() <= SHORT && !new.trim().contains('\n');
        let count = |brackets: &[char]| new.matches(brackets).count();
        let is_whole =
            count(&['(']) == count(&[')']) && text.at(self.at).len() + 2 >= text.at(part).len();
        if is_short && is_whole {
            format!("write `{}`", new.trim())
        } else {
            "write it like this".into()
        }
    }
}
