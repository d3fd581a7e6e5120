//! What the rules of the stepper work on, and what they give.

use super::class::Class;
use super::holes::Holes;
use super::store::Store;
use super::term::{CellId, Term, Terms, ThunkId};
use crate::diagnostic::Problem;
use crate::limits::Stop;

pub struct State<'s, 'a> {
    pub terms: &'s mut Terms<'a>,
    pub store: Store,
    pub holes: Holes<'s>,
}

/// A step that is ready to be taken.
pub struct Rewrite {
    /// Its name in `spec/simpl.md`.
    pub rule: &'static str,
    pub result: Term,
    pub effect: Effect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    None,
    /// The result is the body of a function.
    Call,
    Assign(CellId, Term),
    /// The result is the expression of this thunk.
    Enter(ThunkId),
    Print(Term),
}

/// The way down to a part: each term on it, with the place of the next.
pub type Path = Vec<(Term, usize)>;

/// Why no rule applies to a term.
pub enum Obstacle {
    /// This part must be evaluated first.
    Waits(Path),
    Halt(Halt),
}

pub enum Halt {
    Stuck(Mismatch),
    /// A runtime error, or a limit.
    Failed(Problem),
}

#[derive(Clone, Copy)]
pub enum Mismatch {
    Class { value: Term, wanted: Class },
    Incomparable(Class),
    Unlike(Class, Class),
    Unbound,
}

pub type Applied<T = Rewrite> = Result<T, Obstacle>;

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Failed(stop.into())
    }
}

impl From<Stop> for Obstacle {
    fn from(stop: Stop) -> Self {
        Self::Halt(stop.into())
    }
}

impl From<Problem> for Obstacle {
    fn from(failure: Problem) -> Self {
        Self::Halt(Halt::Failed(failure))
    }
}

impl From<Mismatch> for Obstacle {
    fn from(mismatch: Mismatch) -> Self {
        Self::Halt(Halt::Stuck(mismatch))
    }
}

impl Rewrite {
    pub fn to(result: Term, rule: &'static str) -> Applied {
        Self::with(Effect::None, result, rule)
    }

    pub fn with(effect: Effect, result: Term, rule: &'static str) -> Applied {
        Ok(Self { rule, result, effect })
    }
}

impl State<'_, '_> {
    /// A part of a term, which has to be a value.
    pub fn evaluated(&self, term: Term, place: usize) -> Applied<Term> {
        let part = self.terms[term].parts[place];
        if self.terms[part].is_value { Ok(part) } else { Err(Obstacle::Waits(vec![(term, place)])) }
    }

    /// A part of a term that evaluation by need leaves for later.
    pub fn operand(&mut self, term: Term, place: usize) -> Applied<Term> {
        if !self.terms.options.is_lazy() {
            return self.evaluated(term, place);
        }
        let part = self.terms[term].parts[place];
        Ok(self.store.delay(self.terms, part)?)
    }

    /// A value, which has to be of this class.
    pub fn inspect(&mut self, value: Term, wanted: Class) -> Applied<Term> {
        let value = self.holes.look((self.terms, &mut self.store), value, Some(wanted))?;
        if Class::of(self.terms, value) != Some(wanted) {
            return Err(Mismatch::Class { value, wanted }.into());
        }
        Ok(value)
    }

    pub fn part(&mut self, term: Term, place: usize, wanted: Class) -> Applied<Term> {
        self.inspect(self.evaluated(term, place)?, wanted)
    }
}
