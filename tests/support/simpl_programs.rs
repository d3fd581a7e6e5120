//! Well-typed SimPL programs, built from the type down, with every extension.

use std::rc::Rc;

use super::choices::Choices;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effects {
    Allowed,
    /// No references, loops or `print`. A program may still fail.
    Forbidden,
}

/// Declarations and a last expression: a program, or a REPL's entries.
pub struct Program {
    pub declarations: Vec<String>,
    pub result: String,
}

impl Program {
    pub fn generate(choices: &mut Choices, effects: Effects) -> Self {
        let mut generator = Generator { choices, effects, scope: Vec::new(), names: 0 };
        let mut declarations = LIBRARY.map(String::from).to_vec();
        for _ in 0..generator.choices.below(5) {
            declarations.push(generator.declaration(4));
        }
        let ty = generator.ty(2);
        let mut result = generator.expr(&ty, 5);
        // Otherwise most of what the declarations computed would be dead.
        for Binding { text, .. } in generator.scope.iter().step_by(2) {
            result = format!("({result}, {text})");
        }
        Self { declarations, result }
    }

    pub fn text(&self) -> String {
        let used = |name: &str| self.declarations[LIBRARY.len()..].concat().contains(name);
        let is_needed = |(at, declaration): &(usize, &String)| {
            let name = declaration.split(' ').nth(1).unwrap_or_default();
            *at >= LIBRARY.len() || used(name) || self.result.contains(name)
        };
        let needed = self.declarations.iter().enumerate().filter(is_needed);
        needed.rfold(self.result.clone(), |body, (_, head)| format!("{head} in\n{body} end"))
    }
}

const LIBRARY: [&str; 4] = [
    "let map = rec m => fn f => fn l => if l = nil then nil else f (hd l) :: m f (tl l)",
    "let fold = rec g => fn f => fn a => fn l => case l of nil => a | h :: t => g f (f a h) t",
    "let compose = fn f => fn g => fn x => f (g x)",
    "let upto = rec u => fn n => if n < 1 then nil else n :: u (n - 1)",
];

#[derive(Clone, PartialEq, Eq)]
enum Ty {
    Int,
    Bool,
    Unit,
    List(Rc<Ty>),
    Ref(Rc<Ty>),
    Stream(Rc<Ty>),
    Lazy(Rc<Ty>),
    Pair(Rc<Ty>, Rc<Ty>),
    Sum(Rc<Ty>, Rc<Ty>),
    Fun(Rc<Ty>, Rc<Ty>),
}

impl Ty {
    fn under(&self, constructor: fn(Rc<Self>) -> Self) -> Self {
        constructor(self.clone().into())
    }

    fn with(&self, constructor: fn(Rc<Self>, Rc<Self>) -> Self, other: &Self) -> Self {
        constructor(self.clone().into(), other.clone().into())
    }

    fn has_equality(&self) -> bool {
        match self {
            Self::Int | Self::Bool | Self::Ref(_) => true,
            Self::List(item) => item.has_equality(),
            Self::Pair(a, b) | Self::Sum(a, b) => a.has_equality() && b.has_equality(),
            _ => false,
        }
    }

    /// The types of the parts that can be got out of a value of this one.
    fn inner(&self) -> Vec<&Self> {
        match self {
            Self::List(a) | Self::Ref(a) | Self::Stream(a) | Self::Lazy(a) | Self::Fun(_, a) => {
                vec![a]
            }
            Self::Pair(a, b) => vec![a, b],
            _ => Vec::new(),
        }
    }

    fn leads_to(&self, goal: &Self) -> bool {
        self == goal || self.inner().into_iter().any(|part| part.leads_to(goal))
    }
}

/// A name, or a recursive call on a smaller count, which therefore ends.
#[derive(Clone)]
struct Binding {
    text: String,
    ty: Ty,
}

