//! The interpreter that is graded, and its answers.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// An interpreter for SimPL. Several threads call it at once.
pub trait Interpreter: Sync {
    /// Runs one program.
    fn run(&self, program: &str, patience: Patience) -> Reply;

    /// Runs one program that recurses deeply. Whether it overflows a stack can depend on what ran
    /// before it, so an interpreter that shares anything between its runs should not do so here.
    fn run_afresh(&self, program: &str, patience: Patience) -> Reply {
        self.run(program, patience)
    }

    /// Hears how many of the planned programs are done.
    fn progress(&self, _done: usize, _planned: usize) {}
}

/// How long to wait for an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Patience {
    /// The whole time limit.
    Full,
    /// A few times what a small program takes. This is only for an interpreter that is known to
    /// hang, and a hang that is reported has had the whole limit.
    Brief,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// It ended by itself.
    Ended {
        /// What it printed. The last line that is not blank is its answer.
        output: String,
        /// What it wrote to standard error.
        errors: String,
    },
    /// It ran out of time.
    TimedOut,
    /// It printed too much, and was stopped.
    Flooded,
    /// The grading cannot go on, for this reason.
    Abandoned(String),
}

impl Reply {
    /// The lines of the output that are not blank, each without the spaces around it or a
    /// byte-order mark before it.
    pub fn lines(&self) -> impl DoubleEndedIterator<Item = &str> {
        let output = if let Self::Ended { output, .. } = self { output.as_str() } else { "" };
        let is_padding = |c: char| c.is_whitespace() || c == '\u{feff}';
        let lines = output.lines().map(move |line| line.trim_start_matches(is_padding).trim_end());
        lines.filter(|line| !line.is_empty())
    }

    /// The last of those lines.
    pub fn answer(&self) -> Option<&str> {
        self.lines().next_back()
    }

    /// Whether this is the answer. Spaces do not count.
    pub fn is(&self, expected: &str) -> bool {
        let solid = |text| str::chars(text).filter(|c| !c.is_whitespace());
        self.answer().is_some_and(|answer| solid(answer).eq(solid(expected)))
    }

    /// The line of standard error that most likely names an exception.
    pub fn complaint(&self) -> Option<&str> {
        let Self::Ended { errors, .. } = self else { return None };
        // A stack trace is indented, and comes after a line that ends in a colon or says it all.
        let is_heading =
            |line: &&str| line.starts_with(char::is_alphabetic) && !line.ends_with(':');
        let mut headings = errors.lines().filter(is_heading);
        // A notice may come first, such as Java's of the options that it has picked up.
        let exception =
            headings.clone().find(|line| line.contains("Exception") || line.contains("Error"));
        exception.or_else(|| headings.next()).or_else(|| errors.trim().lines().next())
    }
}

/// The answer, cut if it is long, or why there is none.
impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const LONGEST: usize = 300;
        match (self, self.answer()) {
            (_, Some(answer)) if answer.len() <= LONGEST => f.write_str(answer),
            (_, Some(answer)) => write!(f, "{}…", &answer[..answer.floor_char_boundary(LONGEST)]),
            (Self::Ended { .. }, _) => f.write_str("(no answer)"),
            (Self::TimedOut, _) => f.write_str("(timed out)"),
            (Self::Flooded, _) => f.write_str("(too much output)"),
            (Self::Abandoned(reason), _) => write!(f, "({reason})"),
        }
    }
}

pub struct Function<F>(pub F);

impl<F: Fn(&str) -> String + Sync> Interpreter for Function<F> {
    fn run(&self, program: &str, _: Patience) -> Reply {
        match catch_unwind(AssertUnwindSafe(|| (self.0)(program))) {
            Ok(output) => Reply::Ended { output, errors: String::new() },
            Err(panic) => {
                let message = panic.downcast_ref::<String>().map(String::as_str);
                let message = message.or(panic.downcast_ref().copied()).unwrap_or_default();
                Reply::Ended { output: String::new(), errors: format!("panicked: {message}") }
            }
        }
    }
}
