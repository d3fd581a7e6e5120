//! What suspects and edits are ranked by: their shape, place and types, and never their names.

use std::collections::BTreeSet;

use super::site::Site;
use crate::ml::analysis::Target;
use crate::ml::syntax::{Ast, BinaryOp, Expr, ExprId, UnaryOp};
use crate::ml::types::Con;
use crate::repair::Edit;
use crate::text::Span;

/// A larger expression is no help to a reader, and is blamed only for want of another.
pub const LARGEST: usize = 24;

/// Each is `question=answer`.
#[derive(Clone, Default)]
pub struct Features(pub BTreeSet<String>);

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

#[cfg(trace_repair)]
impl std::fmt::Display for Features {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.iter().try_for_each(|feature| write!(f, "{feature} "))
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
    pub site: &'a Site<'a>,
    pub suspects: &'a [Suspect],
    pub fault: ExprId,
    pub is_circular: bool,
    /// The fewest faults that any suspect leaves.
    pub fewest: usize,
}

impl Extractor<'_> {
    pub fn suspect(&self, suspect: &Suspect) -> Features {
        let (site, ast, id) = (self.site, self.site.ast, suspect.id);
        let is_suspect = |id| self.suspects.iter().any(|it| it.id == ast.ungrouped(id));
        let (parent, children) = (site.parent(id), ast[id].children());
        let lines = ast.text.between(ast.span(id), ast.span(self.fault)).matches('\n').count();
        let later =
            self.suspects.iter().filter(|it| ast.span(it.id).start >= ast.span(id).end).count();
        let siblings = parent
            .map_or(0, |it| ast[it].children().into_iter().filter(|&it| is_suspect(it)).count());
        let [own, faulty] = [id, self.fault].map(|it| self.definitions_around(it));
        self.node(id)
            .with("needs", suspect.wanted.0)
            .with("differs-inside", suspect.wanted.0 == site.types[id])
            .with("leaves", suspect.remaining.saturating_sub(self.fewest).min(2))
            .with("suspect-parts", children.iter().filter(|&&it| is_suspect(it)).count().min(2))
            .with("suspect-siblings", siblings.min(2))
            .with("suspect-parent", parent.is_some_and(is_suspect))
            .with("suspects", self.suspects.len().ilog2())
            .with("later-suspects", (later + 1).ilog2())
            .with("lines", (lines + 1).ilog2().min(4))
            .with("same-outer-definition", own.last() == faulty.last())
            .with("same-definition", own.first() == faulty.first())
            .with("first-part", children.first().map_or("none", |&it| self.form(it)))
            .with("last-part", children.last().map_or("none", |&it| self.form(it)))
            .with("parent", parent.map_or("none", |it| self.form(it)))
            .with("parent-role", parent.map_or("none", |it| self.role(it)))
            .with("unused-nearby", self.unused_nearby(id))
            .with("uses", self.uses(id))
            .with("circular", self.is_circular)
            .with("fault-form", self.form(self.fault))
            .with("fault-role", self.role(self.fault))
            .with("fault-has", site.types[self.fault])
            .with("fault-arguments", self.arguments(self.call_of(self.fault)))
            .with("call-arguments", self.arguments(self.call_of(id)))
            .with("callee", self.form(ast.call(self.call_of(id)).0))
    }

    pub fn node(&self, id: ExprId) -> Features {
        Features::default()
            .with("form", self.form(id))
            .with("role", self.role(id))
            .with("place", self.place(id))
            .with("size", size(self.site.ast, id).ilog2())
            .with("has", self.site.types[id])
            .with("arguments", self.arguments(id))
    }

    pub fn edit(&self, features: Features, id: ExprId, edit: &Edit) -> Features {
        let (site, ast) = (self.site, self.site.ast);
        let changed = edit.changes.iter().map(|it| it.span).reduce(Span::and).unwrap_or(edit.at);
        let first = ast.within(id).find(|&it| ast.span(it) == site.span(site.index(changed)));
        let is_written =
            |&it: &_| edit.changes.iter().any(|change| change.text.trim() == ast.spelling_of(it));
        let name = site.visible(id).take(8).enumerate().find(|(_, it)| is_written(it));
        let removed: usize = edit.changes.iter().map(|it| site.within(it.span).len()).sum();
        features
            .with("width", (site.within(changed).len() + 1).ilog2())
            .with("removed", (removed + 1).ilog2())
            .with("starts-with", first.map_or("none", |it| self.form(it)))
            .with("name-uses", name.map(|(_, it)| site.uses(it).take(2).count()))
            .with("name-distance", name.map(|(distance, _)| (distance + 1).ilog2()))
    }

    fn form(&self, id: ExprId) -> &'static str {
        let (site, id) = (self.site, self.site.ast.ungrouped(id));
        match site.ast[id] {
            Expr::Integer(_) | Expr::Boolean(_) => "literal",
            Expr::Nil => "nil",
            Expr::Unit => "unit",
            Expr::Name(_) => match (site.definition(id), site.analysis.names.target(id)) {
                (Some(it), _) if site.ast.span(it).contains(site.ast.span(id)) => "own-name",
                (Some(it), _) if site.ast.arity(it) > 0 => "function-name",
                (None, Target::Local(_)) => "parameter",
                (_, Target::Builtin(_)) => "predefined",
                _ => "name",
            },
            Expr::Pair(..) => "pair",
            Expr::Apply(..) => "call",
            Expr::Binary(BinaryOp::Cons, _, rest, _) if matches!(site.ast[rest], Expr::Nil) => {
                "singleton"
            }
            Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..) => "cons",
            Expr::Binary(BinaryOp::Arithmetic(_), ..) | Expr::Unary(UnaryOp::Negate, _) => {
                "arithmetic"
            }
            Expr::Binary(BinaryOp::Sequence, ..) => "sequence",
            Expr::Binary(..) | Expr::Unary(..) => "operation",
            Expr::Fn(..) | Expr::Rec(..) => "function",
            Expr::If(..) => "if",
            Expr::Case(..) => "case",
            _ => "block",
        }
    }

    /// What an expression is to the one around it.
    fn role(&self, id: ExprId) -> &'static str {
        let (ast, id) = (self.site.ast, self.site.grouped(id));
        let Some(outer) = self.site.parent(id) else { return "body" };
        let children = ast[outer].children();
        match (&ast[outer], children[0] == id, children[children.len() - 1] == id) {
            (Expr::Apply(..), true, _) => "callee",
            (Expr::Apply(..), ..) if self.site.is_callee(outer) => "argument",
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
        let ast = self.site.ast;
        let (own, fault) = (ast.span(id), ast.span(self.fault));
        match self.site.parent(self.fault) {
            _ if id == ast.ungrouped(self.fault) => "at",
            Some(outer) if outer == id => "parent",
            _ if own.contains(fault) => "around",
            _ if fault.contains(own) => "within",
            Some(outer) if ast.span(outer).contains(own) => "beside",
            _ => "before",
        }
    }

    /// The whole of the call that an expression is the function or an argument of, or else itself.
    pub fn call_of(&self, id: ExprId) -> ExprId {
        let (site, is_call) =
            (self.site, |&it: &ExprId| matches!(self.site.ast[it], Expr::Apply(..)));
        let longer = |&it: &ExprId| site.parent(it).filter(|_| site.is_callee(it));
        std::iter::successors(site.parent(id).filter(is_call), longer).last().unwrap_or(id)
    }

    /// How a call's arguments compare in number with its function's parameters.
    fn arguments(&self, id: ExprId) -> &'static str {
        let (function, arguments) = self.site.ast.call(id);
        let order = self.site.arity(function).map(|arity| arguments.len().cmp(&arity));
        order.map_or("unknown", |order| ["few", "right", "many"][(order as i8 + 1) as usize])
    }

    fn uses(&self, id: ExprId) -> usize {
        let Target::Local(binder) = self.site.analysis.names.target(id) else { return 0 };
        self.site.uses(binder).take(3).count()
    }

    /// A name that is bound and never used was probably meant to be.
    fn unused_nearby(&self, id: ExprId) -> bool {
        self.site.visible(id).take(3).any(|binder| self.site.is_unused(binder))
    }

    /// From the innermost.
    fn definitions_around(&self, id: ExprId) -> Vec<ExprId> {
        let chain = [id].into_iter().chain(self.site.ancestors(id)).take(400);
        chain.filter(|&it| self.role(it) == "definition").collect()
    }
}

pub fn size(ast: &Ast, id: ExprId) -> usize {
    ast.within(id).filter(|&part| !matches!(ast[part], Expr::Group(_))).take(LARGEST + 1).count()
}
