//! The stages that `explain` shows of a SimPL program.

use super::analysis::Analysis;
use super::lower::lower;
use super::mend::verdict;
use super::reference::Evaluator;
use crate::cps::Naming;
use crate::diagnostic::Fallible;
use crate::explain::{Derivation, Explanation, Stage};
use crate::language::Context;
use crate::machine::Machine;

/// How far `explain eval` runs a program to find the values in the part that it shows.
const EXPLAINED_STEPS: u64 = 1_000_000;

pub fn explain(
    mut analysis: Analysis,
    stage: Stage,
    machine: &Machine,
    context: &mut Context,
) -> Fallible<Explanation> {
    let verdict = verdict(&mut analysis);
    let is_parsed = analysis.syntax_errors.problems().is_empty();
    match stage {
        Stage::Ast if is_parsed => Ok(Explanation::Listing(analysis.ast.to_string())),
        Stage::Types if is_parsed => {
            verdict.unwrap_or_else(|error| context.fail(error));
            Ok(Explanation::Derivation(analysis.derivation()?))
        }
        Stage::Eval => verdict.map(|()| Explanation::Derivation(evaluation(&analysis, context))),
        _ => {
            verdict?;
            context.list(lower(&analysis, machine, Naming::Named)?, stage).map(Explanation::Listing)
        }
    }
}

fn evaluation(analysis: &Analysis, context: &mut Context) -> Derivation {
    let budget = context.budget;
    let mut output = |line| context.print(line);
    let mut evaluator = Evaluator::new(analysis, &mut output);
    evaluator.derivation = Some(Derivation::default());
    let outcome = budget.within_steps(EXPLAINED_STEPS, || evaluator.program());
    let derivation = evaluator.derivation.unwrap_or_default();
    if let Err(error) = outcome {
        context.fail(error);
    }
    derivation
}
