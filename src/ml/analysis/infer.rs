//! Algorithm J, with one arm for each typing rule. An error is reported, and inference goes on.
//!
//! A type that the context demands is pushed into branches, bodies and parts, so that a conflict
//! is found at the smallest expression that has it.

use std::sync::Arc;

use super::constraints::Recorder;
use super::errors::{Conflict, Demand, unbound};
use super::mismatch::Why;
use super::names::Target;
use super::program::Resolved;
use super::trace::Trace;
use crate::diagnostic::{Problem, Sink};
use crate::language::Edition;
use crate::limits::{Budget, Limited};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{
    Arm, Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Map, Pattern, UnaryOp,
};
use crate::ml::types::{Clash, Con, Generalise, Generalised, Level, Marks, Scheme, Table, Ty};
use crate::text::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Report,
    /// To find the faults, but not put them into words.
    Count,
    /// To follow the specification's rules to the letter, and stop at the first that fails.
    Derive,
}

pub struct Typing {
    /// Of the whole text, as if a `let` bound it.
    pub result: Ty,
    pub types: Map<ExprId, Ty>,
    pub schemes: Map<Binder, Scheme>,
    /// The expression at each error, in the order of discovery.
    pub faults: Vec<ExprId>,
    pub errors: Sink,
    pub(super) trace: Trace,
}

pub struct Inference<'a> {
    program: Resolved<'a>,
    ast: &'a Ast<'a>,
    budget: &'a Budget,
    table: &'a mut Table,
    purpose: Purpose,
    typing: Typing,
    /// Inside an error node, the tree may not be what was meant.
    is_muted: bool,
    /// The latest use of a name whose type has weak variables, for a message about it.
    weak_use: Option<(Span, Scheme)>,
}

impl<'a> Inference<'a> {
    pub fn run(program: Resolved<'a>, table: &'a mut Table, purpose: Purpose) -> Limited<Typing> {
        Self::traced(program, table, purpose, Trace::default())
    }

    pub(super) fn traced(
        program: Resolved<'a>,
        table: &'a mut Table,
        purpose: Purpose,
        trace: Trace,
    ) -> Limited<Typing> {
        let (ast, budget) = (program.ast, program.inputs.budget);
        let typing = Typing {
            result: Ty::ERROR,
            types: ast.per_node(Ty::ERROR),
            schemes: ast.per_binder(Scheme { ty: Ty::ERROR, binder: Span::NONE, variables: None }),
            faults: Vec::new(),
            errors: Sink::default(),
            trace,
        };
        table.begin();
        let mut this =
            Self { program, ast, budget, table, purpose, typing, is_muted: false, weak_use: None };
        budget.scoped(|| match ast.declared() {
            Some(declaration) => this.declare(declaration),
            None => this.let_bound(ast.root, Span::NONE).map(|whole| this.typing.result = whole.ty),
        })?;
        Ok(this.typing)
    }

    fn infer(&mut self, id: ExprId) -> Limited<Ty> {
        self.visit(id, None)
    }

    fn check(&mut self, id: ExprId, ty: Ty, why: Why) -> Limited<()> {
        self.visit(id, Some(&Demand::of(ty, why))).map(drop)
    }

    /// Gives the demanded type if there is one, whether or not the expression has it.
    fn visit(&mut self, id: ExprId, demand: Option<&Demand>) -> Limited<Ty> {
        self.budget.charge(Table::BYTES_PER_NODE / 2)?;
        if self.purpose == Purpose::Derive {
            return self.derive(id, demand);
        }
        let inward = demand.filter(|demand| self.can_push(id, demand.ty));
        let ty = self.budget.nested(|| self.rule(id, inward))?;
        self.typing.types[id] = ty;
        match demand {
            Some(demand) if inward.is_none() => self.meet(id, ty, demand).map(|()| demand.ty),
            _ => Ok(ty),
        }
    }

