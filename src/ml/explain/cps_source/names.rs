//! The names of the CPS form: the user's wherever they can stay, and new ones that clash with none.

use rustc_hash::FxHashMap;

use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Ast, Binder, Map, Name, is_soft_keyword};

pub struct Names<'a> {
    ast: &'a Ast<'a>,
    bindings: Map<Name, usize>,
    renamed: FxHashMap<Binder, String>,
    latest_numbers: FxHashMap<String, usize>,
}

impl<'a> Names<'a> {
    pub fn new(ast: &'a Ast<'a>) -> Self {
        let mut bindings = ast.per_name(0);
        ast.binders().for_each(|binder| bindings[ast.name_of(binder)] += 1);
        Self { ast, bindings, renamed: FxHashMap::default(), latest_numbers: FxHashMap::default() }
    }

    /// For a form that uses predefined names and extensions of its own accord.
    pub fn unhide_predefined(&mut self) {
        for binder in self.ast.binders() {
            let name = self.ast.spelling_of(binder);
            if Builtin::named(name).is_some() || is_soft_keyword(name) {
                self.rename(binder);
            }
        }
    }

    /// The binder's scope will reach over what comes after its expression.
    pub fn widen(&mut self, binder: Binder) {
        let is_predefined = Builtin::named(self.ast.spelling_of(binder)).is_some();
        if self.bindings[self.ast.name_of(binder)] > 1 || is_predefined {
            self.rename(binder);
        }
    }

    fn rename(&mut self, binder: Binder) {
        let new = self.numbered(&format!("{}_", self.ast.spelling_of(binder)));
        self.renamed.entry(binder).or_insert(new);
    }

    pub fn of(&self, binder: Binder) -> &str {
        self.renamed.get(&binder).map_or(self.ast.spelling_of(binder), |name| name)
    }

    /// The same each time.
    pub fn unused(&self, word: &str) -> String {
        let mut name = word.to_owned();
        while self.ast.mentions(&name) {
            name.push('\'');
        }
        name
    }

    /// A new one each time.
    pub fn numbered(&mut self, stem: &str) -> String {
        let number = self.latest_numbers.entry(stem.into()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}{number}");
            if !self.ast.mentions(&name) {
                return name;
            }
        }
    }
}
