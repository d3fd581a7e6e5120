//! Tokens.

use super::{Arithmetic, BinaryOp, UnaryOp};
use crate::text::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Name,
    True,
    False,
    Nil,
    Unit,
    Prefix(UnaryOp),
    Infix(BinaryOp),
    Fn,
    Rec,
    Let,
    In,
    End,
    If,
    Then,
    Else,
    While,
    Do,
    And,
    Case,
    Of,
    Bar,
    Arrow,
    Comma,
    Open,
    Close,
    /// Text that is no token of SimPL. The parser explains it when it gets there.
    Foreign,
    Comment,
    /// The opening of one.
    UnclosedComment,
    EndOfText,
}

const KEYWORDS: [(&str, Kind); 17] = [
    ("nil", Kind::Nil),
    ("ref", Kind::Prefix(UnaryOp::Ref)),
    ("fn", Kind::Fn),
    ("rec", Kind::Rec),
    ("let", Kind::Let),
    ("in", Kind::In),
    ("end", Kind::End),
    ("if", Kind::If),
    ("then", Kind::Then),
    ("else", Kind::Else),
    ("while", Kind::While),
    ("do", Kind::Do),
    ("true", Kind::True),
    ("false", Kind::False),
    ("not", Kind::Prefix(UnaryOp::Not)),
    ("andalso", Kind::Infix(BinaryOp::AndAlso)),
    ("orelse", Kind::Infix(BinaryOp::OrElse)),
];

/// Keywords only in a program that never binds them.
pub const SOFT_KEYWORDS: [(&str, Kind); 4] = [
    ("and", Kind::And),
    ("lazy", Kind::Prefix(UnaryOp::Lazy)),
    ("case", Kind::Case),
    ("of", Kind::Of),
];

pub fn keywords<'a>() -> impl Iterator<Item = &'a str> {
    KEYWORDS.iter().chain(&SOFT_KEYWORDS).map(|(word, _)| *word)
}

pub fn is_soft_keyword(word: &str) -> bool {
    SOFT_KEYWORDS.iter().any(|(keyword, _)| *keyword == word)
}

impl Kind {
    pub fn of_word(word: &str) -> Self {
        if word.starts_with(|c: char| c.is_ascii_uppercase()) {
            return Self::Foreign;
        }
        KEYWORDS.iter().find(|(keyword, _)| *keyword == word).map_or(Self::Name, |(_, kind)| *kind)
    }

    pub fn of_symbol(symbol: &str) -> Option<Self> {
        let arithmetic = |operation| Self::Infix(BinaryOp::Arithmetic(operation));
        Some(match symbol {
            "+" => arithmetic(Arithmetic::Add),
            "-" => arithmetic(Arithmetic::Subtract),
            "*" => arithmetic(Arithmetic::Multiply),
            "/" => arithmetic(Arithmetic::Divide),
            "%" => arithmetic(Arithmetic::Remainder),
            "=" => Self::Infix(BinaryOp::Equal),
            "<>" => Self::Infix(BinaryOp::NotEqual),
            "<" => Self::Infix(BinaryOp::Less),
            "<=" => Self::Infix(BinaryOp::LessEq),
            ">" => Self::Infix(BinaryOp::Greater),
            ">=" => Self::Infix(BinaryOp::GreaterEq),
            "::" => Self::Infix(BinaryOp::Cons),
            ":::" => Self::Infix(BinaryOp::Stream),
            ":=" => Self::Infix(BinaryOp::Assign),
            ";" => Self::Infix(BinaryOp::Sequence),
            "~" => Self::Prefix(UnaryOp::Negate),
            "!" => Self::Prefix(UnaryOp::Deref),
            "()" => Self::Unit,
            "=>" => Self::Arrow,
            "," => Self::Comma,
            "(" => Self::Open,
            ")" => Self::Close,
            "|" => Self::Bar,
            // No program has these, even as two tokens, so reading them whole helps the hints.
            "==" | "!=" | "/=" | "&&" | "||" | "->" | "<-" | ";;" | "//" | "**" | "+=" | "-=" => {
                Self::Foreign
            }
            _ => return None,
        })
    }

    pub fn starts_operand(self) -> bool {
        use Kind::*;
        self.is_atom() || matches!(self, Prefix(_) | Fn | Rec | Let | If | While | Case | Open)
    }

    pub fn ends_operand(self) -> bool {
        self.is_atom() || matches!(self, Self::End | Self::Close)
    }

    fn is_atom(self) -> bool {
        matches!(
            self,
            Self::Integer | Self::Name | Self::True | Self::False | Self::Nil | Self::Unit
        )
    }
}
