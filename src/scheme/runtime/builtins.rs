//! The predefined procedures: Scheme3110's built-ins, and MP5's primitives.

use std::cmp::Ordering;

use crate::machine::{Arithmetic, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Car,
    Cdr,
    Cons,
    Add,
    Multiply,
    Equal,
    Eval,
}

pub const BUILTINS: [(&str, Builtin); 7] = [
    ("car", Builtin::Car),
    ("cdr", Builtin::Cdr),
    ("cons", Builtin::Cons),
    ("+", Builtin::Add),
    ("*", Builtin::Multiply),
    ("equal?", Builtin::Equal),
    ("eval", Builtin::Eval),
];

impl Builtin {
    pub fn word(self) -> Word {
        Word::builtin(self as u32)
    }

    pub fn of(word: Word) -> Option<Self> {
        word.as_builtin().map(|index| BUILTINS[index as usize].1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    Arithmetic(Arithmetic),
    /// Holds if neighbours compare so, or with `false`, if they do not.
    Compare(Ordering, bool),
    And,
    Or,
    Not,
    Car,
    Cdr,
    Eq,
    List,
}

pub const PRIMITIVES: [(&str, Primitive); 16] = [
    ("+", Primitive::Arithmetic(Arithmetic::Add)),
    ("-", Primitive::Arithmetic(Arithmetic::Subtract)),
    ("*", Primitive::Arithmetic(Arithmetic::Multiply)),
    ("<", Primitive::Compare(Ordering::Less, true)),
    (">", Primitive::Compare(Ordering::Greater, true)),
    ("=", Primitive::Compare(Ordering::Equal, true)),
    (">=", Primitive::Compare(Ordering::Less, false)),
    ("<=", Primitive::Compare(Ordering::Greater, false)),
    ("!=", Primitive::Compare(Ordering::Equal, false)),
    ("and", Primitive::And),
    ("or", Primitive::Or),
    ("not", Primitive::Not),
    ("car", Primitive::Car),
    ("cdr", Primitive::Cdr),
    ("eq?", Primitive::Eq),
    ("list", Primitive::List),
];

impl Primitive {
    pub fn name(self) -> &'static str {
        PRIMITIVES[self.index()].0
    }

    fn index(self) -> usize {
        PRIMITIVES.iter().position(|&(_, primitive)| primitive == self).unwrap_or_default()
    }

    pub fn word(self) -> Word {
        Word::builtin(self.index() as u32)
    }

    pub fn of(word: Word) -> Option<Self> {
        word.as_builtin().map(|index| PRIMITIVES[index as usize].1)
    }
}
