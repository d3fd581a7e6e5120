//! Well-typed programs, built from the type down.

use super::choices::Choices;
use super::tree::{Form, Tree, atom, call};
use super::types::Ty;
use crate::ml::syntax::Arithmetic::{self, Add, Divide, Multiply, Remainder, Subtract};
use crate::ml::syntax::BinaryOp::{self, *};
use crate::ml::syntax::UnaryOp;

/// Few names for many bindings, so that they shadow each other.
const SHARED_NAMES: [&str; 4] = ["x", "y", "z", "w"];

/// What a generated program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repertoire {
    /// The whole language, with every extension.
    Everything,
    /// No references, loops or `print`. A program may still fail.
    Pure,
    /// Only what the course's specification has, and small integers.
    Specification,
}

/// A name, or a recursive call on a smaller count, which therefore ends.
#[derive(Clone)]
struct Binding {
    value: Tree,
    ty: Ty,
}

pub struct Generator<'a, 'b> {
    choices: &'a mut Choices<'b>,
    repertoire: Repertoire,
    scope: Vec<Binding>,
    names: usize,
}

fn arithmetic(left: Tree, operation: Arithmetic, right: Tree) -> Tree {
    left.infix(BinaryOp::Arithmetic(operation), right)
}

fn negative(magnitude: u32) -> Tree {
    atom(magnitude).prefixed(UnaryOp::Negate)
}

impl<'a, 'b> Generator<'a, 'b> {
    pub fn new(choices: &'a mut Choices<'b>, repertoire: Repertoire) -> Self {
        Self { choices, repertoire, scope: Vec::new(), names: 0 }
    }

    /// Declarations and a last expression.
    pub fn program(mut self, depth: usize) -> (Vec<Tree>, Tree) {
        let mut declarations = Vec::new();
        if !self.has_extensions() && !self.choices.one_in(3) {
            // With no `print`, only a cell can show the order of evaluation.
            declarations.push(Form::Let("c".into()).of([atom(1).prefixed(UnaryOp::Ref)]));
            self.bind(atom("c"), &Ty::Int.under(Ty::Ref));
        }
        for _ in 0..self.choices.below(depth) {
            declarations.push(self.declaration(depth - 1));
        }
        let ty = self.ty(depth / 2);
        let mut result = self.expr(&ty, depth);
        // Otherwise most of what the declarations computed would be dead.
        for binding in self.visible(|_| true).into_iter().step_by(2) {
            let is_opaque = !self.has_extensions() && binding.ty.leads_to(&Ty::Int);
            let shown = if is_opaque { self.reach(binding, &Ty::Int, 0) } else { binding.value };
            result = Form::Pair.of([result, shown]);
        }
        (declarations, result)
    }

    fn has_extensions(&self) -> bool {
        self.repertoire != Repertoire::Specification
    }

    fn has_effects(&self) -> bool {
        self.repertoire != Repertoire::Pure
    }

    /// To compare just any list with `nil` is an extension.
    fn can_test_for_nil(&self, item: &Ty) -> bool {
        self.has_extensions() || item.has_equality()
    }

    fn ty(&mut self, depth: usize) -> Ty {
        if depth == 0 {
            return self.choices.pick(&[Ty::Int, Ty::Int, Ty::Int, Ty::Bool, Ty::Unit]);
        }
        let (choice, part) = (self.choices.below(14), self.ty(depth - 1));
        match choice {
            0..=3 => Ty::Int,
            4 | 5 => part.under(Ty::List),
            6 | 7 if self.has_effects() => part.under(Ty::Ref),
            8 if self.has_extensions() => part.under(self.choices.pick(&[Ty::Stream, Ty::Lazy])),
            9 if self.has_extensions() => part.with(Ty::Sum, &self.ty(depth - 1)),
            10 | 11 => part.with(Ty::Pair, &self.ty(depth - 1)),
            12 | 13 => part.with(Ty::Fun, &self.ty(depth)),
            _ => part,
        }
    }

    fn new_name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    /// For a binding that is reached only through the scope, which knows what is shadowed.
    fn any_name(&mut self) -> String {
        if self.choices.one_in(3) {
            self.new_name()
        } else {
            self.choices.pick(&SHARED_NAMES).into()
        }
    }

    fn bind(&mut self, value: Tree, ty: &Ty) {
        self.scope.push(Binding { value, ty: ty.clone() });
    }

