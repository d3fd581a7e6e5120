//! The CPS transform of MP5 Scheme.
//!
//! Nothing in MP5 can be assigned, so every global is a constant here. Most operators are therefore
//! known, and a known macro, which can have no effect, is expanded ahead of time.

use std::cmp::Ordering;
use std::sync::Arc;

use super::lowering::{Local, Lower, Lowering, Occasion};
use crate::cps::{Args, Atom, Builder, Callee, Class, Destination, Edges, MAX_ARITY, Prim, Test};
use crate::diagnostic::{ErrorKind, Fallible};
use crate::limits::{Limit, Limited};
use crate::machine::{Arithmetic, Tag, Word};
use crate::scheme::analysis::{BinderId, Target};
use crate::scheme::runtime::builtins::Primitive;
use crate::scheme::runtime::protocol::{EVALUATE, EXPAND, fitted};
use crate::scheme::runtime::record::{DEFINITION, Exception, MACRO};
use crate::scheme::syntax::{Dialect, Flaw, Form, Id, Role, Symbol, bindings};
use crate::text::Span;

/// A macro may loop, or expand to itself, in a branch that is never taken. So expansion ahead of
/// time stops at this many steps, and at this much text for each datum of the form.
const STEPS_AHEAD: u64 = 20_000;
const GROWTH_AHEAD: usize = 40;

pub fn lower(shared: &mut Lowering) -> Fallible<()> {
    let form = shared.task.form;
    let largest_tree = match shared.task.occasion {
        Occasion::TopLevel if !shared.is_followed() => {
            2000 + shared.analysis.tree.size() * GROWTH_AHEAD
        }
        _ => 0,
    };
    Transform { shared, largest_tree }.send(form, &mut Destination::Return)
}

struct Transform<'t, 'a> {
    shared: &'t mut Lowering<'a>,
    /// Macros are expanded ahead of time only while the tree is smaller than this.
    largest_tree: usize,
}

impl<'a> Lower<'a> for Transform<'_, 'a> {
    fn shared(&mut self) -> &mut Lowering<'a> {
        self.shared
    }

    fn send(&mut self, id: Id, destination: &mut Destination) -> Fallible<()> {
        let (analysis, span) = (&self.shared.analysis, self.shared.span(id));
        let (form, flaw, target) = (analysis.form(id), analysis.flaw(id), analysis.target(id));
        Lowering::descend(self.shared.budget, || {
            let value = match form {
                _ if let Some(flaw) = flaw => self.malformed(id, flaw)?,
                Form::Constant(datum) => self.shared.quotation(datum)?,
                Form::Variable(name) => self.variable(name, target, span)?,
                Form::Define { name, value } => {
                    self.shared.name_procedure(value, name);
                    self.value(value).and_then(|value| Ok(self.definition(name, value)?))?
                }
                Form::Procedure { role, params, body } => {
                    self.procedure(role, params, body, span)?
                }
                Form::Cons(car, cdr) => {
                    let parts = [self.value(car)?, self.value(cdr)?];
                    self.shared.cps.prim(Prim::Cons, &parts, span)
                }
                Form::Quasiquote(template) => {
                    self.template(template)?.map_or_else(|| self.shared.quotation(template), Ok)?
                }
                Form::Unquote(_) => self.exception(Exception::StrayUnquote, Word::MISSING, span)?,
                Form::Cond { clauses } => return self.cond(clauses, destination),
                Form::Let { bindings, body, .. } => {
                    return self.binding(bindings, body, destination);
                }
                Form::Eval(operand) => {
                    let form = self.value(operand)?;
                    let site = self.shared.site(self.shared.analysis.scope(id), Word::NIL)?;
                    self.evaluate(id, [site, form, form], destination);
                    return Ok(());
                }
                Form::Call { operator, operands } => {
                    return self.application(id, operator, operands, destination);
                }
                Form::If(_) | Form::Set { .. } | Form::Shapeless { .. } => {
                    unreachable!("MP5 has no such form")
                }
            };
            self.shared.cps.deliver(value, destination);
            Ok(())
        })
    }
}

