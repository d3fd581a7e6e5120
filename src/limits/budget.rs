//! The limits on one run. Every phase draws on the same budget.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use super::stack::{SEGMENT, Stack};
use super::{Cause, Limit, Limited, Stop, Stopwatch};
use crate::text::Span;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Option<Duration>,
    pub steps: Option<u64>,
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, steps: None, memory: 1 << 30 }
    }
}

/// Stops a session's running program from another thread or a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<Shared>);

/// What a run shares with other threads.
#[derive(Debug, Default)]
struct Shared {
    is_interrupted: AtomicBool,
    /// The two ends of a span.
    place: AtomicU64,
}

impl Interrupter {
    /// Makes the current run fail with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted). An idle session ignores this.
    pub fn interrupt(&self) {
        self.0.is_interrupted.store(true, Ordering::Relaxed);
    }

    pub(crate) fn place(&self) -> Span {
        let ends = self.0.place.load(Ordering::Relaxed);
        Span { start: (ends >> 32) as u32, end: ends as u32 }
    }
}

pub struct Budget {
    limits: Limits,
    started: Cell<Stopwatch>,
    interrupter: Interrupter,
    steps_taken: Cell<u64>,
    /// The count of steps that may not be passed.
    last_step: Cell<u64>,
    ticks: Cell<u32>,
    /// Bytes that the machine holds, by its last report.
    resident: Cell<usize>,
    /// Bytes that the phases under way have charged for their trees, tables and Rust stack.
    scratch: Cell<usize>,
    /// How much scratch memory the system was last known to grant.
    granted: Cell<usize>,
    stack: Stack,
    segments: Cell<usize>,
}

/// How much may be charged before the system is asked whether it has more.
const TAKEN_ON_TRUST: usize = 256 << 10;

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::default(), Interrupter::default())
    }
}

impl Budget {
    pub fn new(limits: Limits, interrupter: Interrupter) -> Self {
        interrupter.0.is_interrupted.store(false, Ordering::Relaxed);
        Self {
            limits,
            started: Cell::new(Stopwatch::start()),
            interrupter,
            steps_taken: Cell::new(0),
            last_step: Cell::new(limits.steps.unwrap_or(u64::MAX)),
            ticks: Cell::new(0),
            resident: Cell::new(0),
            scratch: Cell::new(0),
            granted: Cell::new(TAKEN_ON_TRUST),
            stack: Stack::from_here(),
            segments: Cell::new(0),
        }
    }

    /// Fails once the time is up or the user has interrupted.
    pub fn poll(&self) -> Limited<()> {
        if self.interrupter.0.is_interrupted.load(Ordering::Relaxed) {
            return Err(Stop::new(Cause::Interrupted, "the program was stopped"));
        }
        match self.limits.time {
            Some(time) if self.started.get().elapsed() >= time => {
                let message = format!("the time limit of {} s ran out", time.as_secs_f64());
                Err(Stop::limit(Limit::Time, message))
            }
            _ => Ok(()),
        }
    }

    /// Lets other threads know where the run is.
    #[inline]
    pub fn report_place(&self, place: Span) {
        if place != Span::NONE {
            let ends = u64::from(place.start) << 32 | u64::from(place.end);
            self.interrupter.0.place.store(ends, Ordering::Relaxed);
        }
    }

    /// A [`Budget::poll`] cheap enough for any loop.
    #[inline]
    pub fn tick(&self) -> Limited<()> {
        self.ticks.set(self.ticks.get().wrapping_add(1));
        if self.ticks.get().is_multiple_of(4096) { self.poll() } else { Ok(()) }
    }

    pub fn steps_taken(&self) -> u64 {
        self.steps_taken.get()
    }

    pub fn steps_left(&self) -> u64 {
        self.last_step.get().saturating_sub(self.steps_taken.get())
    }

    /// Lets the next phrase of a script have as many steps as the first.
    pub fn renew_steps(&self) {
        self.last_step
            .set(self.steps_taken.get().saturating_add(self.limits.steps.unwrap_or(u64::MAX)));
    }

