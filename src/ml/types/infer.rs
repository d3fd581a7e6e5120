//! Algorithm J, with one arm for each typing rule.

use std::sync::Arc;

use super::Trace;
use super::errors::Why;
use super::table::{Con, Generalise, Generalised, Level, Marks, Table, Ty};
use crate::frontend::{Edition, Options, Scope};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{
    Arm, Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Name, Pattern, Phrase, UnaryOp,
};
use crate::source::{Budget, Fallible, Span};

/// What is known of a bound name.
#[derive(Clone)]
pub struct Scheme {
    pub ty: Ty,
    pub binder: Span,
    /// Its variables, if any were generalised or failed to be.
    pub variables: Option<Arc<Generalised>>,
}

/// The names that earlier entries have bound.
pub trait Globals {
    fn scheme(&self, name: &str) -> Option<&Scheme>;
    fn names(&self) -> Vec<&str>;
}

pub struct Inference<'a> {
    pub(super) ast: &'a Ast<'a>,
    pub(super) table: &'a mut Table,
    pub(super) globals: &'a dyn Globals,
    pub(super) options: &'a Options,
    pub(super) budget: &'a Budget,
    pub(super) scope: Scope<Name, Scheme>,
    /// The latest use of a name whose type has weak variables, for a message about it.
    pub(super) weak_use: Option<(Span, Scheme)>,
    pub trace: Option<Trace>,
}

impl<'a> Inference<'a> {
    pub fn new(
        ast: &'a Ast,
        table: &'a mut Table,
        globals: &'a dyn Globals,
        options: &'a Options,
        budget: &'a Budget,
    ) -> Self {
        Self {
            ast,
            table,
            globals,
            options,
            budget,
            scope: Scope::new(),
            weak_use: None,
            trace: None,
        }
    }

    /// The scheme of each name that the phrase declares, or of its value as if a `let` bound it.
    pub fn phrase(&mut self) -> Fallible<Vec<Scheme>> {
        match &self.ast.root {
            &(Phrase::Expression(root) | Phrase::Body(root)) => {
                Ok(vec![self.let_bound(root, Span::NONE)?])
            }
            Phrase::Declaration(declaration) => {
                self.declare(declaration)?;
                let bound = declaration
                    .bindings()
                    .iter()
                    .filter_map(|(binder, _)| self.scope.get(binder.name));
                Ok(bound.cloned().collect())
            }
        }
    }

    fn infer(&mut self, id: ExprId) -> Fallible<Ty> {
        self.budget.charge(Table::BYTES_PER_NODE / 2)?;
        let step = if self.trace.is_some() { self.enter_step(id) } else { None };
        let ty = self.budget.nested(|| self.rule(id))?;
        if let (Some(trace), Some(step)) = (&mut self.trace, step) {
            trace.conclude(step, ty);
        }
        Ok(ty)
    }

    fn rule(&mut self, id: ExprId) -> Fallible<Ty> {
        match self.ast[id] {
            Expr::Integer(_) => Ok(Ty::INT),
            Expr::Boolean(_) => Ok(Ty::BOOL),
            Expr::Unit => Ok(Ty::UNIT),
            Expr::Nil => Ok(self.any(Con::List).0),
            Expr::Name(name) => self.name(name, self.ast.span(id)),
            Expr::Group(inner) => self.infer(inner),
            Expr::Pair(first, second) => {
                let parts = [self.infer(first)?, self.infer(second)?];
                Ok(self.table.make(Con::Pair, &parts))
            }
            Expr::Unary(op, operand) => self.unary(op, operand, id),
            Expr::Binary(op, left, right, at) => {
                let left_type = self.infer(left)?;
                self.binary(op, (left, left_type), right, at)
            }
            Expr::Apply(function, argument) => self.apply(function, argument),
            Expr::Fn(param, body) => self.abstraction(param, body),
            Expr::Rec(own, body) => self.recursion(own, body),
            Expr::Let(ref declaration, body) => {
                let depth = self.scope.depth();
                self.declare(declaration)?;
                let ty = self.infer(body)?;
                self.scope.leave(depth);
                Ok(ty)
            }
            Expr::If(condition, yes, no) => self.conditional(condition, yes, no),
            Expr::While(condition, body) => self.while_loop(condition, body),
            Expr::Case(subject, ref arms) => self.case(subject, arms),
        }
    }

    fn check(&mut self, id: ExprId, expected: Ty, why: Why) -> Fallible<()> {
        let found = self.infer(id)?;
        self.expect((id, found), expected, why)
    }

    #[inline(never)]
    fn expect(&mut self, (id, found): (ExprId, Ty), expected: Ty, why: Why) -> Fallible<()> {
        self.table
            .unify(found, expected, self.budget)
            .map_err(|clash| self.mismatch(id, found, expected, why, clash))
    }

    fn fresh(&mut self) -> Ty {
        self.table.variable(Marks::default())
    }

    /// A list, reference, stream or lazy value of a new variable, and that variable.
    fn any(&mut self, con: Con) -> (Ty, Ty) {
        let content = self.fresh();
        (self.table.make(con, &[content]), content)
    }

