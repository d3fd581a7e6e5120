//! The two Schemes.

use super::symbols::Symbol;
use crate::machine::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Scheme3110,
    Mp5,
}

impl Dialect {
    /// In MP5 the empty list and truth are the symbols `nil` and `t`.
    pub(super) fn word_of(self, symbol: Symbol) -> Word {
        match (self, symbol) {
            (Self::Mp5, Symbol::NIL) => Word::NIL,
            (Self::Mp5, Symbol::T) => Word::TRUE,
            _ => Word::symbol(symbol.0),
        }
    }

    pub(super) fn symbol_of(self, word: Word) -> Option<Symbol> {
        match (self, word) {
            (Self::Mp5, Word::NIL) => Some(Symbol::NIL),
            (Self::Mp5, Word::TRUE) => Some(Symbol::T),
            _ => word.as_symbol().map(Symbol),
        }
    }
}
