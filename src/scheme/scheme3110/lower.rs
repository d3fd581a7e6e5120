//! The CPS transform of Scheme3110.

use super::builtin::{BUILTINS, Builtin, CHECK_PROCEDURE, UNBOUND, WRONG_COUNT};
use super::syntax::{Form, classify, misplaced_definition};
use crate::cps::{Args, Atom, Callee, Class, Destination, Edges, FunId, MAX_ARITY, Prim, Test};
use crate::diagnostic::Fallible;
use crate::machine::{Arithmetic, Tag, Word};
use crate::scheme::Symbol;
use crate::scheme::datum::{Datum, Id};
use crate::scheme::lower::{Local, Lowering, Time};
use crate::text::Span;

pub fn lower(shared: &mut Lowering, form: Id, time: Time) -> Fallible<()> {
    let foresight = &shared.host.top_level().foresight;
    let may_evaluate = time == Time::WhileRunning || foresight.may_evaluate(form);
    let mut transform = Transform { shared, may_evaluate, being_defined: None };
    match transform.classify(form)? {
        Form::Define(name, value) if time == Time::BetweenRuns => transform.define(name, value),
        _ => transform.send(form, &mut Destination::Return),
    }
}

struct Transform<'t, 'a> {
    shared: &'t mut Lowering<'a>,
    /// If so, every local lives in the chain that `eval` can see.
    may_evaluate: bool,
    /// The global whose cell does not hold its value yet.
    being_defined: Option<Symbol>,
}

/// What a variable holds, as far as that is known while it is compiled.
#[derive(Clone, Copy)]
enum Content {
    Unknown,
    /// A global's present value, which something may yet replace.
    Likely(Word),
    Settled(Word),
}

impl Transform<'_, '_> {
    fn classify(&self, id: Id) -> Fallible<Form> {
        classify(self.shared.tree, id, &self.shared.host.top_level().symbols)
    }

    fn may_change(&self, name: Symbol) -> bool {
        self.shared.host.top_level().foresight.may_change(name)
    }

    fn define(&mut self, name: Symbol, value: Id) -> Fallible<()> {
        self.being_defined = Some(name);
        self.shared.christen(value, name);
        let mark = self.shared.mark();
        let result = match self.is_function_group(&[(name, value)]) {
            true => {
                self.bind_functions(&[(name, value)])
                    .and_then(|()| self.variable(name, Span::NONE))?
                    .0
            }
            false => self.value(value)?,
        };
        self.shared.leave(mark);
        self.assign(name, result, Span::NONE)?;
        self.shared.cps.give(Atom::NIL);
        Ok(())
    }

    fn value(&mut self, id: Id) -> Fallible<Atom> {
        let mut destination = Destination::join();
        self.shared.await_operand();
        self.send(id, &mut destination)?;
        let value = self.shared.cps.arrive(destination);
        Ok(self.shared.resume(value))
    }

    fn send(&mut self, id: Id, destination: &mut Destination) -> Fallible<()> {
        Lowering::descend(self.shared.budget, || {
            let value = match self.classify(id)? {
                Form::Constant(datum) => self.shared.quotation(datum)?,
                Form::Variable(name) => self.variable(name, self.shared.tree.span(id))?.0,
                Form::Lambda(params, body) => {
                    let fun = self.shared.cps.declare("");
                    self.function(fun, &params, &body, self.shared.tree.span(id))?;
                    self.shared.cps.bind(&[fun]);
                    self.shared.cps.value_of(fun)
                }
                Form::Set(name, at, value) => {
                    let value = self.value(value)?;
                    self.assign(name, value, self.shared.tree.span(at)).map(|()| Atom::NIL)?
                }
                Form::If(parts) => return self.conditional(parts, destination),
                Form::Let(keyword, bindings, body) => {
                    return self.binding(keyword, &bindings, &body, destination);
                }
                Form::Call(operator, operands) => {
                    return self.call(operator, &operands, self.shared.tree.span(id), destination);
                }
                Form::Define(..) => return Err(misplaced_definition(self.shared.tree, id)),
            };
            self.shared.cps.deliver(value, destination);
            Ok(())
        })
    }

