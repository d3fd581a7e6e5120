//! Errors as the phases build them, before their spans are resolved to files and lines.

use super::{Applicability, Backtrace, Change, Code, Fix, Setting};
use crate::limits::{Cause, Limit, Stop, Stopped};
use crate::text::Span;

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

/// Whether a diagnostic keeps the program from giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// The program runs, but probably not as its author meant.
    Warning,
}

pub type Fallible<T> = Result<T, Problem>;

/// Boxed, so that the results of deeply recursive passes stay small.
#[derive(Clone, Debug)]
pub struct Problem(pub(super) Box<Details>);

#[derive(Clone, Debug)]
pub(super) struct Details {
    pub kind: ErrorKind,
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    /// The first label is the place of the error.
    pub labels: Vec<(Span, String)>,
    pub remarks: Vec<Remark>,
    pub verdict: Option<String>,
    pub ending: Ending,
    pub fix: Option<Fix>,
    /// The other errors that were found in the same text.
    pub others: Vec<Problem>,
    /// Only if it has stopped the machine.
    pub backtrace: Option<Backtrace>,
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

/// Whether more text could repair a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Final,
    Unfinished,
}

impl Problem {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            code: match kind {
                ErrorKind::Syntax => Code::UnexpectedToken,
                ErrorKind::Type => Code::TypeMismatch,
                ErrorKind::Runtime => Code::WrongValue,
                ErrorKind::Assertion => Code::FailedAssertion,
                ErrorKind::Limit(_) | ErrorKind::Interrupted => Code::LimitReached,
                ErrorKind::Unsupported => Code::Unsupported,
            },
            message: message.into(),
            labels: Vec::new(),
            remarks: Vec::new(),
            verdict: None,
            ending: Ending::Final,
            severity: Severity::Error,
            fix: None,
            others: Vec::new(),
            backtrace: None,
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

    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::runtime(message).coded(code).with_severity(Severity::Warning)
    }

    /// One problem for them all, if there are any. A syntax error comes before those of later phases.
    pub fn join(mut problems: Vec<Self>) -> Fallible<()> {
        problems.sort_by_key(|problem| {
            (problem.kind() != ErrorKind::Syntax, problem.span().map(|span| span.start))
        });
        let mut problems = problems.into_iter();
        let Some(mut first) = problems.next() else { return Ok(()) };
        first.0.others = problems.collect();
        Err(first)
    }

    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    /// The fix takes the place of any general advice.
    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.0.fix = Some(fix);
        self.without_help()
    }

    pub fn without_help(mut self) -> Self {
        self.0.remarks.retain(|remark| matches!(remark, Remark::Note(_)));
        self
    }

    /// Says how far its fix can be trusted.
    pub fn applicable(mut self, applicability: Applicability) -> Self {
        self.0.fix.iter_mut().for_each(|fix| fix.applicability = applicability);
        self
    }

    pub fn changes(&self) -> &[Change] {
        self.0.fix.as_ref().map_or(&[], |fix| &fix.changes)
    }

    pub fn forget_changes(&mut self) {
        self.0.fix.iter_mut().for_each(|fix| fix.changes.clear());
    }

    /// Adds what another problem at the same place has to say about repairing it.
    pub fn advised_by(mut self, other: Self) -> Self {
        let Details { code, message, mut remarks, fix, .. } = *other.0;
        if code != self.0.code {
            remarks.insert(0, Remark::Note(message));
        }
        (self.0.code, self.0.remarks, self.0.fix) = (code, remarks, fix);
        self
    }

    /// Says it in other words, of another place.
    pub fn restated(mut self, message: String, span: Span) -> Self {
        self.0.message = message;
        self.0.labels = vec![(span, String::new())];
        self
    }

    /// Makes another place the first. The old one stays as a label.
    pub fn moved_to(mut self, span: Span, label: impl Into<String>) -> Self {
        if self.span() != Some(span) {
            // Marks within marks are hard to read, so of those only the fault's own stays.
            let fault = self.span();
            self.0.labels.retain(|&(other, ref label)| {
                !label.is_empty() && (Some(other) == fault || !span.contains(other))
            });
            self.0.labels.insert(0, (span, label.into()));
        }
        self
    }

    pub fn map_spans(mut self, map: impl Fn(Span) -> Span) -> Self {
        let changes = self.0.fix.iter_mut().flat_map(|fix| &mut fix.changes);
        let spans = self.0.labels.iter_mut().map(|(span, _)| span);
        spans.chain(changes.map(|change| &mut change.span)).for_each(|span| *span = map(*span));
        self
    }

    #[cfg(feature = "self-checks")]
    pub fn assert_lies_in(&self, text: crate::text::Text) {
        assert!(self.span().is_some() || self.ends_the_run(), "{self:?} has no place");
        let spans = self.spans().chain(self.changes().iter().map(|change| change.span));
        spans.for_each(|span| text.assert_holds(span));
    }

    pub fn is_warning(&self) -> bool {
        self.0.severity == Severity::Warning
    }

    /// Replaces the usual code of its kind.
    pub fn coded(mut self, code: Code) -> Self {
        self.0.code = code;
        self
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

    /// It goes after the other notes, and before any help.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        let notes = self.0.remarks.iter().take_while(|it| matches!(it, Remark::Note(_))).count();
        self.0.remarks.insert(notes, Remark::Note(note.into()));
        self
    }

    /// The place of this problem, and of each that is joined to it.
    pub fn places(&self) -> Vec<Span> {
        [self].into_iter().chain(&self.0.others).map(|it| it.span().unwrap_or_default()).collect()
    }

    /// Adds a note to the problem that has this index in [`Problem::places`].
    pub fn note_on(mut self, index: usize, note: String) -> Self {
        let Some(other) = index.checked_sub(1) else { return self.note(note) };
        self.0.others[other] = self.0.others[other].clone().note(note);
        self
    }

    pub fn with_backtrace(mut self, backtrace: Backtrace) -> Self {
        self.0.backtrace = Some(backtrace);
        self
    }

    pub fn in_form(mut self, form: Span) -> Self {
        self.0.backtrace.iter_mut().for_each(|backtrace| backtrace.form = form);
        self
    }

    pub fn take_backtrace(&mut self) -> Option<Backtrace> {
        self.0.backtrace.take()
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.remarks.push(Remark::Help(help.into()));
        self
    }

    pub fn help_if(self, help: Option<impl Into<String>>) -> Self {
        if let Some(help) = help { self.help(help) } else { self }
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

    pub fn code(&self) -> Code {
        self.0.code
    }

    /// Whether they are the same sort of problem, whatever their places and words.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.0.kind, self.0.code) == (other.0.kind, other.0.code)
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn verdict(&self) -> &str {
        self.0.verdict()
    }

    pub fn span(&self) -> Option<Span> {
        self.spans().next()
    }

    /// The place of each label.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.labels.iter().map(|(span, _)| *span)
    }

    /// Whether it is a limit or an interruption.
    pub fn is_stop(&self) -> bool {
        matches!(self.kind(), ErrorKind::Interrupted | ErrorKind::Limit(_))
    }

    /// Whether nothing more may run after this error, not even the next phrase of a script.
    pub fn ends_the_run(&self) -> bool {
        matches!(self.kind(), ErrorKind::Interrupted | ErrorKind::Limit(Limit::Time))
    }
}

impl From<Stop> for Problem {
    #[cold]
    fn from(stop: Stop) -> Self {
        let Stopped { cause, message, span } = *stop.0;
        let sets = |setting| Some(format!("{setting} sets this limit"));
        let (kind, help) = match cause {
            Cause::Interrupted => (ErrorKind::Interrupted, None),
            Cause::Refused => (
                ErrorKind::Limit(Limit::Memory),
                Some(format!("this happened below the limit that {} sets", Setting::MaxMemory)),
            ),
            Cause::Limit(limit @ Limit::Time) => (ErrorKind::Limit(limit), sets(Setting::Timeout)),
            Cause::Limit(limit @ Limit::Steps) => {
                (ErrorKind::Limit(limit), sets(Setting::MaxSteps))
            }
            Cause::Limit(limit @ Limit::Memory) => {
                (ErrorKind::Limit(limit), sets(Setting::MaxMemory))
            }
            Cause::Limit(limit) => (ErrorKind::Limit(limit), None),
        };
        Self::new(kind, message).at(span, "").help_if(help)
    }
}
