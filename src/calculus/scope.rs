//! Lexical scope for a pass over a tree: names are bound on the way in and dropped on the way out.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Scope<Name, T> {
    bindings: Vec<Binding<Name, T>>,
    innermost: FxHashMap<Name, usize>,
}

struct Binding<Name, T> {
    name: Name,
    meaning: T,
    shadows: Option<usize>,
}

impl<Name: Copy + Eq + Hash, T> Scope<Name, T> {
    pub fn new() -> Self {
        Self { bindings: Vec::new(), innermost: FxHashMap::default() }
    }

    pub fn bind(&mut self, name: Name, meaning: T) {
        let shadows = self.innermost.insert(name, self.bindings.len());
        self.bindings.push(Binding { name, meaning, shadows });
    }

    pub fn get(&self, name: Name) -> Option<&T> {
        self.innermost.get(&name).map(|&at| &self.bindings[at].meaning)
    }

    /// How many bindings there are, shadowed ones included.
    pub fn depth(&self) -> usize {
        self.bindings.len()
    }

    /// Drops the bindings made since `depth` had this value.
    pub fn leave(&mut self, depth: usize) {
        for Binding { name, shadows, .. } in self.bindings.drain(depth..).rev() {
            match shadows {
                Some(outer) => self.innermost.insert(name, outer),
                None => self.innermost.remove(&name),
            };
        }
    }
}
