//! Running programs in parallel, so that nothing depends on which of them ends first.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use rustc_hash::FxHashMap;

use super::case::{Case, is_hang};
use super::interpreter::{Interpreter, Patience, Reply};
use super::report::{Flake, Refusal};

pub const RUNS_IF_FLAKY: usize = 12;
/// Once this many failures have all repeated alone, the runs are taken not to disturb each other.
const REPEATS_ALONE: usize = 24;

/// How far the interpreter is trusted to give one program one answer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caution {
    /// Programs run side by side, and a failure is repeated once: at first, alone.
    Parallel,
    /// Every program runs alone.
    Alone,
    /// A failure has vanished even so. One repeat might then fail by chance, so there are several.
    Wary,
}

struct Known {
    reply: Reply,
    patience: Patience,
    /// How often the program has run.
    runs: usize,
}

pub struct Runs<'a> {
    interpreter: &'a dyn Interpreter,
    jobs: NonZeroUsize,
    caution: Caution,
    /// What the answers so far call for.
    caution_needed: Caution,
    /// How many failures have been repeated alone.
    repeats: usize,
    pub flaky: Vec<Flake>,
    pub patience: Patience,
    pub planned: usize,
    replies: Mutex<FxHashMap<String, Known>>,
}

impl<'a> Runs<'a> {
    pub fn new(interpreter: &'a dyn Interpreter, jobs: NonZeroUsize) -> Self {
        let caution = if jobs.get() > 1 { Caution::Parallel } else { Caution::Alone };
        Self {
            interpreter,
            jobs,
            caution,
            caution_needed: caution,
            repeats: 0,
            flaky: Vec::new(),
            patience: Patience::Full,
            planned: 0,
            replies: Mutex::default(),
        }
    }

    fn replies(&self) -> MutexGuard<'_, FxHashMap<String, Known>> {
        self.replies.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_in_doubt(&self) -> bool {
        self.caution < self.caution_needed
    }

    /// Runs that disturb each other can also pass by luck, so none of their replies is kept.
    pub fn take_needed_caution(&mut self) {
        if self.caution == Caution::Parallel {
            (self.jobs, self.patience) = (NonZeroUsize::MIN, Patience::Full);
            self.replies().clear();
        }
        self.caution = self.caution_needed;
    }

    /// The reply that is known, unless the program is now to have more time.
    fn reply(&self, case: &Case, patience: Patience) -> Result<Reply, Refusal> {
        let holds = |known: &&Known| {
            known.reply != Reply::TimedOut || [Patience::Full, patience].contains(&known.patience)
        };
        let known =
            self.replies().get(&case.program).filter(holds).map(|known| known.reply.clone());
        known.map_or_else(|| self.run(case, patience), Ok)
    }

    fn run(&self, case: &Case, patience: Patience) -> Result<Reply, Refusal> {
        let program = &*case.program;
        let run = if case.is_deep { Interpreter::run_afresh } else { Interpreter::run };
        let reply = match run(self.interpreter, program, patience) {
            Reply::Abandoned(reason) => return Err(Refusal::Abandoned(reason)),
            reply => reply,
        };
        let mut replies = self.replies();
        let runs = replies.get(program).map_or(1, |known| known.runs + 1);
        replies.insert(program.into(), Known { reply: reply.clone(), patience, runs });
        self.interpreter.progress(replies.len(), self.planned.max(replies.len() + 1));
        Ok(reply)
    }

    /// The right reply, or else a wrong one to a program that has failed again while running alone.
    pub fn confirmed(&mut self, case: &Case, patience: Patience) -> Result<Reply, Refusal> {
        let program = &*case.program;
        let mut reply = self.reply(case, patience)?;
        loop {
            let most =
                if self.caution == Caution::Wary && !is_hang(&reply) { RUNS_IF_FLAKY } else { 2 };
            if case.is_met_by(&reply) || self.replies()[program].runs >= most {
                return Ok(reply);
            }
            let again = self.run(case, patience)?;
            self.repeats += 1;
            if again.answer() != reply.answer() {
                let was_alone = self.caution != Caution::Parallel;
                let needed = if was_alone && case.is_met_by(&again) {
                    Caution::Wary
                } else {
                    Caution::Alone
                };
                self.caution_needed = self.caution_needed.max(needed);
                let (program, first, second) = (program.into(), reply, again.clone());
                self.flaky.push(Flake { program, first, second, was_alone });
            }
            reply = again;
        }
    }

    /// The replies in order, up to the first failure that must be repeated alone.
    pub fn until_one_must_run_alone(&self, cases: &[&Case]) -> Result<Vec<Reply>, Refusal> {
        let is_steady = self.caution == Caution::Parallel && self.repeats >= REPEATS_ALONE;
        let repeats_here = |case: &Case, first: &Reply| {
            let mut is_same = self.replies()[&case.program].runs > 1;
            if !is_same {
                is_same =
                    self.interpreter.run(&case.program, self.patience).answer() == first.answer();
                self.replies()
                    .entry(case.program.clone())
                    .and_modify(|it| it.runs += usize::from(is_same));
            }
            is_same
        };
        self.until(cases, |case, reply| {
            !case.is_met_by(reply) && (!is_steady || is_hang(reply) || !repeats_here(case, reply))
        })
    }

    /// The replies in order, up to the first that `is_last`. A few beyond it may have been run.
    pub fn until(
        &self,
        cases: &[&Case],
        is_last: impl Fn(&Case, &Reply) -> bool + Sync,
    ) -> Result<Vec<Reply>, Refusal> {
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(cases.len()));
        let work = || {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::SeqCst));
            for index in claimed.take_while(|&index| index < end.load(Ordering::SeqCst)) {
                let reply = self.reply(cases[index], self.patience);
                if !reply.is_ok_and(|reply| !is_last(cases[index], &reply)) {
                    end.fetch_min(index + 1, Ordering::SeqCst);
                }
            }
        };
        thread::scope(|scope| {
            for _ in 1..self.jobs.get().min(cases.len()) {
                // With fewer threads it only takes longer.
                let _ = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work);
            }
            work();
        });
        let done = &cases[..end.into_inner()];
        done.iter().map(|case| self.reply(case, self.patience)).collect()
    }
}
