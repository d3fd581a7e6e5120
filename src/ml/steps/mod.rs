//! Evaluation as algebra: a program is rewritten, one redex at a time, until it is a value.
//!
//! No types are needed, so a program that has none runs until it is stuck.

mod class;
mod deep;
mod holes;
mod print;
mod program;
mod readable;
mod record;
mod rules;
mod snapshot;
mod state;
mod stepper;
mod store;
mod term;
mod witness;

use super::analysis::Analysis;
use crate::diagnostic::{Fallible, Problem, Setting};
use crate::explain::{Stage, Steps};
use crate::limits::Limited;
use crate::text::Span;
use program::Program;
use term::Terms;
use witness::Witness;

/// No witness is sought in a larger tree, whose errors should not have to wait for it.
const MOST_NODES: usize = 50_000;

/// The steps of a program that is parsed, or of a witness to its type error. A runtime error or a
/// limit comes with them.
pub fn steps(analysis: &Analysis) -> Fallible<(Steps, Option<Problem>)> {
    let terms = &mut Terms::new(analysis);
    let program = Program::of(terms, &analysis.names)?;
    let (start, witness) = match search(analysis, terms, &program)? {
        Some(Witness { program, call, .. }) => (program, call),
        None => (program.ending_in(terms, program.body(), program.body().term)?, None),
    };
    let (steps, error) = record::record(terms, &program, start)?;
    Ok((Steps { witness, ..steps }, error))
}

/// Adds a note to one of a text's type errors, if a run is soon found that goes wrong.
pub fn add_witness(analysis: &Analysis, errors: &mut Vec<Problem>) {
    let is_worth_it = analysis.is_parsed() && analysis.ast.ids().len() <= MOST_NODES;
    let find = || {
        let terms = &mut Terms::new(analysis);
        let program = Program::of(terms, &analysis.names).ok()?;
        let witness = search(analysis, terms, &program).ok()??;
        let piece = program.pieces.iter().find(|piece| piece.span.contains(witness.place));
        Some((piece.map_or(witness.place, |piece| piece.span), witness))
    };
    let found = is_worth_it.then(|| analysis.inputs.budget.scoped(find)).flatten();
    let Some((piece, Witness { call, stuck, place, .. })) = found else { return };
    let distance = |error: &Problem| {
        let gap = |span: Span| {
            let gap =
                span.start.saturating_sub(place.end).max(place.start.saturating_sub(span.end));
            (!piece.contains(span), gap)
        };
        error.spans().map(gap).min()
    };
    let candidates = errors.iter().enumerate().filter(|(_, error)| !error.is_warning());
    let Some((nearest, _)) = candidates.min_by_key(|(_, error)| distance(error)) else { return };
    let subject = call.map_or("the program".into(), |call| format!("`{call}`"));
    let view = Setting::View(Stage::Steps.name());
    let noted =
        errors.remove(nearest).note(format!("{subject} would reach `{stuck}`; {view} shows how"));
    errors.insert(nearest, noted);
}

fn search(analysis: &Analysis, terms: &mut Terms, program: &Program) -> Limited<Option<Witness>> {
    let faults = Vec::from_iter(analysis.typing.faults.iter().map(|&id| analysis.ast.span(id)));
    if faults.is_empty() { Ok(None) } else { witness::find(terms, program, &faults) }
}
