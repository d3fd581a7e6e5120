//! What `--stats` reports.

use std::fmt;
use std::time::Duration;

use crate::limits::Stopwatch;
use crate::machine::{HeapStats, Machine};

#[derive(Clone, Copy)]
pub enum Phase {
    Parse,
    Infer,
    Lower,
    Optimise,
    Emit,
    Run,
    Print,
}

const PHASE_NAMES: [&str; 7] = ["parse", "infer", "lower", "optimise", "emit", "run", "print"];

/// What a session has used so far. It displays as a table.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    times: [Duration; PHASE_NAMES.len()],
    pub(crate) steps: u64,
    pub(crate) heap: HeapStats,
    peak_stack: usize,
}

impl Stats {
    pub(crate) fn add_time(&mut self, phase: Phase, time: Duration) {
        self.times[phase as usize] += time;
    }

    pub(crate) fn timed<T>(&mut self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let started = Stopwatch::start();
        let result = work();
        self.add_time(phase, started.elapsed());
        result
    }

    pub(crate) fn with_machine(self, machine: &Machine) -> Self {
        Self { heap: machine.heap.stats(), peak_stack: machine.peak_stack_bytes(), ..self }
    }

    /// Calls, loop turns and reductions: what [`Options::max_steps`](crate::Options::max_steps) limits.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many times the garbage collector ran.
    pub fn collections(&self) -> u64 {
        self.heap.minor_collections
    }

    /// The most bytes that values took at once, garbage included.
    pub fn peak_heap(&self) -> usize {
        self.heap.peak_bytes
    }

    /// The most bytes that the machine's stack took.
    pub fn peak_stack(&self) -> usize {
        self.peak_stack
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ms = |time: Duration| time.as_secs_f64() * 1e3;
        for (name, time) in PHASE_NAMES.iter().zip(self.times).filter(|(_, time)| !time.is_zero()) {
            writeln!(f, "{name:<12}{:>12.3} ms", ms(time))?;
        }
        let HeapStats { minor_collections: all, major_collections: major, time, .. } = self.heap;
        writeln!(f, "steps       {:>12}", self.steps)?;
        writeln!(f, "collections {all:>12} ({major} major, {:.3} ms of the run)", ms(time))?;
        writeln!(f, "peak heap   {:>12} KiB", self.peak_heap().div_ceil(1024))?;
        write!(f, "peak stack  {:>12} KiB", self.peak_stack.div_ceil(1024))
    }
}
