//! Pieces of messages.

use std::fmt;

/// An option that a message points to. Only here is it spelt as the command line has it.
#[derive(Clone, Copy)]
pub enum Setting {
    Timeout,
    MaxSteps,
    MaxMemory,
    Strict,
    OldEdition,
    /// With the language's short name.
    Language(&'static str),
    /// With the view's name.
    View(&'static str),
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "`--timeout`",
            Self::MaxSteps => "`--max-steps`",
            Self::MaxMemory => "`--max-memory`",
            Self::Strict => "`--strict`",
            Self::OldEdition => "`--edition 4.2`",
            Self::Language(name) => return write!(f, "`--lang {name}`"),
            Self::View(name) => return write!(f, "`simpl explain {name}`"),
        })
    }
}

/// A piece of the user's program, in backticks and short enough for a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let line = text.lines().next().unwrap_or_default();
    let shown = &line[..line.floor_char_boundary(LONGEST)];
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}
