//! From the failed programs to their causes, each with a small program that shows it.

use super::case::{Case, Miss, Symptom};
use super::cause::Cause;
use super::causes::Causes;
use super::habits::Habits;
use super::interpreter::{Patience, Reply};
use super::report::Refusal;
use super::rule::{RuleKind, is_of_the_text};
use super::runs::Runs;
use super::shrink::Shrinker;
use super::spectrum::Spectrum;

/// Runs are counted, and not timed, so that the report is the same on any machine.
const RUNS_FOR_SHRINKING: usize = 200;
/// What each failure gets at most. The suite's programs are small already.
const RUNS_FOR_FIXED: usize = 20;
const RUNS_FOR_GENERATED: usize = 200;

pub fn diagnose(
    habits: &Habits,
    runs: &mut Runs,
    mut results: Vec<(&Case, &Reply)>,
) -> Result<Vec<Cause>, Refusal> {
    results.retain(|(case, _)| !habits.accounts_for(case));
    let (passed, failed): (Vec<_>, Vec<_>) =
        results.into_iter().partition(|(case, reply)| case.is_met_by(reply));
    let mut failed: Vec<_> = failed.into_iter().map(|(case, reply)| miss(case, reply)).collect();
    // The fewer rules a program uses, the more surely it names the faulty one.
    failed
        .sort_by_key(|Miss { case, .. }| (case.topic.is_none(), case.features.len(), case.tokens));
    let passed = passed.into_iter().map(|(case, _)| case).collect();
    let mut causes =
        Causes::new(Spectrum { passed, failed: failed.iter().map(|miss| &miss.case).collect() });
    let mut allowance = RUNS_FOR_SHRINKING;
    for miss in &failed {
        let index = match causes.evident(miss) {
            Some(index) => index,
            None => causes.place(shrink(habits, runs, miss.clone(), &mut allowance)?),
        };
        causes.include(index, miss);
    }
    Ok(causes.finish())
}

/// A program about types that goes wrong only when it runs has no topic any more.
fn miss(case: &Case, reply: &Reply) -> Miss {
    let is_beside_the_point = RuleKind::of(case.rule) == Some(RuleKind::Typing)
        && matches!(Symptom::of(case, reply), Symptom::Misevaluated(_));
    let topic = case.topic.filter(|_| !is_beside_the_point);
    Miss { case: Case { topic, ..case.clone() }, reply: reply.clone() }
}

fn shrink(
    habits: &Habits,
    runs: &mut Runs,
    miss: Miss,
    allowance: &mut usize,
) -> Result<Miss, Refusal> {
    let most = match miss.case.topic {
        // What it is about is in its text, and not in its tree.
        Some(_) if is_of_the_text(miss.case.rule) => 0,
        Some(_) => RUNS_FOR_FIXED,
        None => RUNS_FOR_GENERATED,
    };
    let share = most.min(*allowance);
    let mut shrinker = Shrinker { habits, runs, allowance: share };
    let mut small = if share > 0 { shrinker.shrink(miss.clone())? } else { miss.clone() };
    *allowance -= share - shrinker.allowance;
    small.reply = runs.confirmed(&small.case, Patience::Full)?;
    Ok(if small.case.is_met_by(&small.reply) { miss } else { small })
}
