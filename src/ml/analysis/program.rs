//! What inference reads.

use super::names::Names;
use crate::language::Options;
use crate::limits::{Budget, Interrupter};
use crate::ml::globals::Globals;
use crate::ml::syntax::{Ast, Goal, Grammar, Injections};

/// All that the meaning of a text depends on, beside the text and the table of types.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub goal: Goal,
    pub globals: &'a Globals,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

impl Inputs<'_> {
    /// For a whole program outside any session, with a budget of its own.
    pub fn standalone<T>(options: &Options, work: impl FnOnce(Inputs) -> T) -> T {
        let budget = &Budget::new(options.limits, Interrupter::default());
        work(Inputs { goal: Goal::Program, globals: &Globals::default(), options, budget })
    }

    pub fn with_grammar<T>(self, injections: Injections, parse: impl FnOnce(Grammar) -> T) -> T {
        let is_global = &|name: &str| self.globals.find(name).is_some();
        parse(Grammar { goal: self.goal, is_strict: self.options.strict, injections, is_global })
    }
}

/// A tree whose names are resolved.
#[derive(Clone, Copy)]
pub struct Resolved<'a> {
    pub ast: &'a Ast<'a>,
    pub names: &'a Names,
    pub inputs: Inputs<'a>,
}
