//! The CPS transform of SimPL.
//!
//! An expression is lowered for its value, for a test, or into a destination. Each way knows its
//! continuation as it goes, so there are no administrative redexes, and a tail call is one by
//! construction.

mod library;
mod probes;
mod recursive;
mod sites;

use super::analysis::{Analysis, Names, Target};
use super::builtin::Builtin;
use super::globals::Globals;
use super::runtime::{LAZY, LEFT, STREAM};
use super::syntax::{
    self, Arm, Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Map, Pattern, UnaryOp,
};
use crate::cps::{
    Atom, Builder, Callee, Class, Destination, Edges, FunId, Naming, Operands, Prim, Program, Test,
};
use crate::language::Options;
use crate::limits::{Budget, Limited};
use crate::machine::{Arithmetic, Kind, Machine, ThunkState, Word};
use crate::runaway::Probes;
use crate::text::Span;
use sites::Sites;

/// The program returns the phrase's value, or the list of the values that it declares.
pub fn lower(
    analysis: &Analysis,
    machine: &Machine,
    naming: Naming,
    probes: Option<&Probes>,
) -> Limited<Program> {
    let Analysis { ast, names, inputs, .. } = analysis;
    let (cps, _) = Builder::new(Operands::WellTyped, naming, 0);
    let mut lowering = Lowering {
        ast,
        names,
        globals: inputs.globals,
        machine,
        options: inputs.options,
        budget: inputs.budget,
        cps,
        meanings: ast.per_binder(Meaning::Value(Atom::UNIT)),
        library: Library::default(),
        sites: probes.map(|probes| Sites::of(ast, probes)),
    };
    lowering.define_library()?;
    match ast.declared() {
        None if inputs.options.is_lazy() => {
            let value = lowering.value(ast.root)?;
            lowering.force_deeply(value, ast.span(ast.root));
            lowering.cps.give(value);
        }
        None => lowering.send(ast.root, &mut Destination::Return)?,
        Some(declaration) => {
            lowering.declare(declaration)?;
            let mut values = Atom::NIL;
            for &(binder, _) in declaration.bindings().iter().rev() {
                let value = lowering.delayed(lowering.meanings[binder]);
                values = lowering.cps.prim(Prim::Cons, &[value, values], Span::NONE);
            }
            lowering.cps.give(values);
        }
    }
    Ok(lowering.cps.finish())
}

struct Lowering<'a> {
    ast: &'a Ast<'a>,
    names: &'a Names,
    globals: &'a Globals,
    machine: &'a Machine,
    options: &'a Options,
    budget: &'a Budget,
    cps: Builder,
    meanings: Map<Binder, Meaning>,
    library: Library,
    sites: Option<Sites<'a>>,
}

/// Recursive helpers, defined at the start of a program that may need them.
#[derive(Default)]
struct Library {
    stake: Option<Atom>,
    force_deeply: Option<Atom>,
    equal: Option<Atom>,
}

#[derive(Clone, Copy)]
enum Meaning {
    Value(Atom),
    /// A value, or a thunk for one.
    Delayed(Atom),
    /// A function of no arguments, to be called at each use: rule E-NAME1.
    Repeated(Atom),
}

/// What one side of a choice gives.
enum Outcome {
    Evaluate(ExprId),
    Constant(Word),
}

