//! The syntax tree. It lives in an arena, so nothing that drops or clones it recurses.

use std::fmt;
use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::machine::Arithmetic;
use crate::source::{Span, Text};

pub struct Ast<'a> {
    pub text: Text<'a>,
    pub root: Phrase,
    pub(super) nodes: Vec<(Expr, Span)>,
    pub(super) names: IndexSet<&'a str, FxBuildHasher>,
}

pub enum Phrase {
    Expression(ExprId),
    /// A REPL's `let` without `in`.
    Declaration(Declaration),
    /// The `in … end` for the declaration of the entry before.
    Body(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExprId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub(super) u32);

#[derive(Clone, Copy)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
}

pub enum Expr {
    Integer(u32),
    Boolean(bool),
    Nil,
    Unit,
    Name(Name),
    Group(ExprId),
    Pair(ExprId, ExprId),
    Unary(UnaryOp, ExprId),
    /// With the operator's own span.
    Binary(BinaryOp, ExprId, ExprId, Span),
    Apply(ExprId, ExprId),
    Fn(Binder, ExprId),
    Rec(Binder, ExprId),
    Let(Declaration, ExprId),
    If(ExprId, ExprId, ExprId),
    While(ExprId, ExprId),
    Case(ExprId, Box<[Arm; 2]>),
}

pub enum Declaration {
    Plain([(Binder, ExprId); 1]),
    /// Each value is a `fn`, a `:::` or a `lazy`.
    Recursive(Box<[(Binder, ExprId)]>),
}

#[derive(Clone, Copy)]
pub struct Arm {
    pub pattern: Pattern,
    pub span: Span,
    pub body: ExprId,
}

#[derive(Clone, Copy)]
pub enum Pattern {
    Nil,
    Cons(Binder, Binder),
    Left(Binder),
    Right(Binder),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
    Deref,
    Ref,
    Lazy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Sequence,
    Assign,
    OrElse,
    AndAlso,
    Equal,
    NotEqual,
    Less,
    LessEq,
    Greater,
    GreaterEq,
    Cons,
    Stream,
    Arithmetic(Arithmetic),
}

impl Declaration {
    pub fn bindings(&self) -> &[(Binder, ExprId)] {
        match self {
            Self::Plain(binding) => binding,
            Self::Recursive(bindings) => bindings,
        }
    }
}

impl Index<ExprId> for Ast<'_> {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.nodes[id.0 as usize].0
    }
}

impl<'a> Ast<'a> {
    pub fn span(&self, id: ExprId) -> Span {
        self.nodes[id.0 as usize].1
    }

    pub fn spelling(&self, name: Name) -> &'a str {
        self.names[name.0 as usize]
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.names.contains(word)
    }

    /// Whether the name here stands in the very definition of a plain `let` of that name.
    pub fn is_own_name(&self, name: &str, at: Span) -> bool {
        let defines = |declaration: &Declaration| {
            let Declaration::Plain([(binder, value)]) = *declaration else { return false };
            let value = self.span(value);
            self.spelling(binder.name) == name && value.start < at.start && at.end <= value.end
        };
        matches!(&self.root, Phrase::Declaration(declaration) if defines(declaration))
            || self
                .nodes
                .iter()
                .any(|(expr, _)| matches!(expr, Expr::Let(declaration, _) if defines(declaration)))
    }

    /// The expression inside any parentheses.
    pub fn ungrouped(&self, mut id: ExprId) -> ExprId {
        while let Expr::Group(inner) = self[id] {
            id = inner;
        }
        id
    }

    pub fn bare(&self, id: ExprId) -> &Expr {
        &self[self.ungrouped(id)]
    }

    /// Whether evaluating the expression plainly makes no reference.
    pub fn is_value(&self, id: ExprId) -> bool {
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_slice(&[id]);
        while let Some(id) = pending.pop() {
            match *self.bare(id) {
                Expr::Integer(_)
                | Expr::Boolean(_)
                | Expr::Nil
                | Expr::Unit
                | Expr::Name(_)
                | Expr::Fn(..) => {}
                Expr::Rec(_, body) if matches!(self.bare(body), Expr::Fn(..)) => {}
                Expr::Pair(a, b) | Expr::Binary(BinaryOp::Cons, a, b, _) => pending.extend([b, a]),
                _ => return false,
            }
        }
        true
    }

    /// A node's title in a listing, and its children.
    fn outline(&self, id: ExprId) -> (String, Vec<ExprId>) {
        let name = |binder: &Binder| self.spelling(binder.name);
        match &self[id] {
            Expr::Integer(_) | Expr::Boolean(_) | Expr::Nil | Expr::Unit | Expr::Name(_) => {
                (self.text.at(self.span(id)).into(), vec![])
            }
            Expr::Group(inner) => ("group".into(), vec![*inner]),
            Expr::Pair(a, b) => ("pair".into(), vec![*a, *b]),
            Expr::Unary(op, operand) => (op.spelling().into(), vec![*operand]),
            Expr::Binary(_, a, b, op) => (self.text.at(*op).into(), vec![*a, *b]),
            Expr::Apply(function, argument) => ("apply".into(), vec![*function, *argument]),
            Expr::Fn(param, body) => (format!("fn {}", name(param)), vec![*body]),
            Expr::Rec(own, body) => (format!("rec {}", name(own)), vec![*body]),
            Expr::Let(declaration, body) => {
                let (names, values): (Vec<_>, Vec<_>) =
                    declaration.bindings().iter().map(|(b, e)| (name(b), *e)).unzip();
                let keyword =
                    if let Declaration::Plain(_) = declaration { "let" } else { "let rec" };
                (format!("{keyword} {}", names.join(" and ")), [values, vec![*body]].concat())
            }
            Expr::If(condition, yes, no) => ("if".into(), vec![*condition, *yes, *no]),
            Expr::While(condition, body) => ("while".into(), vec![*condition, *body]),
            Expr::Case(subject, arms) => {
                let patterns = arms.map(|arm| match &arm.pattern {
                    Pattern::Nil => "nil".into(),
                    Pattern::Cons(head, tail) => format!("{} :: {}", name(head), name(tail)),
                    Pattern::Left(content) => format!("inl {}", name(content)),
                    Pattern::Right(content) => format!("inr {}", name(content)),
                });
                (
                    format!("case {}", patterns.join(" | ")),
                    vec![*subject, arms[0].body, arms[1].body],
                )
            }
        }
    }
}

impl UnaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Negate => "~",
            Self::Not => "not",
            Self::Deref => "!",
            Self::Ref => "ref",
            Self::Lazy => "lazy",
        }
    }
}

/// One node a line. Past a certain depth, a number stands for the indentation.
impl fmt::Display for Ast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const DEEPEST: usize = 40;
        let Phrase::Expression(root) = self.root else { return Ok(()) };
        let mut pending = vec![(root, 0)];
        while let Some((id, depth)) = pending.pop() {
            let (title, children) = self.outline(id);
            write!(f, "{:1$}", "", 2 * depth.min(DEEPEST))?;
            if depth > DEEPEST {
                write!(f, "[depth {depth}] ")?;
            }
            writeln!(f, "{title}")?;
            pending.extend(children.into_iter().rev().map(|child| (child, depth + 1)));
        }
        Ok(())
    }
}
