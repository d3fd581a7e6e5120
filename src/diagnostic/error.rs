//! The public error type.

use std::fmt;
use std::ops::Range;

use super::problem::Remark;
use super::{Colour, Diagnostic, ErrorKind, Label, Problem, SourceMap};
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
    /// In the order of the text.
    all: Vec<Diagnostic>,
    /// Which of them decides the verdict.
    chief: usize,
}

impl Error {
    pub(crate) fn new(mut problem: Problem, sources: &SourceMap) -> Self {
        let mut others = std::mem::take(&mut problem.0.others);
        let is_cut = others.len() >= Diagnostic::MOST_SHOWN;
        others.sort_by_key(Problem::span);
        others.truncate(Diagnostic::MOST_SHOWN - 1);
        let chief = others.partition_point(|other| other.span() < problem.span());
        others.insert(chief, problem);
        if let Some(last) = others.pop_if(|_| is_cut) {
            others.push(
                last.note(format!(
                    "there are more errors; only {} are shown",
                    Diagnostic::MOST_SHOWN
                )),
            );
        }
        Self {
            all: others.into_iter().map(|problem| Diagnostic::new(problem, sources)).collect(),
            chief,
        }
    }

    /// Adds advice to the chief error.
    pub(crate) fn help(&mut self, help: String) {
        self.all[self.chief].details.remarks.push(Remark::Help(help));
    }

    /// Keeps only the chief error, and no advice on repairing it.
    pub(crate) fn strip(&mut self) {
        let mut chief = self.all.swap_remove(self.chief);
        chief.drop_edits();
        chief.details.remarks.clear();
        (self.all, self.chief) = (vec![chief], 0);
    }

    pub(crate) fn chief(&self) -> &Diagnostic {
        &self.all[self.chief]
    }

    /// This error and the others that were found with it, in the order of the text.
    ///
    /// ```
    /// let error = simpl::check("(1 + true, 2 == 3)").unwrap_err();
    /// assert_eq!((error.verdict(), error.diagnostics().len()), ("syntax error", 2));
    /// ```
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.all
    }

    /// Each of [`Error::diagnostics`] as [`Diagnostic::render`] draws it.
    pub fn render(&self, colour: Colour) -> String {
        self.all.iter().map(|each| each.render(colour)).collect::<Vec<_>>().join("\n\n")
    }

    /// The kind of error. [`ErrorKind::Limit`] tells limits apart from faults of the program.
    pub fn kind(&self) -> ErrorKind {
        self.chief().details.kind
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.chief().details.message
    }

    /// What the language's specification prints in place of a result, such as `type error`.
    pub fn verdict(&self) -> &str {
        self.chief().details.verdict()
    }

    /// The verdict, if it says more than the kind of error, as the text of an MP5 exception does.
    pub fn own_verdict(&self) -> Option<&str> {
        self.chief().details.verdict.as_deref()
    }

    /// The text at fault. In a session it may be that of an earlier entry.
    pub fn origin(&self) -> Option<&Source> {
        self.chief().labels().first().map(Label::origin)
    }

    /// The bytes at fault within [`Error::origin`].
    pub fn span(&self) -> Option<Range<usize>> {
        self.chief().labels().first().map(Label::span)
    }

    /// Where [`Error::span`] starts.
    pub fn position(&self) -> Option<Position> {
        self.chief().labels().first().map(Label::position)
    }
}

/// One line: the kind, the position and the cause.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self.chief(), f)
    }
}

/// The whole diagnostic, so that a failed `unwrap` in a test explains itself.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(Colour::Never))
    }
}

impl std::error::Error for Error {}