    fn sequence(&mut self, body: &[Id], destination: &mut Destination) -> Fallible<()> {
        let (last, earlier) = (body[body.len() - 1], &body[..body.len() - 1]);
        earlier.iter().try_for_each(|&id| self.value(id).map(drop))?;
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
    fn variable(&mut self, name: Symbol, span: Span) -> Fallible<(Atom, Content)> {
        if let Some(local) = self.shared.local(name)? {
            return Ok((self.shared.read(local), Content::Unknown));
        }
        let Some(cell) = self.shared.global(name) else {
            return Ok((self.unbound(name, span), Content::Unknown));
        };
        let present = self.shared.machine.objects().field(cell, 0);
        // Code compiled at run time may be running within the definition of the name.
        let is_settled =
            !self.may_change(name) && self.being_defined != Some(name) && present != Word::NIL;
        if is_settled {
            return Ok((self.shared.constant(present), Content::Settled(present)));
        }
        let cell = self.shared.constant(cell);
        Ok((self.shared.read(Local::Stored(cell)), Content::Likely(present)))
    }

    fn unbound(&mut self, name: Symbol, span: Span) -> Atom {
        let name = self.shared.dialect().word_of(name);
        self.shared.cps.call(Callee::Host(UNBOUND), &[name.into()], span)
    }

    #[inline(never)]
    fn assign(&mut self, name: Symbol, value: Atom, span: Span) -> Fallible<()> {
        let object = match (self.shared.local(name)?, self.shared.global(name)) {
            (Some(Local::Stored(object)), _) => object,
            (None, Some(cell)) => self.shared.constant(cell),
            _ => {
                self.unbound(name, span);
                return Ok(());
            }
        };
        self.shared.cps.prim(Prim::Store(0), &[object, value], span);
        Ok(())
    }

    fn bind(&mut self, name: Symbol, value: Atom) {
        let local = match self.may_evaluate || self.may_change(name) {
            true => Local::Stored(self.storage(name, value)),
            false => Local::Value(value),
        };
        self.shared.bind(name, local);
    }

    fn storage(&mut self, name: Symbol, value: Atom) -> Atom {
        if self.may_evaluate {
            self.shared.link(name, value)
        } else {
            self.shared.cps.prim(Prim::Cell, &[value], Span::NONE)
        }
    }

    #[inline(never)]
    fn binding(
        &mut self,
        keyword: Symbol,
        bindings: &[(Symbol, Id)],
        body: &[Id],
        destination: &mut Destination,
    ) -> Fallible<()> {
        let mark = self.shared.mark();
        bindings.iter().for_each(|&(name, value)| self.shared.christen(value, name));
        match keyword {
            Symbol::LET => {
                let values: Vec<_> = bindings
                    .iter()
                    .map(|&(_, value)| self.value(value))
                    .collect::<Fallible<_>>()?;
                bindings.iter().zip(values).for_each(|(&(name, _), value)| self.bind(name, value));
            }
            Symbol::LET_STAR => {
                bindings.iter().try_for_each(|&(name, value)| {
                    self.value(value).map(|value| self.bind(name, value))
                })?;
            }
            _ if self.is_function_group(bindings) => self.bind_functions(bindings)?,
            _ => {
                for &(name, _) in bindings {
                    let storage = self.storage(name, Atom::NIL);
                    self.shared.bind(name, Local::Stored(storage));
                }
                for &(name, value) in bindings {
                    self.value(value).and_then(|value| self.assign(name, value, Span::NONE))?;
                }
            }
        }
        self.sequence(body, destination).map(|()| self.shared.leave(mark))
    }

    /// Whether recursive bindings are procedures that need no storage, and so can be called directly.
    fn is_function_group(&self, bindings: &[(Symbol, Id)]) -> bool {
        let is_fixed = |&(name, value): &(Symbol, Id)| {
            !self.may_change(name) && self.shared.tree.head(value) == Some(Symbol::LAMBDA)
        };
        !self.may_evaluate && bindings.iter().all(is_fixed)
    }

    fn bind_functions(&mut self, bindings: &[(Symbol, Id)]) -> Fallible<()> {
        let funs: Vec<_> = bindings.iter().map(|_| self.shared.cps.declare("")).collect();
        for (&(name, _), &fun) in bindings.iter().zip(&funs) {
            self.bind(name, self.shared.cps.value_of(fun));
        }
        for (&(_, value), &fun) in bindings.iter().zip(&funs) {
            if let Form::Lambda(params, body) = self.classify(value)? {
                self.function(fun, &params, &body, self.shared.tree.span(value))?;
            }
        }
        self.shared.cps.bind(&funs);
        Ok(())
    }

    #[inline(never)]
    fn function(&mut self, fun: FunId, params: &[Symbol], body: &[Id], span: Span) -> Fallible<()> {
        let (mark, mut args) =
            (self.shared.mark(), self.shared.cps.begin(params.len().min(MAX_ARITY)));
        if params.len() >= MAX_ARITY {
            self.unpack(&mut args, params.len(), span);
        }
        self.shared.start_procedure(None, &args, span);
        params.iter().zip(args).for_each(|(&name, value)| self.bind(name, value));
        self.sequence(body, &mut Destination::Return)?;
        self.shared.leave(mark);
        self.shared.cps.end(fun);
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
        operator: Id,
        operands: &[Id],
        span: Span,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let (callee, content) = match self.classify(operator)? {
            Form::Variable(name) => self.variable(name, self.shared.tree.span(operator))?,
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
            && operands.iter().any(|&operand| matches!(self.shared.tree[operand], Datum::Cons(..)))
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
        let may_be_eval = self.may_evaluate && args.len() == 1;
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
        let more: &[_] = if may_be_eval {
            &[self.shared.site(Word::NIL)?, self.shared.environment()]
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
