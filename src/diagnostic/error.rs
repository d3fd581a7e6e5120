//! The public error type.

use std::fmt;
use std::ops::Range;

use super::problem::Details;
use super::{ErrorKind, Problem, SourceMap};
use crate::text::characters::printable;
use crate::text::{Position, Source};

/// Why a program gave no result, and where.
///
/// ```
/// use simpl::ErrorKind;
///
/// let error = simpl::run("1 + true").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Type);
/// assert_eq!(error.span(), Some(4..8));
/// assert_eq!(error.verdict(), "type error");
/// ```
#[derive(Clone)]
pub struct Error {
    pub(super) details: Box<Details>,
    pub(super) labels: Vec<Label>,
}

#[derive(Clone)]
pub(super) struct Label {
    pub source: Source,
    pub range: Range<usize>,
    pub text: String,
}

impl Error {
    pub(crate) fn new(diagnostic: Problem, sources: &SourceMap) -> Self {
        let mut details = diagnostic.0;
        details.message = details.message.chars().map(printable).collect();
        let resolve = |(span, text)| {
            let (source, range) = sources.locate(span)?;
            Some(Label { source: source.clone(), range, text })
        };
        let labels = details.labels.drain(..).filter_map(resolve).collect();
        Self { details, labels }
    }

    /// The kind of error. [`ErrorKind::Limit`] tells limits apart from faults of the program.
    pub fn kind(&self) -> ErrorKind {
        self.details.kind
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.details.message
    }

    /// What the language's specification prints in place of a result, such as `type error`.
    pub fn verdict(&self) -> &str {
        self.details.verdict()
    }

    /// The verdict, if it says more than the kind of error, as the text of an MP5 exception does.
    pub fn own_verdict(&self) -> Option<&str> {
        self.details.verdict.as_deref()
    }

    /// The text at fault. In a session it may be that of an earlier entry.
    pub fn origin(&self) -> Option<&Source> {
        self.labels.first().map(|label| &label.source)
    }

    /// The bytes at fault within [`Error::origin`].
    pub fn span(&self) -> Option<Range<usize>> {
        self.labels.first().map(|label| label.range.clone())
    }

    /// Where [`Error::span`] starts.
    pub fn position(&self) -> Option<Position> {
        self.labels.first().map(|label| label.source.position(label.range.start))
    }

    pub(super) fn title(&self) -> &'static str {
        match self.kind() {
            ErrorKind::Syntax => "syntax error",
            ErrorKind::Type => "type error",
            ErrorKind::Runtime => "runtime error",
            ErrorKind::Assertion => "assertion failed",
            ErrorKind::Limit(_) => "limit reached",
            ErrorKind::Interrupted => "interrupted",
            ErrorKind::Unsupported => "error",
        }
    }
}

/// One line: the kind, the position and the cause.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.title())?;
        if let Some(Position { line, column }) = self.position() {
            write!(f, " at {line}:{column}")?;
        }
        write!(f, ": {}", self.message())
    }
}

/// The whole diagnostic, so that a failed `unwrap` in a test explains itself.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(super::Colour::Never))
    }
}

impl std::error::Error for Error {}
