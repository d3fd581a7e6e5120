//! The terms that the stepper rewrites. They never change, so a rewrite shares what it leaves.

use std::ops::Index;

use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

use crate::language::Options;
use crate::limits::{Budget, Limited};
use crate::ml::analysis::Analysis;
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Ast, BinaryOp, Binder, Expr, ExprId, Map, Name, UnaryOp};
use crate::text::Span;

macro_rules! indices {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

indices!(Term, Number, DefinitionId, CellId, ThunkId, HoleId);

/// The outermost layer of a term. Its parts are in the order of the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Integer(Number),
    Boolean(bool),
    Nil,
    Unit,
    Variable(Binder),
    Unbound(Name),
    Builtin(Builtin),
    /// A function, by its name.
    Function(DefinitionId),
    Location(CellId),
    Delayed(ThunkId),
    /// An argument that is chosen only when a rule looks at it.
    Hole(HoleId),
    Pair,
    Unary(UnaryOp),
    Binary(BinaryOp),
    Apply,
    Fn(Binder),
    Rec(Binder),
    Let(Binder),
    /// The tree's node has the binders, as it has the patterns of a `Case`.
    LetRec(ExprId),
    If,
    While,
    Case(ExprId),
    /// `let _ = a in b end`, which evaluates `a` even under evaluation by need.
    Await,
    /// `fn _ => a`
    Constant,
    /// `rec s => a ::: s`
    Repeat,
    /// The redex, while a program is printed.
    Marked,
}

/// How many binders stand around a binder.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u32);

impl Level {
    const CLOSED: Self = Self(u32::MAX);
}

#[derive(Clone)]
pub struct Node {
    pub shape: Shape,
    pub parts: SmallVec<[Term; 3]>,
    /// The text that it comes from.
    pub span: Span,
    pub is_value: bool,
    /// That of its outermost free variable.
    free: Level,
}

pub struct Terms<'a> {
    pub ast: &'a Ast<'a>,
    pub options: &'a Options,
    pub budget: &'a Budget,
    pub levels: Map<Binder, Level>,
    /// The nodes that have been made or visited, and the digits that have been computed.
    pub work: usize,
    nodes: Vec<Node>,
    numbers: Vec<BigInt>,
}

impl Index<Term> for Terms<'_> {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }
}

impl Index<Number> for Terms<'_> {
    type Output = BigInt;

    fn index(&self, number: Number) -> &BigInt {
        &self.numbers[number.index()]
    }
}

impl<'a> Terms<'a> {
    pub fn new(Analysis { ast, inputs, .. }: &'a Analysis) -> Self {
        let (levels, nodes, numbers) = (ast.per_binder(Level::CLOSED), Vec::new(), Vec::new());
        Self {
            ast,
            options: inputs.options,
            budget: inputs.budget,
            levels,
            work: 0,
            nodes,
            numbers,
        }
    }

    pub fn add(&mut self, shape: Shape, parts: &[Term], span: Span) -> Limited<Term> {
        // `~5` is how a negative number is written, so no step is spent on it.
        if let (Shape::Unary(UnaryOp::Negate), &[operand]) = (shape, parts)
            && let Shape::Integer(number) = self[operand].shape
            && self[number].sign() == Sign::Plus
        {
            return self.integer(-&self[number]);
        }
        self.budget.charge(2 * size_of::<Node>())?;
        let free = match shape {
            Shape::Variable(binder) => Some(self.levels[binder]),
            _ => parts.iter().map(|&part| self[part].free).min(),
        };
        let bound = self.binders(shape).first().map_or(Level::CLOSED, |&it| self.levels[it]);
        let free = free.filter(|&free| free < bound).unwrap_or(Level::CLOSED);
        let is_value = self.makes_a_value(shape, parts);
        self.nodes.push(Node { shape, parts: parts.into(), span, is_value, free });
        self.work += 1;
        Ok(Term(self.nodes.len() as u32 - 1))
    }

    /// A term that stands nowhere in the text.
    pub fn make(&mut self, shape: Shape, parts: &[Term]) -> Limited<Term> {
        self.add(shape, parts, Span::NONE)
    }