    /// Runs `work` for at most this many steps, and gives `None` if it needs more.
    pub fn within_steps<T, E>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<Option<T>, E> {
        let (real, trial) = (self.last_step.get(), self.steps_taken.get() + steps);
        self.last_step.set(real.min(trial));
        let result = work();
        self.last_step.set(real);
        match result {
            Err(_) if trial < real && self.steps_taken.get() > trial => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn renew_time(&self) {
        self.started.set(Stopwatch::start());
    }

    #[inline]
    pub fn take_steps(&self, steps: u64) -> Limited<()> {
        self.steps_taken.set(self.steps_taken.get() + steps);
        if self.steps_taken.get() > self.last_step.get() {
            return Err(out_of_steps(self.limits.steps.unwrap_or(u64::MAX)));
        }
        self.tick()
    }

    /// The bytes that the machine may hold.
    pub fn room(&self) -> usize {
        self.limits.memory.saturating_sub(self.scratch.get())
    }

    pub fn set_resident(&self, bytes: usize) {
        if bytes > self.resident.replace(bytes) {
            // The machine may have taken what was granted.
            self.granted.set(self.granted.get().min(self.scratch.get() + TAKEN_ON_TRUST));
        }
    }

    /// Accounts for memory that stays in use until the enclosing [`Budget::scoped`] ends.
    #[inline]
    pub fn charge(&self, bytes: usize) -> Limited<()> {
        let scratch = self.scratch.get().saturating_add(bytes);
        self.scratch.set(scratch);
        if scratch.saturating_add(self.resident.get()) > self.limits.memory {
            return Err(self.out_of_memory());
        }
        if scratch > self.granted.get() {
            self.probe_system(scratch)?;
        }
        self.tick()
    }

    /// Gives back part of what the current scope charged.
    pub fn refund(&self, bytes: usize) {
        self.scratch.set(self.scratch.get().saturating_sub(bytes));
    }

    #[cold]
    fn probe_system(&self, scratch: usize) -> Limited<()> {
        Self::ask_system(scratch.saturating_mul(3) / 2)?;
        self.granted.set(scratch + (scratch / 8).max(TAKEN_ON_TRUST));
        Ok(())
    }

    /// A growing `Vec` aborts when the system refuses it. Asking ahead turns that into an error.
    pub fn ask_system(bytes: usize) -> Limited<()> {
        const FOR_SMALL_THINGS: usize = 2 << 20;
        let mut probe = Vec::<u8>::new();
        probe
            .try_reserve_exact(bytes.saturating_add(FOR_SMALL_THINGS))
            .map_err(|_| Stop::refused())?;
        std::hint::black_box(&probe);
        Ok(())
    }

    /// Runs a phase, and gives back what it charged.
    pub fn scoped<T>(&self, phase: impl FnOnce() -> T) -> T {
        let before = self.scratch.get();
        let result = phase();
        self.scratch.set(before);
        result
    }

    /// Makes a recursive call, on a new segment of Rust stack if this one is nearly full.
    ///
    /// Each level of a recursion pays for every local that is inlined into it, whichever branch it
    /// takes. So a pass keeps the arms of its central `match` in `#[inline(never)]` functions, and
    /// a deep program then needs a fraction of the memory. The attribute has no other use in them.
    #[inline]
    pub fn nested<T, E: From<Stop>>(&self, call: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        if self.stack.is_tight() { self.on_new_segment(call) } else { call() }
    }

    #[cold]
    #[inline(never)]
    fn on_new_segment<T, E: From<Stop>>(
        &self,
        call: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let segments = self.segments.replace(self.segments.get() + 1);
        // The first segment only stands in for the native stack, and is mostly untouched.
        let cost = if segments == 0 { 0 } else { SEGMENT };
        let result = self.charge(cost).and_then(|()| self.stack.on_new_segment(call));
        self.refund(cost);
        self.segments.set(segments);
        result?
    }

    #[cold]
    pub fn out_of_memory(&self) -> Stop {
        let message = format!("the memory limit of {} ran out", show_bytes(self.limits.memory));
        Stop::limit(Limit::Memory, message)
    }
}

#[cold]
fn out_of_steps(limit: u64) -> Stop {
    Stop::limit(Limit::Steps, format!("the limit of {limit} steps ran out"))
}

/// How deeply a parser stands inside brackets and other nested forms.
#[derive(Clone, Copy, Default)]
pub struct Nesting(u32);

impl Nesting {
    const LIMIT: u32 = 500_000;

    pub fn deeper(self, at: Span) -> Limited<Self> {
        if self.0 < Self::LIMIT {
            return Ok(Self(self.0 + 1));
        }
        let message = format!("the text passes the nesting limit of {} levels", Self::LIMIT);
        Err(Stop::limit(Limit::Nesting, message).or_at(at))
    }
}

/// A size in the largest unit that divides it.
pub fn show_bytes(bytes: usize) -> String {
    let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    match units.into_iter().find(|&(size, _)| bytes > 0 && bytes.is_multiple_of(size)) {
        Some((size, unit)) => format!("{} {unit}", bytes / size),
        None => format!("{bytes} bytes"),
    }
}