impl Transform<'_, '_> {
    /// The one expression of a body.
    fn body(&mut self, body: Id, destination: &mut Destination) -> Fallible<()> {
        self.send(self.shared.parts(body)[0], destination)
    }

    #[inline(never)]
    fn malformed(&mut self, id: Id, flaw: Flaw) -> Limited<Atom> {
        match flaw {
            // It is a call, and nothing is bound to the keyword.
            Flaw::Shape(keyword) => {
                let span = self.shared.span(self.shared.parts(id)[0]);
                self.exception(Exception::NoValue, Dialect::Mp5.word_of(keyword), span)
            }
            Flaw::BadBinding(binding) => {
                let subject = self.shared.quote(binding)?;
                self.exception(Exception::BadBinding, subject, self.shared.span(binding))
            }
            _ => self.exception(Exception::BadParameter, Word::MISSING, self.shared.span(id)),
        }
    }

    fn exception(&mut self, exception: Exception, subject: Word, span: Span) -> Limited<Atom> {
        exception
            .raise_or_pass(subject, span, &mut self.shared.machine.heap)
            .map(|word| self.shared.constant(word))
    }

    fn definition(&mut self, name: Id, value: Atom) -> Limited<Atom> {
        let name = self.shared.quotation(name)?;
        Ok(self.shared.cps.prim(Prim::Record(DEFINITION), &[name, value], Span::NONE))
    }

    #[inline(never)]
    fn variable(&mut self, name: Symbol, target: Target, span: Span) -> Limited<Atom> {
        match (self.shared.local(target)?, self.shared.global(name)) {
            (Some(local), _) => Ok(self.shared.read(local)),
            (None, Some(word)) => Ok(self.shared.constant(word)),
            (None, None) => self.exception(Exception::NoValue, Dialect::Mp5.word_of(name), span),
        }
    }

    fn bind(&mut self, name: Id, value: Atom) {
        let binder = self.shared.binder(name);
        self.shared.link_lazily(binder, value);
        self.shared.bind(binder, Local::Value(value));
    }

    #[inline(never)]
    fn cond(&mut self, clauses: Id, destination: &mut Destination) -> Fallible<()> {
        for clause in self.shared.parts(clauses).chunks_exact(2) {
            let condition = self.value(clause[0])?;
            let (when_false, when_true) = self.shared.cps.branch(Test::Same, condition, Atom::NIL);
            self.shared.cps.resume(when_true);
            self.send(clause[1], destination)?;
            self.shared.cps.resume(when_false);
        }
        self.shared.cps.deliver(Atom::NIL, destination);
        Ok(())
    }

    #[inline(never)]
    fn binding(&mut self, list: Id, body: Id, destination: &mut Destination) -> Fallible<()> {
        let bindings = bindings(&self.shared.analysis.tree, list);
        bindings.iter().for_each(|&(name, value)| self.shared.name_procedure(value, name));
        let values = self.values(bindings.iter().map(|&(_, value)| value))?;
        bindings.iter().zip(values).for_each(|(&(name, _), value)| self.bind(name, value));
        self.body(body, destination)
    }

    /// A procedure is an entry that fills in missing arguments, and a worker that runs the body.
    #[inline(never)]
    fn procedure(&mut self, role: Role, params: Id, body: Id, span: Span) -> Fallible<Atom> {
        let params = self.shared.parts(params);
        let funs = [self.shared.cps.declare(""), self.shared.cps.declare("")];
        let [entry, worker] = funs.map(|fun| self.shared.cps.value_of(fun));
        let itself = |this: &mut Self| match role {
            Role::Macro(_) => this.shared.cps.prim(Prim::Record(MACRO), &[entry], span),
            Role::Lambda | Role::Define(_) => entry,
        };
        let begin = |this: &mut Self| {
            let mut args = this.shared.cps.begin(params.len().min(MAX_ARITY));
            if let Some(name) = role.name() {
                let value = itself(this);
                this.bind(name, value);
            }
            this.unpack(&mut args, params.len());
            args
        };
        if let Role::Define(name) = role {
            self.shared.workers.insert(self.shared.binder(name), (worker, params.len()));
        }

        let mut args = begin(self);
        for (&param, arg) in params.iter().zip(&mut args) {
            let binder = self.shared.binder(param);
            *arg = self.or_outer(*arg, binder, self.shared.span(param))?;
            self.shared.bind(binder, Local::Value(*arg));
        }
        self.shared.call_fitting(worker, &args, span, &mut Destination::Return);
        self.shared.cps.end(funs[0]);

        let args = begin(self);
        self.shared.start_procedure(role.name(), &args, span);
        params.iter().zip(args).for_each(|(&param, arg)| self.bind(param, arg));
        self.body(body, &mut Destination::Return)?;
        self.shared.cps.end(funs[1]);

        self.shared.cps.bind(&funs);
        let value = itself(self);
        Ok(role.name().map_or(Ok(value), |name| self.definition(name, value))?)
    }

