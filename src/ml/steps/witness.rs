//! A run that shows a type error going wrong, as in Seidel, Jhala and Weimer, "Dynamic Witnesses
//! for Static Type Errors". It is the program's own, or else a call of one of its functions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::class::Class;
use super::holes::Holes;
use super::print::Purpose;
use super::program::{Piece, Program};
use super::state::{Halt, State};
use super::stepper::Stepper;
use super::term::{Shape, Term, Terms};
use crate::explain::one_line;
use crate::limits::Limited;
use crate::ml::builtin::Builtin;
use crate::ml::syntax::Expr;
use crate::text::Span;

/// How much of [`Terms::work`] goes to the program's own run, to one call, to all the calls of one
/// function, and to the whole search.
const FOR_THE_PROGRAM: usize = 60_000;
const FOR_A_CALL: usize = 5_000;
const FOR_A_FUNCTION: usize = 40_000;
const IN_ALL: usize = 200_000;
/// How many times a result is called or forced in its turn.
const MOST_USES: usize = 8;
/// How many of a run's new choices are varied, and the most that one adds to a plan's size.
const MOST_CHOICES: usize = 16;
const LARGEST: usize = 3;
/// How many of the program's own integers are tried as arguments.
const MOST_LITERALS: usize = 4;

pub struct Witness {
    /// The program that gets stuck.
    pub program: Term,
    /// `None` if that is the program as it is written.
    pub call: Option<String>,
    /// The term to which no rule applies, in words.
    pub stuck: String,
    /// The error that it shows, by its place in the list.
    pub error: usize,
}

enum Ending {
    Value,
    Stuck,
    Other,
}

/// A text's type errors.
pub struct Errors<'a> {
    /// Where those are that the user is shown.
    pub places: &'a [Span],
    /// There is just one fault, so whatever goes wrong is due to it.
    pub is_single: bool,
}

struct Search<'s, 'a> {
    terms: &'s mut Terms<'a>,
    program: &'s Program,
    errors: &'s Errors<'s>,
}

/// The pieces of the program that have errors in them are tried first.
pub fn find(terms: &mut Terms, program: &Program, errors: &Errors) -> Limited<Option<Witness>> {
    let (end, mut search) = (terms.work + IN_ALL, Search { terms, program, errors });
    if let Some(witness) = search.confirmed(program.body(), program.body().term, FOR_THE_PROGRAM)? {
        return Ok(Some(Witness { call: None, ..witness }));
    }
    // What comes before the first error cannot go wrong by it.
    let first = errors.places.iter().map(|place| place.start).min().unwrap_or(0);
    let mut pieces = Vec::from_iter(program.pieces.iter().filter(|it| it.span.end > first));
    pieces.sort_by_cached_key(|piece| !errors.places.iter().any(|&it| piece.span.contains(it)));
    for &piece in pieces {
        if search.terms.work > end {
            break;
        }
        if let Some(witness) = search.among_calls(piece)? {
            return Ok(Some(witness));
        }
    }
    Ok(None)
}

impl Search<'_, '_> {
    /// Tries the choices for the holes, those with the smallest arguments first.
    fn among_calls(&mut self, piece: Piece) -> Limited<Option<Witness>> {
        let (end, integers) = (self.terms.work + FOR_A_FUNCTION, self.integers(piece));
        let mut plans = BinaryHeap::from([Reverse((0, Vec::new()))]);
        while let Some(Reverse((size, plan))) = plans.pop().filter(|_| self.terms.work < end) {
            let (call, choices) = self.attempt(piece, Holes::new(&integers, plan.clone()))?;
            if let Some(call) = call
                && let Some(witness) = self.confirmed(piece, call, 2 * FOR_A_CALL)?
            {
                return Ok(Some(witness));
            }
            for (place, &alternatives) in
                choices.iter().enumerate().skip(plan.len()).take(MOST_CHOICES)
            {
                for choice in 1..alternatives {
                    let mut next = plan.clone();
                    next.resize(place, 0);
                    next.push(choice);
                    plans.push(Reverse((size + choice.min(LARGEST), next)));
                }
            }
        }
        Ok(None)
    }

    /// Small ones, and those on both sides of the piece's own.
    fn integers(&self, piece: Piece) -> Vec<i64> {
        let ast = self.terms.ast;
        let literals = ast.ids().filter_map(|id| match ast[id] {
            Expr::Integer(it) if it > 1 && piece.span.contains(ast.span(id)) => Some(i64::from(it)),
            _ => None,
        });
        let near = literals.take(MOST_LITERALS).flat_map(|it| [it, it + 1]);
        let all = [1, 0, 2, -1].into_iter().chain(near.filter(|&it| it <= i32::MAX.into()));
        IndexSet::<_, FxBuildHasher>::from_iter(all).into_iter().collect()
    }

