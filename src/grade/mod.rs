//! Finding the faults in another interpreter for SimPL.
//!
//! ```
//! use simpl::grade::Grader;
//!
//! // This one forgets that `(*)` opens a comment.
//! let report = Grader::new().count(10).grade(|program| {
//!     match simpl::run(&program.replace("(*)", "")) {
//!         Ok(value) => value.to_string(),
//!         Err(error) => error.verdict().into(),
//!     }
//! })?;
//! assert_eq!(report.failures[0].rules, ["L-COMMENT"]);
//! # Ok::<(), simpl::grade::Refusal>(())
//! ```

mod case;
mod causes;
#[cfg(feature = "self-checks")]
pub(crate) mod checks;
mod generated;
mod grading_run;
mod hangs;
mod interpreter;
mod report;
mod rule;
mod runs;
mod shrink;
mod suite;

use std::num::NonZeroUsize;

use crate::language::Edition;
use case::Oracle;
use grading_run::GradingRun;
pub use interpreter::{Interpreter, Patience, Reply};
pub use report::{Failure, Flake, Refusal, Report, Tally};

/// The settings of a grading. The same settings give the same report.
#[derive(Clone, Debug)]
#[must_use]
pub struct Grader {
    seed: u64,
    count: usize,
    edition: Edition,
    jobs: NonZeroUsize,
}

impl Default for Grader {
    fn default() -> Self {
        let jobs = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Self { seed: 0, count: Self::DEFAULT_COUNT, edition: Edition::default(), jobs }
    }
}

impl Grader {
    /// How many programs are generated, unless [`Grader::count`] says otherwise.
    pub const DEFAULT_COUNT: usize = 160;

    /// How often in a row a program must fail, once a failure has vanished with only one job.
    pub const RUNS_IF_FLAKY: usize = runs::RUNS_IF_FLAKY;

    /// Edition 5.0, seed 0, and a job for each core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the generated programs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many programs to generate, after the fixed suite.
    pub fn count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// The edition that the interpreter follows.
    pub fn edition(self, edition: Edition) -> Self {
        Self { edition, ..self }
    }

    /// How many programs may run at once.
    pub fn jobs(self, jobs: NonZeroUsize) -> Self {
        Self { jobs, ..self }
    }

    /// Grades a function from a program to what it prints. A panic counts as no answer. Nothing
    /// can stop a function that does not return.
    pub fn grade(&self, interpreter: impl Fn(&str) -> String + Sync) -> Result<Report, Refusal> {
        self.grade_interpreter(&interpreter::Function(interpreter))
    }

    /// Grades an interpreter that can be given a time limit, such as a process.
    pub fn grade_interpreter(&self, interpreter: &dyn Interpreter) -> Result<Report, Refusal> {
        let oracle = Oracle::new(self.edition);
        let mut required = suite::required(&oracle);
        required.extend(generated::cases(&oracle, self.seed, self.count));
        GradingRun::new(&oracle, interpreter, self.jobs)
            .report(&required, &suite::optional(&oracle))
    }
}
