//! The CPS transform of Scheme3110.

mod calls;
mod exposure;
mod knowledge;
mod procedures;

use super::lowering::{Local, Lower, Lowering, Occasion};
use crate::cps::{Atom, Callee, Destination, Prim, Test};
use crate::diagnostic::Fallible;
use crate::machine::Word;
use crate::scheme::analysis::{Analysis, Binder, BinderId, Target};
use crate::scheme::assumptions::Assumption;
use crate::scheme::recompile::ProcedureId;
use crate::scheme::runtime::protocol::UNBOUND;
use crate::scheme::syntax::{Form, Id, Order, Symbol, bindings};
use crate::text::Span;
use exposure::Exposure;
use knowledge::{Content, Knowledge};

pub fn lower(shared: &mut Lowering) -> Fallible<()> {
    let (analysis, task) = (&*shared.analysis.clone(), shared.task);
    let mut knowledge = Knowledge::default();
    let own_name = match (task.occasion, analysis.form(task.form)) {
        (Occasion::Recompile(id), _) => shared.host.top_level().procedures.get(id).name,
        (_, Form::Define { name, value }) if analysis.is_procedure(value) => {
            Some(shared.binder(name))
        }
        _ => None,
    };
    knowledge.own_name = own_name.filter(|&binder| knowledge.keeps_procedure(binder, shared));
    let exposure = Exposure::of(shared, &mut knowledge);
    let mut transform = Transform { shared, analysis, knowledge, exposure, made: Vec::new() };
    match task.occasion {
        Occasion::Recompile(id) => transform.replacement(id, task.form)?,
        _ => transform.send(task.form, &mut Destination::Return)?,
    }
    let Transform { shared, knowledge, made, .. } = transform;
    shared.host.top_level_mut().procedures.depend(&made, knowledge.assumed);
    Ok(())
}

struct Transform<'t, 'a> {
    shared: &'t mut Lowering<'a>,
    analysis: &'t Analysis,
    knowledge: Knowledge,
    exposure: Exposure,
    /// The procedures that go stale if something that is assumed here is refuted.
    made: Vec<ProcedureId>,
}

impl<'a> Lower<'a> for Transform<'_, 'a> {
    fn shared(&mut self) -> &mut Lowering<'a> {
        self.shared
    }

    fn send(&mut self, id: Id, destination: &mut Destination) -> Fallible<()> {
        Lowering::descend(self.shared.budget, || {
            let value = match self.analysis.form(id) {
                Form::Constant(datum) => self.shared.quotation(datum)?,
                Form::Variable(name) => self.variable(name, id)?.0,
                Form::Procedure { .. } => self.procedure(id, None)?,
                Form::Define { name, value } => self.define(name, value).map(|()| Atom::NIL)?,
                Form::Set { name, value } => {
                    let value = self.value(value)?;
                    self.assign(name, value).map(|()| Atom::NIL)?
                }
                Form::If(parts) => return self.conditional(parts, destination),
                Form::Let { order, bindings, body } => {
                    self.binding(order, bindings)?;
                    return self.sequence(body, destination);
                }
                Form::Call { operator, operands } => {
                    return self.call(id, operator, operands, destination);
                }
                _ => unreachable!("Scheme3110 has no such form"),
            };
            self.shared.cps.deliver(value, destination);
            Ok(())
        })
    }
}