    /// For a procedure of very many parameters, replaces the last argument by its items.
    fn unpack(&mut self, args: &mut Args, count: usize) {
        let Some(mut rest) = (count >= MAX_ARITY).then(|| args.pop()).flatten() else { return };
        let cps = &mut self.shared.cps;
        while args.len() < count {
            let [item, others] = [(0, Word::MISSING), (1, Word::NIL)].map(|(index, otherwise)| {
                let (mut part, (more, ended)) =
                    (Destination::join(), cps.test(Class::Tag(Tag::Cons), rest));
                cps.resume(more);
                let field = cps.field(rest, index);
                cps.deliver(field, &mut part);
                cps.resume(ended);
                cps.deliver(otherwise.into(), &mut part);
                cps.arrive(part)
            });
            args.push(item);
            rest = others;
        }
    }

    /// A parameter without an argument is not bound, so its name keeps its outer meaning.
    fn or_outer(&mut self, argument: Atom, binder: BinderId, span: Span) -> Limited<Atom> {
        let (name, outer) =
            (self.shared.analysis[binder].name, self.shared.analysis[binder].shadows);
        let mut meaning = Destination::join();
        let (missing, given) = self.shared.cps.branch(Test::Same, argument, Word::MISSING.into());
        self.shared.cps.resume(given);
        self.shared.cps.deliver(argument, &mut meaning);
        self.shared.cps.resume(missing);
        self.shared.budget.charge(8 * Builder::BYTES_PER_NODE)?;
        self.variable(name, outer, span)
            .map(|outer| self.shared.cps.deliver(outer, &mut meaning))?;
        Ok(self.shared.cps.arrive(meaning))
    }

    /// The value of a template, or `None` if it is just its own text.
    fn template(&mut self, id: Id) -> Fallible<Option<Atom>> {
        if let Some(Form::Unquote(operand)) = self.shared.analysis.code(id) {
            return self.value(operand).map(Some);
        }
        let items = self.shared.parts(id);
        let part = |&item: &Id| Lowering::descend(self.shared.budget, || self.template(item));
        let parts: Vec<_> = items.iter().map(part).collect::<Fallible<_>>()?;
        if parts.iter().all(Option::is_none) {
            return Ok(None);
        }
        let filled =
            |(part, item): (Option<Atom>, Id)| part.map_or_else(|| self.shared.quotation(item), Ok);
        let parts: Vec<_> = parts.into_iter().zip(items).map(filled).collect::<Limited<_>>()?;
        Ok(Some(self.shared.list(&parts)))
    }

