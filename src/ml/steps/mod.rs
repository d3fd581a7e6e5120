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
use witness::{Errors, Witness};

/// No witness is sought in a larger tree, whose errors should not have to wait for it.
const MOST_NODES: usize = 50_000;

/// The steps of a program that is parsed, or of a witness to one of the type errors at these
/// places. A runtime error or a limit comes with them.
pub fn steps(analysis: &Analysis, errors: &[Span]) -> Fallible<(Steps, Option<Problem>)> {
    let terms = &mut Terms::new(analysis);
    let program = Program::of(terms, &analysis.names)?;
    let (start, witness) = match search(analysis, errors, terms, &program)? {
        Some(Witness { program, call, .. }) => (program, call),
        None => (program.ending_in(terms, program.body(), program.body().term)?, None),
    };
    let (steps, error) = record::record(terms, &program, start)?;
    Ok((Steps { witness, has_type_error: !errors.is_empty(), ..steps }, error))
}

/// Adds a note to one of a text's errors, if a run is soon found that goes wrong by it.
pub fn with_witness(errors: Problem, analysis: &Analysis) -> Problem {
    let is_worth_it = analysis.is_parsed() && analysis.ast.ids().len() <= MOST_NODES;
    let find = || {
        let terms = &mut Terms::new(analysis);
        let program = Program::of(terms, &analysis.names).ok()?;
        search(analysis, &errors.places(), terms, &program).ok()?
    };
    let found = is_worth_it.then(|| analysis.inputs.budget.scoped(find)).flatten();
    let Some(Witness { call, stuck, error, .. }) = found else { return errors };
    let subject = call.map_or("the program".into(), |call| format!("`{call}`"));
    let view = Setting::View(Stage::Steps.name());
    errors.note_on(error, format!("{subject} would reach {stuck}; {view} shows how"))
}

fn search(
    analysis: &Analysis,
    places: &[Span],
    terms: &mut Terms,
    program: &Program,
) -> Limited<Option<Witness>> {
    let errors = Errors { places, is_single: analysis.typing.faults.len() == 1 };
    if places.is_empty() { Ok(None) } else { witness::find(terms, program, &errors) }
}
