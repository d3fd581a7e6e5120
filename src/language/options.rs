//! A session's settings.

use std::time::Duration;

use crate::limits::{Length, Limits};
use crate::machine::Collection;
use crate::repair::Effort;

/// The languages that a session can run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// SimPL, a small ML.
    #[default]
    Simpl,
    /// The Scheme of Cornell's CS 3110.
    Scheme3110,
    /// The Scheme of the course assignment "MP5", with macros and quasiquotation.
    Mp5,
    /// Scripts over the λ, SKI and Dyn calculi.
    Calculus,
}

/// The version of SimPL's specification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// Version 5.0.
    #[default]
    V5_0,
    /// Version 4.2: the left side of `;` and a loop's body may have any type.
    V4_2,
}

/// How a program is run. Every engine gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The machine, after the optimiser.
    #[default]
    Optimised,
    /// The machine alone.
    Unoptimised,
    /// SimPL's reference evaluator: slow, and plain enough to test the others against. It runs
    /// whole programs only. The other languages treat it as [`Engine::Unoptimised`].
    Reference,
}

/// The language, its variations and the limits on each run.
///
/// ```
/// use std::time::Duration;
/// use simpl::{Options, Session};
///
/// let options = Options::new().int32(true).timeout(Duration::from_secs(5));
/// let value = Session::new(options).run("2147483647 + 1")?;
/// assert_eq!(value.as_int(), Some(-2147483648));
/// # Ok::<(), simpl::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) language: Language,
    pub(crate) edition: Edition,
    pub(crate) engine: Engine,
    pub(crate) strict: bool,
    pub(crate) int32: bool,
    pub(crate) lazy: bool,
    pub(crate) pretty: bool,
    pub(crate) warnings: bool,
    pub(crate) explains_stops: bool,
    /// The course's own rule, which is unsound. Nothing is run under it.
    pub(crate) generalises_every_let: bool,
    /// For the repairs that are shown with errors.
    pub(crate) effort: Effort,
    pub(crate) length: Length,
    pub(crate) collection: Collection,
    pub(crate) limits: Limits,
    pub(crate) max_printed: Option<usize>,
}

impl Options {
    /// SimPL 5.0 with its extensions, no limit on time or steps, and 1 GiB of memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the language.
    pub fn language(self, language: Language) -> Self {
        Self { language, ..self }
    }

    /// Chooses SimPL's edition.
    pub fn edition(self, edition: Edition) -> Self {
        Self { edition, ..self }
    }

    /// Chooses how programs are run.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Refuses every extension to SimPL's specification. This overrides [`Options::lazy`].
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Makes SimPL's integers wrap at 32 bits.
    pub fn int32(self, int32: bool) -> Self {
        Self { int32, ..self }
    }

    /// Evaluates SimPL by need.
    pub fn lazy(self, lazy: bool) -> Self {
        Self { lazy, ..self }
    }

    /// Writes a SimPL program's [`Answer`](crate::Answer) readably, with its type.
    pub fn pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Reports an [`Event::Warning`](crate::Event::Warning) where a program runs, but not as it looks.
    pub fn warnings(self, warnings: bool) -> Self {
        Self { warnings, ..self }
    }

    /// Adds notes on what a run was doing to the error of a limit or an interruption. For that the
    /// start of the run is repeated, which mostly takes a tenth of a second and at most about one.
    ///
    /// ```
    /// use simpl::{Options, Session};
    ///
    /// let mut session = Session::new(Options::new().max_steps(1000).explain_stops(true));
    /// let error = session.run("(rec up => fn n => up (n + 1)) 0").unwrap_err();
    /// assert!(error.diagnostics()[0].notes().any(|note| note.contains("`up 0`, `up 1`")));
    /// ```
    pub fn explain_stops(self, explain: bool) -> Self {
        Self { explains_stops: explain, ..self }
    }

    /// Cuts the value in an [`Answer`](crate::Answer) after about this many bytes.
    pub fn shorten(self, bytes: usize) -> Self {
        Self { length: Length::Shortened(bytes), ..self }
    }

    /// Collects garbage at every chance. This is very slow, and serves to test the collector.
    pub fn collect_always(self, always: bool) -> Self {
        let collection = if always { Collection::AtEveryChance } else { Collection::WhenFull };
        Self { collection, ..self }
    }

    /// Limits the time of each program or REPL entry, from parsing to printing.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Limits the calls, loop turns and reductions of each program, entry or phrase of a script.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.limits.steps = Some(steps);
        self
    }

    /// Limits the session's memory: frames, heap, big integers, code and the compiler's tables.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Limits how many bytes `print` may write in one run, for a caller who keeps them all.
    pub fn max_printed(self, bytes: usize) -> Self {
        Self { max_printed: Some(bytes), ..self }
    }

    pub(crate) fn is_lazy(&self) -> bool {
        self.lazy && !self.strict
    }
}
