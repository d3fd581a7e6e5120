//! What lasts from one form to the next.

use super::analysis::Analysis;
use super::assumptions::{Assumptions, Reliance};
use super::globals::{Globals, Moment};
use super::recompile::Procedures;
use super::runtime::notation::SchemeNotation;
use super::runtime::site::Epoch;
use super::runtime::tracer::Tracer;
use super::syntax::reader::Reader;
use super::syntax::{Dialect, Symbol, Symbols};
use crate::diagnostic::Fallible;
use crate::limits::Budget;
use crate::runaway::Probes;
use crate::text::Text;

pub struct TopLevel {
    pub dialect: Dialect,
    pub symbols: Symbols,
    /// In Scheme3110 each is a cell; in MP5, the value itself.
    pub globals: Globals,
    /// When the predefined names were all there.
    pub start: Moment,
    pub assumptions: Assumptions,
    pub reliance: Reliance,
    pub procedures: Procedures,
    pub epoch: Epoch,
    /// Whether an MP5 macro has been defined, so that any unknown operator might be one.
    pub has_macros: bool,
    pub tracer: Option<Tracer>,
    pub probes: Option<Probes>,
}

impl TopLevel {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            symbols: Symbols::new(),
            globals: Globals::default(),
            start: Moment::default(),
            assumptions: Assumptions::default(),
            reliance: Reliance::Never,
            procedures: Procedures::default(),
            epoch: Epoch::default(),
            has_macros: false,
            tracer: None,
            probes: None,
        }
    }

    pub fn analyse(&self, text: Text, budget: &Budget) -> Fallible<Analysis> {
        let read = Reader::new(text, self.dialect, &self.symbols, budget).all()?;
        Ok(Analysis::of(read, self.dialect, self.globals.present(), budget)?)
    }

    pub fn global_names(&self) -> impl Iterator<Item = String> {
        self.globals.current().into_iter().map(|(name, _)| self.symbols.spelling(name).to_string())
    }

    pub fn is_defined_by_user(&self, name: Symbol) -> bool {
        self.globals.present().get(name) != self.globals.at(self.start).get(name)
    }

    pub fn notation(&self) -> SchemeNotation {
        SchemeNotation { dialect: self.dialect, symbols: self.symbols.clone() }
    }
}
