//! The reference evaluator: one arm for each rule of `spec/simpl.md`, and no cleverness.
//!
//! It is the oracle that the machine is tested against, and the source of `explain eval`. So it has
//! values, arithmetic and printing of its own.

mod calls;
mod coverage;
mod display;
mod print;
mod state;
mod tracer;

use num_bigint::BigInt;

use super::analysis::{Analysis, Names, Target};
use super::builtin::Builtin;
use super::failure::{Failure, went_wrong};
use super::syntax::{
    Arithmetic, Arm, Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Pattern, UnaryOp,
};
use crate::diagnostic::Fallible;
use crate::explain::{Derivation, StepId};
use crate::language::{Options, unsupported};
use crate::limits::decimal::checked_size;
use crate::limits::{Budget, Length};
use crate::text::Span;
pub use coverage::Coverage;
pub use print::Form;
use state::Env;
pub use state::{State, Suspension, Val, Value};
pub use tracer::Tracer;

/// The places where evaluation by need waits, and strict evaluation does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Binding,
    Argument,
    /// Of a pair, a list or a stream.
    Part,
}

impl Operand {
    pub const ALL: &[Self] = &[Self::Binding, Self::Argument, Self::Part];
}

pub struct Evaluator<'a> {
    ast: &'a Ast<'a>,
    names: &'a Names,
    options: &'a Options,
    budget: &'a Budget,
    /// Takes the lines that `print` writes.
    output: &'a mut dyn FnMut(String) -> Fallible<()>,
    pub state: State,
    pub delayed: &'static [Operand],
    pub derivation: Option<Derivation>,
    pub coverage: Option<Coverage>,
    pub tracer: Option<Tracer>,
    /// The step being derived, if it is recorded.
    step: Option<StepId>,
}

impl<'a> Evaluator<'a> {
    pub fn new(analysis: &'a Analysis, output: &'a mut dyn FnMut(String) -> Fallible<()>) -> Self {
        let Analysis { ast, names, inputs, .. } = analysis;
        let (options, budget, state) = (inputs.options, inputs.budget, State::default());
        Self {
            ast,
            names,
            options,
            budget,
            output,
            state,
            delayed: if options.is_lazy() { Operand::ALL } else { &[] },
            derivation: None,
            coverage: None,
            tracer: None,
            step: None,
        }
    }

    pub fn program(&mut self) -> Fallible<Val> {
        let value = self.eval(Env::EMPTY, self.ast.root)?;
        self.force_deeply(value, self.ast.span(self.ast.root)).map(|()| value)
    }

    fn eval(&mut self, env: Env, id: ExprId) -> Fallible<Val> {
        let (budget, span) = (self.budget, self.ast.span(id));
        budget
            .take_steps(1)
            .and_then(|()| budget.charge(State::BYTES_PER_STEP))
            .map_err(|error| error.or_at(span))?;
        let step = self
            .derivation
            .as_mut()
            .and_then(|derivation| derivation.enter("", span, self.ast.text));
        let opening = step.map(|step| self.open_judgement(step, env));
        let outer = std::mem::replace(&mut self.step, step);
        self.coverage.iter_mut().for_each(Coverage::enter);
        let value = budget.nested(|| self.derive(env, id))?;
        self.coverage.iter_mut().for_each(Coverage::leave);
        self.step = outer;
        if let (Some(step), Some(opening)) = (step, opening) {
            self.close_judgement(step, opening, value);
        }
        self.derivation.iter_mut().for_each(Derivation::conclude);
        Ok(value)
    }

    /// Names the rule in use. Where rules differ only in a premise, it is named again once known.
    fn rule(&mut self, name: &'static str) -> &mut Self {
        if let (Some(derivation), Some(step)) = (&mut self.derivation, self.step) {
            derivation.set_rule(step, name);
        }
        if let Some(coverage) = &mut self.coverage {
            coverage.rules.insert(name);
        }
        self
    }

    fn make(&mut self, value: Value) -> Fallible<Val> {
        Ok(self.state.add(value))
    }

