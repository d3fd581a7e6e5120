//! An interpreter for SimPL, a small ML, and for two teaching Schemes and the λ, SKI and Dyn calculi.
//!
//! ```
//! assert_eq!(simpl::run("let double = fn x => 2 * x in double 21 end")?.as_int(), Some(42));
//! assert_eq!(simpl::check("fn f => fn x => f (f x)")?.as_str(), "('a -> 'a) -> 'a -> 'a");
//! # Ok::<(), simpl::Error>(())
//! ```
//!
//! A [`Session`] takes [`Options`] and limits, and keeps bindings from one entry to the next.
//! Whatever the text, the outcome is a result or an [`Error`], in constant Rust stack. The library
//! touches no file and no terminal.

#![cfg_attr(not(test), warn(clippy::unwrap_used, clippy::print_stdout, clippy::print_stderr))]

pub mod calculus;
mod cps;
mod diagnostic;
mod explain;
mod format;
pub mod grade;
pub mod ide;
mod language;
mod limits;
mod machine;
mod ml;
mod repair;
mod runaway;
mod scheme;
mod session;
mod text;

pub use diagnostic::{Code, Colour, Diagnostic, Error, ErrorKind, Label, Monitor, Severity};
pub use explain::{Format, Stage};
pub use language::{
    Answer, Comments, Edition, Engine, Entry, Event, Language, Options, Stats, Type, Value,
};
pub use limits::{Interrupter, Limit};
pub use ml::generate::{RandomProgram, Repertoire};
pub use session::{Repair, RepairOptions, Review, Session};
pub use text::{Position, Source};

/// Properties of the private parts, for the fuzz targets. They are no part of the API.
#[cfg(feature = "self-checks")]
#[doc(hidden)]
pub mod checks {
    pub use crate::grade::checks::*;
    pub use crate::ml::checks::*;
    pub use crate::scheme::checks::*;
}

/// Runs a SimPL program with the default [`Options`]. What it prints is dropped.
///
/// ```
/// assert_eq!(simpl::run("(1 + 2, nil)")?.to_string(), "pair@3@nil");
/// # Ok::<(), simpl::Error>(())
/// ```
pub fn run(program: &str) -> Result<Value, Error> {
    Session::default().run(program)
}

/// Gives a SimPL program's principal type.
///
/// ```
/// assert_eq!(simpl::check("fn x => x = x")?.as_str(), "''a -> bool");
/// # Ok::<(), simpl::Error>(())
/// ```
pub fn check(program: &str) -> Result<Type, Error> {
    Session::default().check(program)
}

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/grading.md")]
struct GradingPage;