    fn visible(&self, is_wanted: impl Fn(&Ty) -> bool) -> Vec<Binding> {
        let is_shadowed = |at: usize| {
            let Binding { value, .. } = &self.scope[at];
            value.parts.is_empty() && self.scope[at + 1..].iter().any(|later| later.value == *value)
        };
        let places = (0..self.scope.len()).filter(|&at| is_wanted(&self.scope[at].ty));
        places.filter(|&at| !is_shadowed(at)).map(|at| self.scope[at].clone()).collect()
    }

    fn under(&mut self, bindings: &[(Tree, &Ty)], ty: &Ty, depth: usize) -> Tree {
        let outer = self.scope.len();
        bindings.iter().for_each(|(value, ty)| self.bind(value.clone(), ty));
        let body = self.expr(ty, depth);
        self.scope.truncate(outer);
        body
    }

    fn expr(&mut self, ty: &Ty, depth: usize) -> Tree {
        let Some(depth) = depth.checked_sub(1) else {
            let exact = self.visible(|other| other == ty);
            let known = self.choices.pick_if_any(&exact).filter(|_| !self.choices.one_in(5));
            return known.map_or_else(|| self.construct(ty, 0), |binding| binding.value);
        };
        match self.choices.below(25) {
            0..=5 => self.construct(ty, depth),
            11 if self.has_extensions() => self.curried_call(ty, depth),
            6..=11 => self.reuse(ty, depth),
            12 | 13 => {
                let outer = self.scope.len();
                let mut declaration = self.declaration(depth);
                declaration.parts.push(self.expr(ty, depth));
                self.scope.truncate(outer);
                declaration
            }
            14 | 15 => Form::If.of([&Ty::Bool, ty, ty].map(|ty| self.expr(ty, depth))),
            18 if self.has_extensions() => self.case(ty, depth),
            16..=18 => {
                self.construct(&Ty::Unit, depth.max(1)).infix(Sequence, self.expr(ty, depth))
            }
            19 | 20 => self.elimination(ty, depth),
            21 => {
                let item = if self.has_extensions() { self.ty(1) } else { Ty::Int };
                let step = ty.with(Ty::Fun, &item.with(Ty::Fun, ty));
                let parts = [step, ty.clone(), item.under(Ty::List)].map(|t| self.expr(&t, depth));
                parts.into_iter().fold(atom("fold"), Tree::applied)
            }
            22 => self.recursion(ty, depth).applied(atom(self.choices.below(7))),
            23 => call("id", self.expr(ty, depth)),
            _ => Form::Rec(self.new_name()).of([self.expr(ty, depth)]),
        }
    }

    /// A `let` without its body. It binds its names for what follows.
    fn declaration(&mut self, depth: usize) -> Tree {
        let (name, ty) = (self.new_name(), self.ty(2));
        let (value, bound) = match self.choices.below(if self.has_extensions() { 10 } else { 7 }) {
            0..=5 => {
                let (name, value) = (self.any_name(), self.expr(&ty, depth));
                self.bind(atom(&name), &ty);
                return Form::Let(name).of([value]);
            }
            6 => {
                let function = self.recursion(&ty, depth);
                self.bind(call(&name, atom(4)), &ty);
                return Form::Let(name).of([function]);
            }
            7 => {
                let other = self.new_name();
                let functions = [&other, &name].map(|callee| self.counted(callee, &ty, depth));
                self.bind(call(&name, atom(3)), &ty);
                self.bind(call(&other, atom(2)), &ty);
                return Form::LetRec(vec![name, other]).of(functions);
            }
            8 => {
                let (head, stream) = (self.expr(&ty, depth), ty.under(Ty::Stream));
                (head.infix(Stream, self.under(&[(atom(&name), &stream)], &stream, depth)), stream)
            }
            _ => {
                let lazy = ty.under(Ty::Lazy);
                (self.under(&[(atom(&name), &lazy)], &ty, depth).prefixed(UnaryOp::Lazy), lazy)
            }
        };
        self.bind(atom(&name), &bound);
        Form::LetRec(vec![name]).of([value])
    }

    fn recursion(&mut self, ty: &Ty, depth: usize) -> Tree {
        let name = self.new_name();
        let function = self.counted(&name, ty, depth);
        if self.has_extensions() && self.choices.one_in(3) {
            return call("fix", Form::Fn(name).of([function]));
        }
        Form::Rec(name).of([function])
    }

