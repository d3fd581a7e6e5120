//! What ends the work at once. Unlike a diagnostic, it says nothing against the program.

use crate::text::Span;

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

pub type Limited<T> = Result<T, Stop>;

/// Boxed, so that the results of deeply recursive passes stay small.
#[derive(Clone, Debug)]
pub struct Stop(pub Box<Stopped>);

#[derive(Clone, Debug)]
pub struct Stopped {
    pub cause: Cause,
    pub message: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Limit(Limit),
    /// The system has less memory than the limit allows.
    Refused,
    Interrupted,
}

impl Stop {
    #[cold]
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self(Box::new(Stopped { cause, message: message.into(), span: Span::NONE }))
    }

    pub fn limit(limit: Limit, message: impl Into<String>) -> Self {
        Self::new(Cause::Limit(limit), message)
    }

    pub fn refused() -> Self {
        Self::new(Cause::Refused, "the system refused more memory")
    }

    /// Gives it a place if it has none yet.
    pub fn or_at(mut self, span: Span) -> Self {
        if self.0.span == Span::NONE {
            self.0.span = span;
        }
        self
    }
}
