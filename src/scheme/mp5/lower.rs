//! The CPS transform of MP5 Scheme.
//!
//! Nothing in MP5 can be assigned, so every global is a constant here. Most operators are therefore
//! known, and a known macro, which can have no effect, is expanded ahead of time.

use std::cmp::Ordering;

use super::primitive::{EVALUATE, EXPAND, Primitive, fitted};
use super::syntax::{Form, Role, classify};
use crate::cps::{Args, Atom, Callee, Class, Destination, Edges, MAX_ARITY, Prim, Test};
use crate::diagnostic::{ErrorKind, Fallible};
use crate::limits::{Limit, Limited};
use crate::machine::{Arithmetic, Tag, Word};
use crate::scheme::datum::Id;
use crate::scheme::lower::{Local, Lowering, Time};
use crate::scheme::record::{DEFINITION, Exception, MACRO};
use crate::scheme::{Dialect, Symbol};
use crate::text::Span;

/// A macro may loop, or expand to itself, in a branch that is never taken. So expansion ahead of
/// time stops at this many steps, and at this much text for each datum of the form.
const STEPS_AHEAD: u64 = 20_000;
const GROWTH_AHEAD: usize = 40;

pub fn lower(shared: &mut Lowering, form: Id, time: Time) -> Fallible<()> {
    let largest_tree = if time == Time::BetweenRuns && !shared.is_traced() {
        2000 + shared.tree.size() * GROWTH_AHEAD
    } else {
        0
    };
    Transform { shared, largest_tree }.send(form, &mut Destination::Return)
}

struct Transform<'t, 'a> {
    shared: &'t mut Lowering<'a>,
    /// Macros are expanded ahead of time only while the tree is smaller than this.
    largest_tree: usize,
}

impl Transform<'_, '_> {
    fn value(&mut self, id: Id) -> Fallible<Atom> {
        let mut destination = Destination::join();
        self.shared.await_operand();
        self.send(id, &mut destination)?;
        let value = self.shared.cps.arrive(destination);
        Ok(self.shared.resume(value))
    }

    fn values(&mut self, list: Id) -> Fallible<Args> {
        self.shared
            .tree
            .items(list)
            .unwrap_or_default()
            .into_iter()
            .map(|item| self.value(item))
            .collect()
    }

    fn send(&mut self, id: Id, destination: &mut Destination) -> Fallible<()> {
        let span = self.shared.tree.span(id);
        Lowering::descend(self.shared.budget, || {
            let value = match classify(self.shared.tree, id) {
                Form::Constant(datum) => self.shared.quotation(datum)?,
                Form::Variable(name) => self.variable(name, span)?,
                Form::Def(name, value) => {
                    self.shared.christen(value, name);
                    self.value(value).map(|value| self.definition(name, value))?
                }
                Form::Procedure(role, params, body) => self.procedure(role, &params, body, span)?,
                Form::Cons(car, cdr) => {
                    let parts = [self.value(car)?, self.value(cdr)?];
                    self.shared.cps.prim(Prim::Cons, &parts, span)
                }
                Form::Quasiquote(template) => self
                    .template(template, 1)?
                    .map_or_else(|| self.shared.quotation(template), Ok)?,
                Form::Unquote(_) => self.exception(Exception::StrayUnquote, Word::MISSING, span)?,
                Form::Cond(clauses) => return self.cond(&clauses, destination),
                Form::Let(bindings, body) => return self.binding(&bindings, body, destination),
                Form::Eval(operand) => {
                    let form = self.value(operand)?;
                    return Ok(self
                        .shared
                        .site(Word::NIL)
                        .map(|site| self.evaluate(site, form, form, span, destination))?);
                }
                Form::Application(operator, operands) => {
                    return self.application(operator, operands, span, destination);
                }
            };
            self.shared.cps.deliver(value, destination);
            Ok(())
        })
    }

    fn exception(&mut self, exception: Exception, subject: Word, span: Span) -> Limited<Atom> {
        exception
            .raise_or_pass(subject, span, &mut self.shared.machine.heap)
            .map(|word| self.shared.constant(word))
    }

    fn definition(&mut self, name: Symbol, value: Atom) -> Atom {
        self.shared.cps.prim(
            Prim::Record(DEFINITION),
            &[Dialect::Mp5.word_of(name).into(), value],
            Span::NONE,
        )
    }

