//! The types that programs are generated from.

use std::rc::Rc;

#[derive(Clone, PartialEq, Eq)]
pub enum Ty {
    Int,
    Bool,
    Unit,
    List(Rc<Ty>),
    Ref(Rc<Ty>),
    Stream(Rc<Ty>),
    Lazy(Rc<Ty>),
    Pair(Rc<Ty>, Rc<Ty>),
    Sum(Rc<Ty>, Rc<Ty>),
    Fun(Rc<Ty>, Rc<Ty>),
}

impl Ty {
    pub fn under(&self, constructor: fn(Rc<Self>) -> Self) -> Self {
        constructor(self.clone().into())
    }

    pub fn with(&self, constructor: fn(Rc<Self>, Rc<Self>) -> Self, other: &Self) -> Self {
        constructor(self.clone().into(), other.clone().into())
    }

    pub fn has_equality(&self) -> bool {
        match self {
            Self::Int | Self::Bool | Self::Ref(_) => true,
            Self::List(item) => item.has_equality(),
            Self::Pair(a, b) | Self::Sum(a, b) => a.has_equality() && b.has_equality(),
            _ => false,
        }
    }

    /// The types of the parts that can be got out of a value of this one.
    pub fn inner(&self) -> Vec<&Self> {
        match self {
            Self::List(a) | Self::Ref(a) | Self::Stream(a) | Self::Lazy(a) | Self::Fun(_, a) => {
                vec![a]
            }
            Self::Pair(a, b) => vec![a, b],
            _ => Vec::new(),
        }
    }

    pub fn leads_to(&self, goal: &Self) -> bool {
        self == goal || self.inner().into_iter().any(|part| part.leads_to(goal))
    }
}