    fn derive(&mut self, env: Env, id: ExprId) -> Fallible<Val> {
        let span = self.ast.span(id);
        match self.ast[id] {
            Expr::Integer(integer) => self.rule("E-INT").make(Value::Integer(integer.into())),
            Expr::Boolean(true) => self.rule("E-TRUE").make(Value::Boolean(true)),
            Expr::Boolean(false) => self.rule("E-FALSE").make(Value::Boolean(false)),
            Expr::Nil => self.rule("E-NIL").make(Value::Nil),
            Expr::Unit => self.rule("E-UNIT").make(Value::Unit),
            Expr::Name(_) => self.name(env, id, span),
            Expr::Error(_) | Expr::Hole => went_wrong(),
            Expr::Group(inner) => self.rule("E-GROUP").eval(env, inner),
            Expr::Fn(param, body) => self.rule("E-FN").make(Value::Closure(env, param, body)),
            Expr::Rec(own, body)
                if matches!(self.ast.bare(body), Expr::Binary(BinaryOp::Stream, ..)) =>
            {
                let env = self.rule("E-RECSTREAM").bind_group(env, &[(own, body)])?;
                let stream = self.lookup(env, own);
                self.force(stream, span)
            }
            Expr::Rec(own, body) => {
                let recursion = self.state.add(Value::Recursion(env, id));
                let env = self.state.extend(env, own, recursion);
                self.rule("E-REC").eval(env, body)
            }
            Expr::Pair(first, second) => {
                let pair = Value::Pair(
                    self.rule("E-PAIR").operand(Operand::Part, env, first)?,
                    self.operand(Operand::Part, env, second)?,
                );
                self.make(pair)
            }
            Expr::Unary(op, operand) => self.unary(env, op, operand),
            Expr::Binary(op, left, right, _) => self.binary(env, op, left, right, span),
            Expr::Apply(function, argument) => {
                let (function, argument) = (
                    self.rule("E-APP").eval(env, function)?,
                    self.operand(Operand::Argument, env, argument)?,
                );
                match self.state[function] {
                    Value::Closure(.., body) if self.tracer.is_some() => {
                        self.traced(id, body, function, argument)
                    }
                    _ => self.apply(function, argument, span),
                }
            }
            Expr::Let(Declaration::Plain([(binder, value)]), body) => {
                let value = self.rule("E-LET").operand(Operand::Binding, env, value)?;
                let env = self.state.extend(env, binder, value);
                self.eval(env, body)
            }
            Expr::Let(Declaration::Recursive(ref bindings), body) => {
                let env = self.rule("E-LETREC").bind_group(env, bindings)?;
                self.eval(env, body)
            }
            Expr::If(condition, yes, no) => match self.rule("E-COND").boolean(env, condition)? {
                true => self.rule("E-COND1").eval(env, yes),
                false => self.rule("E-COND2").eval(env, no),
            },
            Expr::While(condition, body) => match self.rule("E-LOOP").boolean(env, condition)? {
                true => self.rule("E-LOOP1").eval(env, body).and_then(|_| self.eval(env, id)),
                false => self.rule("E-LOOP2").make(Value::Unit),
            },
            Expr::Case(subject, ref arms) => self.case(env, subject, arms),
        }
    }

    fn lookup(&self, env: Env, binder: Binder) -> Val {
        self.state
            .bindings(env)
            .find(|&(bound, _)| bound == binder)
            .unwrap_or_else(|| went_wrong())
            .1
    }

    fn name(&mut self, env: Env, id: ExprId, span: Span) -> Fallible<Val> {
        let value = match self.names.target(id) {
            Target::Local(binder) => self.lookup(env, binder),
            Target::Builtin(builtin) => self.state.add(Value::Builtin(builtin)),
            Target::Global(_) | Target::Unbound => {
                let name = self.ast.text.at(span);
                return Err(unsupported(format!(
                    "the reference evaluator cannot see `{name}` of an earlier entry"
                )));
            }
        };
        match self.state[value] {
            Value::Recursion(env, recursion) => self.rule("E-NAME1").eval(env, recursion),
            _ => self.rule("E-NAME2").force(value, span),
        }
    }