    /// A call of several arguments, whose function the optimiser cannot know.
    fn curried_call(&mut self, ty: &Ty, depth: usize) -> Tree {
        let params: Vec<_> = (0..2 + self.choices.below(4)).map(|_| self.ty(0)).collect();
        let is_empty = call("upto", atom(self.choices.below(2))).infix(Equal, atom("nil"));
        let function = Form::If.of([
            is_empty,
            self.curried(&params, ty, depth),
            self.curried(&params, ty, depth / 2),
        ]);
        params.iter().fold(function, |call, param| {
            let depth = self.choices.pick(&[0, 0, depth]);
            call.applied(self.expr(param, depth))
        })
    }

    /// It may have an effect, or fail, between two of its parameters.
    fn curried(&mut self, params: &[Ty], ty: &Ty, depth: usize) -> Tree {
        let [first, others @ ..] = params else { return self.expr(ty, depth) };
        let (outer, name) = (self.scope.len(), self.any_name());
        self.bind(atom(&name), first);
        let effect = self.choices.one_in(4).then(|| self.construct(&Ty::Unit, 2));
        let rest = self.curried(others, ty, depth);
        self.scope.truncate(outer);
        Form::Fn(name).of([if let Some(effect) = effect {
            effect.infix(Sequence, rest)
        } else {
            rest
        }])
    }

    /// A function of a count, which calls `callee` on one less. Its other parameters come before
    /// the test, as in the curried loops that the optimiser works hardest on.
    fn counted(&mut self, callee: &str, ty: &Ty, depth: usize) -> Tree {
        let (outer, count) = (self.scope.len(), self.new_name());
        self.bind(atom(&count), &Ty::Int);
        let (mut params, mut result) = (Vec::new(), ty);
        while let (Ty::Fun(from, to), false) = (result, self.choices.one_in(6)) {
            let param = self.any_name();
            self.bind(atom(&param), from);
            params.push((param, from));
            result = to;
        }
        let base = self.expr(result, depth / 2);
        let smaller = call(callee, arithmetic(atom(&count), Subtract, atom(1)));
        let step = if self.choices.one_in(3) {
            params.iter().fold(smaller, |call, (_, ty)| call.applied(self.expr(ty, depth)))
        } else {
            self.under(&vec![(smaller, ty); 3], result, depth + 1)
        };
        self.scope.truncate(outer);
        let body = Form::If.of([atom(&count).infix(Less, atom(1)), base, step]);
        let names = [count].into_iter().chain(params.into_iter().map(|(name, _)| name));
        names.rfold(body, |body, name| Form::Fn(name).of([body]))
    }

    fn reuse(&mut self, ty: &Ty, depth: usize) -> Tree {
        let useful = self.visible(|other| other.leads_to(ty));
        match self.choices.pick_if_any(&useful) {
            Some(found) => self.reach(found, ty, depth),
            None => self.construct(ty, depth),
        }
    }

    /// Takes a value apart, or calls it, until it has the type.
    fn reach(&mut self, mut binding: Binding, goal: &Ty, depth: usize) -> Tree {
        while binding.ty != *goal {
            binding = self.take_apart(binding, goal, depth);
        }
        binding.value
    }

    fn elimination(&mut self, ty: &Ty, depth: usize) -> Tree {
        let other = self.ty(1);
        let whole = match self.choices.below(9) {
            0 => ty.with(Ty::Pair, &other),
            1 => other.with(Ty::Pair, ty),
            2 if self.has_extensions() => {
                ty.under(self.choices.pick(&[Ty::Lazy, Ty::Stream, Ty::List]))
            }
            2 => ty.under(Ty::List),
            3 if self.has_effects() => ty.under(Ty::Ref),
            _ => other.with(Ty::Fun, ty),
        };
        let value = self.expr(&whole, depth);
        self.reach(Binding { value, ty: whole }, ty, depth)
    }

    fn take_apart(&mut self, Binding { value, ty }: Binding, goal: &Ty, depth: usize) -> Binding {
        let (value, part) = match &ty {
            Ty::Fun(from, to) => (value.applied(self.expr(from, depth)), to),
            Ty::Pair(a, b) if a.leads_to(goal) && !(a == b && self.choices.one_in(2)) => {
                (call("fst", value), a)
            }
            Ty::Pair(_, b) => (call("snd", value), b),
            Ty::List(a) if self.choices.one_in(8) || !self.can_test_for_nil(a) => {
                (call("hd", value), a)
            }
            Ty::List(a) => {
                let (list, default) = (self.new_name(), self.expr(a, 0));
                let is_empty = atom(&list).infix(Equal, atom("nil"));
                let head = Form::If.of([is_empty, default, call("hd", atom(&list))]);
                (Form::Let(list).of([value, head]), a)
            }
            Ty::Ref(a) => (value.prefixed(UnaryOp::Deref), a),
            Ty::Stream(a) if self.choices.one_in(2) => (call("shd", call("stl", value)), a),
            Ty::Stream(a) => (call("shd", value), a),
            Ty::Lazy(a) => (call("force", value), a),
            _ => unreachable!("the type leads to the goal"),
        };
        Binding { value, ty: (**part).clone() }
    }