    #[cold]
    fn derive(&mut self, id: ExprId, demand: Option<&Demand>) -> Limited<Ty> {
        if !self.typing.faults.is_empty() {
            return Ok(Ty::ERROR);
        }
        let step = self.typing.trace.enter(self.ast, id);
        self.note(|it| it.enter(id));
        let ty = self.budget.nested(|| self.rule(id, None))?;
        if self.typing.faults.is_empty() {
            self.typing.trace.conclude(step, ty);
        }
        self.note(|it| it.conclude(ty));
        demand.map_or(Ok(()), |demand| self.meet(id, ty, demand)).map(|()| ty)
    }

    /// Tells the record of constraints, if one is kept and nothing has failed.
    #[inline]
    fn note(&mut self, event: impl FnOnce(&mut Recorder)) {
        if let Some(constraints) = &mut self.typing.trace.constraints
            && self.typing.faults.is_empty()
        {
            event(&mut constraints.recorder(self.ast, self.table));
        }
    }

    /// Then no rule looks at what is solved already, so that each adds its usual equations.
    fn states_every_equation(&self) -> bool {
        self.typing.trace.constraints.is_some()
    }

    /// Whether `rule` hands a demand for this type on to the expression's parts.
    fn can_push(&mut self, id: ExprId, ty: Ty) -> bool {
        match self.ast[id] {
            Expr::Group(_) | Expr::Let(..) | Expr::Binary(BinaryOp::Sequence, ..) => true,
            Expr::If(..) | Expr::Case(..) => self.table.con(ty) != Con::Variable,
            Expr::Fn(..) => self.table.con(ty) == Con::Arrow,
            Expr::Pair(..) => self.table.con(ty) == Con::Pair,
            Expr::Binary(BinaryOp::Cons, ..) => self.table.con(ty) == Con::List,
            _ => false,
        }
    }

    fn rule(&mut self, id: ExprId, demand: Option<&Demand>) -> Limited<Ty> {
        match self.ast[id] {
            Expr::Integer(_) => Ok(Ty::INT),
            Expr::Boolean(_) => Ok(Ty::BOOL),
            Expr::Unit => Ok(Ty::UNIT),
            Expr::Nil => Ok(self.any(Con::List).0),
            Expr::Name(_) => self.name(id),
            Expr::Group(inner) => self.visit(inner, demand),
            Expr::Pair(first, second) => self.pair([first, second], demand),
            Expr::Unary(op, operand) => self.unary(op, operand, id),
            Expr::Binary(BinaryOp::Sequence, first, second, at) => {
                self.statement(first, Why::Sequence(at))?;
                self.visit(second, demand)
            }
            Expr::Binary(BinaryOp::Cons, head, tail, _) if let Some(demand) = demand => {
                self.part(head, demand, 0)?;
                self.visit(tail, Some(demand))
            }
            Expr::Binary(op, left, right, at) => self.binary(op, left, right, at),
            Expr::Apply(function, argument) => self.apply(function, argument),
            Expr::Fn(param, body) => self.abstraction(param, body, demand),
            Expr::Rec(own, body) => self.recursion(own, body),
            Expr::Let(ref declaration, body) => {
                self.declare(declaration)?;
                self.visit(body, demand)
            }
            Expr::If(condition, yes, no) => {
                self.check(condition, Ty::BOOL, Why::Condition)?;
                self.branches([yes, no], demand)
            }
            Expr::While(condition, body) => {
                self.check(condition, Ty::BOOL, Why::Condition)?;
                self.statement(body, Why::LoopBody).map(|()| Ty::UNIT)
            }
            Expr::Case(subject, ref arms) => self.case(subject, arms, demand),
            Expr::Error(ref parts) => self.damaged(parts),
            Expr::Hole => Ok(self.fresh()),
        }
    }

    /// Checks an expression against one part of a demanded type.
    #[inline(never)]
    fn part(&mut self, id: ExprId, demand: &Demand, index: usize) -> Limited<Ty> {
        let ty = self.table.look(demand.ty).1.parts()[index];
        self.visit(id, Some(&Demand { ty, ..*demand }))
    }