struct Generator<'a, 'b> {
    choices: &'a mut Choices<'b>,
    effects: Effects,
    scope: Vec<Binding>,
    names: usize,
}

impl Generator<'_, '_> {
    fn ty(&mut self, depth: usize) -> Ty {
        if depth == 0 {
            return self.choices.pick(&[Ty::Int, Ty::Int, Ty::Int, Ty::Bool, Ty::Unit]);
        }
        let (choice, part) = (self.choices.below(14), self.ty(depth - 1));
        match choice {
            0..=3 => Ty::Int,
            4 | 5 => part.under(Ty::List),
            6 | 7 if self.effects == Effects::Allowed => part.under(Ty::Ref),
            8 => part.under(self.choices.pick(&[Ty::Stream, Ty::Lazy])),
            9 => part.with(Ty::Sum, &self.ty(depth - 1)),
            10 | 11 => part.with(Ty::Pair, &self.ty(depth - 1)),
            12 | 13 => part.with(Ty::Fun, &self.ty(depth)),
            _ => part,
        }
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn bind(&mut self, text: &str, ty: &Ty) {
        self.scope.push(Binding { text: text.into(), ty: ty.clone() });
    }

    fn under(&mut self, bindings: &[(&str, &Ty)], ty: &Ty, depth: usize) -> String {
        let outer = self.scope.len();
        bindings.iter().for_each(|(text, ty)| self.bind(text, ty));
        let body = self.expr(ty, depth);
        self.scope.truncate(outer);
        body
    }

    fn expr(&mut self, ty: &Ty, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let exact: Vec<_> = self.scope.iter().filter(|b| b.ty == *ty).cloned().collect();
            let known = self.choices.pick_if_any(&exact).filter(|_| !self.choices.one_in(5));
            return known.map_or_else(|| self.construct(ty, 0), |binding| binding.text);
        };
        let text = match self.choices.below(24) {
            0..=5 => self.construct(ty, depth),
            6..=11 => self.reuse(ty, depth),
            12 | 13 => {
                let outer = self.scope.len();
                let text = format!("{} in {} end", self.declaration(depth), self.expr(ty, depth));
                self.scope.truncate(outer);
                text
            }
            14 | 15 => {
                let condition = self.expr(&Ty::Bool, depth);
                let (yes, no) = (self.expr(ty, depth), self.expr(ty, depth));
                format!("if {condition} then {yes} else {no}")
            }
            16 | 17 => format!("{}; {}", self.expr(&Ty::Unit, depth), self.expr(ty, depth)),
            18 => self.case(ty, depth),
            19 | 20 => self.elimination(ty, depth),
            21 => {
                let item = self.ty(1);
                let step = ty.with(Ty::Fun, &item.with(Ty::Fun, ty));
                let parts = [step, ty.clone(), item.under(Ty::List)].map(|t| self.expr(&t, depth));
                format!("fold {}", parts.join(" "))
            }
            22 => format!("{} {}", self.recursion(ty, depth), self.choices.below(7)),
            _ => format!("rec {} => {}", self.name(), self.expr(ty, depth)),
        };
        format!("({text})")
    }

    /// Binds its names for what follows.
    fn declaration(&mut self, depth: usize) -> String {
        let (name, other, ty) = (self.name(), self.name(), self.ty(2));
        let (text, bound) = match self.choices.below(10) {
            0..=5 => (format!("{name} = {}", self.expr(&ty, depth)), ty),
            6 => {
                let function = self.recursion(&ty, depth);
                self.bind(&format!("({name} 4)"), &ty);
                return format!("let {name} = {function}");
            }
            7 => {
                let [first, second] =
                    [&other, &name].map(|callee| self.counted(callee, &ty, depth));
                self.bind(&format!("({name} 3)"), &ty);
                self.bind(&format!("({other} 2)"), &ty);
                return format!("let rec {name} = {first} and {other} = {second}");
            }
            8 => {
                let (head, stream) = (self.expr(&ty, depth), ty.under(Ty::Stream));
                let tail = self.under(&[(&name, &stream)], &stream, depth);
                (format!("rec {name} = {head} ::: {tail}"), stream)
            }
            _ => {
                let lazy = ty.under(Ty::Lazy);
                (format!("rec {name} = lazy {}", self.under(&[(&name, &lazy)], &ty, depth)), lazy)
            }
        };
        self.bind(&name, &bound);
        format!("let {text}")
    }

