//! What suspects and edits are ranked by: their shape, place and types, and never their names.

use rustc_hash::FxHashSet;

use crate::ml::analysis::{Relations, Target};
use crate::ml::syntax::{Ast, BinaryOp, Expr, ExprId, Map, UnaryOp};
use crate::ml::types::Con;
use crate::repair::Edit;

/// A larger expression is no help to a reader, and is blamed only for want of another.
pub const LARGEST: usize = 24;

/// Each is `question=answer`.
#[derive(Clone, Default)]
pub struct Features(pub FxHashSet<String>);

impl Features {
    pub fn with(mut self, question: &str, answer: impl std::fmt::Debug) -> Self {
        self.0.insert(format!("{question}={answer:?}").replace('"', "").to_lowercase());
        self
    }

    pub fn with_all(mut self, subject: &str, others: Self) -> Self {
        self.0.extend(others.0.iter().map(|feature| format!("{subject}-{feature}")));
        self
    }
}

/// An expression without which the fault would not arise.
pub struct Suspect {
    pub id: ExprId,
    /// How many faults are left without it.
    pub remaining: usize,
    /// What the rest of the program wants of it.
    pub wanted: (Con, String),
}

/// What the features are measured against.
pub struct Extractor<'a> {
    pub ast: &'a Relations<'a>,
    pub types: &'a Map<ExprId, Con>,
    pub suspects: &'a [Suspect],
    pub fault: ExprId,
    /// The fewest faults that any suspect leaves.
    pub fewest: usize,
}

