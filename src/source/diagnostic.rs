//! Errors as the phases build them, before their spans are resolved to files and lines.

use super::Span;

/// What went wrong, in the broadest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a program.
    Syntax,
    /// The program has no type, or uses an unbound name.
    Type,
    /// The program failed as it ran.
    Runtime,
    /// An assertion of a calculus script does not hold.
    Assertion,
    /// The program passed a limit. It may well be correct.
    Limit(Limit),
    /// An [`Interrupter`](crate::Interrupter) stopped the program.
    Interrupted,
    /// The language does not offer what was asked for, such as the type of a Scheme program.
    Unsupported,
}

/// Which limit a program passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::timeout`](crate::Options::timeout).
    Time,
    /// [`Options::max_steps`](crate::Options::max_steps).
    Steps,
    /// [`Options::max_memory`](crate::Options::max_memory), or the memory that the system grants.
    Memory,
    /// [`Source::MAX_BYTES`](crate::Source::MAX_BYTES).
    SourceSize,
    /// The depth to which program text may nest.
    Nesting,
    /// The size of a program's types.
    TypeSize,
    /// The size of one integer.
    IntegerSize,
    /// The length of one printed value.
    OutputSize,
}

pub type Fallible<T> = Result<T, Diagnostic>;

/// Boxed, so that the results of deeply recursive passes stay small.
#[derive(Clone, Debug)]
pub struct Diagnostic(pub(super) Box<Details>);

#[derive(Clone, Debug)]
pub(super) struct Details {
    pub kind: ErrorKind,
    pub message: String,
    /// The first label is the place of the error.
    pub labels: Vec<(Span, String)>,
    pub remarks: Vec<Remark>,
    pub verdict: Option<String>,
    pub ending: Ending,
}

impl Details {
    pub fn verdict(&self) -> &str {
        self.verdict.as_deref().unwrap_or(match self.kind {
            ErrorKind::Syntax => "syntax error",
            ErrorKind::Type => "type error",
            _ => "runtime error",
        })
    }
}

#[derive(Clone, Debug)]
pub(super) enum Remark {
    Note(String),
    Help(String),
}

/// Whether more text could mend a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Final,
    Unfinished,
}

impl Diagnostic {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            labels: Vec::new(),
            remarks: Vec::new(),
            verdict: None,
            ending: Ending::Final,
        }))
    }

    pub fn syntax(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message)
    }

    pub fn typing(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Type, message)
    }

    pub fn runtime(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Runtime, message)
    }

    pub fn limit(limit: Limit, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit(limit), message)
    }

    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        if span != Span::NONE {
            self.0.labels.push((span, label.into()));
        }
        self
    }

    /// Gives the error a place if it has none yet.
    pub fn or_at(self, span: Span) -> Self {
        if self.0.labels.is_empty() { self.at(span, "") } else { self }
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.remarks.push(Remark::Note(note.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.remarks.push(Remark::Help(help.into()));
        self
    }

    pub fn help_if(self, help: Option<impl Into<String>>) -> Self {
        help.into_iter().fold(self, Self::help)
    }

    /// Replaces the usual line on standard output.
    pub fn with_verdict(mut self, verdict: impl Into<String>) -> Self {
        self.0.verdict = Some(verdict.into());
        self
    }

    /// Marks a syntax error as the text's ending too soon.
    pub fn unfinished(mut self) -> Self {
        self.0.ending = Ending::Unfinished;
        self
    }

    pub fn is_unfinished(&self) -> bool {
        self.0.ending == Ending::Unfinished
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn verdict(&self) -> &str {
        self.0.verdict()
    }

    pub fn span(&self) -> Option<Span> {
        self.0.labels.first().map(|(span, _)| *span)
    }

    /// Whether nothing more may run after this error, not even the next phrase of a script.
    pub fn ends_the_run(&self) -> bool {
        matches!(self.kind(), ErrorKind::Interrupted | ErrorKind::Limit(Limit::Time))
    }
}

/// A piece of the user's program, in backticks and short enough for a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let line = text.lines().next().unwrap_or_default();
    let shown = &line[..line.floor_char_boundary(LONGEST)];
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}

/// The known name that `unknown` is most likely a misspelling of.
pub fn closest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (unknown.len() / 3).min(3);
    let plausible = |name: &&str| name.len() < 64 && name.len().abs_diff(unknown.len()) <= allowed;
    let distance = |name: &str| strsim::osa_distance(&name.to_lowercase(), &unknown.to_lowercase());
    let candidates = known.into_iter().filter(plausible).map(|name| (distance(name), name));
    candidates
        .min()
        .filter(|&(distance, name)| distance <= allowed && name != unknown)
        .map(|(_, name)| name)
}