    fn recursion(&mut self, ty: &Ty, depth: usize) -> String {
        let name = self.name();
        format!("(rec {name} => {})", self.counted(&name, ty, depth))
    }

    /// A function of a count, which calls `callee` on one less. Its other parameters come before
    /// the test, as in the curried loops that the optimiser works hardest on.
    fn counted(&mut self, callee: &str, ty: &Ty, depth: usize) -> String {
        let (outer, count) = (self.scope.len(), self.name());
        let (mut head, mut result) = (format!("fn {count} =>"), ty);
        self.bind(&count, &Ty::Int);
        let mut params = Vec::new();
        while let (Ty::Fun(from, to), false) = (result, self.choices.one_in(6)) {
            let param = self.name();
            self.bind(&param, from);
            head += &format!(" fn {param} =>");
            params.push(from);
            result = to;
        }
        let (base, smaller) = (self.expr(result, depth / 2), format!("({callee} ({count} - 1))"));
        let step = if self.choices.one_in(3) {
            params.iter().fold(smaller, |call, ty| format!("{call} {}", self.expr(ty, depth)))
        } else {
            self.under(&[(&*smaller, ty); 3], result, depth + 1)
        };
        self.scope.truncate(outer);
        format!("{head} if {count} < 1 then {base} else {step}")
    }

    fn reuse(&mut self, ty: &Ty, depth: usize) -> String {
        let useful: Vec<_> = self.scope.iter().filter(|b| b.ty.leads_to(ty)).cloned().collect();
        match self.choices.pick_if_any(&useful) {
            Some(found) => self.reach(found, ty, depth),
            None => self.construct(ty, depth),
        }
    }

    /// Takes a value apart, or calls it, until it has the type.
    fn reach(&mut self, mut value: Binding, goal: &Ty, depth: usize) -> String {
        while value.ty != *goal {
            value = self.take_apart(value, goal, depth);
        }
        value.text
    }

    fn elimination(&mut self, ty: &Ty, depth: usize) -> String {
        let other = self.ty(1);
        let whole = match self.choices.below(9) {
            0 => ty.with(Ty::Pair, &other),
            1 => other.with(Ty::Pair, ty),
            2 => ty.under(self.choices.pick(&[Ty::Lazy, Ty::Stream, Ty::List])),
            3 if self.effects == Effects::Allowed => ty.under(Ty::Ref),
            _ => other.with(Ty::Fun, ty),
        };
        let text = self.expr(&whole, depth);
        self.reach(Binding { text, ty: whole }, ty, depth)
    }

    fn take_apart(&mut self, Binding { text, ty }: Binding, goal: &Ty, depth: usize) -> Binding {
        let (text, part) = match &ty {
            Ty::Fun(from, to) => (format!("{text} {}", self.expr(from, depth)), to),
            Ty::Pair(a, b) if a.leads_to(goal) && !(a == b && self.choices.one_in(2)) => {
                (format!("fst {text}"), a)
            }
            Ty::Pair(_, b) => (format!("snd {text}"), b),
            Ty::List(a) if self.choices.one_in(8) => (format!("hd {text}"), a),
            Ty::List(a) => {
                let (list, default) = (self.name(), self.expr(a, 0));
                let head = format!("if {list} = nil then {default} else hd {list}");
                (format!("let {list} = {text} in {head} end"), a)
            }
            Ty::Ref(a) => (format!("!{text}"), a),
            Ty::Stream(a) if self.choices.one_in(2) => (format!("shd (stl {text})"), a),
            Ty::Stream(a) => (format!("shd {text}"), a),
            Ty::Lazy(a) => (format!("force {text}"), a),
            _ => unreachable!("the type leads to the goal"),
        };
        Binding { text: format!("({text})"), ty: (**part).clone() }
    }

