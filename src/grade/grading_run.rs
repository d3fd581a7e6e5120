//! One grading run, from the first program to the report.

use super::case::{Case, Miss, is_hang};
use super::diagnosis::diagnose;
use super::generated;
use super::habits::{Habits, is_telling};
use super::hangs::Hangs;
use super::interpreter::{Interpreter, Patience, Reply};
use super::oracle::Oracle;
use super::report::{Failure, Refusal, Report, Tally};
use super::runs::Runs;
use super::settings::Settings;
use super::suite::Suite;

/// The programs that are like one that hung are tried this many at a time.
const SUSPECTS_AT_ONCE: usize = 8;
/// Once this many of them have run out of time, the rest are not tried.
const MOST_SUSPECTS_WAITED_FOR: usize = 16;

/// `None` for a program that is left out, as it would most likely have hung.
type Replies = Vec<Option<Reply>>;

pub struct GradingRun<'a> {
    settings: &'a Settings,
    oracle: &'a Oracle,
    runs: Runs<'a>,
    hangs: Hangs,
}

impl<'a> GradingRun<'a> {
    pub fn new(settings: &'a Settings, oracle: &'a Oracle, student: &'a dyn Interpreter) -> Self {
        Self { settings, oracle, runs: Runs::new(student, settings.jobs), hangs: Hangs::default() }
    }

    /// Starts again, at most twice, when the interpreter's answers turn out to vary.
    pub fn report(mut self) -> Result<Report, Refusal> {
        self.smoke_test()?;
        let suite = Suite::of(self.oracle);
        self.runs.planned = 1 + suite.required.len() + self.settings.count + suite.optional.len();
        loop {
            if let Some(report) = self.attempt(suite)? {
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

    /// `None` if it must be made again, with more caution.
    fn attempt(&mut self, suite: &Suite) -> Result<Option<Report>, Refusal> {
        let Settings { seed, count, .. } = *self.settings;
        let habits = self.recognise_habits(&suite.required)?;
        let mut required =
            Vec::from_iter(suite.required.iter().map(|it| habits.excuse(it.clone())));
        required.extend(generated::cases(&habits, seed, count));
        let mut replies = self.run_unsuspected(&Vec::from_iter(&required))?;
        if self.runs.is_in_doubt() {
            return Ok(None);
        }
        self.run_suspects(&required, &mut replies)?;
        let run = required.iter().zip(&replies).filter_map(|(case, it)| Some((case, it.as_ref()?)));
        let causes = diagnose(&habits, &mut self.runs, run.collect())?;
        let (waived, costly): (Vec<_>, Vec<_>) = habits.found.iter().partition(|it| it.is_allowed);
        let mut failures = Vec::from_iter(costly.into_iter().filter_map(Failure::of_habit));
        failures.extend(causes.iter().map(Failure::of_cause));
        let extras = self.run_optional(&suite.optional)?;
        for (case, reply) in suite.optional.iter().zip(&extras) {
            let is_new = failures.iter().all(|known| known.rules[0] != case.rule);
            if let Some(reply) = reply.clone().filter(|reply| is_new && !case.is_met_by(reply)) {
                failures.push(Failure::optional(&Miss { case: case.clone(), reply }));
            }
        }
        Ok((!self.runs.is_in_doubt()).then(|| Report {
            failures,
            rules: Tally::by_rule(&required, &replies),
            features: Tally::by_rule(&suite.optional, &extras),
            flaky: std::mem::take(&mut self.runs.flaky),
            waived: waived.iter().map(|habit| habit.variation).collect(),
        }))
    }

    fn recognise_habits(&mut self, suite: &[Case]) -> Result<Habits<'a>, Refusal> {
        let telling = Vec::from_iter(suite.iter().filter(|case| is_telling(self.oracle, case)));
        let replies = self.run_unsuspected(&telling)?;
        // So few programs say too little about which others will hang.
        self.hangs = Hangs::default();
        let told = telling.into_iter().zip(replies).filter_map(|(case, it)| Some((case, it?)));
        Ok(Habits::recognise(self.oracle, &self.settings.allowed, &Vec::from_iter(told)))
    }

    /// Runs every program but those that are like one that has hung.
    fn run_unsuspected(&mut self, cases: &[&Case]) -> Result<Replies, Refusal> {
        let mut replies = Vec::new();
        while replies.len() < cases.len() && !self.runs.is_in_doubt() {
            let rest = &cases[replies.len()..];
            let is_due: Vec<_> = rest.iter().map(|case| !self.hangs.predicts(case)).collect();
            let due: Vec<_> = rest.iter().zip(&is_due).filter(|it| *it.1).map(|it| *it.0).collect();
            let mut firsts = self.runs.until_one_must_run_alone(&due)?.into_iter();
            for (case, is_due) in rest.iter().zip(is_due) {
                if !is_due {
                    replies.push(None);
                    continue;
                }
                let Some(first) = firsts.next() else { break };
                let reply = self.runs.confirmed(case, Patience::Full)?;
                if is_hang(&reply) {
                    self.hangs.note_hang(case);
                    self.runs.patience = Patience::Brief;
                } else {
                    self.hangs.note_end(case);
                }
                replies.push(Some(reply));
                if is_hang(&first) {
                    break;
                }
            }
        }
        Ok(replies)
    }

    /// Gives a short time to each program that was passed over. One that needs more stays left out,
    /// since only the whole limit takes a mark.
    fn run_suspects(&mut self, cases: &[Case], replies: &mut Replies) -> Result<(), Refusal> {
        let mut suspects: Vec<_> = cases.iter().zip(replies).filter(|it| it.1.is_none()).collect();
        let mut waited_for = 0;
        for batch in suspects.chunks_mut(SUSPECTS_AT_ONCE) {
            let cases: Vec<_> = batch.iter().map(|it| it.0).collect();
            for ((case, reply), first) in
                batch.iter_mut().zip(self.runs.until(&cases, |_, _| false)?)
            {
                if first == Reply::TimedOut {
                    waited_for += 1;
                } else {
                    **reply = Some(self.runs.confirmed(case, Patience::Full)?);
                }
            }
            if waited_for >= MOST_SUSPECTS_WAITED_FOR {
                break;
            }
        }
        Ok(())
    }

    /// Running out of time here is no fault, and so predicts nothing and is not waited for twice.
    fn run_optional(&mut self, cases: &[Case]) -> Result<Replies, Refusal> {
        let firsts = self.runs.until(&Vec::from_iter(cases), |_, _| false)?;
        let confirmed = |(case, first): (&Case, Reply)| {
            let patience = self.runs.patience;
            if is_hang(&first) {
                Ok(Some(first))
            } else {
                self.runs.confirmed(case, patience).map(Some)
            }
        };
        cases.iter().zip(firsts).map(confirmed).collect()
    }
}
