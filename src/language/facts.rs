//! What the rest of simpl must know of a language. Each has one record of it, in its own folder.

use super::{Frontend, Options};
use crate::explain::Stage;

pub struct Facts {
    /// One word, for flags, prompts and editors.
    pub name: &'static str,
    /// For sentences.
    pub title: &'static str,
    pub extension: &'static str,
    pub keywords: fn() -> Vec<&'static str>,
    /// What a name can have in it besides letters and digits.
    pub name_marks: &'static str,
    pub comments: Comments,
    pub views: &'static [Stage],
    /// A short program that gives an answer.
    pub sample: &'static str,
    /// What a text must have in it, in either case, to change a value that exists.
    pub assignment: Option<&'static str>,
    /// Whether a file is run phrase by phrase, as if typed into the REPL.
    pub has_scripts: bool,
    pub has_formatter: bool,
    /// Whether it is one of the Schemes, whose programs are easily taken for each other's.
    pub is_scheme: bool,
    pub start: fn(&Options) -> Box<dyn Frontend>,
}

/// How a language writes comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comments {
    /// From this mark to the end of the line.
    Line(&'static str),
    /// Between these two marks. One comment can stand inside another.
    Nested(&'static str, &'static str),
}
