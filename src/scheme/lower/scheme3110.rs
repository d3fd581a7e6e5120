//! The CPS transform of Scheme3110.

use std::sync::Arc;

use super::exposure::Exposure;
use super::knowledge::{Content, Knowledge};
use super::lowering::{Local, Lowering, Occasion};
use crate::cps::{
    Args, Atom, Builder, Callee, Class, Destination, Edges, FunId, MAX_ARITY, Prim, Test,
};
use crate::diagnostic::Fallible;
use crate::machine::{Arithmetic, Tag, Word};
use crate::scheme::analysis::{Analysis, BinderId, Target};
use crate::scheme::assumptions::{Assumption, Lifetime};
use crate::scheme::recompile::{FRESH, Procedure, ProcedureId, Provenance, STALE};
use crate::scheme::runtime::builtins::{BUILTINS, Builtin};
use crate::scheme::runtime::protocol::{CHECK_PROCEDURE, RECOMPILE, UNBOUND, WRONG_COUNT};
use crate::scheme::syntax::{Datum, Form, Id, Items, Order, Symbol, bindings};
use crate::text::Span;

pub fn lower(shared: &mut Lowering) -> Fallible<()> {
    let (analysis, task) = (&*shared.analysis.clone(), shared.task);
    let mut knowledge = Knowledge::new(shared);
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

/// A `lambda` on its way to being compiled.
#[derive(Clone, Copy)]
struct Function {
    lambda: Id,
    name: Option<BinderId>,
    /// It runs the body.
    worker: FunId,
    /// What a lasting procedure's closure calls: it goes on to the worker only while that is fresh.
    guard: Option<FunId>,
}

impl Transform<'_, '_> {
    fn value(&mut self, id: Id) -> Fallible<Atom> {
        let mut destination = Destination::join();
        self.shared.await_operand();
        self.send(id, &mut destination)?;
        let value = self.shared.cps.arrive(destination);
        Ok(self.shared.resume(value))
    }

    fn send(&mut self, id: Id, destination: &mut Destination) -> Fallible<()> {
        Lowering::descend(self.shared.budget, || {
            let value = match self.analysis.form(id) {
                Form::Constant(datum) => self.shared.quotation(datum)?,
                Form::Variable(name) => self.variable(name, id)?.0,
                Form::Procedure { .. } => self.procedure(id, None)?,
                Form::Define { name, value } => self.define(name, value).map(|()| Atom::NIL)?,
                Form::Set { name, value } => self
                    .value(value)
                    .and_then(|value| self.assign(name, value))
                    .map(|()| Atom::NIL)?,
                Form::If(parts) => return self.conditional(parts, destination),
                Form::Let { order, bindings, body } => {
                    return self
                        .binding(order, bindings)
                        .and_then(|()| self.sequence(body, destination));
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
        let is_constant = !self.analysis[binder].is_assigned
            && (link.is_none()
                || self.knowledge.assume(
                    Assumption::NotAssignedByEval(self.analysis[binder].name),
                    self.shared,
                ));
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
                let values = bindings.iter().map(|&(_, value)| self.value(value));
                let values: Vec<_> = values.collect::<Fallible<_>>()?;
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
            link.into_iter().for_each(|link| {
                _ = self.shared.cps.prim(Prim::Store(0), &[link, value], Span::NONE)
            });
        }
        Ok(())
    }

    #[inline(never)]
    fn procedure(&mut self, lambda: Id, name: Option<BinderId>) -> Fallible<Atom> {
        Ok(self.procedures([(lambda, name)])?[0])
    }

    /// Makes closures that can refer to each other by these names.
    fn procedures(
        &mut self,
        group: impl IntoIterator<Item = (Id, Option<BinderId>)>,
    ) -> Fallible<Args> {
        let group =
            Vec::from_iter(group.into_iter().map(|(lambda, name)| self.declare(lambda, name)));
        let closures = Args::from_iter(
            group.iter().map(|it| self.shared.cps.value_of(it.guard.unwrap_or(it.worker))),
        );
        for (function, &closure) in group.iter().zip(&closures) {
            function
                .name
                .into_iter()
                .for_each(|name| self.shared.bind(name, Local::Value(closure)));
        }
        for &function in &group {
            self.worker(function)?;
            function.guard.map_or(Ok(()), |guard| self.guard(guard, function))?;
        }
        let funs =
            Vec::from_iter(group.iter().flat_map(|it| [it.worker].into_iter().chain(it.guard)));
        self.shared.cps.bind(&funs);
        Ok(closures)
    }

    fn declare(&mut self, lambda: Id, name: Option<BinderId>) -> Function {
        let cps = &mut self.shared.cps;
        let worker = cps.declare("");
        let guard = self.exposure.lasting.contains(&lambda).then(|| cps.declare(""));
        let direct = (cps.value_of(worker), self.parts_of(lambda).0.len());
        self.shared.workers.extend(name.map(|name| (name, direct)));
        Function { lambda, name, worker, guard }
    }

    /// The parameters and the body.
    fn parts_of(&self, lambda: Id) -> (Items, Id) {
        let Form::Procedure { params, body, .. } = self.analysis.form(lambda) else {
            unreachable!("only a `lambda` is declared")
        };
        (self.shared.parts(params), body)
    }

    #[inline(never)]
    fn worker(&mut self, Function { lambda, worker, .. }: Function) -> Fallible<()> {
        let ((params, body), span) = (self.parts_of(lambda), self.shared.span(lambda));
        let mut args = self.shared.cps.begin(params.len().min(MAX_ARITY));
        if params.len() >= MAX_ARITY {
            self.unpack(&mut args, params.len(), span);
        }
        self.shared.start_procedure(None, &args, span);
        params.into_iter().zip(args).for_each(|(param, value)| self.bind(param, value));
        self.sequence(body, &mut Destination::Return)?;
        self.shared.cps.end(worker);
        Ok(())
    }

    /// See `recompile.rs`.
    #[inline(never)]
    fn guard(
        &mut self,
        guard: FunId,
        Function { lambda, name, worker, .. }: Function,
    ) -> Fallible<()> {
        let (arity, span) =
            (self.parts_of(lambda).0.len().min(MAX_ARITY), self.shared.span(lambda));
        let shared = &mut *self.shared;
        shared.budget.charge(16 * Builder::BYTES_PER_NODE)?;
        let (cell, moment) =
            (shared.machine.heap.object(Tag::Cell, [FRESH])?, shared.task.origin.moment);
        let provenance = || Arc::new(Provenance { analysis: shared.analysis.clone(), moment });
        let provenance = Arc::downgrade(shared.provenance.get_or_insert_with(provenance));
        let procedure = Procedure { provenance, lambda, name, cell: shared.machine.pin(cell) };
        let global =
            name.filter(|&it| self.analysis.is_definition(it)).map(|it| self.analysis[it].name);
        let top_level = shared.host.top_level_mut();
        let id = top_level.procedures.add(procedure, global);
        top_level.globals.remember(moment);
        self.made.push(id);

        let mut args = shared.cps.begin(arity);
        let cell = shared.constant(cell);
        let code = shared.read(Local::Stored(cell));
        let (fresh, replaced) = shared.cps.branch(Test::Same, code, FRESH.into());
        shared.cps.resume(fresh);
        let worker = shared.cps.value_of(worker);
        shared.cps.tail_call(Callee::Value(worker), &args, span);
        shared.cps.resume(replaced);
        let scope = self.analysis.scope(lambda);
        args.insert(0, if scope.is_some() { shared.chain(scope) } else { Atom::NIL });
        let (stale, compiled) = shared.cps.branch(Test::Same, code, STALE.into());
        shared.cps.resume(compiled);
        shared.call_fitting(code, &args, span, &mut Destination::Return);
        shared.cps.resume(stale);
        let request = [id.word().into(), shared.list(&args)];
        shared.cps.tail_call(Callee::Host(RECOMPILE), &request, span);
        shared.cps.end(guard);
        Ok(())
    }

    /// The code that a guard goes on to, with the chain and the arguments, once its worker is stale.
    fn replacement(&mut self, id: ProcedureId, lambda: Id) -> Fallible<()> {
        if !self.exposure.lasting.is_empty() {
            // It can do without their guards again.
            let procedures = &mut self.shared.host.top_level_mut().procedures;
            procedures.depend(&[id], [Assumption::Closures(Lifetime::Lasting)]);
        }
        self.made.push(id);
        let function = self.declare(lambda, self.knowledge.own_name);
        self.worker(function)?;
        let (arity, span) =
            (self.parts_of(lambda).0.len().min(MAX_ARITY), self.shared.span(lambda));
        let (cps, mut args) = (&mut self.shared.cps, Args::from(&self.shared.params[1..]));
        cps.bind(&[function.worker]);
        if 1 + arity >= MAX_ARITY {
            let mut rest = args.pop().unwrap_or(Atom::NIL);
            while args.len() < arity {
                args.push(cps.field(rest, 0));
                rest = cps.field(rest, 1);
            }
        }
        let worker = cps.value_of(function.worker);
        cps.tail_call(Callee::Value(worker), &args, span);
        Ok(())
    }

    /// Replaces the last argument by the items of that list, which must bring the total to `count`.
    fn unpack(&mut self, args: &mut Args, count: usize, span: Span) {
        let (cps, mut mismatches) = (&mut self.shared.cps, Edges::new());
        let mut rest = args.pop().unwrap_or(Atom::NIL);
        while args.len() < count {
            let (more, ended) = cps.test(Class::Tag(Tag::Cons), rest);
            mismatches.extend(ended);
            cps.resume(more);
            args.push(cps.field(rest, 0));
            rest = cps.field(rest, 1);
        }
        let (ended, more) = cps.branch(Test::Same, rest, Atom::NIL);
        mismatches.extend(more);
        cps.resume(mismatches);
        cps.tail_call(Callee::Host(WRONG_COUNT), &[Atom::int(count as i64)], span);
        cps.resume(ended);
    }

    #[inline(never)]
    fn call(
        &mut self,
        id: Id,
        operator: Id,
        operands: Id,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let (operands, span) = (self.shared.parts(operands), self.shared.span(id));
        let worker =
            self.analysis.target(operator).binder().and_then(|it| self.shared.workers.get(&it));
        if let Some(&(worker, _)) = worker.filter(|&&(_, arity)| arity == operands.len()) {
            let args: Args =
                operands.into_iter().map(|it| self.value(it)).collect::<Fallible<_>>()?;
            self.shared.call_fitting(worker, &args, span, destination);
            return Ok(());
        }
        let (callee, content) = match self.analysis.form(operator) {
            Form::Variable(name) => self.variable(name, operator)?,
            _ => (self.value(operator)?, Content::Unknown),
        };
        let (present, is_settled) = match content {
            Content::Unknown => (None, false),
            Content::Likely(word) => (Some(word), false),
            Content::Settled(word) => (Some(word), word.is_procedure()),
        };
        let expected = present.and_then(Builtin::of);
        let closure = present.filter(|word| is_settled && word.is(Tag::Closure));
        let arity = closure.map(|closure| self.shared.machine.objects().header(closure).arity());
        if !is_settled
            && operands
                .iter()
                .any(|&operand| matches!(self.analysis.tree[operand], Datum::Cons(..)))
        {
            self.check_procedure(callee, expected, span);
        }
        let args: Args =
            operands.iter().map(|&operand| self.value(operand)).collect::<Fallible<_>>()?;
        if arity == Some(args.len().min(MAX_ARITY)) {
            self.shared.call_fitting(callee, &args, span, destination);
            return Ok(());
        }
        let inlined = |builtin: &Builtin| is_inlined(*builtin, args.len());
        if let Some(builtin) = expected.filter(inlined) {
            if is_settled {
                self.inline(builtin, &args, span, destination);
                return Ok(());
            }
            self.inline_if(callee, builtin, &args, span, destination);
        }
        self.shared.call_if_fitting(callee, &args, span, destination);
        // A built-in that is passed around, as to a fold, is too common to leave to the host.
        for builtin in BUILTINS
            .map(|(_, builtin)| builtin)
            .into_iter()
            .filter(|b| present.is_none() && inlined(b))
        {
            self.inline_if(callee, builtin, &args, span, destination);
        }
        let more: &[_] = if self.exposure.evals.contains(&id) {
            let scope = self.analysis.scope(id);
            &[self.shared.site(scope, Word::NIL)?, self.shared.chain(scope)]
        } else {
            &[]
        };
        self.shared.apply_in_host(callee, &args, more, span, destination);
        Ok(())
    }

    /// The arguments must not be evaluated if the operator is no procedure.
    #[inline(never)]
    fn check_procedure(&mut self, callee: Atom, expected: Option<Builtin>, span: Span) {
        let mut likeliest_first = [Class::Tag(Tag::Closure), Class::Builtin];
        if expected.is_some() {
            likeliest_first.reverse();
        }
        let (mut fine, doubtful) = self.shared.is_any(callee, &likeliest_first);
        let cps = &mut self.shared.cps;
        cps.resume(doubtful);
        cps.call(Callee::Host(CHECK_PROCEDURE), &[callee], span);
        fine.push(cps.leave(&[]));
        cps.resume(fine);
    }

    /// Goes on where the callee is something else.
    #[inline(never)]
    fn inline_if(
        &mut self,
        callee: Atom,
        builtin: Builtin,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let (same, other) = self.shared.cps.branch(Test::Same, callee, builtin.word().into());
        self.shared.cps.resume(same);
        self.inline(builtin, args, span, destination);
        self.shared.cps.resume(other);
    }

    fn inline(
        &mut self,
        builtin: Builtin,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let cps = &mut self.shared.cps;
        let result = match builtin {
            Builtin::Car => cps.prim(Prim::Head, args, span),
            Builtin::Cdr => cps.prim(Prim::Tail, args, span),
            Builtin::Cons => {
                args.iter().for_each(|&part| _ = cps.prim(Prim::Data, &[part], span));
                cps.prim(Prim::Cons, args, span)
            }
            Builtin::Equal => {
                let paths = cps.branch(Test::Equal, args[0], args[1]);
                cps.select(paths, Word::TRUE, Word::FALSE)
            }
            _ => {
                let prim = Prim::Arithmetic(if builtin == Builtin::Add {
                    Arithmetic::Add
                } else {
                    Arithmetic::Multiply
                });
                args[1..].iter().fold(args[0], |total, &arg| cps.prim(prim, &[total, arg], span))
            }
        };
        cps.deliver(result, destination);
    }
}

fn is_inlined(builtin: Builtin, count: usize) -> bool {
    match builtin {
        Builtin::Car | Builtin::Cdr => count == 1,
        Builtin::Cons | Builtin::Equal => count == 2,
        Builtin::Add | Builtin::Multiply => count >= 2,
        Builtin::Eval => false,
    }
}
