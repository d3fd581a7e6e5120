//! A diagnostic as the library hands it out, with its spans resolved to their texts.

use std::fmt;
use std::ops::Range;

use super::problem::{Details, Remark};
use super::{Code, ErrorKind, Problem, Severity, SourceMap};
use crate::text::characters::printable;
use crate::text::{Position, Source, Span};

/// One error or warning: what it is, where, and the edits that would repair it.
///
/// ```
/// let error = simpl::check("let r = ref 1 in r + 1 end").unwrap_err();
/// let diagnostic = &error.diagnostics()[0];
/// assert_eq!(diagnostic.labels()[0].span(), 17..18);
/// assert_eq!((diagnostic.edits()[0].span(), diagnostic.edits()[0].text()), (17..17, "!"));
/// assert!(diagnostic.is_sure());
/// ```
#[derive(Clone)]
pub struct Diagnostic {
    pub(super) details: Box<Details>,
    labels: Vec<Label>,
    edits: Vec<Label>,
}

/// A part of a text, and words that go with it: a remark on it, or in an edit, its replacement.
#[derive(Clone, Debug)]
pub struct Label {
    source: Source,
    range: Range<usize>,
    text: String,
}

impl Label {
    pub(super) fn at(span: Span, text: String, sources: &SourceMap) -> Option<Self> {
        sources.locate(span).map(|(source, range)| Self { source, range, text })
    }

    /// The text that it points into. In a session it may be that of an earlier entry.
    pub fn origin(&self) -> &Source {
        &self.source
    }

    /// The bytes within [`Label::origin`].
    pub fn span(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Where [`Label::span`] starts.
    pub fn position(&self) -> Position {
        self.source.position(self.range.start)
    }

    /// The words, which may be none.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Diagnostic {
    /// How many errors of one text are reported at most, and how many warnings.
    pub const MOST_SHOWN: usize = 20;

    pub(crate) fn new(problem: Problem, sources: &SourceMap) -> Self {
        let mut details = problem.0;
        details.message = details.message.chars().map(printable).collect();
        let resolve = |(span, text)| Label::at(span, text, sources);
        let labels = details.labels.drain(..).filter_map(resolve).collect();
        let changes = details.fix.iter_mut().flat_map(|fix| fix.changes.drain(..));
        let edits = changes.filter_map(|change| resolve((change.span, change.text))).collect();
        Self { details, labels, edits }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.details.severity
    }

    /// Its stable name.
    pub fn code(&self) -> Code {
        self.details.code
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.details.message
    }

    /// The places involved. The first is the one at fault.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// What else is known of it, such as the call that shows a type error going wrong.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.details.remarks.iter().filter_map(|remark| match remark {
            Remark::Note(note) => Some(note.as_str()),
            Remark::Help(_) => None,
        })
    }

    /// Replacements that would together repair it, in the order of the text.
    pub fn edits(&self) -> &[Label] {
        &self.edits
    }

    /// Whether the edits keep the meaning, come from a rule that is measured to be right, or alone
    /// give the result that the program states. Other edits are guesses.
    pub fn is_sure(&self) -> bool {
        self.details.fix.as_ref().is_some_and(|fix| fix.applicability.is_sure())
    }

    /// The name of the repair rule that the edits come from.
    pub fn rule(&self) -> Option<&'static str> {
        self.details.fix.as_ref()?.rule
    }

    /// The edits in words.
    pub fn advice(&self) -> Option<String> {
        self.details.fix.as_ref().filter(|_| !self.edits.is_empty()).map(|fix| fix.title())
    }

    /// The message, its notes and the advice, a line for each: all that is said beside the labels.
    pub fn summary(&self) -> String {
        let remarks = self.details.remarks.iter().map(|remark| match remark {
            Remark::Note(note) => format!("note: {note}"),
            Remark::Help(help) => format!("help: {help}"),
        });
        let advice = self.advice().map(|advice| format!("help: {advice}"));
        [self.message().into()]
            .into_iter()
            .chain(remarks)
            .chain(advice)
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub(super) fn title(&self) -> &'static str {
        match self.details.kind {
            _ if self.severity() == Severity::Warning => "warning",
            ErrorKind::Syntax => "syntax error",
            ErrorKind::Type => "type error",
            ErrorKind::Runtime => "runtime error",
            ErrorKind::Assertion => "assertion failed",
            ErrorKind::Limit(_) => "limit reached",
            ErrorKind::Interrupted => "interrupted",
            ErrorKind::Unsupported => "error",
        }
    }

    pub(super) fn drop_edits(&mut self) {
        self.edits.clear();
        self.details.fix = None;
    }
}

/// One line: the kind, the position and the cause.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.title())?;
        if let Some(Position { line, column }) = self.labels.first().map(Label::position) {
            write!(f, " at {line}:{column}")?;
        }
        write!(f, ": {}", self.message())
    }
}
