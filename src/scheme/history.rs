//! What a Scheme3110 session has been given so far, as far as it bears on running an entry again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Symbol;
use super::datum::{Id, Tree};
use super::globals::Moment;

/// Each entry saves the globals of these names, which must stay cheap.
const MOST_ASSIGNED: usize = 64;

/// A `define` that only makes procedures, and so can be run again.
pub struct Definition {
    pub tree: Tree,
    pub form: Id,
    pub moment: Moment,
    pub order: usize,
}

#[derive(Default)]
pub struct History {
    pub procedures: FxHashMap<Symbol, Definition>,
    /// The names that some `set!` changes, in whatever scope.
    pub assigned: FxHashSet<Symbol>,
    /// Procedures that earlier ones may mention, as in mutual recursion.
    pub defined_late: FxHashSet<Symbol>,
    /// Whether a global has held a closure that was computed, and so may have variables of its own.
    pub has_hidden_state: bool,
    defined: FxHashSet<Symbol>,
    definitions: usize,
    is_unforeseeable: bool,
}

impl History {
    pub fn symbols(tree: &Tree, form: Id) -> impl Iterator<Item = Symbol> {
        tree.within(form).filter_map(|part| tree.symbol(part))
    }

    pub fn foresee(&mut self, tree: &Tree, form: Id) {
        let target = |part| {
            (tree.head(part) == Some(Symbol::SET)).then(|| tree.symbol(tree.second(part)?))?
        };
        self.assigned.extend(tree.within(form).filter_map(target));
        self.is_unforeseeable |= self.assigned.len() > MOST_ASSIGNED
            || Self::symbols(tree, form).any(|it| it == Symbol::EVAL);
        if self.is_unforeseeable {
            *self = Self { is_unforeseeable: true, ..Self::default() };
        }
    }

    /// Whether all that an entry can change is in the globals that are `assigned`.
    pub fn can_undo_an_entry(&self) -> bool {
        !self.is_unforeseeable && (self.assigned.is_empty() || !self.has_hidden_state)
    }

    /// Says whether the definition can be run again.
    pub fn define(&mut self, name: Symbol, tree: &Tree, form: Id, moment: Moment) -> bool {
        self.procedures.remove(&name);
        if !self.defined.insert(name) {
            self.defined_late.insert(name);
        }
        let is_lambda = |id| tree.head(id) == Some(Symbol::LAMBDA);
        let is_recursion = |id| match tree.items(id).as_deref() {
            Some(&[_, bindings, result])
                if tree.head(id) == Some(Symbol::LETREC) && tree.symbol(result).is_some() =>
            {
                let bindings = tree.items(bindings).unwrap_or_default();
                bindings.iter().all(|&it| tree.second(it).is_some_and(is_lambda))
                    && bindings.iter().any(|&it| tree.head(it) == tree.symbol(result))
                    && !bindings
                        .iter()
                        .any(|&it| tree.head(it).is_some_and(|name| self.assigned.contains(&name)))
            }
            _ => false,
        };
        let value = tree.items(form).and_then(|items| items.get(2).copied());
        let is_repeatable = value.is_some_and(|value| is_lambda(value) || is_recursion(value));
        if is_repeatable && !self.is_unforeseeable {
            let (tree, form) = tree.extract(form);
            self.definitions += 1;
            self.procedures
                .insert(name, Definition { tree, form, moment, order: self.definitions });
        }
        is_repeatable
    }
}