    #[inline(never)]
    fn application(
        &mut self,
        id: Id,
        operator: Id,
        operands: Id,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let Lowering { analysis, workers, machine, .. } = &*self.shared;
        let (local, span) = (analysis.target(operator).local(), analysis.tree.span(id));
        let name = analysis.tree.symbol(operator).filter(|_| local.is_none());
        let (global, objects) = (name.and_then(|name| self.shared.global(name)), machine.objects());
        match (local.and_then(|binder| workers.get(&binder).copied()), global) {
            (Some((worker, arity)), _) => {
                let (itself, args) =
                    (self.value(operator)?, self.values(self.shared.parts(operands))?);
                let callee = if args.len() == arity { Ok(worker) } else { Err(itself) };
                self.call_known(callee, &args, span, destination);
            }
            (_, Some(closure)) if closure.is(Tag::Closure) => {
                let (arity, callee) =
                    (objects.header(closure).arity(), self.shared.constant(closure));
                let args = self.values(self.shared.parts(operands))?;
                self.call_known(
                    if args.len().min(MAX_ARITY) == arity { Ok(callee) } else { Err(callee) },
                    &args,
                    span,
                    destination,
                );
            }
            (_, Some(word)) if let Some(primitive) = Primitive::of(word) => {
                let args = self.values(self.shared.parts(operands))?;
                self.primitive(primitive, &args, span, destination);
            }
            (_, Some(word)) if objects.kind(word) == Some(MACRO) => {
                match self.expand_ahead(id, word, operands)? {
                    Some(expansion) => self.send(expansion, destination)?,
                    None => self
                        .value(operator)
                        .and_then(|callee| self.expand_later(id, callee, operands, destination))?,
                }
            }
            _ => self.unknown_application(id, operator, operands, destination)?,
        }
        Ok(())
    }

    /// `Ok` is a closure that takes just these arguments, and `Err` one that does not.
    #[inline(never)]
    fn call_known(
        &mut self,
        closure: Result<Atom, Atom>,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        match closure {
            Ok(fitting) => self.shared.call_fitting(fitting, args, span, destination),
            Err(other) => self.shared.apply_in_host(other, args, &[], span, destination),
        }
    }

    /// The operands are evaluated only for a procedure. What is no macro either is its own result.
    #[inline(never)]
    fn unknown_application(
        &mut self,
        id: Id,
        operator: Id,
        operands: Id,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let (callee, span) = (self.value(operator)?, self.shared.span(id));
        let (procedure, other) =
            self.shared.is_any(callee, &[Class::Tag(Tag::Closure), Class::Builtin]);
        self.shared.cps.resume(procedure);
        let args = self.values(self.shared.parts(operands))?;
        self.shared.call_if_fitting(callee, &args, span, destination);
        // A primitive that is passed around, as to a fold, is too common to leave to the host.
        let common: &[_] = match args.len() {
            1 => &[Primitive::Car, Primitive::Cdr],
            2 => &[
                Primitive::Arithmetic(Arithmetic::Add),
                Primitive::Arithmetic(Arithmetic::Multiply),
            ],
            _ => &[],
        };
        for &primitive in common {
            let (same, other) = self.shared.cps.branch(Test::Same, callee, primitive.word().into());
            self.shared.cps.resume(same);
            self.primitive(primitive, &args, span, destination);
            self.shared.cps.resume(other);
        }
        self.shared.apply_in_host(callee, &args, &[], span, destination);
        self.shared.cps.resume(other);
        let (is_macro, inert) = self.shared.cps.test(Class::Kind(MACRO), callee);
        self.shared.cps.resume(inert);
        self.shared.cps.deliver(callee, destination);
        self.shared.cps.resume(is_macro);
        self.expand_later(id, callee, operands, destination)
    }

    #[inline(never)]
    fn expand_ahead(&mut self, call: Id, the_macro: Word, operands: Id) -> Fallible<Option<Id>> {
        if self.shared.analysis.tree.size() >= self.largest_tree {
            return Ok(None);
        }
        let (operands, span) = (self.shared.quote(operands)?, self.shared.span(call));
        let Lowering { machine, host, budget, analysis, task, .. } = &mut *self.shared;
        let (closure, analysis) = (machine.objects().field(the_macro, 1), Arc::make_mut(analysis));
        let args = fitted(&machine.heap, closure, operands);
        let expansion = budget.within_steps(STEPS_AHEAD, || {
            let result = machine.run(closure, &args, *host, budget)?;
            let form =
                analysis.tree.unquote(Dialect::Mp5, machine.objects(), result, span, budget)?;
            if let Some(form) = form {
                let globals = host.top_level().globals.at(task.origin.moment);
                analysis.add(form, analysis.scope(call), globals, budget)?;
            }
            Fallible::Ok(form)
        });
        match expansion {
            Ok(Some(expansion)) => Ok(expansion),
            Err(error)
                if error.ends_the_run() || error.kind() == ErrorKind::Limit(Limit::Steps) =>
            {
                Err(error)
            }
            // Whatever stopped this expansion is met again if the call is ever reached.
            Ok(None) | Err(_) => {
                self.largest_tree = 0;
                Ok(None)
            }
        }
    }

