//! The rules that look deep into a value: comparing, printing and `stake`.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::class::Class;
use super::state::{Applied, Mismatch, Obstacle, Path, Rewrite, State};
use super::store::{Cell, Progress};
use super::term::{Shape, Term};
use crate::ml::syntax::BinaryOp;

/// The parts that a walk has come to, so that the way back to any of them can be found.
#[derive(Default)]
struct Trail(Vec<(Term, usize, Option<Visit>)>);

#[derive(Clone, Copy)]
struct Visit(usize);

impl Trail {
    fn down(&mut self, from: Option<Visit>, term: Term, place: usize) -> Visit {
        self.0.push((term, place, from));
        Visit(self.0.len() - 1)
    }

    fn part(&self, state: &State, visit: Visit) -> Term {
        let (term, place, _) = self.0[visit.0];
        state.terms[term].parts[place]
    }

    /// The part, which has to be a value.
    fn value(&self, state: &mut State, visit: Visit) -> Applied<Term> {
        state.terms.work += 1;
        state.terms.budget.tick()?;
        let part = self.part(state, visit);
        if state.terms[part].is_value {
            return Ok(part);
        }
        let back = std::iter::successors(Some(visit), |visit| self.0[visit.0].2);
        let mut path: Path = back.map(|it| (self.0[it.0].0, self.0[it.0].1)).collect();
        path.reverse();
        Err(Obstacle::Waits(path))
    }
}

impl State<'_, '_> {
    /// The places of a value's parts that comparing and printing look into.
    fn visible_places(&self, value: Term) -> std::ops::Range<usize> {
        match Class::of(self.terms, value) {
            Some(Class::List | Class::Pair) => 0..self.terms[value].parts.len(),
            Some(Class::Sum) => 1..2,
            _ => 0..0,
        }
    }

    pub fn has_equal_sides(&mut self, comparison: Term) -> Applied<bool> {
        let (mut trail, mut seen) = (Trail::default(), FxHashSet::default());
        let mut pending = vec![[0, 1].map(|place| trail.down(None, comparison, place))];
        while let Some([left, right]) = pending.pop() {
            let (a, b) = (trail.value(self, left)?, trail.value(self, right)?);
            // Shared parts would otherwise be compared again and again.
            if !seen.insert((a, b)) {
                continue;
            }
            let known = self.holes.class(self.terms, a).or(self.holes.class(self.terms, b));
            let a = self.holes.look((self.terms, &mut self.store), a, known)?;
            let b = self.holes.look((self.terms, &mut self.store), b, known)?;
            match Class::of(self.terms, a).zip(Class::of(self.terms, b)) {
                Some((a, b)) if a != b => return Err(Mismatch::Unlike(a, b).into()),
                Some((class, _)) if !class.has_equality() => {
                    return Err(Mismatch::Incomparable(class).into());
                }
                _ => {}
            }
            let tag = |it: Term| self.terms[self.terms[it].parts[0]].shape;
            let is_alike = match (self.terms[a].shape, self.terms[b].shape) {
                (Shape::Integer(a), Shape::Integer(b)) => self.terms[a] == self.terms[b],
                (Shape::Apply, _) => tag(a) == tag(b),
                (a, b) => a == b,
            };
            if !is_alike {
                return Ok(false);
            }
            for place in self.visible_places(a).rev() {
                pending.push([trail.down(Some(left), a, place), trail.down(Some(right), b, place)]);
            }
        }
        Ok(true)
    }

    /// Under evaluation by need, the step that printing a term's parts must take first, if any.
    pub fn before_printing(&mut self, term: Term) -> Applied<Option<Rewrite>> {
        if !self.terms.options.is_lazy() {
            return Ok(None);
        }
        let (mut trail, mut seen) = (Trail::default(), FxHashSet::default());
        let is_call = !self.terms[term].is_value;
        let places = if is_call { 1..2 } else { self.visible_places(term) };
        let mut pending = Vec::from_iter(places.rev().map(|place| trail.down(None, term, place)));
        let mut thunk = self.pending_in_cell(term);
        while let Some(visit) = pending.pop().filter(|_| thunk.is_none()) {
            let value = trail.value(self, visit)?;
            if seen.insert(value) {
                let places = self.visible_places(value).rev();
                pending.extend(places.map(|place| trail.down(Some(visit), value, place)));
                thunk = self.pending_in_cell(value);
            }
        }
        let Some(thunk) = thunk else { return Ok(None) };
        Rewrite::to(self.terms.make(Shape::Await, &[thunk, term])?, "force").map(Some)
    }

    /// The first thunk behind a reference that has no value yet. The program has no place for it.
    fn pending_in_cell(&mut self, value: Term) -> Option<Term> {
        let is_reference = matches!(self.terms[value].shape, Shape::Location(_));
        let (mut pending, mut seen) = (vec![is_reference.then_some(value)?], FxHashSet::default());
        while let Some(term) = pending.pop() {
            self.terms.work += 1;
            match self.terms[term].shape {
                _ if !seen.insert(term) => {}
                Shape::Location(cell) => {
                    if let Cell::Reference(content) = self.store.cells[cell.index()] {
                        pending.push(content);
                    }
                }
                Shape::Delayed(thunk) => match self.store.thunks[thunk.index()].state {
                    Progress::Done(value) => pending.push(value),
                    Progress::Pending | Progress::Running => return Some(term),
                },
                _ => pending.extend(self.terms[term].parts[self.visible_places(term)].iter().rev()),
            }
        }
        None
    }

    /// `stake n s` evaluates the tails where they stand, and then is the list in one step.
    pub fn stake(&mut self, call: Term, partial: Term) -> Applied {
        let mut trail = Trail::default();
        let function = trail.down(None, call, 0);
        let count = trail.down(Some(function), partial, 1);
        let count = trail.value(self, count).and_then(|count| self.integer(count))?;
        let (mut items, mut next) = (Vec::new(), trail.down(None, call, 1));
        while BigInt::from(items.len()) < count {
            let stream = trail.value(self, next).and_then(|it| self.inspect(it, Class::Stream))?;
            items.push(self.terms[stream].parts[0]);
            next = trail.down(Some(next), stream, 1);
        }
        let nil = self.terms.make(Shape::Nil, &[])?;
        let prepend = |tail, head| self.terms.make(Shape::Binary(BinaryOp::Cons), &[head, tail]);
        Rewrite::to(items.into_iter().rev().try_fold(nil, prepend)?, "stake")
    }

    pub fn integer(&mut self, value: Term) -> Applied<BigInt> {
        let value = self.inspect(value, Class::Integer)?;
        let Shape::Integer(number) = self.terms[value].shape else { unreachable!("inspected") };
        Ok(self.terms[number].clone())
    }
}