    pub fn integer(&mut self, integer: BigInt) -> Limited<Term> {
        let words = integer.bits() as usize / 64;
        self.work += words * (1 + words / 64);
        self.budget.charge(size_of::<BigInt>() + 8 * words)?;
        self.numbers.push(integer);
        self.make(Shape::Integer(Number(self.numbers.len() as u32 - 1)), &[])
    }

    /// For a list whose tail is a hole that is known to be a list.
    pub fn assume_value(&mut self, term: Term) {
        self.nodes[term.index()].is_value = true;
    }

    /// What a shape binds. The first is the outermost.
    pub fn binders(&self, shape: Shape) -> SmallVec<[Binder; 2]> {
        match shape {
            Shape::Fn(binder) | Shape::Rec(binder) | Shape::Let(binder) => [binder][..].into(),
            Shape::LetRec(id) | Shape::Case(id) => match &self.ast[id] {
                Expr::Let(group, _) => group.bindings().iter().map(|&(name, _)| name).collect(),
                Expr::Case(_, arms) => arms.iter().flat_map(|arm| arm.pattern.binders()).collect(),
                _ => SmallVec::new(),
            },
            _ => SmallVec::new(),
        }
    }

    fn makes_a_value(&self, shape: Shape, parts: &[Term]) -> bool {
        use Shape::*;
        match (shape, parts) {
            (Variable(_) | Unbound(_) | Delayed(_), _) => false,
            (_, []) | (Fn(_) | Constant, _) => true,
            (Pair, &[first, second]) => self.is_ready(first) && self.is_ready(second),
            (Binary(BinaryOp::Cons), &[head, tail]) => {
                let is_list = matches!(self[tail].shape, Nil | Binary(BinaryOp::Cons) | Delayed(_));
                self.is_ready(head) && self.is_ready(tail) && is_list
            }
            (Binary(BinaryOp::Stream), &[head, tail]) => self.is_ready(head) && self.can_wait(tail),
            (Unary(UnaryOp::Lazy), &[content]) => self.can_wait(content),
            (Apply, &[function, argument]) => self.is_holder(function) && self.is_ready(argument),
            _ => false,
        }
    }

    /// Whether a function only holds on to its argument.
    pub fn is_holder(&self, function: Term) -> bool {
        matches!(self[function].shape, Shape::Builtin(Builtin::Inl | Builtin::Inr | Builtin::Stake))
    }

    /// Whether a term can be an argument, or part of a value, as it is.
    pub fn is_ready(&self, term: Term) -> bool {
        if self.options.is_lazy() { self.can_wait(term) } else { self[term].is_value }
    }

    /// Whether copying a term can repeat no work.
    pub fn can_wait(&self, term: Term) -> bool {
        self[term].is_value || matches!(self[term].shape, Shape::Delayed(_))
    }

    pub fn is_closed(&self, term: Term) -> bool {
        self[term].free == Level::CLOSED
    }

    /// Whether it is a `fn`, or a `rec` over one.
    pub fn is_function(&self, term: Term) -> bool {
        let inner = if let Shape::Rec(_) = self[term].shape { self[term].parts[0] } else { term };
        matches!(self[inner].shape, Shape::Fn(_))
    }

    pub fn with_part(&mut self, term: Term, place: usize, part: Term) -> Limited<Term> {
        let Node { shape, mut parts, span, .. } = self[term].clone();
        parts[place] = part;
        self.add(shape, &parts, span)
    }

    /// The values are closed, so none of their variables can be captured. The binders are the
    /// outermost that the term has free, in the order of their levels.
    pub fn substitute(&mut self, term: Term, values: &[(Binder, Term)]) -> Limited<Term> {
        if values.last().is_none_or(|&(last, _)| self[term].free > self.levels[last]) {
            return Ok(term);
        }
        let Node { shape, mut parts, span, free, .. } = self[term].clone();
        if let Shape::Variable(_) = shape {
            return Ok(values[values.partition_point(|&(it, _)| self.levels[it] < free)].1);
        }
        for part in &mut parts {
            *part = self.budget.nested(|| self.substitute(*part, values))?;
        }
        self.add(shape, &parts, span)
    }
}