    #[inline(never)]
    fn variable(&mut self, name: Symbol, span: Span) -> Limited<Atom> {
        match (self.shared.local(name)?, self.shared.global(name)) {
            (Some(local), _) => Ok(self.shared.read(local)),
            (None, Some(word)) => Ok(self.shared.constant(word)),
            (None, None) => self.exception(Exception::NoValue, Dialect::Mp5.word_of(name), span),
        }
    }

    fn bind(&mut self, name: Symbol, value: Atom) {
        self.shared.link_lazily(name, value);
        self.shared.bind(name, Local::Value(value));
    }

    #[inline(never)]
    fn cond(&mut self, clauses: &[Id], destination: &mut Destination) -> Fallible<()> {
        for clause in clauses.chunks_exact(2) {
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
    fn binding(
        &mut self,
        bindings: &[Id],
        body: Id,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let tree = &*self.shared.tree;
        let parts = |&binding: &Id| match tree.items(binding).as_deref() {
            Some(&[name, value]) => tree.symbol(name).map(|name| (name, value)).ok_or(binding),
            _ => Err(binding),
        };
        let bindings: Vec<_> = match bindings.iter().map(parts).collect() {
            Ok(bindings) => bindings,
            Err(malformed) => {
                let (subject, span) =
                    (self.shared.quote(malformed)?, self.shared.tree.span(malformed));
                return Ok(self
                    .exception(Exception::BadBinding, subject, span)
                    .map(|value| self.shared.cps.deliver(value, destination))?);
            }
        };
        bindings.iter().for_each(|&(name, value)| self.shared.christen(value, name));
        let values: Vec<_> =
            bindings.iter().map(|&(_, value)| self.value(value)).collect::<Fallible<_>>()?;
        let mark = self.shared.mark();
        bindings.iter().zip(values).for_each(|(&(name, _), value)| self.bind(name, value));
        self.send(body, destination).map(|()| self.shared.leave(mark))
    }

    /// A procedure is an entry that fills in missing arguments, and a worker that runs the body.
    #[inline(never)]
    fn procedure(&mut self, role: Role, params: &[Id], body: Id, span: Span) -> Fallible<Atom> {
        let Some(names) =
            params.iter().map(|&param| self.shared.tree.symbol(param)).collect::<Option<Vec<_>>>()
        else {
            return Ok(self.exception(Exception::BadParameter, Word::MISSING, span)?);
        };
        let funs = [self.shared.cps.declare(""), self.shared.cps.declare("")];
        let [entry, worker] = funs.map(|fun| self.shared.cps.value_of(fun));
        let itself = |this: &mut Self| match role {
            Role::Macro(_) => this.shared.cps.prim(Prim::Record(MACRO), &[entry], span),
            Role::Lambda | Role::Define(_) => entry,
        };
        let begin = |this: &mut Self| {
            let (mark, mut args) =
                (this.shared.mark(), this.shared.cps.begin(names.len().min(MAX_ARITY)));
            if let Role::Define(name) | Role::Macro(name) = role {
                let value = itself(this);
                this.bind(name, value);
                if role == Role::Define(name) {
                    this.shared.bind(name, Local::Own { value, worker, arity: names.len() });
                }
            }
            this.unpack(&mut args, names.len());
            (mark, args)
        };

        let (mark, mut args) = begin(self);
        for ((&name, &param), arg) in names.iter().zip(params).zip(&mut args) {
            *arg = self.or_outer(*arg, name, self.shared.tree.span(param))?;
            self.shared.bind(name, Local::Value(*arg));
        }
        let packed = self.shared.packed(&args);
        self.shared.cps.tail_call(Callee::Value(worker), &packed, span);
        self.shared.leave(mark);
        self.shared.cps.end(funs[0]);

        let (mark, args) = begin(self);
        let own = if let Role::Define(name) | Role::Macro(name) = role { Some(name) } else { None };
        self.shared.start_procedure(own, &args, span);
        names.iter().zip(args).for_each(|(&name, arg)| self.bind(name, arg));
        self.send(body, &mut Destination::Return)?;
        self.shared.leave(mark);
        self.shared.cps.end(funs[1]);

        self.shared.cps.bind(&funs);
        let value = itself(self);
        Ok(if let Role::Define(name) | Role::Macro(name) = role {
            self.definition(name, value)
        } else {
            value
        })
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
    fn or_outer(&mut self, argument: Atom, name: Symbol, span: Span) -> Limited<Atom> {
        let mut meaning = Destination::join();
        let (missing, given) = self.shared.cps.branch(Test::Same, argument, Word::MISSING.into());
        self.shared.cps.resume(given);
        self.shared.cps.deliver(argument, &mut meaning);
        self.shared.cps.resume(missing);
        self.shared.budget.charge(8 * crate::cps::Builder::BYTES_PER_NODE)?;
        self.variable(name, span).map(|outer| self.shared.cps.deliver(outer, &mut meaning))?;
        Ok(self.shared.cps.arrive(meaning))
    }

    /// The value of a template under `depth` quasiquotes, or `None` if it is just its own text.
    fn template(&mut self, id: Id, depth: usize) -> Fallible<Option<Atom>> {
        let Some(items) = self.shared.tree.items(id) else { return Ok(None) };
        let inner = match classify(self.shared.tree, id) {
            Form::Unquote(operand) if depth == 1 => return self.value(operand).map(Some),
            Form::Unquote(_) => depth - 1,
            Form::Quasiquote(_) => depth + 1,
            _ => depth,
        };
        let part =
            |&item: &Id| Lowering::descend(self.shared.budget, || self.template(item, inner));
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
        operator: Id,
        operands: Id,
        span: Span,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let name = self.shared.tree.symbol(operator);
        let local = name.map_or(Ok(None), |name| self.shared.local(name))?;
        let global = name.filter(|_| local.is_none()).and_then(|name| self.shared.global(name));
        let objects = self.shared.machine.objects();
        match (local, global) {
            (Some(Local::Own { value, worker, arity }), _) => {
                let args = self.values(operands)?;
                self.call_known(
                    if args.len() == arity { Ok(worker) } else { Err(value) },
                    &args,
                    span,
                    destination,
                );
            }
            (_, Some(closure)) if closure.is(Tag::Closure) => {
                let (arity, callee) =
                    (objects.header(closure).arity(), self.shared.constant(closure));
                let args = self.values(operands)?;
                self.call_known(
                    if args.len().min(MAX_ARITY) == arity { Ok(callee) } else { Err(callee) },
                    &args,
                    span,
                    destination,
                );
            }
            (_, Some(word)) if let Some(primitive) = Primitive::of(word) => {
                let args = self.values(operands)?;
                self.primitive(primitive, &args, span, destination);
            }
            (_, Some(word)) if objects.kind(word) == Some(MACRO) => {
                match self.expand_ahead(word, operands, span)? {
                    Some(expansion) => self.send(expansion, destination)?,
                    None => self.value(operator).and_then(|callee| {
                        self.expand_later(callee, operands, span, destination)
                    })?,
                }
            }
            _ => self.unknown_application(operator, operands, span, destination)?,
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
        operator: Id,
        operands: Id,
        span: Span,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let callee = self.value(operator)?;
        let (procedure, other) =
            self.shared.is_any(callee, &[Class::Tag(Tag::Closure), Class::Builtin]);
        self.shared.cps.resume(procedure);
        let args = self.values(operands)?;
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
        self.expand_later(callee, operands, span, destination)
    }

    #[inline(never)]
    fn expand_ahead(&mut self, the_macro: Word, operands: Id, span: Span) -> Fallible<Option<Id>> {
        if self.shared.tree.size() >= self.largest_tree {
            return Ok(None);
        }
        let operands = self.shared.quote(operands)?;
        let Lowering { machine, host, budget, tree, .. } = &mut *self.shared;
        let closure = machine.objects().field(the_macro, 1);
        let args = fitted(&machine.heap, closure, operands);
        let expansion = budget.within_steps(STEPS_AHEAD, || {
            let result = machine.run(closure, &args, *host, budget)?;
            Fallible::Ok(tree.unquote(Dialect::Mp5, machine.objects(), result, span, budget)?)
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
        the_macro: Atom,
        operands: Id,
        span: Span,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let site = self.shared.quote(operands).and_then(|operands| self.shared.site(operands))?;
        let closure = self.shared.cps.field(the_macro, 1);
        self.shared.await_operand();
        let form = self.shared.cps.call(Callee::Host(EXPAND), &[site, closure], span);
        self.shared.resume(form);
        self.evaluate(site, closure, form, span, destination);
        Ok(())
    }

    fn evaluate(
        &mut self,
        site: Atom,
        key: Atom,
        form: Atom,
        span: Span,
        destination: &mut Destination,
    ) {
        let args = [site, key, form, self.shared.environment()];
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
        let truth = |paths, cps: &mut crate::cps::Builder| cps.select(paths, Word::TRUE, Word::NIL);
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
