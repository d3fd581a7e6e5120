//! Which Scheme3110 forms can reach `eval` or `set!`, going by the symbols that each text mentions.
//!
//! A symbol is *wild* if it is one of those two, an assigned global, or a global whose definition
//! mentions a wild symbol. A form without one can neither get hold of `eval` nor store anything.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Analysis;
use super::syntax::{Id, Symbol};

type Graph = FxHashMap<Symbol, FxHashSet<Symbol>>;

#[derive(Default)]
pub struct Reach {
    /// From a global to the symbols in all its definitions, and back.
    mentions: Graph,
    mentioned_by: Graph,
    wild: FxHashSet<Symbol>,
    /// The globals that some wild form runs with.
    exposed: FxHashSet<Symbol>,
}

impl Reach {
    pub fn add_definition(&mut self, analysis: &Analysis, form: Id) {
        let Some(name) = analysis.defined_name(form) else { return };
        for symbol in analysis.tree.symbols_within(form) {
            self.mentions.entry(name).or_default().insert(symbol);
            self.mentioned_by.entry(symbol).or_default().insert(name);
        }
        if self.is_wild(analysis, form) {
            self.make_wild(name);
        }
    }

    pub fn make_wild(&mut self, symbol: Symbol) {
        spread(vec![symbol], &self.mentioned_by, &mut self.wild);
    }

    pub fn is_wild(&self, analysis: &Analysis, form: Id) -> bool {
        analysis.tree.symbols_within(form).any(|symbol| self.wild.contains(&symbol))
    }

    pub fn expose(&mut self, analysis: &Analysis, form: Id) {
        spread(analysis.tree.symbols_within(form).collect(), &self.mentions, &mut self.exposed);
    }

    pub fn is_exposed(&self, global: Symbol) -> bool {
        self.exposed.contains(&global)
    }
}

fn spread(mut pending: Vec<Symbol>, graph: &Graph, reached: &mut FxHashSet<Symbol>) {
    while let Some(symbol) = pending.pop() {
        if reached.insert(symbol) {
            pending.extend(graph.get(&symbol).into_iter().flatten());
        }
    }
}