    fn case(&mut self, ty: &Ty, depth: usize) -> String {
        let (a, b, x, y) = (self.ty(1), self.ty(1), self.name(), self.name());
        let (subject, mut arms);
        if self.choices.one_in(2) {
            subject = a.with(Ty::Sum, &b);
            arms = [
                format!("inl {x} => {}", self.under(&[(&x, &a)], ty, depth)),
                format!("inr {y} => {}", self.under(&[(&y, &b)], ty, depth)),
            ];
        } else {
            subject = a.under(Ty::List);
            arms = [
                format!("nil => {}", self.expr(ty, depth)),
                format!("{x} :: {y} => {}", self.under(&[(&x, &a), (&y, &subject)], ty, depth)),
            ];
        }
        arms.rotate_left(self.choices.below(2));
        format!("case {} of {}", self.expr(&subject, depth), arms.join(" | "))
    }

    /// A form that only this type has. At depth 0 its parts have smaller types, so it ends.
    fn construct(&mut self, ty: &Ty, depth: usize) -> String {
        let choice = if depth == 0 { 0 } else { self.choices.below(8) };
        let text = match (ty, choice) {
            (Ty::Int, 0) => return self.literal(),
            (Ty::Int, 1) => {
                let function = self.choices.pick(&["~", "succ ", "pred "]);
                format!("{function}{}", self.expr(ty, depth))
            }
            (Ty::Int, 2) => {
                let operator = self.choices.pick(&["/", "%"]);
                let divisor = match self.choices.below(4) {
                    0 => self.expr(ty, depth),
                    _ => self.choices.pick(&["2", "3", "8", "~1", "~4", "1", "1000003"]).into(),
                };
                format!("{} {operator} {divisor}", self.expr(ty, depth))
            }
            (Ty::Int, _) => self.binary(ty, &["+", "+", "-", "*"], depth),
            (Ty::Bool, 0) => self.choices.pick(&["true", "false"]).into(),
            (Ty::Bool, 1) => format!("not {}", self.expr(ty, depth)),
            (Ty::Bool, 2) => self.binary(ty, &["andalso", "orelse"], depth),
            (Ty::Bool, 3) => format!("iszero {}", self.expr(&Ty::Int, depth)),
            (Ty::Bool, 4 | 5) => match self.ty(2) {
                operand if operand.has_equality() => self.binary(&operand, &["=", "<>"], depth),
                item => format!("{} <> nil", self.expr(&item.under(Ty::List), depth)),
            },
            (Ty::Bool, _) => self.binary(&Ty::Int, &["<", "<=", ">", ">=", "="], depth),
            (Ty::Unit, 1..) if self.effects == Effects::Allowed => self.effect(depth),
            (Ty::Unit, _) => "()".into(),
            (Ty::List(_), 0) if self.choices.below(2) == 0 => "nil".into(),
            (Ty::List(item), 0) => format!("{} :: nil", self.expr(item, 0)),
            (Ty::List(item), 1) => {
                format!("tl ({} :: {})", self.expr(item, depth), self.expr(ty, depth))
            }
            (Ty::List(item), 2) => {
                let stream = self.expr(&item.under(Ty::Stream), depth);
                format!("stake {} {stream}", self.choices.below(4))
            }
            (Ty::List(item), 3) => {
                let function = self.expr(&Ty::Int.with(Ty::Fun, item), depth);
                format!("map {function} (upto {})", self.choices.below(6))
            }
            (Ty::List(item), _) => {
                format!("{} :: {}", self.expr(item, depth), self.expr(ty, depth))
            }
            (Ty::Ref(content), _) => format!("ref {}", self.expr(content, depth)),
            (Ty::Lazy(content), _) => format!("lazy {}", self.expr(content, depth)),
            (Ty::Stream(item), 0..=2) => {
                let name = self.name();
                format!("rec {name} => {} ::: {name}", self.expr(item, depth))
            }
            (Ty::Stream(item), _) => {
                format!("{} ::: {}", self.expr(item, depth), self.expr(ty, depth))
            }
            (Ty::Pair(a, b), _) => format!("{}, {}", self.expr(a, depth), self.expr(b, depth)),
            (Ty::Sum(a, _), _) if self.choices.one_in(2) => format!("inl {}", self.expr(a, depth)),
            (Ty::Sum(_, b), _) => format!("inr {}", self.expr(b, depth)),
            (Ty::Fun(from, to), 1) => {
                let middle = self.ty(1);
                let outer = self.expr(&middle.with(Ty::Fun, to), depth);
                format!("compose {outer} {}", self.expr(&from.with(Ty::Fun, &middle), depth))
            }
            (Ty::Fun(from, to), 2) if let Some(name) = self.predefined(from, to) => name.into(),
            (Ty::Fun(from, to), _) => {
                let param = self.name();
                format!("fn {param} => {}", self.under(&[(&param, from)], to, depth))
            }
        };
        format!("({text})")
    }