    fn unary(&mut self, env: Env, op: UnaryOp, operand: ExprId) -> Fallible<Val> {
        match op {
            UnaryOp::Negate => {
                let negated = -self.rule("E-NEG").integer(env, operand)?;
                self.make_integer(negated)
            }
            UnaryOp::Not => {
                let value = self.rule("E-NOT").boolean(env, operand)?;
                self.rule(if value { "E-NOT1" } else { "E-NOT2" }).make(Value::Boolean(!value))
            }
            UnaryOp::Ref => {
                let location = self.state.memory.len();
                self.state.memory.push(None);
                self.coverage.iter_mut().for_each(|coverage| coverage.cells += 1);
                self.state.memory[location] = Some(self.rule("E-REF").eval(env, operand)?);
                self.make(Value::Reference(location))
            }
            UnaryOp::Deref => {
                let reference = self.rule("E-DEREF").eval(env, operand)?;
                Ok(self.state.content(reference))
            }
            UnaryOp::Lazy => {
                let delayed = self.delay(env, operand);
                self.rule("E-LAZY").make(Value::Lazy(delayed))
            }
        }
    }

    fn binary(
        &mut self,
        env: Env,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> Fallible<Val> {
        type Relation = fn(&BigInt, &BigInt) -> bool;
        let (rules, holds): (_, Relation) = match op {
            BinaryOp::Less => (["E-LESS", "E-LESS1", "E-LESS2"], BigInt::lt),
            BinaryOp::LessEq => (["E-LESSEQ", "E-LESSEQ1", "E-LESSEQ2"], BigInt::le),
            BinaryOp::Greater => (["E-GREATER", "E-GREATER1", "E-GREATER2"], BigInt::gt),
            BinaryOp::GreaterEq => (["E-GREATEREQ", "E-GREATEREQ1", "E-GREATEREQ2"], BigInt::ge),
            BinaryOp::Equal | BinaryOp::NotEqual => {
                let rules = if op == BinaryOp::Equal {
                    ["E-EQ", "E-EQ1", "E-EQ2"]
                } else {
                    ["E-NEQ", "E-NEQ1", "E-NEQ2"]
                };
                let (a, b) = (self.rule(rules[0]).eval(env, left)?, self.eval(env, right)?);
                let holds = self.equal(a, b, span)? == (op == BinaryOp::Equal);
                return self.rule(rules[if holds { 1 } else { 2 }]).make(Value::Boolean(holds));
            }
            BinaryOp::Arithmetic(operation) => {
                self.rule(["E-ADD", "E-SUB", "E-MUL", "E-DIV", "E-MOD"][operation as usize]);
                let (a, b) = (self.integer(env, left)?, self.integer(env, right)?);
                return self.arithmetic(operation, a, b, span);
            }
            BinaryOp::AndAlso => {
                return match self.rule("E-ANDALSO").boolean(env, left)? {
                    true => self.rule("E-ANDALSO1").eval(env, right),
                    false => self.rule("E-ANDALSO2").make(Value::Boolean(false)),
                };
            }
            BinaryOp::OrElse => {
                return match self.rule("E-ORELSE").boolean(env, left)? {
                    true => self.rule("E-ORELSE1").make(Value::Boolean(true)),
                    false => self.rule("E-ORELSE2").eval(env, right),
                };
            }
            BinaryOp::Sequence => {
                return self.rule("E-SEQ").eval(env, left).and_then(|_| self.eval(env, right));
            }
            BinaryOp::Assign => {
                let (reference, content) =
                    (self.rule("E-ASSIGN").eval(env, left)?, self.eval(env, right)?);
                self.state.assign(reference, content);
                return self.make(Value::Unit);
            }
            BinaryOp::Cons => {
                let list = Value::Cons(
                    self.rule("E-CONS").operand(Operand::Part, env, left)?,
                    self.operand(Operand::Part, env, right)?,
                );
                return self.make(list);
            }
            BinaryOp::Stream => {
                let stream = Value::Stream(
                    self.rule("E-STREAM").operand(Operand::Part, env, left)?,
                    self.delay(env, right),
                );
                return self.make(stream);
            }
        };
        let holds = holds(&self.rule(rules[0]).integer(env, left)?, &self.integer(env, right)?);
        self.rule(rules[if holds { 1 } else { 2 }]).make(Value::Boolean(holds))
    }

    fn case(&mut self, env: Env, subject: ExprId, arms: &[Arm; 2]) -> Fallible<Val> {
        let subject = self.rule("E-CASE").eval(env, subject)?;
        for arm in arms {
            let (rule, bindings): (_, &[_]) = match (arm.pattern, &self.state[subject]) {
                (Pattern::Nil, Value::Nil) => ("E-CASENIL", &[]),
                (Pattern::Cons(h, t), &Value::Cons(head, tail)) => {
                    ("E-CASECONS", &[(h, head), (t, tail)])
                }
                (Pattern::Left(x), &Value::Left(content)) => ("E-CASEINL", &[(x, content)]),
                (Pattern::Right(x), &Value::Right(content)) => ("E-CASEINR", &[(x, content)]),
                _ => continue,
            };
            let env = bindings
                .iter()
                .fold(env, |env, (binder, value)| self.state.extend(env, *binder, *value));
            return self.rule(rule).eval(env, arm.body);
        }
        went_wrong()
    }

    fn bind_group(&mut self, outer: Env, bindings: &[(Binder, ExprId)]) -> Fallible<Env> {
        let members: Vec<_> = bindings.iter().map(|_| self.state.add(Value::Unit)).collect();
        let named = bindings.iter().zip(&members);
        let env = named
            .clone()
            .fold(outer, |env, ((binder, _), &member)| self.state.extend(env, *binder, member));
        for (&(_, value), &member) in named.clone() {
            self.state[member] = Value::Delayed(Suspension::Pending(env, value));
        }
        for ((binder, _), &member) in named.filter(|_| !self.options.is_lazy()).collect::<Vec<_>>()
        {
            self.force(member, self.ast.place_of(*binder))?;
        }
        Ok(env)
    }

    fn apply(&mut self, function: Val, argument: Val, span: Span) -> Fallible<Val> {
        let builtin = match self.state[function] {
            Value::Closure(env, param, body) => {
                let env = self.state.extend(env, param, argument);
                return self.eval(env, body);
            }
            Value::Builtin(Builtin::Inl) => return self.make(Value::Left(argument)),
            Value::Builtin(Builtin::Inr) => return self.make(Value::Right(argument)),
            Value::Builtin(Builtin::Stake) => return self.make(Value::Taking(argument)),
            Value::Taking(count) => return self.stake(count, argument, span),
            Value::Builtin(builtin) => builtin,
            _ => went_wrong(),
        };
        let argument = self.force(argument, span)?;
        match (builtin, self.state[argument].clone()) {
            (Builtin::Fst, Value::Pair(part, _))
            | (Builtin::Snd, Value::Pair(_, part))
            | (Builtin::Hd, Value::Cons(part, _))
            | (Builtin::Tl, Value::Cons(_, part))
            | (Builtin::Shd, Value::Stream(part, _))
            | (Builtin::Stl, Value::Stream(_, part))
            | (Builtin::Force, Value::Lazy(part)) => self.force(part, span),
            (Builtin::Hd, _) => Err(Failure::NoHead.at(span)),
            (Builtin::Tl, _) => Err(Failure::NoTail.at(span)),
            (Builtin::IsZero, Value::Integer(n)) => self.make(Value::Boolean(n == BigInt::ZERO)),
            (Builtin::Pred, Value::Integer(n)) => self.make_integer(n - 1),
            (Builtin::Succ, Value::Integer(n)) => self.make_integer(n + 1),
            (Builtin::Print, _) => {
                self.force_deeply(argument, span)?;
                (self.output)(self.state.print(
                    argument,
                    Form::Readable,
                    Length::Whole,
                    self.budget,
                )?)?;
                self.make(Value::Unit)
            }
            _ => went_wrong(),
        }
    }

    fn stake(&mut self, count: Val, mut stream: Val, span: Span) -> Fallible<Val> {
        let count = self.force(count, span)?;
        let Value::Integer(count) = self.state[count].clone() else { went_wrong() };
        let mut items = Vec::new();
        while BigInt::from(items.len()) < count {
            self.budget.take_steps(1)?;
            self.budget.charge(State::BYTES_PER_STEP)?;
            let forced = self.force(stream, span)?;
            let Value::Stream(head, tail) = self.state[forced] else { went_wrong() };
            items.push(head);
            stream = tail;
        }
        let nil = self.state.add(Value::Nil);
        Ok(items.into_iter().rev().fold(nil, |tail, head| self.state.add(Value::Cons(head, tail))))
    }

    fn boolean(&mut self, env: Env, id: ExprId) -> Fallible<bool> {
        let value = self.eval(env, id)?;
        if let Value::Boolean(boolean) = self.state[value] { Ok(boolean) } else { went_wrong() }
    }

    fn integer(&mut self, env: Env, id: ExprId) -> Fallible<BigInt> {
        let value = self.eval(env, id)?;
        if let Value::Integer(integer) = &self.state[value] {
            Ok(integer.clone())
        } else {
            went_wrong()
        }
    }

    fn arithmetic(
        &mut self,
        operation: Arithmetic,
        a: BigInt,
        b: BigInt,
        span: Span,
    ) -> Fallible<Val> {
        self.budget.poll()?;
        self.make_integer(match operation {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            _ if b == BigInt::ZERO => return Err(Failure::DivisionByZero.at(span)),
            Arithmetic::Divide => a / b,
            Arithmetic::Remainder => a % b,
        })
    }

    fn make_integer(&mut self, mut integer: BigInt) -> Fallible<Val> {
        self.coverage.iter_mut().for_each(|coverage| coverage.compute(&integer));
        if self.options.int32 {
            integer =
                i64::try_from(integer).map_or_else(|_| went_wrong(), |exact| (exact as i32).into());
        }
        self.budget.charge(integer.bits() as usize / 8)?;
        self.make(Value::Integer(checked_size(integer)?))
    }

    fn equal(&mut self, a: Val, b: Val, span: Span) -> Fallible<bool> {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            self.budget.take_steps(1)?;
            let (a, b) = (self.force(a, span)?, self.force(b, span)?);
            match (&self.state[a], &self.state[b]) {
                (Value::Integer(a), Value::Integer(b)) if a == b => {}
                (Value::Boolean(a), Value::Boolean(b)) if a == b => {}
                (Value::Reference(a), Value::Reference(b)) if a == b => {}
                (Value::Nil, Value::Nil) => {}
                (&Value::Cons(a1, a2), &Value::Cons(b1, b2))
                | (&Value::Pair(a1, a2), &Value::Pair(b1, b2)) => {
                    pending.extend([(a2, b2), (a1, b1)]);
                }
                (&Value::Left(a), &Value::Left(b)) | (&Value::Right(a), &Value::Right(b)) => {
                    pending.push((a, b))
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn operand(&mut self, place: Operand, env: Env, id: ExprId) -> Fallible<Val> {
        if self.delayed.contains(&place) { Ok(self.delay(env, id)) } else { self.eval(env, id) }
    }

    fn delay(&mut self, env: Env, id: ExprId) -> Val {
        self.state.add(Value::Delayed(Suspension::Pending(env, id)))
    }

    fn force(&mut self, value: Val, span: Span) -> Fallible<Val> {
        match self.state[value] {
            Value::Delayed(Suspension::Pending(env, id)) => {
                self.state[value] = Value::Delayed(Suspension::Running);
                let result = self.eval(env, id)?;
                self.state[value] = Value::Delayed(Suspension::Done(result));
                Ok(result)
            }
            Value::Delayed(Suspension::Running) => Err(Failure::NeedsItself.at(span)),
            Value::Delayed(Suspension::Done(result)) => Ok(result),
            _ => Ok(value),
        }
    }

    /// Forcing may assign to a reference that was already passed, so it repeats until it is idle.
    fn force_deeply(&mut self, whole: Val, span: Span) -> Fallible<()> {
        let mut pending = Vec::from_iter((!self.delayed.is_empty()).then_some(whole));
        let mut has_forced = false;
        while let Some(value) = pending.pop() {
            self.budget.take_steps(1)?;
            has_forced |= matches!(self.state[value], Value::Delayed(Suspension::Pending(..)));
            let value = self.force(value, span)?;
            pending.extend(self.state.parts(value).into_iter().rev());
            if pending.is_empty() && std::mem::take(&mut has_forced) {
                pending.push(whole);
            }
        }
        Ok(())
    }
}
