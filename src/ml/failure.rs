//! The runtime errors of a well-typed program.

use crate::diagnostic::{Code, Problem};
use crate::text::Span;

#[derive(Clone, Copy)]
pub enum Failure {
    DivisionByZero,
    NoHead,
    NoTail,
    NeedsItself,
    Abandoned,
}

impl Failure {
    pub fn at(self, span: Span) -> Problem {
        let (code, message, label) = match self {
            Self::DivisionByZero => {
                (Code::DivisionByZero, "division by zero", "the right operand is 0")
            }
            Self::NoHead => (Code::EmptyList, "`hd` of an empty list", "the list is `nil`"),
            Self::NoTail => (Code::EmptyList, "`tl` of an empty list", "the list is `nil`"),
            Self::NeedsItself => (
                Code::NeedsItself,
                "a delayed value needs itself",
                "it is still being computed when this asks for it",
            ),
            Self::Abandoned => (
                Code::LimitReached,
                "a delayed value was cut short, and cannot start again",
                "it had let go of its start, to stay within the memory limit",
            ),
        };
        Problem::runtime(message).coded(code).at(span, label)
    }
}

pub fn went_wrong() -> ! {
    unreachable!("a well-typed program cannot go wrong")
}