    fn predefined(&self, from: &Ty, to: &Ty) -> Option<&'static str> {
        Some(match (from, to) {
            (Ty::Int, Ty::Int) => "succ",
            (Ty::Int, Ty::Bool) => "iszero",
            (Ty::Pair(a, _), _) if **a == *to => "fst",
            (Ty::List(a), _) if **a == *to => "hd",
            (Ty::Lazy(a), _) if **a == *to => "force",
            (_, Ty::Sum(a, _)) if **a == *from => "inl",
            (_, Ty::Unit) if self.effects == Effects::Allowed => "print",
            _ => return None,
        })
    }

    /// Mostly small, but some lie where 32 bits or a machine word overflow.
    fn literal(&mut self) -> String {
        const EDGES: [&str; 6] = [
            "2147483647",
            "(~2147483647 - 1)",
            "65536",
            "(1073741824 * 1073741824 * 4 - 1)",
            "(1073741824 * 1073741824 * ~4)",
            "(2147483647 * 2147483647 * 2147483647)",
        ];
        match self.choices.below(14) {
            small @ 0..=12 => small.to_string(),
            _ => self.choices.pick(&EDGES).into(),
        }
    }

    fn binary(&mut self, operands: &Ty, operators: &[&str], depth: usize) -> String {
        let operator = self.choices.pick(operators);
        format!("{} {operator} {}", self.expr(operands, depth), self.expr(operands, depth))
    }

    fn effect(&mut self, depth: usize) -> String {
        let is_cell = |binding: &&Binding| matches!(binding.ty, Ty::Ref(_));
        let cells: Vec<_> = self.scope.iter().filter(is_cell).cloned().collect();
        let ty = self.ty(1);
        match (self.choices.below(6), self.choices.pick_if_any(&cells)) {
            (0..=2, Some(Binding { text, ty: Ty::Ref(content) })) => {
                format!("{text} := {}", self.expr(&content, depth))
            }
            (0, _) => {
                format!("{} := {}", self.expr(&ty.under(Ty::Ref), depth), self.expr(&ty, depth))
            }
            (1 | 3, _) => {
                let (count, turns) = (self.name(), self.choices.below(5));
                let body = self.under(&[(&format!("(!{count})"), &Ty::Int)], &Ty::Unit, depth + 1);
                let step = format!("{count} := !{count} + 1");
                format!("let {count} = ref 0 in while !{count} < {turns} do {body}; {step} end")
            }
            _ => format!("print {}", self.expr(&ty, depth)),
        }
    }
}