    fn case(&mut self, ty: &Ty, depth: usize) -> Tree {
        let (a, b, x, y) = (self.ty(1), self.ty(1), self.any_name(), self.new_name());
        let (subject, mut arms);
        if self.choices.one_in(2) {
            subject = a.with(Ty::Sum, &b);
            arms = [
                (format!("inl {x}"), self.under(&[(atom(&x), &a)], ty, depth)),
                (format!("inr {y}"), self.under(&[(atom(&y), &b)], ty, depth)),
            ];
        } else {
            subject = a.under(Ty::List);
            let parts = [(atom(&x), &a), (atom(&y), &subject)];
            arms = [
                ("nil".into(), self.expr(ty, depth)),
                (format!("{x} :: {y}"), self.under(&parts, ty, depth)),
            ];
        }
        arms.rotate_left(self.choices.below(2));
        let [(first, yes), (second, no)] = arms;
        Form::Case([first, second]).of([self.expr(&subject, depth), yes, no])
    }

    /// A form that only this type has. At depth 0 its parts have smaller types, so it ends.
    fn construct(&mut self, ty: &Ty, depth: usize) -> Tree {
        let choice = if depth == 0 { 0 } else { self.choices.below(8) };
        match (ty, choice) {
            (Ty::Int, 0) => self.literal(),
            (Ty::Int, 1) if self.has_extensions() && !self.choices.one_in(3) => {
                call(self.choices.pick(&["succ", "pred"]), self.expr(ty, depth))
            }
            (Ty::Int, 1) => self.expr(ty, depth).prefixed(UnaryOp::Negate),
            (Ty::Int, 2) => {
                let divisor = match self.choices.below(8) {
                    0 | 1 => self.expr(ty, depth),
                    2 | 3 => negative(self.choices.pick(&[1, 4])),
                    _ => atom(self.choices.pick(&[2, 3, 8, 1, 1_000_003])),
                };
                arithmetic(self.expr(ty, depth), self.choices.pick(&[Divide, Remainder]), divisor)
            }
            (Ty::Int, _) => {
                self.binary(ty, &[Add, Add, Subtract, Multiply].map(BinaryOp::Arithmetic), depth)
            }
            (Ty::Bool, 0) => atom(self.choices.pick(&[true, false])),
            (Ty::Bool, 1) => self.expr(ty, depth).prefixed(UnaryOp::Not),
            (Ty::Bool, 2) => self.binary(ty, &[AndAlso, OrElse], depth),
            (Ty::Bool, 3) if self.has_extensions() => call("iszero", self.expr(&Ty::Int, depth)),
            (Ty::Bool, 3..=5) => match self.ty(2) {
                operand if operand.has_equality() => {
                    self.binary(&operand, &[Equal, NotEqual], depth)
                }
                item => {
                    let item = if self.can_test_for_nil(&item) { item } else { Ty::Int };
                    self.expr(&item.under(Ty::List), depth).infix(NotEqual, atom("nil"))
                }
            },
            (Ty::Bool, _) => {
                self.binary(&Ty::Int, &[Less, LessEq, Greater, GreaterEq, Equal], depth)
            }
            (Ty::Unit, 1..) if self.has_effects() => self.effect(depth - 1),
            (Ty::Unit, _) => atom("()"),
            (Ty::List(_), 0) if self.choices.below(2) == 0 => atom("nil"),
            (Ty::List(item), 0) => self.expr(item, 0).infix(Cons, atom("nil")),
            (Ty::List(item), 1) => {
                call("tl", self.expr(item, depth).infix(Cons, self.expr(ty, depth)))
            }
            (Ty::List(item), 2) if self.has_extensions() => {
                let stream = self.expr(&item.under(Ty::Stream), depth);
                call("stake", atom(self.choices.below(4))).applied(stream)
            }
            (Ty::List(item), 3) => {
                let function = self.expr(&Ty::Int.with(Ty::Fun, item), depth);
                call("map", function).applied(call("upto", atom(self.choices.below(6))))
            }
            (Ty::List(item), _) => self.expr(item, depth).infix(Cons, self.expr(ty, depth)),
            (Ty::Ref(content), _) => self.expr(content, depth).prefixed(UnaryOp::Ref),
            (Ty::Lazy(content), _) => self.expr(content, depth).prefixed(UnaryOp::Lazy),
            (Ty::Stream(item), 0..=2) => {
                let name = self.new_name();
                Form::Rec(name.clone()).of([self.expr(item, depth).infix(Stream, atom(name))])
            }
            (Ty::Stream(item), _) => self.expr(item, depth).infix(Stream, self.expr(ty, depth)),
            (Ty::Pair(a, b), _) => Form::Pair.of([a, b].map(|part| self.expr(part, depth))),
            (Ty::Sum(a, _), _) if self.choices.one_in(2) => call("inl", self.expr(a, depth)),
            (Ty::Sum(_, b), _) => call("inr", self.expr(b, depth)),
            (Ty::Fun(from, to), 1) => {
                let middle = self.ty(1);
                let outer = self.expr(&middle.with(Ty::Fun, to), depth);
                call("compose", outer).applied(self.expr(&from.with(Ty::Fun, &middle), depth))
            }
            (Ty::Fun(from, to), 2) if let Some(name) = self.predefined(from, to) => atom(name),
            (Ty::Fun(from, to), _) => {
                let param = self.any_name();
                Form::Fn(param.clone()).of([self.under(&[(atom(param), from)], to, depth)])
            }
        }
    }

