//! The phrases that a session has run. A program has no input, so a new front end that runs them
//! again does just the same, and can be watched to tell what a stopped phrase was doing.

use std::time::Duration;

use crate::diagnostic::{Backtrace, Fallible, Problem};
use crate::language::{Context, Engine, Mode, Options, Stats, Wanted};
use crate::limits::{Budget, Interrupter, Limits};
use crate::runaway::{Account, Probes, Watch, with_depth};
use crate::text::{Span, Text};

/// How far a second run goes: in probes, in time with all of them and with a few, and in memory.
const PROBES: std::ops::RangeInclusive<u64> = 32..=200_000;
const TIMES: [Duration; 2] = [Duration::from_millis(300), Duration::from_secs(1)];
const MEMORY: usize = 128 << 20;
/// With probes and with no optimiser, a run takes more steps.
const STEPS_PER_STEP: u64 = 16;
const MOST_PLACES: usize = 32;

#[derive(Default)]
pub struct History {
    phrases: Vec<Phrase>,
    may_assign: bool,
    /// A phrase was stopped that may have left a trace, so no other run can get to this state.
    is_lost: bool,
}

#[derive(Clone, Copy)]
struct Phrase {
    span: Span,
    mode: Mode,
    was_stopped: bool,
}

impl History {
    /// Gives the phrase's result back, with an account of its run if that was stopped.
    pub fn record(
        &mut self,
        text: Text,
        mode: Mode,
        mut result: Fallible<()>,
        context: &Context,
    ) -> Fallible<()> {
        let (span, was_stopped) = (text.whole(), result.as_ref().is_err_and(Problem::is_stop));
        let phrase = Phrase { span, mode, was_stopped };
        let backtrace = result.as_mut().err().and_then(Problem::take_backtrace);
        if let Some(backtrace) = backtrace.filter(|_| context.wants_account_of_stops()) {
            result = result.map_err(|error| self.account_for(error, &backtrace, phrase, context));
        }
        // Nothing comes after the last program, which spares it the search.
        if mode != Mode::LastProgram {
            let assignment = context.options.language.facts().assignment;
            self.may_assign |=
                assignment.is_some_and(|it| text.content.to_lowercase().contains(it));
            self.is_lost |= was_stopped && (self.may_assign || mode != Mode::Entry);
            self.phrases.push(phrase);
        }
        result
    }

    fn account_for(
        &self,
        error: Problem,
        backtrace: &Backtrace,
        last: Phrase,
        context: &Context,
    ) -> Problem {
        let places = error.span().into_iter().chain(backtrace.places()).take(MOST_PLACES).collect();
        let attempts = [Probes::All, Probes::Around(places)].into_iter().zip(TIMES);
        for (probes, time) in attempts.filter(|_| !self.is_lost) {
            if let Some(watch) = self.watch(last, probes, time, context)
                && let Some(account) = Account::of(&watch, &error, backtrace)
            {
                return account.tell(error, backtrace);
            }
        }
        with_depth(error, backtrace)
    }

    /// `None` unless the last phrase is reached, and is still running when the watch ends.
    fn watch(
        &self,
        last: Phrase,
        probes: Probes,
        time: Duration,
        first: &Context,
    ) -> Option<Watch> {
        let (real, steps) = (first.options.limits, first.budget.steps_taken());
        let limits = Limits {
            time: Some(real.time.map_or(time, |limit| limit.min(time))),
            steps: Some((first.stats.steps + steps + PROBES.end()).saturating_mul(STEPS_PER_STEP)),
            memory: real.memory.min(MEMORY),
        };
        let options = &Options { limits, ..first.options.clone() };
        let options = &options.clone().engine(Engine::Unoptimised).warnings(false);
        let budget = &Budget::new(limits, Interrupter::default());
        let kept = (&mut first.sources.clone(), &mut None, &mut Stats::default());
        let mut sink = |_| ();
        let context = &mut Context::new((options, budget), kept, Wanted::Text, &mut sink);
        context.watch = Some(Watch::new(probes));
        let mut frontend = (options.language.facts().start)(options);
        let mut run = |Phrase { span, mode, .. }: Phrase, context: &mut Context| {
            let (source, range) = context.sources.locate(span)?;
            let text = Text::new(&source.text()[range], span.start);
            let result = budget.scoped(|| frontend.run(text, mode, context));
            Some(result.is_err_and(|error| error.is_stop()))
        };
        for &phrase in &self.phrases {
            if phrase.was_stopped {
                // It is stopped at its first step, which leaves what it left the first time.
                _ = budget.within_steps(0, || run(phrase, context).ok_or(()));
            } else if run(phrase, context)? {
                return None;
            }
        }
        // The first run has made at least as many calls as it has taken steps.
        let allowance =
            steps.min(real.steps.unwrap_or(u64::MAX)).clamp(*PROBES.start(), *PROBES.end());
        context.watch.as_mut()?.allowance = Some(allowance as usize);
        run(last, context)?.then(|| context.watch.take())?
    }
}