    #[inline(never)]
    fn meet(&mut self, id: ExprId, found: Ty, demand: &Demand) -> Limited<()> {
        let outcome = if self.states_every_equation() {
            self.equate([found, demand.ty])
        } else {
            self.table.unify(found, demand.ty, self.budget, &mut |_, _| ())
        };
        outcome.or_else(|clash| self.fault(id, found, demand, clash))
    }

    #[cold]
    fn equate(&mut self, sides: [Ty; 2]) -> Result<(), Clash> {
        let mut moves = Vec::new();
        self.note(|it| it.state(sides));
        let outcome = self
            .table
            .unify(sides[0], sides[1], self.budget, &mut |sides, it| moves.push((sides, it)));
        self.note(|it| it.solve(&moves, outcome.as_ref().err()));
        outcome
    }

    #[cold]
    fn fault(&mut self, id: ExprId, found: Ty, demand: &Demand, clash: Clash) -> Limited<()> {
        if let Clash::Limit(stop) = clash {
            return Err(stop.or_at(self.ast.span(id)));
        }
        if !self.is_muted {
            let conflict =
                Conflict { id, found, demand: *demand, clash, weak_use: self.weak_use.take() };
            self.report(id, |program, table| conflict.describe(program, table));
        }
        Ok(())
    }

    fn report(&mut self, id: ExprId, describe: impl FnOnce(Resolved, &mut Table) -> Problem) {
        self.typing.faults.push(id);
        if self.purpose == Purpose::Report {
            self.typing.errors.report(|| describe(self.program, self.table));
        }
    }

    #[cold]
    fn damaged(&mut self, parts: &[ExprId]) -> Limited<Ty> {
        let was_muted = std::mem::replace(&mut self.is_muted, true);
        parts.iter().try_for_each(|&part| self.infer(part).map(drop))?;
        self.is_muted = was_muted;
        Ok(Ty::ERROR)
    }

    fn fresh(&mut self) -> Ty {
        self.table.variable(Marks::default())
    }

    /// A list, reference, stream or lazy value of a new variable, and that variable.
    fn any(&mut self, con: Con) -> (Ty, Ty) {
        let content = self.fresh();
        (self.table.make(con, &[content]), content)
    }

    /// The type that a reference holds.
    fn content(&mut self, cell: ExprId, why: Why) -> Limited<Ty> {
        let ty = self.infer(cell)?;
        let node = self.table.look(ty).1;
        if node.con == Con::Ref && !self.states_every_equation() {
            return Ok(node.parts()[0]);
        }
        let (whole, content) = self.any(Con::Ref);
        self.meet(cell, ty, &Demand::of(whole, why)).map(|()| content)
    }

    fn constrain(&mut self, id: ExprId, ty: Ty, marks: Marks, why: Why) -> Limited<()> {
        if marks.equality {
            self.note(|it| it.state_equality(ty));
        }
        self.table.constrain(ty, None, marks, self.budget).or_else(|clash| {
            self.note(|it| it.refuse_equality(ty, &clash));
            self.fault(id, ty, &Demand::of(ty, why), clash)
        })
    }

    fn bind(&mut self, binder: Binder, ty: Ty) {
        self.note(|it| it.assume(binder, ty));
        self.typing.schemes[binder] =
            Scheme { ty, binder: self.ast.place_of(binder), variables: None };
    }

