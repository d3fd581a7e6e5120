//! The ways up and across a tree: to a node's parent, and between a name's uses and its definition.

use std::iter::successors;
use std::ops::Deref;

use super::names::{Names, Target};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Ast, Binder, Expr, ExprId, Map, Name};

/// Only the explanation of an error needs these, so they are no part of an analysis.
pub struct Relations<'a> {
    ast: &'a Ast<'a>,
    names: &'a Names,
    parents: Map<ExprId, Option<ExprId>>,
    definitions: Map<Binder, Option<ExprId>>,
}

impl<'a> Deref for Relations<'a> {
    type Target = Ast<'a>;

    fn deref(&self) -> &Ast<'a> {
        self.ast
    }
}

impl<'a> Relations<'a> {
    pub fn new(ast: &'a Ast<'a>, names: &'a Names) -> Self {
        Self { ast, names, parents: ast.parents(), definitions: ast.definitions() }
    }

    /// The nodes around one, from the innermost.
    pub fn ancestors(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        successors(self.parents[id], |&outer| self.parents[outer])
    }

    /// The node around one and its parentheses.
    pub fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.parents[self.grouped(id)]
    }

    /// A node with its parentheses.
    pub fn grouped(&self, id: ExprId) -> ExprId {
        let groups = self.ancestors(id).take_while(|&it| matches!(self[it], Expr::Group(_)));
        groups.last().unwrap_or(id)
    }

    pub fn is_callee(&self, id: ExprId) -> bool {
        let callee = self.grouped(id);
        self.parent(id).is_some_and(|it| matches!(self[it], Expr::Apply(f, _) if f == callee))
    }

    /// The calls of a function, each with one more of its arguments.
    pub fn calls(&self, function: ExprId) -> impl Iterator<Item = ExprId> {
        successors(Some(function), |&it| self.parent(it).filter(|_| self.is_callee(it))).skip(1)
    }

    /// The whole of the call that an expression is the function or an argument of, or else itself.
    pub fn call_around(&self, id: ExprId) -> ExprId {
        let call = self.parent(id).filter(|&it| matches!(self[it], Expr::Apply(..)));
        call.map_or(id, |call| self.calls(call).last().unwrap_or(call))
    }

    pub fn target(&self, id: ExprId) -> Target {
        self.names.target(id)
    }

    /// The node's name, if it is one that is not bound.
    pub fn unbound(&self, id: ExprId) -> Option<Name> {
        let Expr::Name(name) = self[id] else { return None };
        (self.target(id) == Target::Unbound).then_some(name)
    }

    /// The expression that a `let` or `rec` gives a binder.
    pub fn value_of(&self, binder: Binder) -> Option<ExprId> {
        self.definitions[binder]
    }

    /// The expression that a name was bound to.
    pub fn definition(&self, id: ExprId) -> Option<ExprId> {
        let Target::Local(binder) = self.target(id) else { return None };
        self.value_of(binder)
    }

    /// How many parameters a function has, if it is the name of one whose definition shows that.
    pub fn takes(&self, id: ExprId) -> Option<usize> {
        match self.target(id) {
            Target::Builtin(builtin) => Some(if builtin == Builtin::Stake { 2 } else { 1 }),
            _ => Some(self.arity(self.definition(id)?)).filter(|&it| it > 0),
        }
    }

    pub fn uses(&self, binder: Binder) -> impl Iterator<Item = ExprId> {
        self.ids().filter(move |&id| self.target(id) == Target::Local(binder))
    }

    pub fn is_unused(&self, binder: Binder) -> bool {
        self.uses(binder).next().is_none()
    }

    /// The names that an expression can use, from the nearest.
    pub fn visible(&self, id: ExprId) -> impl Iterator<Item = Binder> {
        self.names.visible(self.ast, id).filter(|&binder| self.spelling_of(binder) != "_")
    }
}
