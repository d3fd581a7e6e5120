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
mod cause;
mod causes;
#[cfg(feature = "self-checks")]
pub(crate) mod checks;
mod diagnosis;
mod generated;
mod grading_run;
mod habits;
mod hangs;
mod interpreter;
mod oracle;
mod report;
mod rule;
mod runs;
mod settings;
mod shrink;
mod spectrum;
mod suite;
mod variation;

use std::num::NonZeroUsize;

use crate::language::Edition;
use grading_run::GradingRun;
pub use interpreter::{Interpreter, Patience, Reply};
use oracle::Oracle;
pub use report::{Failure, Flake, Refusal, Report, Tally};
use settings::Settings;
pub use variation::Variation;

/// The settings of a grading. The same settings give the same report.
#[derive(Clone, Debug)]
#[must_use]
pub struct Grader(Settings);

impl Default for Grader {
    fn default() -> Self {
        let jobs = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let (count, edition) = (Self::DEFAULT_COUNT, Edition::default());
        Self(Settings { seed: 0, count, edition, jobs, allowed: Vec::new() })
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
        Self(Settings { seed, ..self.0 })
    }

    /// How many programs to generate, after the fixed suite.
    pub fn count(self, count: usize) -> Self {
        Self(Settings { count, ..self.0 })
    }

    /// The edition that the interpreter follows.
    pub fn edition(self, edition: Edition) -> Self {
        Self(Settings { edition, ..self.0 })
    }

    /// How many programs may run at once.
    pub fn jobs(self, jobs: NonZeroUsize) -> Self {
        Self(Settings { jobs, ..self.0 })
    }

    /// Waives a variation, so that it costs no marks. Call this once for each.
    ///
    /// ```
    /// use simpl::grade::{Grader, Variation};
    /// use simpl::{Options, Session};
    ///
    /// let lazy = |program: &str| match Session::new(Options::new().lazy(true)).run(program) {
    ///     Ok(value) => value.to_string(),
    ///     Err(error) => error.verdict().into(),
    /// };
    /// let report = Grader::new().count(10).allow(Variation::Lazy).grade(lazy)?;
    /// assert!(report.is_pass() && report.waived == [Variation::Lazy]);
    /// # Ok::<(), simpl::grade::Refusal>(())
    /// ```
    pub fn allow(mut self, variation: Variation) -> Self {
        self.0.allowed.push(variation);
        self
    }

    /// Grades a function from a program to what it prints. A panic counts as no answer. Nothing
    /// can stop a function that does not return.
    pub fn grade(&self, interpreter: impl Fn(&str) -> String + Sync) -> Result<Report, Refusal> {
        self.grade_interpreter(&interpreter::Function(interpreter))
    }

    /// Grades an interpreter that can be given a time limit, such as a process.
    pub fn grade_interpreter(&self, interpreter: &dyn Interpreter) -> Result<Report, Refusal> {
        GradingRun::new(&self.0, &Oracle::new(self.0.edition), interpreter).report()
    }
}
