//! Interned symbols.

use std::sync::{Arc, PoisonError, RwLock};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::limits::{Budget, Limited};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub(super) u32);

macro_rules! known_symbols {
    ($($name:ident = $spelling:literal,)*) => {
        enum Known { $(#[allow(non_camel_case_types, clippy::upper_case_acronyms)] $name),* }

        impl Symbol { $(pub const $name: Self = Self(Known::$name as u32);)* }

        const KNOWN: &[&str] = &[$($spelling),*];
    };
}

known_symbols! {
    QUOTE = "quote",
    DEFINE = "define",
    LAMBDA = "lambda",
    LET = "let",
    LET_STAR = "let*",
    LETREC = "letrec",
    IF = "if",
    SET = "set!",
    EVAL = "eval",
    QUASIQUOTE = "quasiquote",
    UNQUOTE = "unquote",
    DEF = "def",
    DEFMACRO = "defmacro",
    COND = "cond",
    CONS = "cons",
    NIL = "nil",
    T = "t",
}

impl Symbol {
    /// Of one of the constants above.
    pub fn known_spelling(self) -> &'static str {
        KNOWN[self.0 as usize]
    }
}

/// Shared with the values that a session hands out, which need it to print themselves.
#[derive(Clone)]
pub struct Symbols(Arc<RwLock<IndexSet<Arc<str>, FxBuildHasher>>>);

impl Symbols {
    pub fn new() -> Self {
        Self(Arc::new(RwLock::new(KNOWN.iter().map(|&spelling| spelling.into()).collect())))
    }

    pub fn intern(&self, spelling: &str) -> Symbol {
        let mut table = self.0.write().unwrap_or_else(PoisonError::into_inner);
        Symbol(table.get_index_of(spelling).unwrap_or_else(|| table.insert_full(spelling.into()).0)
            as u32)
    }

    /// For a symbol of the program's, of which there may be any number.
    pub fn intern_within(&self, spelling: &str, budget: &Budget) -> Limited<Symbol> {
        const BYTES_PER_SYMBOL: usize = 96;
        match self.find(spelling) {
            Some(symbol) => Ok(symbol),
            None => {
                budget.charge(BYTES_PER_SYMBOL + spelling.len()).map(|()| self.intern(spelling))
            }
        }
    }

    pub fn find(&self, spelling: &str) -> Option<Symbol> {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get_index_of(spelling)
            .map(|index| Symbol(index as u32))
    }

    pub fn spelling(&self, symbol: Symbol) -> Arc<str> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)[symbol.0 as usize].clone()
    }
}