impl Lowering<'_> {
    fn descend<T>(&mut self, lower: impl FnOnce(&mut Self) -> Limited<T>) -> Limited<T> {
        self.budget.charge(Builder::BYTES_PER_NODE)?;
        self.budget.nested(|| lower(self))
    }

    fn value(&mut self, id: ExprId) -> Limited<Atom> {
        let id = self.ast.ungrouped(id);
        let span = self.ast.span(id);
        self.descend(|this| match this.ast[id] {
            Expr::Integer(integer) => Ok(Atom::int(integer.into())),
            Expr::Boolean(boolean) => Ok(Word::bool(boolean).into()),
            Expr::Nil => Ok(Atom::NIL),
            Expr::Unit => Ok(Atom::UNIT),
            Expr::Name(_) => this.meaning(id).map(|meaning| this.read(meaning, span)),
            Expr::Error(_) | Expr::Hole => unreachable!("only a correct program is lowered"),
            Expr::Fn(param, body) => this.function(|this, fun| this.define_fn(fun, param, body)),
            Expr::Rec(own, body) => this.recursion(own, body, span),
            Expr::Pair(first, second) => this.construct(Prim::Pair, first, second),
            Expr::Binary(BinaryOp::Cons, head, tail, _) => this.construct(Prim::Cons, head, tail),
            Expr::Binary(BinaryOp::Stream, head, tail, _) => this.stream(head, tail),
            Expr::Binary(BinaryOp::Arithmetic(operation), left, right, _) => {
                let operands = [this.value(left)?, this.value(right)?];
                Ok(this.arithmetic(on_machine(operation), operands, span))
            }
            Expr::Binary(BinaryOp::Assign, cell, content, _) => this.assign(cell, content),
            Expr::Binary(BinaryOp::Sequence, first, second, _) => {
                this.value(first).and_then(|_| this.value(second))
            }
            Expr::Unary(op, operand) => this.unary(op, operand, span),
            Expr::While(condition, body) => this.while_loop(condition, body, span),
            _ => this.joined(id),
        })
    }

    #[inline(never)]
    fn joined(&mut self, id: ExprId) -> Limited<Atom> {
        let mut destination = Destination::join();
        self.send(id, &mut destination)?;
        Ok(self.cps.arrive(destination))
    }

    fn send(&mut self, id: ExprId, destination: &mut Destination) -> Limited<()> {
        use BinaryOp::*;
        use Outcome::{Constant, Evaluate};
        let id = self.ast.ungrouped(id);
        self.budget.nested(|| match self.ast[id] {
            Expr::Apply(function, argument) => {
                self.apply(function, argument, self.ast.span(id), destination)
            }
            Expr::Let(ref declaration, body) => {
                self.declare(declaration)?;
                self.send(body, destination)
            }
            Expr::Binary(Sequence, first, second, _) => {
                self.value(first).and_then(|_| self.send(second, destination))
            }
            Expr::If(condition, yes, no) => {
                self.choose(condition, Evaluate(yes), Evaluate(no), destination)
            }
            Expr::Binary(AndAlso, left, right, _) => {
                self.choose(left, Evaluate(right), Constant(Word::FALSE), destination)
            }
            Expr::Binary(OrElse, left, right, _) => {
                self.choose(left, Constant(Word::TRUE), Evaluate(right), destination)
            }
            Expr::Binary(Equal | NotEqual | Less | LessEq | Greater | GreaterEq, ..) => {
                self.choose(id, Constant(Word::TRUE), Constant(Word::FALSE), destination)
            }
            Expr::Case(subject, ref arms) => self.case(subject, arms, destination),
            Expr::Name(_)
                if let Target::Local(binder) = self.names.target(id)
                    && let Meaning::Repeated(body) = self.meanings[binder] =>
            {
                self.cps.call_into(Callee::Value(body), &[], self.ast.span(id), destination);
                Ok(())
            }
            Expr::Rec(own, body) if self.ast.is_repeated(body) => {
                let body = self.repeated(own, body)?;
                self.cps.call_into(Callee::Value(body), &[], self.ast.span(id), destination);
                Ok(())
            }
            _ => self.value(id).map(|value| self.cps.deliver(value, destination)),
        })
    }

    /// Gives the paths on which the expression is true, and those on which it is false.
    fn test(&mut self, id: ExprId) -> Limited<(Edges, Edges)> {
        let swapped = |(yes, no)| (no, yes);
        let id = self.ast.ungrouped(id);
        self.descend(|this| match this.ast[id] {
            Expr::Unary(UnaryOp::Not, operand) => this.test(operand).map(swapped),
            Expr::Binary(op @ (BinaryOp::AndAlso | BinaryOp::OrElse), left, right, _) => {
                let oriented = |paths| if op == BinaryOp::AndAlso { paths } else { swapped(paths) };
                let (undecided, decided) = oriented(this.test(left)?);
                this.cps.resume(undecided);
                let (yes, mut no) = oriented(this.test(right)?);
                no.extend(decided);
                Ok(oriented((yes, no)))
            }
            Expr::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right, _) => {
                let operands = [this.value(left)?, this.value(right)?];
                let paths = this.equal(operands, this.ast.span(id));
                Ok(if op == BinaryOp::Equal { paths } else { swapped(paths) })
            }
            Expr::Binary(
                op @ (BinaryOp::Less | BinaryOp::LessEq | BinaryOp::Greater | BinaryOp::GreaterEq),
                left,
                right,
                _,
            ) => {
                let (a, b) = (this.value(left)?, this.value(right)?);
                let (a, b) = if matches!(op, BinaryOp::Less | BinaryOp::GreaterEq) {
                    (a, b)
                } else {
                    (b, a)
                };
                let paths = this.cps.branch(Test::Less, a, b);
                Ok(if matches!(op, BinaryOp::Less | BinaryOp::Greater) {
                    paths
                } else {
                    swapped(paths)
                })
            }
            _ => this.value(id).map(|value| this.is_true(value)),
        })
    }

    fn is_true(&mut self, value: Atom) -> (Edges, Edges) {
        let (no, yes) = self.cps.branch(Test::Same, value, Word::FALSE.into());
        (yes, no)
    }

    #[inline(never)]
    fn choose(
        &mut self,
        condition: ExprId,
        yes: Outcome,
        no: Outcome,
        destination: &mut Destination,
    ) -> Limited<()> {
        let (when_true, when_false) = self.test(condition)?;
        for (paths, outcome) in [(when_true, yes), (when_false, no)] {
            self.cps.resume(paths);
            match outcome {
                Outcome::Evaluate(expr) => self.send(expr, destination)?,
                Outcome::Constant(constant) => self.cps.deliver(constant.into(), destination),
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn apply(
        &mut self,
        function: ExprId,
        argument: ExprId,
        span: Span,
        destination: &mut Destination,
    ) -> Limited<()> {
        if let Target::Builtin(builtin) = self.names.target(self.ast.ungrouped(function)) {
            let is_delayed = matches!(builtin, Builtin::Inl | Builtin::Inr | Builtin::Stake);
            let argument = if is_delayed { self.operand(argument) } else { self.value(argument) }?;
            return self
                .apply_builtin(builtin, argument, span)
                .map(|result| self.cps.deliver(result, destination));
        }
        let (function, argument) = (self.value(function)?, self.operand(argument)?);
        self.cps.call_into(Callee::Value(function), &[argument], span, destination);
        Ok(())
    }

    #[inline(never)]
    fn meaning(&mut self, name: ExprId) -> Limited<Meaning> {
        let span = self.ast.span(name);
        Ok(match self.names.target(name) {
            Target::Local(binder) => self.meanings[binder],
            Target::Builtin(builtin) => Meaning::Value(self.builtin_value(builtin, span)?),
            Target::Global(global) => {
                let pin = self.globals.pin(global);
                let value = match self.machine.pinned(pin) {
                    word if word.is_pointer() => self.cps.prim(Prim::Constant(pin), &[], span),
                    word => word.into(),
                };
                self.bound(value)
            }
            Target::Unbound => unreachable!("only a correct program is lowered"),
        })
    }

    fn read(&mut self, meaning: Meaning, span: Span) -> Atom {
        match meaning {
            Meaning::Value(value) => value,
            Meaning::Delayed(thunk) => self.cps.prim(Prim::Force, &[thunk], span),
            Meaning::Repeated(body) => self.cps.call(Callee::Value(body), &[], span),
        }
    }

    /// A name's value or thunk, without evaluating anything.
    fn delayed(&mut self, meaning: Meaning) -> Atom {
        match meaning {
            Meaning::Value(value) | Meaning::Delayed(value) => value,
            Meaning::Repeated(body) => self.thunk_of(body),
        }
    }

    /// An argument, a bound expression or a part of a pair: what `--lazy` delays.
    fn operand(&mut self, id: ExprId) -> Limited<Atom> {
        if !self.options.is_lazy() {
            return self.value(id);
        }
        match *self.ast.bare(id) {
            Expr::Name(_) => {
                self.meaning(self.ast.ungrouped(id)).map(|meaning| self.delayed(meaning))
            }
            Expr::Integer(_)
            | Expr::Boolean(_)
            | Expr::Nil
            | Expr::Unit
            | Expr::Fn(..)
            | Expr::Pair(..) => self.value(id),
            Expr::Binary(BinaryOp::Cons, ..) => self.value(id),
            Expr::Rec(_, body) if matches!(self.ast.bare(body), Expr::Fn(..)) => self.value(id),
            _ => self.thunk(id),
        }
    }

    /// The meaning of a name for what `operand` gave.
    fn bound(&self, operand: Atom) -> Meaning {
        if self.options.is_lazy() { Meaning::Delayed(operand) } else { Meaning::Value(operand) }
    }

    /// The value of what `operand` gave.
    fn needed(&mut self, operand: Atom, span: Span) -> Atom {
        if self.options.is_lazy() { self.cps.prim(Prim::Force, &[operand], span) } else { operand }
    }

    fn bind(&mut self, binder: Binder, operand: Atom) {
        self.cps.name(operand, self.ast.spelling_of(binder));
        self.meanings[binder] = self.bound(operand);
    }

    #[inline(never)]
    fn declare(&mut self, declaration: &Declaration) -> Limited<()> {
        match declaration {
            &Declaration::Plain([(binder, value)]) => {
                self.operand(value).map(|value| self.bind(binder, value))
            }
            Declaration::Recursive(bindings) => self.declare_group(bindings),
        }
    }

    /// Declares a function, has `define` give it a body, and binds it here.
    fn function(&mut self, define: impl FnOnce(&mut Self, FunId) -> Limited<()>) -> Limited<Atom> {
        let fun = self.cps.declare("");
        define(self, fun)?;
        self.cps.bind(&[fun]);
        Ok(self.cps.value_of(fun))
    }

    #[inline(never)]
    fn define_fn(&mut self, fun: FunId, param: Binder, body: ExprId) -> Limited<()> {
        let argument = self.cps.begin(1)[0];
        self.bind(param, argument);
        self.probe_call(body);
        self.send(body, &mut Destination::Return)?;
        self.cps.end(fun);
        Ok(())
    }

    fn define_suspended(&mut self, fun: FunId, body: ExprId) -> Limited<()> {
        self.cps.begin(0);
        self.probe_call(body);
        self.send(body, &mut Destination::Return).map(|()| self.cps.end(fun))
    }

    #[inline(never)]
    fn thunk(&mut self, body: ExprId) -> Limited<Atom> {
        self.function(|this, fun| this.define_suspended(fun, body))
            .map(|closure| self.thunk_of(closure))
    }

    fn thunk_of(&mut self, closure: Atom) -> Atom {
        self.cps.prim(
            Prim::Record(Kind::THUNK),
            &[ThunkState::Pending.word().into(), closure],
            Span::NONE,
        )
    }

    #[inline(never)]
    fn construct(&mut self, prim: Prim, first: ExprId, second: ExprId) -> Limited<Atom> {
        let parts = [self.operand(first)?, self.operand(second)?];
        Ok(self.cps.prim(prim, &parts, self.ast.span(first).to(self.ast.span(second))))
    }

    #[inline(never)]
    fn stream(&mut self, head: ExprId, tail: ExprId) -> Limited<Atom> {
        let parts = [self.operand(head)?, self.thunk(tail)?];
        Ok(self.cps.prim(Prim::Record(STREAM), &parts, Span::NONE))
    }

    #[inline(never)]
    fn assign(&mut self, cell: ExprId, content: ExprId) -> Limited<Atom> {
        let operands = [self.value(cell)?, self.value(content)?];
        self.cps.prim(Prim::Store(0), &operands, Span::NONE);
        Ok(Atom::UNIT)
    }

    #[inline(never)]
    fn arithmetic(&mut self, operation: Arithmetic, operands: [Atom; 2], span: Span) -> Atom {
        let exact = self.cps.prim(Prim::Arithmetic(operation), &operands, span);
        let can_overflow = self.options.int32 && operation != Arithmetic::Remainder;
        if can_overflow { self.cps.prim(Prim::Wrap32, &[exact], span) } else { exact }
    }

    #[inline(never)]
    fn unary(&mut self, op: UnaryOp, operand: ExprId, span: Span) -> Limited<Atom> {
        let mut simple =
            |prim| self.value(operand).map(|value| self.cps.prim(prim, &[value], span));
        match op {
            UnaryOp::Deref => simple(Prim::Load(0)),
            UnaryOp::Ref => simple(Prim::Cell),
            UnaryOp::Negate => self
                .value(operand)
                .map(|value| self.arithmetic(Arithmetic::Subtract, [Atom::int(0), value], span)),
            UnaryOp::Not => {
                self.test(operand).map(|paths| self.cps.select(paths, Word::FALSE, Word::TRUE))
            }
            UnaryOp::Lazy => {
                self.thunk(operand).map(|thunk| self.cps.prim(Prim::Record(LAZY), &[thunk], span))
            }
        }
    }

    #[inline(never)]
    fn while_loop(&mut self, condition: ExprId, body: ExprId, span: Span) -> Limited<Atom> {
        let header = self.cps.start_loop();
        let (again, done) = self.test(condition)?;
        self.cps.resume(again);
        self.probe_turn(condition, span)?;
        self.value(body)?;
        self.cps.repeat(header, &[], span);
        self.cps.resume(done);
        self.probe_exit(span);
        Ok(Atom::UNIT)
    }

    #[inline(never)]
    fn case(
        &mut self,
        subject: ExprId,
        arms: &[Arm; 2],
        destination: &mut Destination,
    ) -> Limited<()> {
        let subject = self.value(subject)?;
        let (yes, no) = match arms[0].pattern {
            Pattern::Nil | Pattern::Cons(..) => self.cps.branch(Test::Same, subject, Atom::NIL),
            Pattern::Left(_) | Pattern::Right(_) => self.cps.test(Class::Kind(LEFT), subject),
        };
        let paths = if matches!(arms[0].pattern, Pattern::Nil | Pattern::Left(_)) {
            [yes, no]
        } else {
            [no, yes]
        };
        for (arm, paths) in arms.iter().zip(paths) {
            self.cps.resume(paths);
            let fields: &[_] = match arm.pattern {
                Pattern::Nil => &[],
                Pattern::Cons(head, tail) => &[(head, 0), (tail, 1)],
                Pattern::Left(content) | Pattern::Right(content) => &[(content, 1)],
            };
            for &(binder, index) in fields {
                let part = self.cps.field(subject, index);
                self.bind(binder, part);
            }
            self.send(arm.body, destination)?;
        }
        Ok(())
    }
}

fn on_machine(operation: syntax::Arithmetic) -> Arithmetic {
    match operation {
        syntax::Arithmetic::Add => Arithmetic::Add,
        syntax::Arithmetic::Subtract => Arithmetic::Subtract,
        syntax::Arithmetic::Multiply => Arithmetic::Multiply,
        syntax::Arithmetic::Divide => Arithmetic::Divide,
        syntax::Arithmetic::Remainder => Arithmetic::Remainder,
    }
}
