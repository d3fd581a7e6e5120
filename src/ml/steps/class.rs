//! The classes of values, which is all that a rule knows of types.

use super::term::{Shape, Term, Terms};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{BinaryOp, UnaryOp};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Integer,
    Boolean,
    Unit,
    List,
    Pair,
    Sum,
    Reference,
    Function,
    Stream,
    Lazy,
}

impl Class {
    /// `None` for a hole, and for a thunk.
    pub fn of(terms: &Terms, value: Term) -> Option<Self> {
        Some(match terms[value].shape {
            Shape::Integer(_) => Self::Integer,
            Shape::Boolean(_) => Self::Boolean,
            Shape::Unit => Self::Unit,
            Shape::Nil | Shape::Binary(BinaryOp::Cons) => Self::List,
            Shape::Pair => Self::Pair,
            Shape::Location(_) => Self::Reference,
            Shape::Apply => match terms[terms[value].parts[0]].shape {
                Shape::Builtin(Builtin::Stake) => Self::Function,
                _ => Self::Sum,
            },
            Shape::Builtin(_) | Shape::Function(_) | Shape::Fn(_) | Shape::Constant => {
                Self::Function
            }
            Shape::Binary(BinaryOp::Stream) => Self::Stream,
            Shape::Unary(UnaryOp::Lazy) => Self::Lazy,
            _ => return None,
        })
    }

    pub fn has_equality(self) -> bool {
        !matches!(self, Self::Unit | Self::Function | Self::Stream | Self::Lazy)
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Integer => "an integer",
            Self::Boolean => "a boolean",
            Self::Unit => "the unit value",
            Self::List => "a list",
            Self::Pair => "a pair",
            Self::Sum => "a sum",
            Self::Reference => "a reference",
            Self::Function => "a function",
            Self::Stream => "a stream",
            Self::Lazy => "a lazy value",
        }
    }
}
