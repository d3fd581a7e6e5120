//! Running programs in parallel, so that nothing depends on which of them ends first.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use rustc_hash::FxHashMap;

use super::case::Case;
use super::interpreter::{Interpreter, Patience, Reply};
use super::report::Refusal;

pub struct Runs<'a> {
    interpreter: &'a dyn Interpreter,
    pub jobs: NonZeroUsize,
    pub patience: Patience,
    pub planned: usize,
    replies: Mutex<FxHashMap<String, (Reply, Patience)>>,
}

impl<'a> Runs<'a> {
    pub fn new(interpreter: &'a dyn Interpreter, jobs: NonZeroUsize) -> Self {
        Self { interpreter, jobs, patience: Patience::Full, planned: 0, replies: Mutex::default() }
    }

    fn replies(&self) -> MutexGuard<'_, FxHashMap<String, (Reply, Patience)>> {
        self.replies.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No program runs twice, except to be given more time.
    pub fn reply(&self, program: &str, patience: Patience) -> Result<Reply, Refusal> {
        let known = self.replies().get(program).cloned();
        let reply = match known {
            Some((reply, given))
                if reply != Reply::TimedOut || given == Patience::Full || given == patience =>
            {
                reply
            }
            _ => {
                let reply = self.interpreter.run(program, patience);
                let mut replies = self.replies();
                replies.insert(program.into(), (reply.clone(), patience));
                self.interpreter.progress(replies.len(), self.planned.max(replies.len() + 1));
                reply
            }
        };
        if let Reply::Abandoned(reason) = reply {
            Err(Refusal::Abandoned(reason))
        } else {
            Ok(reply)
        }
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
                let reply = self.reply(&cases[index].program, self.patience);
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
        done.iter().map(|case| self.reply(&case.program, self.patience)).collect()
    }
}