    /// Uses a piece with holes for arguments. Gives the call if it gets stuck, and the choices.
    fn attempt(&mut self, piece: Piece, holes: Holes) -> Limited<(Option<Term>, Vec<usize>)> {
        let (end, mut call) = (self.terms.work + FOR_A_CALL, piece.term);
        let start = self.program.ending_in(self.terms, piece, call)?;
        let mut stepper = Stepper::new(self.program.state(self.terms, holes), start);
        let mut ending = run(&mut stepper, end, drop);
        for _ in 0..MOST_USES {
            let (Ending::Value, State { terms, holes, .. }) = (&ending, &mut stepper.state) else {
                break;
            };
            let class = Class::of(terms, stepper.focus);
            let operand = match class {
                Some(Class::Function) => holes.open(terms, None)?,
                Some(Class::Lazy) => terms.make(Shape::Builtin(Builtin::Force), &[])?,
                Some(Class::Stream) => {
                    let stake = terms.make(Shape::Builtin(Builtin::Stake), &[])?;
                    terms.integer(3.into()).and_then(|it| terms.make(Shape::Apply, &[stake, it]))?
                }
                _ => break,
            };
            for used in [&mut call, &mut stepper.focus] {
                let is_called = class == Some(Class::Function);
                let parts = if is_called { [*used, operand] } else { [operand, *used] };
                *used = terms.make(Shape::Apply, &parts)?;
            }
            ending = run(&mut stepper, end, drop);
        }
        let State { terms, holes, .. } = stepper.state;
        let is_witness = matches!(ending, Ending::Stuck) && !holes.has_misguessed;
        Ok((is_witness.then(|| holes.written(terms, call)).transpose()?, holes.choices))
    }

    /// Runs a term with no holes in place of the rest of the program, and sees if it gets stuck.
    fn confirmed(&mut self, piece: Piece, call: Term, work: usize) -> Limited<Option<Witness>> {
        let program = self.program.ending_in(self.terms, piece, call)?;
        let end = self.terms.work + work;
        let mut stepper = Stepper::new(self.program.state(self.terms, Holes::default()), program);
        let mut passed = Vec::new();
        let Ending::Stuck = run(&mut stepper, end, |it| passed.push(it)) else { return Ok(None) };
        let Some(error) = self.errors.shown_by(&passed, self.program) else { return Ok(None) };
        let Stepper { state, focus, .. } = &stepper;
        let text = |term| state.printer(Purpose::Note).expression(term);
        let (call, stuck) = (Some(one_line(&text(call)?.text)), one_line(&text(*focus)?.text));
        let is_unbound = matches!(state.terms[*focus].shape, Shape::Unbound(_));
        let stuck = format!("`{stuck}`{}", if is_unbound { ", which is not bound" } else { "" });
        Ok(Some(Witness { program, call, stuck, error }))
    }
}

impl Errors<'_> {
    /// The nearest error in the last function with one that a stuck run has passed through. All
    /// the text outside the functions counts as one more.
    fn shown_by(&self, passed: &[Span], Program { pieces, .. }: &Program) -> Option<usize> {
        let function = |span: Span| {
            let before = &pieces[..pieces.partition_point(|piece| piece.span.start <= span.start)];
            before.last().filter(|it| it.is_function && it.span.contains(span)).map(|it| it.span)
        };
        let functions = Vec::from_iter(self.places.iter().map(|&place| function(place)));
        let error_near = |&redex: &Span| {
            let around = (redex != Span::NONE).then(|| function(redex))?;
            let within = self.places.iter().enumerate().filter(|&(at, _)| functions[at] == around);
            let gap = |it: &Span| {
                it.start.saturating_sub(redex.end).max(redex.start.saturating_sub(it.end))
            };
            within.min_by_key(|(_, place)| gap(place)).map(|(error, _)| error)
        };
        passed.iter().rev().find_map(error_near).or(self.is_single.then_some(0))
    }
}

/// Takes steps until the work reaches `end`, and tells where each redex comes from.
fn run(stepper: &mut Stepper, end: usize, mut pass: impl FnMut(Span)) -> Ending {
    while stepper.state.terms.work < end {
        let next = stepper.next();
        pass(stepper.state.terms[stepper.focus].span);
        match next {
            Ok(Some(rewrite)) => stepper.take(&rewrite),
            Ok(None) => return Ending::Value,
            Err(Halt::Stuck(_)) => return Ending::Stuck,
            Err(Halt::Failed(_)) => break,
        }
    }
    Ending::Other
}
