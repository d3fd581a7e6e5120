//! The two Schemes.

use super::symbols::Symbol;
use crate::machine::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Scheme3110,
    Mp5,
}

impl Dialect {
    /// The words that start special forms.
    pub fn keywords(self) -> &'static [Symbol] {
        use Symbol as S;
        match self {
            Self::Scheme3110 => {
                &[S::DEFINE, S::QUOTE, S::IF, S::LAMBDA, S::SET, S::LET, S::LET_STAR, S::LETREC]
            }
            Self::Mp5 => &[
                S::DEF,
                S::DEFINE,
                S::DEFMACRO,
                S::LAMBDA,
                S::COND,
                S::LET,
                S::CONS,
                S::QUOTE,
                S::QUASIQUOTE,
                S::UNQUOTE,
                S::EVAL,
            ],
        }
    }

    /// Whether a top-level form with this text ends the input.
    pub fn quits_at(self, form: &str) -> bool {
        self == Self::Mp5 && form == "quit"
    }

    /// In MP5 the empty list and truth are the symbols `nil` and `t`.
    pub fn word_of(self, symbol: Symbol) -> Word {
        match (self, symbol) {
            (Self::Mp5, Symbol::NIL) => Word::NIL,
            (Self::Mp5, Symbol::T) => Word::TRUE,
            _ => Word::symbol(symbol.0),
        }
    }

    pub fn symbol_of(self, word: Word) -> Option<Symbol> {
        match (self, word) {
            (Self::Mp5, Word::NIL) => Some(Symbol::NIL),
            (Self::Mp5, Word::TRUE) => Some(Symbol::T),
            _ => word.as_symbol().map(Symbol),
        }
    }
}
