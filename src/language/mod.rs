//! The trait by which a session drives a language, and the types that cross it.

mod context;
mod facts;
mod options;
mod outline;
mod stats;
mod value;

pub use context::{Answer, Context, Event, Loader, Wanted};
pub use facts::{Comments, Facts};
pub use options::{Edition, Engine, Language, Options};
pub use outline::{Binding, BindingId, Outline};
pub use stats::{Phase, Stats};
pub use value::{Notations, Type, Value};

use crate::diagnostic::{ErrorKind, Fallible, Problem};
use crate::explain::{Explanation, Stage};
use crate::limits::Budget;
use crate::machine::Machine;
use crate::repair::{Repairs, Request};
use crate::text::{Span, Text};

/// One language, with the bindings that its earlier entries have made.
pub trait Frontend: Send {
    /// Runs a text, and reports its answer to the context.
    fn run(&mut self, text: Text, mode: Mode, context: &mut Context) -> Fallible<()>;

    /// Finds the end of the first entry. One with a syntax error ends where it seems meant to.
    fn next_entry(&self, text: Text, budget: &Budget) -> Entry;

    /// The names that an entry could use.
    fn names(&self) -> Vec<String>;

    /// Whether running a text might touch anything that earlier entries have made.
    fn may_use_bindings(&self, _: Text) -> bool {
        true
    }

    /// Finds the errors and warnings of a program without running it, and its type if it has one.
    fn check(&mut self, text: Text, context: &mut Context) -> Fallible<Option<Type>>;

    /// Makes the edits to a program that the request allows.
    fn repair(&mut self, text: Text, request: Request, context: &mut Context) -> Option<Repairs>;

    /// Whether a text is well formed in this language, and has something that is typical of it.
    fn recognises(&mut self, text: Text, context: &mut Context) -> bool;

    /// The stage is one of [`Facts::views`]. An error in the program is reported to the context if
    /// part of it can still be explained.
    fn explain(&mut self, text: Text, stage: Stage, context: &mut Context)
    -> Fallible<Explanation>;

    /// The text in the language's one style.
    fn format(&mut self, _: Text, _: &mut Context) -> Fallible<String> {
        Err(unsupported("only SimPL and the Schemes can be formatted"))
    }

    /// What an editor asks, about the whole text and about one character of it.
    fn outline(&mut self, _: Text, _place: Option<Span>, _: &mut Context) -> Fallible<Outline> {
        Ok(Outline::default())
    }

    fn machine(&self) -> Option<&Machine>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// One entry of a REPL, or one phrase of a script.
    Entry,
    Program,
    /// A program after which the session ends, so that no later text can redefine anything.
    LastProgram,
}

/// How far the first entry of a REPL's pending input reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// There is nothing but blanks and comments.
    Blank,
    /// The entry is the language's own word for ending the input: MP5's `quit`.
    Quit,
    /// The entry needs more text.
    Unfinished,
    /// All the text is one entry, but a next line could still continue it.
    Extensible,
    /// The entry is this many bytes long.
    Complete(usize),
}

pub fn unsupported(message: impl Into<String>) -> Problem {
    Problem::new(ErrorKind::Unsupported, message)
}