    #[inline(never)]
    fn expand_later(
        &mut self,
        call: Id,
        the_macro: Atom,
        operands: Id,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let operands = self.shared.quote(operands)?;
        let site = self.shared.site(self.shared.analysis.scope(call), operands)?;
        let (closure, span) = (self.shared.cps.field(the_macro, 1), self.shared.span(call));
        self.shared.await_operand();
        let form = self.shared.cps.call(Callee::Host(EXPAND), &[site, closure], span);
        self.shared.resume(form);
        self.evaluate(call, [site, closure, form], destination);
        Ok(())
    }

    fn evaluate(&mut self, call: Id, [site, key, form]: [Atom; 3], destination: &mut Destination) {
        let chain = self.shared.chain(self.shared.analysis.scope(call));
        let (args, span) = ([site, key, form, chain], self.shared.span(call));
        self.shared.cps.call_into(Callee::Host(EVALUATE), &args, span, destination);
    }

    /// Does the common cases in line, and leaves the rest to the host.
    #[inline(never)]
    fn primitive(
        &mut self,
        primitive: Primitive,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let cps = &mut self.shared.cps;
        let mut unusual = Edges::new();
        let truth = |paths, cps: &mut Builder| cps.select(paths, Word::TRUE, Word::NIL);
        let result = match (primitive, args) {
            (Primitive::Arithmetic(operation), [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(*first, |total, &arg| {
                    cps.prim(Prim::Arithmetic(operation), &[total, arg], span)
                })
            }
            (Primitive::Car, [_]) => cps.prim(Prim::Head, args, span),
            (Primitive::Cdr, [_]) => cps.prim(Prim::Tail, args, span),
            (Primitive::List, _) => self.shared.list(args),
            (Primitive::Not, &[arg]) => truth(cps.branch(Test::Same, arg, Atom::NIL), cps),
            (Primitive::And | Primitive::Or, [_, ..]) => {
                let (mut decided, mut undecided) = (Edges::new(), Edges::from([cps.leave(&[])]));
                for &arg in args {
                    cps.resume(undecided);
                    let (is_nil, is_true) = cps.branch(Test::Same, arg, Atom::NIL);
                    let (now, not_yet) = if primitive == Primitive::And {
                        (is_nil, is_true)
                    } else {
                        (is_true, is_nil)
                    };
                    decided.extend(now);
                    undecided = not_yet;
                }
                truth(
                    if primitive == Primitive::And {
                        (undecided, decided)
                    } else {
                        (decided, undecided)
                    },
                    cps,
                )
            }
            (Primitive::Compare(ordering, wanted), &[a, b]) => {
                for operand in [a, b] {
                    let (small, other) = cps.test(Class::SmallInt, operand);
                    unusual.extend(other);
                    cps.resume(small);
                }
                let (yes, no) = match ordering {
                    Ordering::Less => cps.branch(Test::Less, a, b),
                    Ordering::Greater => cps.branch(Test::Less, b, a),
                    Ordering::Equal => cps.branch(Test::Same, a, b),
                };
                truth(if wanted { (yes, no) } else { (no, yes) }, cps)
            }
            (Primitive::Eq, &[a, b]) => {
                let is_atom = |atom| matches!(atom, Atom::Const(word) if !Word::is_procedure(word));
                if !is_atom(a) && !is_atom(b) {
                    let atomic;
                    (atomic, unusual) = self.shared.is_any(a, &[Class::SmallInt, Class::Symbol]);
                    self.shared.cps.resume(atomic);
                }
                truth(self.shared.cps.branch(Test::Same, a, b), &mut self.shared.cps)
            }
            _ => {
                return self.shared.apply_in_host(
                    primitive.word().into(),
                    args,
                    &[],
                    span,
                    destination,
                );
            }
        };
        self.shared.cps.deliver(result, destination);
        if !unusual.is_empty() {
            self.shared.cps.resume(unusual);
            self.shared.apply_in_host(primitive.word().into(), args, &[], span, destination);
        }
    }
}
