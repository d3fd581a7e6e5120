//! Arguments that are chosen only when a rule looks at them, and then are of the class that it
//! wants. So if a call gets stuck, its arguments are not to blame.

use super::class::Class;
use super::store::{Cell, Store};
use super::term::{HoleId, Shape, Term, Terms};
use crate::limits::{Cause, Limited, Stop};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{BinaryOp, UnaryOp};
use crate::text::Span;

/// Comparing `x` with `(1, x)` would fill holes for ever, within one step.
const MOST_HOLES: usize = 100;

#[derive(Clone, Copy)]
enum Hole {
    Open(Option<Class>),
    Filled { value: Term, written: Term, is_guess: bool },
}

#[derive(Default)]
pub struct Holes<'a> {
    holes: Vec<Hole>,
    /// The integers to choose from.
    integers: &'a [i64],
    /// Which alternative to take at each choice. Later choices take the first.
    plan: Vec<usize>,
    /// How many alternatives each choice so far has had.
    pub choices: Vec<usize>,
    /// A hole whose class was guessed has been wanted as another, so the run shows nothing.
    pub has_misguessed: bool,
}

impl<'a> Holes<'a> {
    pub fn new(integers: &'a [i64], plan: Vec<usize>) -> Self {
        Self { integers, plan, ..Self::default() }
    }

    pub fn open(&mut self, terms: &mut Terms, class: Option<Class>) -> Limited<Term> {
        self.holes.push(Hole::Open(class));
        terms.make(Shape::Hole(HoleId(self.holes.len() as u32 - 1)), &[])
    }

    /// The class of a value, as far as it is settled.
    pub fn class(&self, terms: &Terms, value: Term) -> Option<Class> {
        let Shape::Hole(hole) = terms[value].shape else { return Class::of(terms, value) };
        match self.holes[hole.index()] {
            Hole::Open(class) => class,
            Hole::Filled { value, .. } => Class::of(terms, value),
        }
    }

    /// The value itself, or what is in its hole. If no class is wanted, it is guessed.
    pub fn look(
        &mut self,
        (terms, store): (&mut Terms, &mut Store),
        value: Term,
        wanted: Option<Class>,
    ) -> Limited<Term> {
        let Shape::Hole(hole) = terms[value].shape else { return Ok(value) };
        match self.holes[hole.index()] {
            Hole::Filled { value, is_guess, .. } => {
                self.has_misguessed |= is_guess && wanted.is_some_and(|it| it != Class::Integer);
                Ok(value)
            }
            Hole::Open(known) => {
                let class = known.or(wanted);
                let (value, written) = self.fill(terms, store, class.unwrap_or(Class::Integer))?;
                self.holes[hole.index()] =
                    Hole::Filled { value, written, is_guess: class.is_none() };
                Ok(value)
            }
        }
    }

    fn choose(&mut self, alternatives: usize) -> usize {
        self.choices.push(alternatives);
        self.plan.get(self.choices.len() - 1).copied().unwrap_or(0)
    }

    /// A value, and the expression that gives it.
    fn fill(
        &mut self,
        terms: &mut Terms,
        store: &mut Store,
        class: Class,
    ) -> Limited<(Term, Term)> {
        if self.holes.len() > MOST_HOLES {
            return Err(Stop::new(Cause::Interrupted, "the arguments have grown too large"));
        }
        let part = self.open(terms, None)?;
        let value = match class {
            Class::Integer => terms.integer(self.integers[self.choose(self.integers.len())].into()),
            Class::Boolean => terms.make(Shape::Boolean(self.choose(2) == 0), &[]),
            Class::Unit => terms.make(Shape::Unit, &[]),
            Class::List if self.choose(2) == 0 => terms.make(Shape::Nil, &[]),
            Class::List => {
                let tail = self.open(terms, Some(Class::List))?;
                let list = terms.make(Shape::Binary(BinaryOp::Cons), &[part, tail]);
                list.inspect(|&list| terms.assume_value(list))
            }
            Class::Pair => {
                self.open(terms, None).and_then(|it| terms.make(Shape::Pair, &[part, it]))
            }
            Class::Sum => {
                let side = Shape::Builtin([Builtin::Inl, Builtin::Inr][self.choose(2)]);
                terms.make(side, &[]).and_then(|side| terms.make(Shape::Apply, &[side, part]))
            }
            Class::Function => terms.make(Shape::Constant, &[part]),
            Class::Lazy => terms.make(Shape::Unary(UnaryOp::Lazy), &[part]),
            Class::Reference => {
                let value =
                    terms.make(Shape::Location(store.allocate(Cell::Reference(part))), &[])?;
                return Ok((value, terms.make(Shape::Unary(UnaryOp::Ref), &[part])?));
            }
            Class::Stream => {
                let written = terms.make(Shape::Repeat, &[part])?;
                let tail = store.delay(terms, written)?;
                return Ok((terms.make(Shape::Binary(BinaryOp::Stream), &[part, tail])?, written));
            }
        }?;
        Ok((value, value))
    }

    /// The term with an expression in place of each hole. Any will do for one that is still open.
    pub fn written(&self, terms: &mut Terms, term: Term) -> Limited<Term> {
        let (budget, node) = (terms.budget, terms[term].clone());
        match node.shape {
            Shape::Hole(hole) => match self.holes[hole.index()] {
                Hole::Filled { written, .. } => budget.nested(|| self.written(terms, written)),
                Hole::Open(Some(_)) => terms.make(Shape::Nil, &[]),
                Hole::Open(None) => terms.integer(1.into()),
            },
            _ if node.parts.is_empty() || node.span != Span::NONE => Ok(term),
            shape => {
                let parts = node.parts.iter().map(|&it| budget.nested(|| self.written(terms, it)));
                let parts: Vec<_> = parts.collect::<Limited<_>>()?;
                terms.make(shape, &parts)
            }
        }
    }
}
