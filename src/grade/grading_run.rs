//! One grading run, from the first program to the report.

use std::num::NonZeroUsize;

use super::case::{Case, Miss, Oracle, is_hang};
use super::causes::Causes;
use super::hangs::Hangs;
use super::interpreter::{Interpreter, Patience, Reply};
use super::report::{Failure, Refusal, Report, Tally};
use super::runs::Runs;
use super::shrink::Shrinker;

/// Runs are counted, and not timed, so that the report is the same on any machine.
const RUNS_FOR_SHRINKING: usize = 220;
/// What each failure gets at most. The suite's programs are small already.
const RUNS_FOR_FIXED: usize = 30;
const RUNS_FOR_GENERATED: usize = 200;
/// A longer program is shown only if there is no other failure.
const MOST_TOKENS: usize = 39;

pub struct GradingRun<'a> {
    oracle: &'a Oracle,
    runs: Runs<'a>,
    hangs: Hangs,
}

impl<'a> GradingRun<'a> {
    pub fn new(oracle: &'a Oracle, interpreter: &'a dyn Interpreter, jobs: NonZeroUsize) -> Self {
        Self { oracle, runs: Runs::new(interpreter, jobs), hangs: Hangs::default() }
    }

    /// Starts again, at most twice, when the interpreter's answers turn out to vary.
    pub fn report(mut self, required: &[Case], optional: &[Case]) -> Result<Report, Refusal> {
        self.runs.planned = 1 + required.len() + optional.len();
        self.smoke_test()?;
        loop {
            if let Some(report) = self.attempt(required, optional)? {
                return Ok(report);
            }
            self.runs.take_needed_caution();
            self.hangs = Hangs::default();
        }
    }

    fn smoke_test(&mut self) -> Result<(), Refusal> {
        let Some(case) = self.oracle.settled("1") else { return Ok(()) };
        let reply = self.runs.confirmed(&case, Patience::Full)?;
        if case.is_met_by(&reply) { Ok(()) } else { Err(Refusal::Mute(reply)) }
    }

    fn is_in_doubt(&self) -> bool {
        self.runs.caution < self.runs.caution_needed
    }

    /// `None` if it must be made again, with more caution.
    fn attempt(&mut self, required: &[Case], optional: &[Case]) -> Result<Option<Report>, Refusal> {
        let replies = self.run_required(required)?;
        if self.is_in_doubt() {
            return Ok(None);
        }
        let mut failures = self.diagnose(required, &replies)?;
        let probes = self.run_optional(optional)?;
        for (case, reply) in optional.iter().zip(&probes) {
            let is_new = failures.iter().all(|known| known.rules[0] != case.rule);
            if let Some(reply) = reply.as_ref().filter(|reply| is_new && !case.is_met_by(reply)) {
                failures.push(Failure::optional(case, reply));
            }
        }
        Ok((!self.is_in_doubt()).then(|| Report {
            failures,
            rules: Tally::by_rule(required, &replies),
            features: Tally::by_rule(optional, &probes),
            flaky: std::mem::take(&mut self.runs.flaky),
        }))
    }

    /// `None` for each program that was not run, as it would most likely have hung.
    fn run_required(&mut self, cases: &[Case]) -> Result<Vec<Option<Reply>>, Refusal> {
        let mut replies = Vec::new();
        while replies.len() < cases.len() && !self.is_in_doubt() {
            let rest = &cases[replies.len()..];
            let is_due: Vec<_> = rest.iter().map(|case| !self.hangs.predicts(case)).collect();
            let due: Vec<_> = rest.iter().zip(&is_due).filter(|it| *it.1).map(|it| it.0).collect();
            let mut fresh =
                self.runs.until(&due, |case, reply| !case.is_met_by(reply))?.into_iter();
            for (case, is_due) in rest.iter().zip(is_due) {
                let Some(first) = is_due.then(|| fresh.next()).flatten() else {
                    replies.push(None);
                    continue;
                };
                let reply = self.runs.confirmed(case, Patience::Full)?;
                if is_hang(&reply) {
                    self.hangs.note_hang(case);
                    self.runs.patience = Patience::Brief;
                } else {
                    self.hangs.note_end(case);
                }
                replies.push(Some(reply));
                if !case.is_met_by(&first) {
                    break;
                }
            }
        }
        Ok(replies)
    }

    /// Running out of time here is no fault, and so predicts nothing and is not waited for twice.
    fn run_optional(&mut self, cases: &[Case]) -> Result<Vec<Option<Reply>>, Refusal> {
        let is_due = |case: &&Case| !self.hangs.predicts(case);
        let mut replies = self
            .runs
            .until(&Vec::from_iter(cases.iter().filter(is_due)), |_, _| false)?
            .into_iter();
        let confirmed = |case: &Case| match is_due(&case).then(|| replies.next()).flatten() {
            Some(reply) if !is_hang(&reply) => {
                self.runs.confirmed(case, self.runs.patience).map(Some)
            }
            reply => Ok(reply),
        };
        cases.iter().map(confirmed).collect()
    }

    fn diagnose<'c>(
        &mut self,
        cases: &'c [Case],
        replies: &[Option<Reply>],
    ) -> Result<Vec<Failure>, Refusal> {
        let run =
            cases.iter().zip(replies).filter_map(|(case, reply)| Some((case, reply.as_ref()?)));
        let (passed, mut failed): (Vec<_>, Vec<_>) =
            run.partition(|(case, reply)| case.is_met_by(reply));
        failed.sort_by_key(|(case, _)| (case.topic.is_none(), case.tokens));
        let features = |all: &[(&'c Case, _)]| all.iter().map(|(case, _)| &case.features).collect();
        let mut causes =
            Causes { all: Vec::new(), passed: features(&passed), failed: features(&failed) };
        let mut allowance = RUNS_FOR_SHRINKING;
        for &(case, reply) in &failed {
            let miss = Miss { case: case.clone(), reply: reply.clone() };
            let known = causes.evident(&miss).or(causes.hang().filter(|_| is_hang(reply)));
            let index = if let Some(index) = known {
                index
            } else {
                let small = self.shrink(miss, &mut allowance)?;
                let signal = small.case.features.clone();
                let index = causes.likely(&small).unwrap_or_else(|| causes.open(small));
                causes.all[index].signals.push(signal);
                index
            };
            causes.all[index].include(case);
        }
        let mut causes = causes.all;
        let shortest = causes.iter().map(|cause| cause.smallest.case.tokens).min().unwrap_or(0);
        causes.retain(|cause| cause.smallest.case.tokens <= shortest.max(MOST_TOKENS));
        Ok(causes.iter().map(Failure::required).collect())
    }

    fn shrink(&mut self, miss: Miss, allowance: &mut usize) -> Result<Miss, Refusal> {
        let most = if miss.case.topic.is_some() { RUNS_FOR_FIXED } else { RUNS_FOR_GENERATED };
        let share = most.min(*allowance);
        let mut shrinker = Shrinker { oracle: self.oracle, runs: &self.runs, allowance: share };
        let mut small = if share > 0 { shrinker.shrink(miss.clone())? } else { miss.clone() };
        *allowance -= share - shrinker.allowance;
        small.reply = self.runs.confirmed(&small.case, Patience::Full)?;
        Ok(if small.case.is_met_by(&small.reply) { miss } else { small })
    }
}
