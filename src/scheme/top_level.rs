//! What lasts from one form to the next.

use super::calls::Tracer;
use super::foresight::Foresight;
use super::globals::{Globals, Moment};
use super::history::History;
use super::notation::SchemeNotation;
use super::{Dialect, Symbol, Symbols};

pub struct TopLevel {
    pub dialect: Dialect,
    pub symbols: Symbols,
    /// In Scheme3110 each is a cell; in MP5, the value itself.
    pub globals: Globals,
    /// What Scheme3110 may assume about the rest of the session.
    pub foresight: Foresight,
    pub history: History,
    /// When the predefined names were all there.
    pub start: Moment,
    /// Whether an MP5 macro has been defined, so that any unknown operator might be one.
    pub has_macros: bool,
    pub tracer: Option<Tracer>,
}

impl TopLevel {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            symbols: Symbols::new(),
            globals: Globals::default(),
            foresight: Foresight::Unused,
            history: History::default(),
            start: Moment::default(),
            has_macros: false,
            tracer: None,
        }
    }

    pub fn is_defined_by_user(&self, name: Symbol) -> bool {
        self.globals.get(name, self.globals.now()) != self.globals.get(name, self.start)
    }

    pub fn notation(&self) -> SchemeNotation {
        SchemeNotation { dialect: self.dialect, symbols: self.symbols.clone() }
    }
}
