//! Procedures, and what lets a lasting one be compiled again.

use std::sync::Arc;

use super::Transform;
use crate::cps::{Args, Atom, Builder, Callee, Class, Destination, Edges, FunId, MAX_ARITY, Test};
use crate::diagnostic::Fallible;
use crate::machine::Tag;
use crate::scheme::analysis::BinderId;
use crate::scheme::assumptions::Assumption;
use crate::scheme::lower::lowering::Local;
use crate::scheme::recompile::{FRESH, Procedure, ProcedureId, Provenance, STALE};
use crate::scheme::runtime::protocol::{RECOMPILE, WRONG_COUNT};
use crate::scheme::syntax::{Form, Id, Items};
use crate::text::Span;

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
    #[inline(never)]
    pub fn procedure(&mut self, lambda: Id, name: Option<BinderId>) -> Fallible<Atom> {
        Ok(self.procedures([(lambda, name)])?[0])
    }

    /// Makes closures that can refer to each other by these names.
    pub fn procedures(
        &mut self,
        group: impl IntoIterator<Item = (Id, Option<BinderId>)>,
    ) -> Fallible<Args> {
        let group =
            Vec::from_iter(group.into_iter().map(|(lambda, name)| self.declare(lambda, name)));
        let closures = Args::from_iter(
            group.iter().map(|it| self.shared.cps.value_of(it.guard.unwrap_or(it.worker))),
        );
        for (function, &closure) in group.iter().zip(&closures) {
            if let Some(name) = function.name {
                self.shared.bind(name, Local::Value(closure));
            }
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
    pub fn replacement(&mut self, id: ProcedureId, lambda: Id) -> Fallible<()> {
        // Once a hazard has passed, it can be faster again.
        let hazards = self.knowledge.hazards.iter().copied().map(Assumption::With);
        self.shared.host.top_level_mut().procedures.depend(&[id], hazards);
        self.made.push(id);
        let function = self.declare(lambda, self.knowledge.own_name);
        self.worker(function)?;
        let (arity, span) =
            (self.parts_of(lambda).0.len().min(MAX_ARITY), self.shared.span(lambda));
        let mut args = Args::from(&self.shared.params[1..]);
        self.shared.cps.bind(&[function.worker]);
        if 1 + arity >= MAX_ARITY {
            self.unpack(&mut args, arity, span);
        }
        let worker = self.shared.cps.value_of(function.worker);
        self.shared.cps.tail_call(Callee::Value(worker), &args, span);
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
}
