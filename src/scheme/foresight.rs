//! What a look at a whole Scheme3110 program can rule out.
//!
//! Any call of one argument might be `eval`, which can read and assign every variable in scope, and
//! any global might be assigned, `+` included. But symbols cannot be computed, so a program that is
//! the whole session can do only what its text spells out.

use rustc_hash::FxHashSet;

use super::Symbol;
use super::datum::{Id, Tree};
use super::globals::Globals;

#[derive(PartialEq, Eq)]
pub enum Foresight {
    /// Nothing has run yet.
    Unused,
    /// Anything may happen.
    None,
    Known {
        /// The names that some `set!` or second definition changes, in whatever scope.
        assigned: FxHashSet<Symbol>,
        /// The top-level forms that call `eval`, all by that name.
        evaluating: FxHashSet<Id>,
    },
}

impl Foresight {
    pub fn of_whole_session(
        tree: &Tree,
        forms: impl Iterator<Item = Id>,
        globals: &Globals,
    ) -> Self {
        let (mut assigned, mut evaluating) = (FxHashSet::default(), FxHashSet::default());
        let (mut defined, mut in_data) = (FxHashSet::default(), FxHashSet::default());
        for form in forms {
            let is_again = |&name: &Symbol| {
                !defined.insert(name) || globals.get(name, globals.now()).is_some()
            };
            assigned.extend(defined_name(tree, form).filter(is_again));
            let mut code = vec![form];
            while let Some(id) = code.pop() {
                let items = tree.items(id).unwrap_or_default();
                match (tree.head(id), &items[..]) {
                    _ if tree.symbol(id) == Some(Symbol::EVAL) => return Self::None,
                    (Some(Symbol::QUOTE), _) => {
                        in_data.extend(tree.within(id).filter_map(|part| tree.symbol(part)))
                    }
                    (Some(Symbol::EVAL), &[_, operand]) => {
                        evaluating.insert(form);
                        code.push(operand);
                    }
                    (Some(Symbol::SET), &[_, name, _]) => {
                        assigned.extend(tree.symbol(name));
                        code.extend(items);
                    }
                    _ => code.extend(items),
                }
            }
        }
        let evaluates_more =
            [Symbol::EVAL, Symbol::SET].iter().any(|symbol| in_data.contains(symbol));
        if evaluates_more && !evaluating.is_empty() {
            Self::None
        } else {
            Self::Known { assigned, evaluating }
        }
    }

    pub fn may_change(&self, name: Symbol) -> bool {
        !matches!(self, Self::Known { assigned, .. } if !assigned.contains(&name))
    }

    pub fn may_evaluate(&self, form: Id) -> bool {
        !matches!(self, Self::Known { evaluating, .. } if !evaluating.contains(&form))
    }
}

pub fn defined_name(tree: &Tree, form: Id) -> Option<Symbol> {
    (tree.head(form) == Some(Symbol::DEFINE)).then(|| tree.symbol(*tree.items(form)?.get(1)?))?
}
