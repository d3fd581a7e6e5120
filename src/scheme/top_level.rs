//! What lasts from one form to the next.

use super::foresight::Foresight;
use super::globals::Globals;
use super::notation::SchemeNotation;
use super::{Dialect, Symbols};

pub struct TopLevel {
    pub dialect: Dialect,
    pub symbols: Symbols,
    /// In Scheme3110 each is a cell; in MP5, the value itself.
    pub globals: Globals,
    /// What Scheme3110 may assume about the rest of the session.
    pub foresight: Foresight,
}

impl TopLevel {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            symbols: Symbols::new(),
            globals: Globals::default(),
            foresight: Foresight::Unused,
        }
    }

    pub fn notation(&self) -> SchemeNotation {
        SchemeNotation { dialect: self.dialect, symbols: self.symbols.clone() }
    }
}
