//! The syntax tree. It lives in an arena, so nothing that drops or clones it recurses.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::{BinaryOp, Token, UnaryOp};
use crate::text::{Span, Text};

pub struct Ast<'a> {
    pub text: Text<'a>,
    pub root: ExprId,
    pub phrase: Phrase,
    /// They keep the places of keywords and brackets. The last is `EndOfText`.
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub(super) nodes: Vec<(Expr, Span)>,
    pub(super) binders: Vec<(Name, Span)>,
    pub(super) names: IndexSet<&'a str, FxBuildHasher>,
}

/// What the whole text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phrase {
    Expression,
    /// A REPL's `let` without `in`. The root is a `Let` whose body is `()`.
    Declaration,
    /// The `in … end` for the declaration of the entry before. The root is what it encloses.
    Body,
}

/// A node comes after its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub(super) u32);

/// A spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub(super) u32);

/// A place where a name is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binder(pub(super) u32);

impl Binder {
    /// Its place among `Ast::binders`.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value for each node, name or binder of one tree.
#[derive(Clone)]
pub struct Map<Key, T>(Vec<T>, std::marker::PhantomData<Key>);

macro_rules! maps {
    ($($maker:ident: $key:ident in $field:ident,)*) => {$(
        impl<T> Index<$key> for Map<$key, T> {
            type Output = T;

            fn index(&self, key: $key) -> &T {
                &self.0[key.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$key> for Map<$key, T> {
            fn index_mut(&mut self, key: $key) -> &mut T {
                &mut self.0[key.0 as usize]
            }
        }

        impl Ast<'_> {
            pub fn $maker<T: Clone>(&self, each: T) -> Map<$key, T> {
                Map(vec![each; self.$field.len()], std::marker::PhantomData)
            }
        }
    )*};
}

maps! {
    per_node: ExprId in nodes,
    per_name: Name in names,
    per_binder: Binder in binders,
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
    /// Text with a syntax error, and what could be read in it.
    Error(Box<[ExprId]>),
    /// An expression that is left out, and so may have any type. No text has one.
    Hole,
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

impl Expr {
    /// In the order of the text.
    pub fn children(&self) -> SmallVec<[ExprId; 3]> {
        match *self {
            Self::Integer(_)
            | Self::Boolean(_)
            | Self::Nil
            | Self::Unit
            | Self::Name(_)
            | Self::Hole => smallvec![],
            Self::Group(a) | Self::Unary(_, a) | Self::Fn(_, a) | Self::Rec(_, a) => smallvec![a],
            Self::Pair(a, b) | Self::Binary(_, a, b, _) | Self::Apply(a, b) | Self::While(a, b) => {
                smallvec![a, b]
            }
            Self::If(condition, yes, no) => smallvec![condition, yes, no],
            Self::Case(subject, ref arms) => smallvec![subject, arms[0].body, arms[1].body],
            Self::Let(ref declaration, body) => {
                declaration.bindings().iter().map(|&(_, value)| value).chain([body]).collect()
            }
            Self::Error(ref parts) => parts[..].into(),
        }
    }
}

impl Pattern {
    pub fn binders(self) -> SmallVec<[Binder; 2]> {
        match self {
            Self::Nil => smallvec![],
            Self::Cons(head, tail) => smallvec![head, tail],
            Self::Left(content) | Self::Right(content) => smallvec![content],
        }
    }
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

    pub fn name_of(&self, binder: Binder) -> Name {
        self.binders[binder.0 as usize].0
    }

    pub fn spelling_of(&self, binder: Binder) -> &'a str {
        self.spelling(self.name_of(binder))
    }

    pub fn place_of(&self, binder: Binder) -> Span {
        self.binders[binder.0 as usize].1
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ExprId> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(ExprId)
    }

    pub fn binders(&self) -> impl Iterator<Item = Binder> + use<> {
        (0..self.binders.len() as u32).map(Binder)
    }

    pub fn replace(&mut self, id: ExprId, expr: Expr) -> Expr {
        std::mem::replace(&mut self.nodes[id.0 as usize].0, expr)
    }

    /// `None` for the root, and for a node that is not in the tree.
    pub fn parents(&self) -> Map<ExprId, Option<ExprId>> {
        let mut parents = self.per_node(None);
        for id in self.ids() {
            self[id].children().into_iter().for_each(|child| parents[child] = Some(id));
        }
        parents
    }

    /// A node and all below it, each before its children.
    pub fn within(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        let mut pending = vec![id];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            pending.extend(self[id].children().into_iter().rev());
            Some(id)
        })
    }

    /// The function of a call, and its arguments in order.
    pub fn call(&self, mut id: ExprId) -> (ExprId, Vec<ExprId>) {
        let mut arguments = Vec::new();
        while let Expr::Apply(function, argument) = self[id] {
            arguments.push(argument);
            id = function;
        }
        arguments.reverse();
        (id, arguments)
    }

    /// The expressions that `;` joins here, or just this one.
    pub fn statements(&self, mut id: ExprId) -> Vec<ExprId> {
        let mut statements = Vec::new();
        while let Expr::Binary(BinaryOp::Sequence, before, last, _) = self[id] {
            statements.push(last);
            id = before;
        }
        statements.push(id);
        statements.reverse();
        statements
    }

    /// What the phrase declares for later entries.
    pub fn declared(&self) -> Option<&Declaration> {
        match &self[self.root] {
            Expr::Let(declaration, _) if self.phrase == Phrase::Declaration => Some(declaration),
            _ => None,
        }
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.names.contains(word)
    }

    /// The plain `let` of this name in whose very definition the span lies, and that definition.
    pub fn being_defined(&self, name: Name, at: Span) -> Option<(Binder, ExprId)> {
        self.nodes.iter().find_map(|(expr, _)| {
            let &Expr::Let(Declaration::Plain([(binder, value)]), _) = expr else { return None };
            (self.name_of(binder) == name && self.span(value).contains(at))
                .then_some((binder, value))
        })
    }

    /// The expression that each `let` or `rec` gives its name.
    pub fn definitions(&self) -> Map<Binder, Option<ExprId>> {
        let mut definitions = self.per_binder(None);
        for (expr, _) in &self.nodes {
            let bindings = match *expr {
                Expr::Rec(own, body) => &[(own, body)][..],
                Expr::Let(ref declaration, _) => declaration.bindings(),
                _ => &[],
            };
            bindings.iter().for_each(|&(binder, value)| definitions[binder] = Some(value));
        }
        definitions
    }

    /// How many parameters an expression is written with.
    pub fn arity(&self, mut id: ExprId) -> usize {
        let mut arity = 0;
        while let &(Expr::Fn(_, body) | Expr::Rec(_, body)) = self.bare(id) {
            arity += usize::from(matches!(self.bare(id), Expr::Fn(..)));
            id = body;
        }
        arity
    }

    /// The parameters of a chain of `fn`s, and its innermost body.
    pub fn parameters(&self, mut id: ExprId) -> (Vec<Binder>, ExprId) {
        let mut parameters = Vec::new();
        while let Expr::Fn(parameter, body) = *self.bare(id) {
            parameters.push(parameter);
            id = body;
        }
        (parameters, id)
    }

    /// Whether `rec x => body` must evaluate its body again at each use of `x`. For a `fn` that
    /// would make no difference, and a stream is defined to be shared.
    pub fn is_repeated(&self, body: ExprId) -> bool {
        !matches!(self.bare(body), Expr::Fn(..) | Expr::Binary(BinaryOp::Stream, ..))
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
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[id]);
        while let Some(id) = pending.pop() {
            match *self.bare(id) {
                Expr::Integer(_)
                | Expr::Boolean(_)
                | Expr::Nil
                | Expr::Unit
                | Expr::Name(_)
                | Expr::Error(_)
                | Expr::Hole
                | Expr::Fn(..) => {}
                Expr::Rec(_, body) if matches!(self.bare(body), Expr::Fn(..)) => {}
                Expr::Pair(a, b) | Expr::Binary(BinaryOp::Cons, a, b, _) => pending.extend([b, a]),
                _ => return false,
            }
        }
        true
    }
}