    fn predefined(&self, from: &Ty, to: &Ty) -> Option<&'static str> {
        Some(match (from, to) {
            (Ty::Pair(a, _), _) if **a == *to => "fst",
            (Ty::List(a), _) if **a == *to => "hd",
            _ if !self.has_extensions() => return None,
            (Ty::Int, Ty::Int) => "succ",
            (Ty::Int, Ty::Bool) => "iszero",
            (Ty::Lazy(a), _) if **a == *to => "force",
            (_, Ty::Sum(a, _)) if **a == *from => "inl",
            (_, Ty::Unit) if self.has_effects() => "print",
            _ => return None,
        })
    }

    /// Mostly small, but some lie where 32 bits or a machine word overflow.
    fn literal(&mut self) -> Tree {
        let small = self.choices.below(14);
        if small < 13 || !self.has_extensions() {
            return atom(small);
        }
        let product =
            |a: i32, b: Tree| arithmetic(arithmetic(atom(a), Multiply, atom(a)), Multiply, b);
        match self.choices.below(6) {
            0 => atom(i32::MAX),
            1 => arithmetic(negative(i32::MAX as u32), Subtract, atom(1)),
            2 => atom(1 << 16),
            3 => arithmetic(product(1 << 30, atom(4)), Subtract, atom(1)),
            4 => product(1 << 30, negative(4)),
            _ => product(i32::MAX, atom(i32::MAX)),
        }
    }

    fn binary(&mut self, operands: &Ty, operators: &[BinaryOp], depth: usize) -> Tree {
        let operator = self.choices.pick(operators);
        self.expr(operands, depth).infix(operator, self.expr(operands, depth))
    }

    fn effect(&mut self, depth: usize) -> Tree {
        let (cells, ty) = (self.visible(|ty| matches!(ty, Ty::Ref(_))), self.ty(1));
        let read = |cell: &Tree| cell.clone().prefixed(UnaryOp::Deref);
        match (self.choices.below(6), self.choices.pick_if_any(&cells)) {
            (0..=2, Some(Binding { value, ty: Ty::Ref(content) })) => {
                value.infix(Assign, self.expr(&content, depth))
            }
            (1 | 3, _) => {
                let (count, turns) = (atom(self.new_name()), atom(self.choices.below(5)));
                let body = self.under(&[(read(&count), &Ty::Int)], &Ty::Unit, depth + 1);
                let step = count.clone().infix(Assign, arithmetic(read(&count), Add, atom(1)));
                let the_loop =
                    Form::While.of([read(&count).infix(Less, turns), body.infix(Sequence, step)]);
                Form::Let(count.to_string()).of([atom(0).prefixed(UnaryOp::Ref), the_loop])
            }
            (2 | 4 | 5, _) if self.has_extensions() => call("print", self.expr(&ty, depth)),
            // Two such steps do not commute.
            (_, Some(Binding { value, ty })) if ty == Ty::Int.under(Ty::Ref) => {
                let doubled = arithmetic(read(&value), Multiply, atom(2));
                value.infix(Assign, arithmetic(doubled, Add, self.literal()))
            }
            _ => self.expr(&ty.under(Ty::Ref), depth).infix(Assign, self.expr(&ty, depth)),
        }
    }
}