impl Transform<'_, '_> {
    fn sequence(&mut self, body: Id, destination: &mut Destination) -> Fallible<()> {
        let mut body = self.shared.parts(body);
        let last = body.pop().expect("a body is not empty");
        body.into_iter().try_for_each(|id| self.value(id).map(drop))?;
        self.send(last, destination)
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        [condition, yes, no]: [Id; 3],
        destination: &mut Destination,
    ) -> Fallible<()> {
        let condition = self.value(condition)?;
        let (when_false, when_true) =
            self.shared.cps.branch(Test::Same, condition, Word::FALSE.into());
        for (paths, arm) in [(when_true, yes), (when_false, no)] {
            self.shared.cps.resume(paths);
            self.send(arm, destination)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn define(&mut self, name: Id, value: Id) -> Fallible<()> {
        self.shared.name_procedure(value, name);
        let value = match self.analysis.is_procedure(value) {
            true => self.procedure(value, self.knowledge.own_name)?,
            false => self.value(value)?,
        };
        self.assign(name, value)
    }

    #[inline(never)]
    fn variable(&mut self, name: Symbol, id: Id) -> Fallible<(Atom, Content)> {
        if let Some(local) = self.shared.local(self.analysis.target(id))? {
            return Ok((self.shared.read(local), Content::Unknown));
        }
        let Some(cell) = self.shared.global(name) else {
            return Ok((self.unbound(id)?, Content::Unknown));
        };
        let content = self.knowledge.content(name, cell, self.shared);
        if let Content::Settled(value) = content {
            return Ok((self.shared.constant(value), content));
        }
        let cell = self.shared.constant(cell);
        Ok((self.shared.read(Local::Stored(cell)), content))
    }

    fn unbound(&mut self, name: Id) -> Fallible<Atom> {
        let (symbol, span) = (self.shared.quotation(name)?, self.shared.span(name));
        Ok(self.shared.cps.call(Callee::Host(UNBOUND), &[symbol], span))
    }

    #[inline(never)]
    fn assign(&mut self, name: Id, value: Atom) -> Fallible<()> {
        let local = self.analysis.target(name).local().map_or(Target::Outside, Target::Local);
        let global = self.analysis.tree.symbol(name).and_then(|name| self.shared.global(name));
        let object = match (self.shared.local(local)?, global) {
            (Some(Local::Stored(object)), _) => object,
            (None, Some(cell)) => self.shared.constant(cell),
            _ => return self.unbound(name).map(drop),
        };
        let span = self.shared.span(name);
        self.shared.cps.prim(Prim::Store(0), &[object, value], span);
        Ok(())
    }

    fn bind(&mut self, name: Id, value: Atom) {
        let binder = self.shared.binder(name);
        let link = self.link(binder, value);
        let Binder { name, is_assigned, .. } = self.analysis[binder];
        let mut is_safe_from_eval =
            || self.knowledge.assume(Assumption::NotAssignedByEval(name), self.shared);
        let is_constant = !is_assigned && (link.is_none() || is_safe_from_eval());
        let local = if is_constant { Local::Value(value) } else { self.storage(link, value) };
        self.shared.bind(binder, local);
    }

    fn link(&mut self, binder: BinderId, value: Atom) -> Option<Atom> {
        self.exposure.linked.contains(&binder).then(|| self.shared.link(binder, value))
    }

    fn storage(&mut self, link: Option<Atom>, value: Atom) -> Local {
        Local::Stored(
            link.unwrap_or_else(|| self.shared.cps.prim(Prim::Cell, &[value], Span::NONE)),
        )
    }

    #[inline(never)]
    fn binding(&mut self, order: Order, list: Id) -> Fallible<()> {
        let bindings = bindings(&self.analysis.tree, list);
        bindings.iter().for_each(|&(name, value)| self.shared.name_procedure(value, name));
        match order {
            Order::Parallel => {
                let values = self.values(bindings.iter().map(|&(_, value)| value))?;
                bindings.iter().zip(values).for_each(|(&(name, _), value)| self.bind(name, value));
                Ok(())
            }
            Order::Sequential => bindings.iter().try_for_each(|&(name, value)| {
                self.value(value).map(|value| self.bind(name, value))
            }),
            Order::Recursive => self.recursive_binding(&bindings),
        }
    }

    fn recursive_binding(&mut self, bindings: &[(Id, Id)]) -> Fallible<()> {
        let binders = Vec::from_iter(bindings.iter().map(|&(name, _)| self.shared.binder(name)));
        let links = Vec::from_iter(binders.iter().map(|&binder| self.link(binder, Atom::NIL)));
        if !binders.iter().all(|&binder| self.knowledge.is_fixed_procedure(binder, self.shared)) {
            for (&binder, link) in binders.iter().zip(links) {
                let storage = self.storage(link, Atom::NIL);
                self.shared.bind(binder, storage);
            }
            return bindings.iter().try_for_each(|&(name, value)| {
                self.value(value).and_then(|value| self.assign(name, value))
            });
        }
        // They need no storage, and so can call each other directly.
        let named = bindings.iter().zip(binders).map(|(&(_, lambda), name)| (lambda, Some(name)));
        for (link, value) in links.into_iter().zip(self.procedures(named)?) {
            if let Some(link) = link {
                self.shared.cps.prim(Prim::Store(0), &[link, value], Span::NONE);
            }
        }
        Ok(())
    }
}
