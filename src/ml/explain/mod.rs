//! The stages that `explain` shows of a SimPL program.

mod cps_source;
mod replay;

use super::analysis::Analysis;
use super::lower::lower;
use super::reference::{Evaluator, Tracer, Val};
use super::repair::verdict;
use super::steps::steps;
use crate::cps::Naming;
use crate::diagnostic::{ErrorKind, Fallible, Problem};
use crate::explain::{Derivation, Explanation, Report, Stage};
use crate::language::Context;
use crate::limits::{Budget, Limit};
use crate::machine::Machine;
pub use replay::with_calls;

/// How far a program is run to explain it.
const EXPLAINED_STEPS: u64 = 1_000_000;

pub fn explain(
    mut analysis: Analysis,
    stage: Stage,
    machine: &Machine,
    context: &mut Context,
) -> Fallible<Explanation> {
    let verdict = verdict(&mut analysis);
    let is_parsed = analysis.is_parsed();
    match stage {
        Stage::Ast if is_parsed => Ok(Explanation::Listing(analysis.ast.to_string())),
        Stage::Types if is_parsed => {
            verdict.unwrap_or_else(|error| context.fail(error));
            Ok(Explanation::Derivation(analysis.derivation()?))
        }
        Stage::Constraints if is_parsed => {
            verdict.unwrap_or_else(|error| context.fail(error));
            Ok(Explanation::Report(analysis.constraints()?))
        }
        Stage::Steps if is_parsed => {
            let errors = verdict.as_ref().err().map(Problem::places).unwrap_or_default();
            let (steps, failure) = steps(&analysis, &errors)?;
            verdict.err().or(failure).into_iter().for_each(|error| context.fail(error));
            Ok(Explanation::Steps(steps))
        }
        Stage::Eval => verdict.map(|()| Explanation::Derivation(evaluation(&analysis, context))),
        Stage::Calls => verdict.map(|()| Explanation::Report(calls(&analysis, context))),
        Stage::CpsSource => {
            verdict.and_then(|()| cps_source::program(&mut analysis)).map(Explanation::Listing)
        }
        Stage::Ast
        | Stage::Types
        | Stage::Constraints
        | Stage::Steps
        | Stage::Cps
        | Stage::Code => {
            // The first four get here only with a syntax error.
            verdict?;
            context
                .list(lower(&analysis, machine, Naming::Named, None)?, stage)
                .map(Explanation::Listing)
        }
    }
}

/// `None` if the run is too long to follow, or too deep for a browser. That is no fault of the program's.
fn follow(evaluator: &mut Evaluator, budget: &Budget) -> Fallible<Option<Val>> {
    match budget.within_steps(EXPLAINED_STEPS, || evaluator.program()) {
        Err(error) if error.kind() == ErrorKind::Limit(Limit::Nesting) => Ok(None),
        outcome => outcome,
    }
}

fn evaluation(analysis: &Analysis, context: &mut Context) -> Derivation {
    let budget = context.budget;
    let record = |derivation| {
        let mut output = |_| Ok(());
        let mut evaluator = Evaluator::new(analysis, &mut output);
        evaluator.derivation = Some(derivation);
        budget.renew_steps();
        let outcome = budget.scoped(|| follow(&mut evaluator, budget));
        let mut derivation = evaluator.derivation.unwrap_or_default();
        if matches!(outcome, Ok(None)) {
            derivation.give_up();
        }
        (derivation, outcome)
    };
    let (first, outcome) = record(Derivation::default());
    let has_time = !outcome.as_ref().is_err_and(|error| error.ends_the_run());
    let (derivation, outcome) =
        first.folded().filter(|_| has_time).map_or((first, outcome), record);
    if let Err(error) = outcome {
        context.fail(error);
    }
    derivation
}

fn calls(analysis: &Analysis, context: &mut Context) -> Report {
    let mut output = |_| Ok(());
    let mut evaluator = Evaluator::new(analysis, &mut output);
    evaluator.tracer = Some(Tracer::new(&analysis.ast));
    let outcome = follow(&mut evaluator, context.budget);
    let calls = evaluator.tracer.map(|tracer| tracer.calls).unwrap_or_default();
    calls.finish(outcome, analysis.ast.text, |error| context.fail(error))
}