impl Extractor<'_> {
    pub fn suspect(&self, suspect: &Suspect) -> Features {
        let (ast, id) = (self.ast, suspect.id);
        let is_suspect = |id| self.suspects.iter().any(|it| it.id == ast.ungrouped(id));
        let (parent, children) = (self.ast.parent(id), ast[id].children());
        let lines = ast.text.between(ast.span(id), ast.span(self.fault)).matches('\n').count();
        let later = self.suspects.iter().filter(|it| ast.span(it.id).start >= ast.span(id).end);
        let [own, faulty] = [id, self.fault].map(|it| {
            let around = [it].into_iter().chain(ast.ancestors(it)).take(400);
            Vec::from_iter(around.filter(|&it| self.role(it) == "definition"))
        });
        self.node(id)
            .with("needs", suspect.wanted.0)
            .with("differs-inside", suspect.wanted.0 == self.types[id])
            .with("leaves", suspect.remaining.saturating_sub(self.fewest).min(2))
            .with("suspect-parts", children.iter().filter(|&&it| is_suspect(it)).count().min(2))
            .with("suspect-parent", parent.is_some_and(is_suspect))
            .with("suspects", self.suspects.len().ilog2())
            .with("lines", (lines + 1).ilog2().min(4))
            .with("later-suspects", (later.count() + 1).ilog2())
            .with("same-outer-definition", own.last() == faulty.last())
            .with("same-definition", own.first() == faulty.first())
            .with("first-part", children.first().map_or("none", |&it| self.form(it)))
            .with("last-part", children.last().map_or("none", |&it| self.form(it)))
            .with("parent", parent.map_or("none", |it| self.form(it)))
            .with("parent-role", parent.map_or("none", |it| self.role(it)))
            .with("unused-nearby", self.unused_nearby(id))
            .with("uses", self.uses(id))
            .with("fault-form", self.form(self.fault))
            .with("fault-role", self.role(self.fault))
            .with("fault-has", self.types[self.fault])
            .with("fault-arguments", self.arguments(ast.call_around(self.fault)))
            .with("call-arguments", self.arguments(ast.call_around(id)))
            .with("callee", self.form(ast.call(ast.call_around(id)).0))
    }

    pub fn node(&self, id: ExprId) -> Features {
        Features::default()
            .with("form", self.form(id))
            .with("role", self.role(id))
            .with("place", self.place(id))
            .with("size", size(self.ast, id).ilog2())
            .with("has", self.types[id])
            .with("arguments", self.arguments(id))
    }

    pub fn edit(&self, features: Features, id: ExprId, edit: &Edit) -> Features {
        let (ast, start) = (self.ast, edit.changes.first().map_or(edit.at, |it| it.span).start);
        let token = ast.tokens.get(ast.tokens.partition_point(|it| it.span.end <= start));
        let first =
            ast.within(id).find(|&it| token.is_some_and(|token| token.span == ast.span(it)));
        let is_written =
            |&it: &_| edit.changes.iter().any(|new| new.text.trim() == ast.spelling_of(it));
        let name = ast.visible(id).take(8).find(is_written);
        features
            .with("starts-with", first.map_or("none", |it| self.form(it)))
            .with("name-uses", name.map(|it| self.ast.uses(it).take(2).count()))
    }

    fn form(&self, id: ExprId) -> &'static str {
        let (ast, id) = (self.ast, self.ast.ungrouped(id));
        match ast[id] {
            Expr::Integer(_) | Expr::Boolean(_) => "literal",
            Expr::Nil => "nil",
            Expr::Unit => "unit",
            Expr::Name(_) => match (ast.definition(id), ast.target(id)) {
                (Some(it), _) if ast.span(it).contains(ast.span(id)) => "own-name",
                (Some(it), _) if ast.arity(it) > 0 => "function-name",
                (None, Target::Local(_)) => "parameter",
                (_, Target::Builtin(_)) => "predefined",
                _ => "name",
            },
            Expr::Pair(..) => "pair",
            Expr::Apply(..) => "call",
            Expr::Binary(BinaryOp::Cons, _, it, _) if matches!(ast[it], Expr::Nil) => "singleton",
            Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..) => "cons",
            Expr::Binary(BinaryOp::Arithmetic(_), ..) => "arithmetic",
            Expr::Unary(UnaryOp::Negate, _) => "arithmetic",
            Expr::Binary(BinaryOp::Sequence, ..) => "sequence",
            Expr::Binary(..) | Expr::Unary(..) => "operation",
            Expr::Fn(..) | Expr::Rec(..) => "function",
            Expr::If(..) => "if",
            Expr::Case(..) => "case",
            _ => "block",
        }
    }

    /// What an expression is to the one around it.
    pub fn role(&self, id: ExprId) -> &'static str {
        let (ast, id) = (self.ast, self.ast.grouped(id));
        let Some(outer) = self.ast.parent(id) else { return "body" };
        let children = ast[outer].children();
        match (&ast[outer], children[0] == id, children[children.len() - 1] == id) {
            (Expr::Apply(..), true, _) => "callee",
            (Expr::Apply(..), ..) if self.ast.is_callee(outer) => "argument",
            (Expr::Apply(..), ..) => "last-argument",
            (Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..), true, _) => "head",
            (Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..), ..) => "tail",
            (Expr::Binary(BinaryOp::Arithmetic(_), ..), ..) => "number",
            (Expr::Binary(..) | Expr::Unary(..), ..) => "operand",
            (Expr::Pair(..), ..) => "part",
            (Expr::If(..) | Expr::Case(..) | Expr::While(..), true, _) => "subject",
            (Expr::If(..) | Expr::Case(..), _, false) => "first-branch",
            (Expr::If(..) | Expr::Case(..), ..) => "last-branch",
            (Expr::Let(..), _, false) => "definition",
            (Expr::Let(..), ..) => "scope",
            _ => "body",
        }
    }

    /// Where an expression is, seen from the fault.
    fn place(&self, id: ExprId) -> &'static str {
        let ast = self.ast;
        let (own, fault) = (ast.span(id), ast.span(self.fault));
        match self.ast.parent(self.fault) {
            _ if id == ast.ungrouped(self.fault) => "at",
            Some(outer) if outer == id => "parent",
            _ if own.contains(fault) => "around",
            _ if fault.contains(own) => "within",
            Some(outer) if ast.span(outer).contains(own) => "beside",
            _ => "before",
        }
    }

    /// How a call's arguments compare in number with its function's parameters.
    fn arguments(&self, id: ExprId) -> &'static str {
        let (function, arguments) = self.ast.call(id);
        let order = self.ast.takes(function).map(|arity| arguments.len().cmp(&arity));
        order.map_or("unknown", |order| ["few", "right", "many"][(order as i8 + 1) as usize])
    }

    fn uses(&self, id: ExprId) -> usize {
        let Target::Local(binder) = self.ast.target(id) else { return 0 };
        self.ast.uses(binder).take(3).count()
    }

    /// A name that is bound and never used was probably meant to be.
    fn unused_nearby(&self, id: ExprId) -> bool {
        self.ast.visible(id).take(3).any(|binder| self.ast.is_unused(binder))
    }
}

pub fn size(ast: &Ast, id: ExprId) -> usize {
    ast.within(id).filter(|&part| !matches!(ast[part], Expr::Group(_))).take(LARGEST + 1).count()
}
