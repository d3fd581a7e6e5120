//! The phrases that a session has run. A program has no input, so a new front end that runs them
//! again does just the same, and can be watched to tell what a stopped phrase was doing.

use std::time::Duration;

use crate::diagnostic::{Backtrace, Fallible, Problem};
use crate::language::{Context, Engine, Frontend, Mode, Options, Stats, Wanted};
use crate::limits::{Budget, Interrupter, Limits};
use crate::runaway::{Account, Halt, Probes, Watch, with_depth};
use crate::text::{Span, Text};

/// How far a second run goes.
struct Reach {
    time: Duration,
    probes: u64,
}

/// With probes everywhere, and then with only a few.
const BRIEF: Reach = Reach { time: Duration::from_millis(300), probes: 200_000 };
const FAR: Reach = Reach { time: Duration::from_millis(700), probes: 50_000_000 };
/// Even a run that was stopped at once is followed far enough to show a pattern.
const LEAST_PROBES: u64 = 32;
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
        (text, mode): (Text, Mode),
        mut result: Fallible<()>,
        frontend: &dyn Frontend,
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
            self.is_lost |= was_stopped
                && (self.may_assign || mode != Mode::Entry)
                && frontend.may_use_bindings(text);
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
        let halt = &Halt { place: error.span(), backtrace };
        let account = |probes, reach| {
            let (watch, second) = self.watch(last, probes, reach, context)?;
            Account::of(&watch, &second, halt)
        };
        let best = match account(Probes::All, BRIEF) {
            Some(brief) if brief.is_certain && brief.is_innermost => Some(brief),
            brief => {
                let places = halt.place.into_iter().chain(backtrace.places()).take(MOST_PLACES);
                let far = account(Probes::Around(places.collect()), FAR);
                far.filter(|far| far.is_long || brief.is_none()).or(brief)
            }
        };
        match best {
            Some(account) => account.tell(error),
            None => with_depth(error, backtrace),
        }
    }

    /// `None` unless the last phrase is reached, and is still running when the watch ends.
    fn watch(
        &self,
        last: Phrase,
        probes: Probes,
        Reach { time, probes: most }: Reach,
        first: &Context,
    ) -> Option<(Watch, Backtrace)> {
        if self.is_lost {
            return None;
        }
        let (real, steps) = (first.options.limits, first.budget.steps_taken());
        let limits = Limits {
            time: Some(real.time.map_or(time, |limit| limit.min(time))),
            steps: Some((first.stats.steps + steps + LEAST_PROBES).saturating_mul(STEPS_PER_STEP)),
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
        // It gives what has stopped the phrase, if anything has.
        let mut run = |Phrase { span, mode, .. }: Phrase, context: &mut Context| {
            let (source, range) = context.sources.locate(span)?;
            let text = Text::new(&source.text()[range], span.start);
            budget.scoped(|| frontend.run(text, mode, context)).err().filter(Problem::is_stop)
        };
        for &phrase in &self.phrases {
            if phrase.was_stopped {
                // It is stopped at its first step, which leaves what it left the first time.
                _ = budget.within_steps(0, || Ok::<_, ()>(run(phrase, context)));
            } else if run(phrase, context).is_some() {
                return None;
            }
        }
        // The first run has made at least as many calls as it has taken steps.
        let allowance = steps.min(real.steps.unwrap_or(u64::MAX)).clamp(LEAST_PROBES, most);
        context.watch.as_mut()?.allowance = Some(allowance as usize);
        let backtrace = run(last, context)?.take_backtrace()?;
        Some((context.watch.take()?, backtrace))
    }
}