    #[inline(never)]
    fn name(&mut self, id: ExprId) -> Limited<Ty> {
        let scheme = match self.program.names.target(id) {
            Target::Local(binder) => &self.typing.schemes[binder],
            Target::Global(global) => self.program.inputs.globals.scheme(global),
            Target::Builtin(builtin) => {
                let ty = self.builtin(builtin);
                self.note(|it| it.instantiate(id, ty));
                return Ok(ty);
            }
            Target::Unbound if self.is_muted => return Ok(Ty::ERROR),
            Target::Unbound => {
                self.report(id, |program, _| unbound(program, id));
                return Ok(Ty::ERROR);
            }
        };
        let span = self.ast.span(id);
        if scheme.variables.as_ref().is_some_and(|variables| !variables.weak.is_empty()) {
            self.weak_use = Some((span, scheme.clone()));
        }
        let general = scheme.ty;
        if self.states_every_equation() && !self.table.look(general).1.is_generic() {
            return Ok(general);
        }
        let ty = self.table.instantiate(general, self.budget).map_err(|stop| stop.or_at(span))?;
        self.note(|it| it.instantiate(id, ty));
        Ok(ty)
    }

    fn builtin(&mut self, builtin: Builtin) -> Ty {
        let mut both = |con| {
            let parts = [self.fresh(), self.fresh()];
            (self.table.make(con, &parts), parts)
        };
        let (from, to) = match builtin {
            Builtin::Fst | Builtin::Snd => {
                let (pair, parts) = both(Con::Pair);
                (pair, parts[usize::from(builtin == Builtin::Snd)])
            }
            Builtin::Inl | Builtin::Inr => {
                let (sum, parts) = both(Con::Sum);
                (parts[usize::from(builtin == Builtin::Inr)], sum)
            }
            Builtin::Hd => self.any(Con::List),
            Builtin::Shd => self.any(Con::Stream),
            Builtin::Force => self.any(Con::Lazy),
            Builtin::Tl => [self.any(Con::List).0; 2].into(),
            Builtin::Stl => [self.any(Con::Stream).0; 2].into(),
            Builtin::IsZero => (Ty::INT, Ty::BOOL),
            Builtin::Pred | Builtin::Succ => (Ty::INT, Ty::INT),
            Builtin::Print => (self.fresh(), Ty::UNIT),
            Builtin::Stake => {
                let (stream, item) = self.any(Con::Stream);
                let list = self.table.make(Con::List, &[item]);
                (Ty::INT, self.table.make(Con::Arrow, &[stream, list]))
            }
        };
        self.table.make(Con::Arrow, &[from, to])
    }

    #[inline(never)]
    fn pair(&mut self, [first, second]: [ExprId; 2], demand: Option<&Demand>) -> Limited<Ty> {
        if let Some(demand) = demand {
            self.part(first, demand, 0)?;
            return self.part(second, demand, 1).map(|_| demand.ty);
        }
        let parts = [self.infer(first)?, self.infer(second)?];
        Ok(self.table.make(Con::Pair, &parts))
    }

    #[inline(never)]
    fn unary(&mut self, op: UnaryOp, operand: ExprId, whole: ExprId) -> Limited<Ty> {
        let start = self.ast.span(whole).start;
        let why = Why::Operand(Span { start, end: start + op.spelling().len() as u32 });
        match op {
            UnaryOp::Negate => self.check(operand, Ty::INT, why).map(|()| Ty::INT),
            UnaryOp::Not => self.check(operand, Ty::BOOL, why).map(|()| Ty::BOOL),
            UnaryOp::Deref => self.content(operand, why),
            UnaryOp::Ref => {
                let ty = self.infer(operand)?;
                self.constrain(operand, ty, Marks::IMPERATIVE, why)?;
                Ok(self.table.make(Con::Ref, &[ty]))
            }
            UnaryOp::Lazy => self.infer(operand).map(|ty| self.table.make(Con::Lazy, &[ty])),
        }
    }