    /// The content of a type that must be made with `con`.
    fn content(&mut self, typed: (ExprId, Ty), con: Con, why: Why) -> Fallible<Ty> {
        let node = self.table.look(typed.1).1;
        if node.con == con {
            return Ok(node.parts()[0]);
        }
        let (whole, content) = self.any(con);
        self.expect(typed, whole, why).map(|()| content)
    }

    fn constrain(&mut self, (id, ty): (ExprId, Ty), marks: Marks, why: Why) -> Fallible<()> {
        self.table
            .constrain(ty, None, marks, self.budget)
            .map_err(|clash| self.mismatch(id, ty, ty, why, clash))
    }

    fn bind(&mut self, binder: Binder, ty: Ty) {
        self.scope.bind(binder.name, Scheme { ty, binder: binder.span, variables: None });
    }

    fn infer_under(&mut self, bindings: &[(Binder, Ty)], body: ExprId) -> Fallible<Ty> {
        let depth = self.scope.depth();
        bindings.iter().for_each(|&(binder, ty)| self.bind(binder, ty));
        let ty = self.infer(body)?;
        self.scope.leave(depth);
        Ok(ty)
    }

    #[inline(never)]
    fn name(&mut self, name: Name, span: Span) -> Fallible<Ty> {
        let spelling = self.ast.spelling(name);
        if let Some(scheme) = self.scope.get(name).or_else(|| self.globals.scheme(spelling)) {
            if scheme.variables.as_ref().is_some_and(|variables| !variables.weak.is_empty()) {
                self.weak_use = Some((span, scheme.clone()));
            }
            return self
                .table
                .instantiate(scheme.ty, self.budget)
                .map_err(|error| error.or_at(span));
        }
        match Builtin::named(spelling)
            .filter(|builtin| !(self.options.strict && builtin.is_extension()))
        {
            Some(builtin) => Ok(self.builtin(builtin)),
            None => Err(self.unbound(spelling, span)),
        }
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
    fn unary(&mut self, op: UnaryOp, operand: ExprId, whole: ExprId) -> Fallible<Ty> {
        let typed @ (_, ty) = (operand, self.infer(operand)?);
        let start = self.ast.span(whole).start;
        let why = Why::Operand(Span { start, end: start + op.spelling().len() as u32 });
        match op {
            UnaryOp::Negate => self.expect(typed, Ty::INT, why).map(|()| Ty::INT),
            UnaryOp::Not => self.expect(typed, Ty::BOOL, why).map(|()| Ty::BOOL),
            UnaryOp::Deref => self.content(typed, Con::Ref, why),
            UnaryOp::Ref => self
                .constrain(typed, Marks::IMPERATIVE, why)
                .map(|()| self.table.make(Con::Ref, &[ty])),
            UnaryOp::Lazy => Ok(self.table.make(Con::Lazy, &[ty])),
        }
    }

    #[inline(never)]
    fn binary(
        &mut self,
        op: BinaryOp,
        left: (ExprId, Ty),
        right: ExprId,
        at: Span,
    ) -> Fallible<Ty> {
        use BinaryOp::*;
        let (operands, result) = match op {
            Arithmetic(_) => (Ty::INT, Ty::INT),
            Less | LessEq | Greater | GreaterEq => (Ty::INT, Ty::BOOL),
            AndAlso | OrElse => (Ty::BOOL, Ty::BOOL),
            Equal | NotEqual => {
                self.check(right, left.1, Why::Compared(left.0, at))?;
                let tests_nil =
                    [left.0, right].iter().any(|&side| matches!(self.ast.bare(side), Expr::Nil));
                if self.options.strict || !tests_nil {
                    let why = if tests_nil { Why::StrictNilTest(at) } else { Why::Operand(at) };
                    self.constrain(left, Marks::EQUALITY, why)?;
                }
                return Ok(Ty::BOOL);
            }
            Cons | Stream => {
                let whole =
                    self.table.make(if op == Cons { Con::List } else { Con::Stream }, &[left.1]);
                return self.check(right, whole, Why::Tail(left.0)).map(|()| whole);
            }
            Assign => {
                let content = self.content(left, Con::Ref, Why::Operand(at))?;
                return self.check(right, content, Why::Assigned(left.0)).map(|()| Ty::UNIT);
            }
            Sequence => {
                self.statement(left, Why::Sequence(at))?;
                return self.infer(right);
            }
        };
        self.expect(left, operands, Why::Operand(at))?;
        self.check(right, operands, Why::Operand(at)).map(|()| result)
    }

    /// An expression whose value is dropped.
    fn statement(&mut self, typed: (ExprId, Ty), why: Why) -> Fallible<()> {
        if self.options.edition == Edition::V4_2 {
            Ok(())
        } else {
            self.expect(typed, Ty::UNIT, why)
        }
    }

    #[inline(never)]
    fn apply(&mut self, function: ExprId, argument: ExprId) -> Fallible<Ty> {
        let ty = self.infer(function)?;
        if self.table.con(ty) != Con::Arrow {
            let parts = [self.fresh(), self.fresh()];
            let arrow = self.table.make(Con::Arrow, &parts);
            self.expect((function, ty), arrow, Why::Applied(argument))?;
        }
        let arrow = self.table.look(ty).1;
        self.check(argument, arrow.parts()[0], Why::Argument(function, ty))?;
        Ok(arrow.parts()[1])
    }

    #[inline(never)]
    fn abstraction(&mut self, param: Binder, body: ExprId) -> Fallible<Ty> {
        let from = self.fresh();
        let to = self.infer_under(&[(param, from)], body)?;
        Ok(self.table.make(Con::Arrow, &[from, to]))
    }

    #[inline(never)]
    fn recursion(&mut self, own: Binder, body: ExprId) -> Fallible<Ty> {
        let assumed = self.fresh();
        let found = self.infer_under(&[(own, assumed)], body)?;
        self.expect((body, found), assumed, Why::Recursive(own)).map(|()| found)
    }

    #[inline(never)]
    fn declare(&mut self, declaration: &Declaration) -> Fallible<()> {
        match declaration {
            &Declaration::Plain([(binder, value)]) => {
                let scheme = self.let_bound(value, binder.span)?;
                self.scope.bind(binder.name, scheme);
                Ok(())
            }
            Declaration::Recursive(bindings) => self.declare_group(bindings),
        }
    }

    fn let_bound(&mut self, value: ExprId, binder: Span) -> Fallible<Scheme> {
        let since = self.table.begin_let();
        let ty = self.infer(value)?;
        self.generalise(value, ty, since, binder)
    }

    #[inline(never)]
    fn declare_group(&mut self, bindings: &[(Binder, ExprId)]) -> Fallible<()> {
        let (depth, since) = (self.scope.depth(), self.table.begin_let());
        let mut members: Vec<_> =
            bindings.iter().map(|&(binder, value)| (binder, value, self.fresh())).collect();
        members.iter().for_each(|&(binder, _, ty)| self.bind(binder, ty));
        for &(binder, value, ty) in &members {
            self.check(value, ty, Why::Recursive(binder))?;
        }
        self.scope.leave(depth);
        // A variable that a stream or a lazy value keeps weak must stay so in the functions too.
        members.sort_by_key(|&(_, value, _)| self.ast.is_value(value));
        for (binder, value, ty) in members {
            let scheme = self.generalise(value, ty, since, binder.span)?;
            self.scope.bind(binder.name, scheme);
        }
        Ok(())
    }

    #[inline(never)]
    fn generalise(
        &mut self,
        value: ExprId,
        ty: Ty,
        since: Level,
        binder: Span,
    ) -> Fallible<Scheme> {
        let which =
            if self.ast.is_value(value) { Generalise::All } else { Generalise::OnlyUnmarked };
        let mut met = Generalised::default();
        self.table
            .generalise(ty, since, which, &mut met, self.budget)
            .map_err(|error| error.or_at(binder))?;
        let is_notable =
            !met.weak.is_empty() || (self.trace.is_some() && !met.quantified.is_empty());
        Ok(Scheme { ty, binder, variables: is_notable.then(|| Arc::new(met)) })
    }

    #[inline(never)]
    fn conditional(&mut self, condition: ExprId, yes: ExprId, no: ExprId) -> Fallible<Ty> {
        self.check(condition, Ty::BOOL, Why::Condition)?;
        let ty = self.infer(yes)?;
        self.check(no, ty, Why::Branch(yes)).map(|()| ty)
    }

    #[inline(never)]
    fn while_loop(&mut self, condition: ExprId, body: ExprId) -> Fallible<Ty> {
        self.check(condition, Ty::BOOL, Why::Condition)?;
        let ty = self.infer(body)?;
        self.statement((body, ty), Why::LoopBody).map(|()| Ty::UNIT)
    }

    #[inline(never)]
    fn case(&mut self, subject: ExprId, [first, second]: &[Arm; 2]) -> Fallible<Ty> {
        let parts = [self.fresh(), self.fresh()];
        let whole = match first.pattern {
            Pattern::Nil | Pattern::Cons(..) => self.table.make(Con::List, &parts[..1]),
            Pattern::Left(_) | Pattern::Right(_) => self.table.make(Con::Sum, &parts),
        };
        self.check(subject, whole, Why::Matched(first.span))?;
        let mut arm = |arm: &Arm| match arm.pattern {
            Pattern::Nil => self.infer(arm.body),
            Pattern::Cons(head, tail) => {
                self.infer_under(&[(head, parts[0]), (tail, whole)], arm.body)
            }
            Pattern::Left(content) => self.infer_under(&[(content, parts[0])], arm.body),
            Pattern::Right(content) => self.infer_under(&[(content, parts[1])], arm.body),
        };
        let (expected, found) = (arm(first)?, arm(second)?);
        self.expect((second.body, found), expected, Why::Branch(first.body)).map(|()| expected)
    }
}
