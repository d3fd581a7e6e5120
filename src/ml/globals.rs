//! What earlier entries have bound.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::types::Scheme;
use crate::machine::{Machine, Pin};

type Binding = (Scheme, Pin);

#[derive(Default)]
pub struct Globals {
    bindings: IndexMap<String, Binding, FxBuildHasher>,
    latest: Option<Declaration>,
}

/// The last entry, if it was a `let` without `in`. The next may yet supply the `in`.
struct Declaration {
    text: String,
    /// Each name that it bound, and what that hid.
    hidden: Vec<(String, Option<Binding>)>,
}

/// Valid until the next declaration or retraction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Global(u32);

impl Globals {
    pub fn is_empty(&self) -> bool {
        self.bindings.is_empty()
    }

    pub fn find(&self, name: &str) -> Option<Global> {
        self.bindings.get_index_of(name).map(|index| Global(index as u32))
    }

    pub fn scheme(&self, global: Global) -> &Scheme {
        &self.bindings[global.0 as usize].0
    }

    pub fn pin(&self, global: Global) -> Pin {
        self.bindings[global.0 as usize].1
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.bindings.keys().map(String::as_str)
    }

    pub fn declare(&mut self, text: &str, bindings: impl Iterator<Item = (String, Binding)>) {
        let bind =
            |(name, binding): (String, _)| (name.clone(), self.bindings.insert(name, binding));
        self.latest =
            Some(Declaration { text: text.trim().into(), hidden: bindings.map(bind).collect() });
    }

    pub fn awaits_body(&self) -> bool {
        self.latest.is_some()
    }

    /// Whether a declaration of this many names is the latest one again, with an `and` added.
    pub fn is_extended_by(&self, text: &str, names: usize) -> bool {
        let latest = self.latest.as_ref();
        latest.is_some_and(|it| names > it.hidden.len() && text.trim_start().starts_with(&it.text))
    }

    /// Makes the latest declaration final.
    pub fn settle(&mut self, machine: &mut Machine) {
        let hidden = self.latest.take().into_iter().flat_map(|latest| latest.hidden);
        for (_, pin) in hidden.filter_map(|(_, binding)| binding) {
            machine.release(pin);
        }
    }

    /// Takes the latest declaration back.
    pub fn retract(&mut self, machine: &mut Machine) {
        for (name, hidden) in self.latest.take().into_iter().flat_map(|latest| latest.hidden) {
            let retracted = match hidden {
                Some(binding) => self.bindings.insert(name, binding),
                None => self.bindings.swap_remove(&name),
            };
            if let Some((_, pin)) = retracted {
                machine.release(pin);
            }
        }
    }
}
