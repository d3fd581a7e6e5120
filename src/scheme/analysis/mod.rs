//! All that is known of a Scheme text before it runs: each datum's form, and each name's binder.
//! Lowering, warnings, repairs and the editor all read this.

mod names;
mod resolve;

use std::ops::Index;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::globals::View;
use super::syntax::reader::{Phrase, forms};
use super::syntax::{Dialect, Flaw, Form, Id, Place, Symbol, Symbols, Tree};
use crate::diagnostic::Fallible;
use crate::limits::{Budget, Limited};
pub use names::{Binder, BinderId, Names, Scope, Target, Usage};
use resolve::{Node, Resolver};

#[derive(Clone)]
pub struct Analysis {
    pub dialect: Dialect,
    pub tree: Tree,
    pub phrases: Vec<Phrase>,
    pub names: Names,
    /// One for each datum.
    nodes: Vec<Node>,
    /// In the order of the text.
    flaws: IndexMap<Id, Flaw, FxBuildHasher>,
}

impl Analysis {
    pub fn of(
        (tree, phrases): (Tree, Vec<Phrase>),
        dialect: Dialect,
        globals: View,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut analysis = Self::new(tree, dialect);
        let mut resolver = analysis.resolver(globals, budget)?;
        forms(&phrases).try_for_each(|form| resolver.form(form, None, Place::TopLevel))?;
        Ok(Self { phrases, ..analysis })
    }

    /// For a form that is made at run time, where these locals are in scope, from the innermost.
    pub fn of_value(
        (tree, form): (Tree, Id),
        locals: &[Symbol],
        dialect: Dialect,
        globals: View,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut analysis = Self::new(tree, dialect);
        budget.charge(locals.len() * size_of::<Binder>())?;
        locals.iter().rev().for_each(|&name| _ = analysis.names.bind(name, None, None));
        analysis.add(form, analysis.names.scope(), globals, budget).map(|()| analysis)
    }

    /// Analyses a form that has been added to the tree, such as a macro's expansion.
    pub fn add(&mut self, form: Id, scope: Scope, globals: View, budget: &Budget) -> Limited<()> {
        self.resolver(globals, budget)?.form(form, scope, Place::Inner)
    }

    fn new(tree: Tree, dialect: Dialect) -> Self {
        let (names, flaws) = Default::default();
        Self { dialect, tree, phrases: Vec::new(), names, nodes: Vec::new(), flaws }
    }

    fn resolver<'a>(&'a mut self, globals: View<'a>, budget: &'a Budget) -> Limited<Resolver<'a>> {
        let Self { dialect, tree, names, nodes, flaws, .. } = self;
        budget.charge((tree.size() - nodes.len()) * size_of::<Node>())?;
        nodes.resize(tree.size(), Node::default());
        Ok(Resolver { dialect: *dialect, tree, names, nodes, flaws, globals, budget })
    }

    /// `None` for a datum that is not code.
    pub fn code(&self, id: Id) -> Option<Form> {
        self.nodes[id.index()].form
    }

    /// What a datum does where a value is wanted. One that is not code stands for itself.
    pub fn form(&self, id: Id) -> Form {
        self.code(id).unwrap_or(Form::Constant(id))
    }

    /// The code in a datum, in the order of the text.
    pub fn code_within(&self, id: Id) -> impl Iterator<Item = (Id, Form)> {
        self.tree.within(id).filter_map(|id| Some((id, self.code(id)?)))
    }

    /// All the code of the text, in its order.
    pub fn all_code(&self) -> impl Iterator<Item = (Id, Form)> {
        forms(&self.phrases).flat_map(|form| self.code_within(form))
    }

    pub fn flaw(&self, id: Id) -> Option<Flaw> {
        self.flaws.get(&id).copied()
    }

    /// Scheme3110 runs no form of a text in which any is malformed.
    pub fn check_runnable(&self, symbols: &Symbols) -> Fallible<()> {
        let first = self.flaws.first().filter(|_| self.dialect == Dialect::Scheme3110);
        first.map_or(Ok(()), |(&id, flaw)| Err(flaw.problem(&self.tree, id, self.dialect, symbols)))
    }

    /// What a name refers to, where it is used or where it is bound.
    pub fn target(&self, name: Id) -> Target {
        self.nodes[name.index()].target
    }

    pub fn usage(&self, name: Id) -> Usage {
        self.nodes[name.index()].usage
    }

    /// The locals that a form can see.
    pub fn scope(&self, form: Id) -> Scope {
        self.nodes[form.index()].scope
    }

    pub fn is_definition(&self, binder: BinderId) -> bool {
        self[binder].place.is_some_and(|name| self.target(name) == Target::Definition(binder))
    }

    /// The procedure that a name is bound to, if the text writes one there.
    pub fn procedure_of(&self, binder: BinderId) -> Option<Id> {
        self[binder].value.filter(|&value| self.is_procedure(value))
    }

    pub fn is_procedure(&self, id: Id) -> bool {
        matches!(self.form(id), Form::Procedure { .. })
    }

    /// Whether a form defines a name as something that takes a run to work out.
    pub fn computes_a_definition(&self, form: Id) -> bool {
        matches!(self.form(form), Form::Define { value, .. } if !self.is_procedure(value))
    }

    /// The name that a top-level form defines, if it has the shape of a definition.
    pub fn defined_name(&self, form: Id) -> Option<Symbol> {
        let has_shape = !matches!(self.flaw(form), Some(Flaw::Shape(_)));
        self.tree.symbol(self.form(form).defined_name().filter(|_| has_shape)?)
    }
}

impl Index<BinderId> for Analysis {
    type Output = Binder;

    fn index(&self, binder: BinderId) -> &Binder {
        &self.names[binder]
    }
}