    #[inline(never)]
    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Span) -> Limited<Ty> {
        use BinaryOp::*;
        let (operands, result) = match op {
            Arithmetic(_) => (Ty::INT, Ty::INT),
            Less | LessEq | Greater | GreaterEq => (Ty::INT, Ty::BOOL),
            AndAlso | OrElse => (Ty::BOOL, Ty::BOOL),
            Equal | NotEqual => return self.equality(left, right, at).map(|()| Ty::BOOL),
            Cons | Stream => {
                let item = self.infer(left)?;
                let whole =
                    self.table.make(if op == Cons { Con::List } else { Con::Stream }, &[item]);
                return self.check(right, whole, Why::Tail(left)).map(|()| whole);
            }
            Assign => {
                let content = self.content(left, Why::Operand(at))?;
                return self.check(right, content, Why::Assigned(left)).map(|()| Ty::UNIT);
            }
            Sequence => unreachable!("`rule` has an arm for it"),
        };
        self.check(left, operands, Why::Operand(at))?;
        self.check(right, operands, Why::Operand(at)).map(|()| result)
    }

    #[inline(never)]
    fn equality(&mut self, left: ExprId, right: ExprId, at: Span) -> Limited<()> {
        let (ty, faults) = (self.infer(left)?, self.typing.faults.len());
        self.check(right, ty, Why::Compared(left, at))?;
        let tests_nil = [left, right].iter().any(|&side| matches!(self.ast.bare(side), Expr::Nil));
        if faults < self.typing.faults.len() || (tests_nil && !self.program.inputs.options.strict) {
            return Ok(());
        }
        let why = if tests_nil { Why::StrictNilTest(at) } else { Why::Operand(at) };
        self.constrain(left, ty, Marks::EQUALITY, why)
    }

    /// An expression whose value is dropped.
    fn statement(&mut self, id: ExprId, why: Why) -> Limited<()> {
        match self.program.inputs.options.edition {
            Edition::V4_2 => self.infer(id).map(drop),
            Edition::V5_0 => self.check(id, Ty::UNIT, why),
        }
    }

    #[inline(never)]
    fn apply(&mut self, function: ExprId, argument: ExprId) -> Limited<Ty> {
        let mut ty = self.infer(function)?;
        if self.states_every_equation() {
            let parts = [self.infer(argument)?, self.fresh()];
            let arrow = self.table.make(Con::Arrow, &parts);
            return self
                .meet(function, ty, &Demand::of(arrow, Why::Applied(argument)))
                .map(|()| parts[1]);
        }
        if self.table.con(ty) != Con::Arrow {
            let parts = [self.fresh(), self.fresh()];
            let arrow = self.table.make(Con::Arrow, &parts);
            self.meet(
                function,
                std::mem::replace(&mut ty, arrow),
                &Demand::of(arrow, Why::Applied(argument)),
            )?;
        }
        let arrow = self.table.look(ty).1;
        self.check(argument, arrow.parts()[0], Why::Argument(function, ty))?;
        Ok(arrow.parts()[1])
    }

    #[inline(never)]
    fn abstraction(&mut self, param: Binder, body: ExprId, demand: Option<&Demand>) -> Limited<Ty> {
        if let Some(demand) = demand {
            let from = self.table.look(demand.ty).1.parts()[0];
            self.bind(param, from);
            return self.part(body, demand, 1).map(|_| demand.ty);
        }
        let from = self.fresh();
        self.bind(param, from);
        let to = self.infer(body)?;
        Ok(self.table.make(Con::Arrow, &[from, to]))
    }

    /// What a recursive name is taken to be at first: a function of as many arguments as it shows.
    fn assume(&mut self, own: Binder, definition: ExprId) -> Ty {
        let body = |&id: &ExprId| {
            if let Expr::Fn(_, body) = *self.ast.bare(id) { Some(body) } else { None }
        };
        let arity = std::iter::successors(Some(definition), body).count() - 1;
        let mut ty = self.fresh();
        for _ in 0..if self.purpose == Purpose::Derive { 0 } else { arity } {
            let from = self.fresh();
            ty = self.table.make(Con::Arrow, &[from, ty]);
        }
        self.bind(own, ty);
        ty
    }

    #[inline(never)]
    fn recursion(&mut self, own: Binder, body: ExprId) -> Limited<Ty> {
        let assumed = self.assume(own, body);
        self.check(body, assumed, Why::Recursive(own)).map(|()| assumed)
    }

    #[inline(never)]
    fn declare(&mut self, declaration: &Declaration) -> Limited<()> {
        match declaration {
            &Declaration::Plain([(binder, value)]) => {
                self.typing.schemes[binder] = self.let_bound(value, self.ast.place_of(binder))?;
                Ok(())
            }
            Declaration::Recursive(bindings) => self.declare_group(bindings),
        }
    }

    fn let_bound(&mut self, value: ExprId, binder: Span) -> Limited<Scheme> {
        let (since, faults) = (self.table.begin_let(), self.typing.faults.len());
        let ty = self.infer(value)?;
        // Nothing that is known of a faulty definition is held against its uses.
        let is_faulty = faults < self.typing.faults.len() && self.purpose != Purpose::Derive;
        self.generalise(value, if is_faulty { Ty::ERROR } else { ty }, since, binder)
    }

    #[inline(never)]
    fn declare_group(&mut self, bindings: &[(Binder, ExprId)]) -> Limited<()> {
        let (since, faults) = (self.table.begin_let(), self.typing.faults.len());
        let mut members: Vec<_> = bindings
            .iter()
            .map(|&(binder, value)| (binder, value, self.assume(binder, value)))
            .collect();
        for &(binder, value, ty) in &members {
            self.check(value, ty, Why::Recursive(binder))?;
        }
        let is_faulty = faults < self.typing.faults.len() && self.purpose != Purpose::Derive;
        // A variable that a stream or a lazy value keeps weak must stay so in the functions too.
        members.sort_by_key(|&(_, value, _)| self.ast.is_value(value));
        for (binder, value, ty) in members {
            let ty = if is_faulty { Ty::ERROR } else { ty };
            self.typing.schemes[binder] =
                self.generalise(value, ty, since, self.ast.place_of(binder))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn generalise(&mut self, value: ExprId, ty: Ty, since: Level, binder: Span) -> Limited<Scheme> {
        let is_free = self.ast.is_value(value) || self.program.inputs.options.generalises_every_let;
        let which = if is_free { Generalise::All } else { Generalise::OnlyUnmarked };
        let mut met = Generalised::default();
        self.table
            .generalise(ty, since, which, &mut met, self.budget)
            .map_err(|stop| stop.or_at(binder))?;
        self.note(|it| it.generalise(binder, ty, &met));
        let is_notable =
            !met.weak.is_empty() || (self.purpose == Purpose::Derive && !met.quantified.is_empty());
        Ok(Scheme { ty, binder, variables: is_notable.then(|| Arc::new(met)) })
    }

    #[inline(never)]
    fn branches(&mut self, [first, second]: [ExprId; 2], demand: Option<&Demand>) -> Limited<Ty> {
        let ty = self.visit(first, demand)?;
        self.visit(second, demand.or(Some(&Demand::of(ty, Why::Branch(first)))))
    }

    #[inline(never)]
    fn case(&mut self, subject: ExprId, arms: &[Arm; 2], demand: Option<&Demand>) -> Limited<Ty> {
        let parts = [self.fresh(), self.fresh()];
        let whole = match arms[0].pattern {
            Pattern::Nil | Pattern::Cons(..) => self.table.make(Con::List, &parts[..1]),
            Pattern::Left(_) | Pattern::Right(_) => self.table.make(Con::Sum, &parts),
        };
        self.check(subject, whole, Why::Matched(arms[0].span))?;
        for arm in arms {
            match arm.pattern {
                Pattern::Nil => {}
                Pattern::Cons(head, tail) => {
                    self.bind(head, parts[0]);
                    self.bind(tail, whole);
                }
                Pattern::Left(content) => self.bind(content, parts[0]),
                Pattern::Right(content) => self.bind(content, parts[1]),
            }
        }
        self.branches(arms.map(|arm| arm.body), demand)
    }
}
