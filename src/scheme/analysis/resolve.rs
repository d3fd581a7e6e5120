//! The one walk that parses forms and works out scope. No other pass looks up a local name.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::names::{Binder, BinderId, Names, Scope, Target, Usage};
use crate::limits::{Budget, Limited};
use crate::scheme::globals::View;
use crate::scheme::syntax::{
    Datum, Dialect, Flaw, Form, Id, Order, Place, Role, Symbol, Tree, bindings,
};

/// What is known of one datum.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub form: Option<Form>,
    pub scope: Scope,
    pub target: Target,
    pub usage: Usage,
}

pub struct Resolver<'a> {
    pub dialect: Dialect,
    pub tree: &'a Tree,
    pub names: &'a mut Names,
    pub nodes: &'a mut [Node],
    pub flaws: &'a mut IndexMap<Id, Flaw, FxBuildHasher>,
    pub globals: View<'a>,
    pub budget: &'a Budget,
}

impl Resolver<'_> {
    pub fn form(&mut self, id: Id, scope: Scope, place: Place) -> Limited<()> {
        self.names.move_to(scope);
        self.visit_as(id, Usage::Passed, place)
    }

    fn visit(&mut self, id: Id) -> Limited<()> {
        self.visit_as(id, Usage::Passed, Place::Inner)
    }

    fn all(&mut self, list: Id) -> Limited<()> {
        self.tree.parts(list).into_iter().try_for_each(|id| self.visit(id))
    }

    fn visit_as(&mut self, id: Id, usage: Usage, place: Place) -> Limited<()> {
        self.budget.tick()?;
        let form = self.parse(id, place)?;
        self.budget.nested(|| match form {
            Form::Constant(_) | Form::Unquote(_) => Ok(()),
            Form::Variable(name) => {
                self.refer(id, name, usage);
                Ok(())
            }
            Form::If(parts) => parts.into_iter().try_for_each(|part| self.visit(part)),
            Form::Cond { clauses: parts } | Form::Shapeless { parts } => self.all(parts),
            Form::Cons(car, cdr) => self.visit(car).and_then(|()| self.visit(cdr)),
            Form::Eval(operand) => self.visit(operand),
            Form::Quasiquote(template) => self.template(template, 1),
            Form::Set { name, value } => {
                self.visit_as(name, Usage::Assigned, Place::Inner)?;
                self.visit(value)
            }
            Form::Define { name, value } => self.definition(name, value, place),
            Form::Procedure { role, params, body } => self.procedure(id, role, params, body, place),
            Form::Let { order, bindings, body } => self.block(order, bindings, body),
            Form::Call { operator, operands } => {
                self.visit_as(operator, Usage::Called, Place::Inner)?;
                self.all(operands)
            }
        })
    }

    #[inline(never)]
    fn parse(&mut self, id: Id, place: Place) -> Limited<Form> {
        let mut form = Form::parse(self.tree, id, self.dialect);
        match (Flaw::of(form, self.tree, id, self.dialect, place), &self.tree[id]) {
            // MP5's keywords can be bound, and a list that does not fit one is then a plain call.
            (Some(Flaw::Shape(keyword)), &Datum::Cons(operator, operands))
                if self.dialect == Dialect::Mp5 && self.is_bound(keyword) =>
            {
                form = Form::Call { operator, operands };
            }
            (Some(flaw), _) => {
                self.budget.charge(2 * size_of::<(Id, Flaw)>())?;
                self.flaws.insert(id, flaw);
            }
            (None, _) => {}
        }
        let node = &mut self.nodes[id.index()];
        (node.form, node.scope) = (Some(form), self.names.scope());
        Ok(form)
    }

    fn is_bound(&self, name: Symbol) -> bool {
        self.names.look_up(name) != Target::Outside || self.globals.get(name).is_some()
    }

    fn refer(&mut self, id: Id, name: Symbol, usage: Usage) {
        let (target, node) = (self.names.look_up(name), &mut self.nodes[id.index()]);
        (node.target, node.usage) = (target, usage);
        if let Some(binder) = target.binder() {
            self.names[binder].is_passed |= usage == Usage::Passed;
            self.names[binder].is_assigned |= usage == Usage::Assigned;
        }
    }

    /// A malformed form may have anything in a name's place.
    fn bind(&mut self, name: Id, value: Option<Id>) -> Limited<Option<BinderId>> {
        self.budget.charge(size_of::<Binder>())?;
        let binder = self.tree.symbol(name).map(|it| self.names.bind(it, Some(name), value));
        self.nodes[name.index()].target = binder.map_or(Target::Outside, Target::Local);
        Ok(binder)
    }

    fn define(&mut self, name: Id, binder: Option<BinderId>, place: Place) {
        if let (Some(binder), Place::TopLevel) = (binder, place) {
            self.names.define(binder);
            self.nodes[name.index()].target = Target::Definition(binder);
        }
    }

    #[inline(never)]
    fn definition(&mut self, name: Id, value: Id, place: Place) -> Limited<()> {
        let introduce = |this: &mut Self| {
            this.bind(name, Some(value)).map(|binder| this.define(name, binder, place))
        };
        let is_known = |name| self.names.look_up(name) != Target::Outside;
        match (self.dialect, place) {
            // A second definition assigns to the variable of the first.
            (Dialect::Scheme3110, _) if self.tree.symbol(name).is_some_and(is_known) => {
                self.visit_as(name, Usage::Assigned, Place::Inner).and_then(|()| self.visit(value))
            }
            (Dialect::Scheme3110, _) => introduce(self).and_then(|()| self.visit(value)),
            (Dialect::Mp5, Place::TopLevel) => self.visit(value).and_then(|()| introduce(self)),
            // It is a value, which takes effect wherever it reaches the top level.
            (Dialect::Mp5, Place::Inner) => self.visit(value),
        }
    }

    #[inline(never)]
    fn procedure(&mut self, id: Id, role: Role, params: Id, body: Id, place: Place) -> Limited<()> {
        let outside = self.names.scope();
        let itself = role.name().map_or(Ok(None), |name| self.bind(name, Some(id)))?;
        self.tree
            .parts(params)
            .into_iter()
            .try_for_each(|param| self.bind(param, None).map(drop))?;
        self.all(body)?;
        self.names.move_to(outside);
        role.name().into_iter().for_each(|name| self.define(name, itself, place));
        Ok(())
    }

    #[inline(never)]
    fn block(&mut self, order: Order, list: Id, body: Id) -> Limited<()> {
        let (outside, bindings) = (self.names.scope(), bindings(self.tree, list));
        let bind_if = |this: &mut Self, now, bindings: &[(Id, Id)]| {
            let mut due = bindings.iter().filter(|_| order == now);
            due.try_for_each(|&(name, value)| this.bind(name, Some(value)).map(drop))
        };
        bind_if(self, Order::Recursive, &bindings)?;
        for &(name, value) in &bindings {
            self.visit(value)?;
            bind_if(self, Order::Sequential, &[(name, value)])?;
        }
        bind_if(self, Order::Parallel, &bindings)?;
        self.all(body).map(|()| self.names.move_to(outside))
    }

    /// Under `depth` quasiquotes. Only the `unquote`s that match the outermost are code.
    #[inline(never)]
    fn template(&mut self, id: Id, depth: usize) -> Limited<()> {
        let inner = match Form::parse(self.tree, id, self.dialect) {
            hole @ Form::Unquote(operand) if depth == 1 => {
                self.nodes[id.index()].form = Some(hole);
                return self.visit(operand);
            }
            Form::Unquote(_) => depth - 1,
            Form::Quasiquote(_) => depth + 1,
            _ => depth,
        };
        let mut parts = self.tree.parts(id).into_iter();
        self.budget.nested(|| parts.try_for_each(|part| self.template(part, inner)))
    }
}
