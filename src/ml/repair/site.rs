//! What a rule is given: the text around an error, as tokens and as a tree.

use std::ops::{Deref, Range};

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::GRAMMAR;
use crate::ml::analysis::{Analysis, Target};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Ast, BinaryOp, Binder, Expr, ExprId, Kind, Map, Token};
use crate::ml::types::Con;
use crate::repair::{self, Builder, Class, Edit, Tokens};
use crate::text::Span;

pub type Rule = repair::Rule<Finder>;

#[derive(Clone, Copy)]
pub enum Finder {
    /// Tried at each token near an error of either kind.
    NearError(fn(&Site, usize) -> Option<Edit>),
    /// Tried once for a syntax error.
    AtSyntaxError(fn(&Site) -> Vec<Edit>),
    /// Tried at a name that is not bound.
    AtUnboundName(fn(&Site, ExprId) -> Vec<Edit>),
    /// Tried at each suspect of a type error.
    AtSuspect(fn(&Site, ExprId) -> Vec<Edit>),
}

pub struct Site<'a> {
    builder: Builder<'a>,
    pub analysis: &'a Analysis<'a, 'a>,
    pub ast: &'a Ast<'a>,
    parents: Map<ExprId, Option<ExprId>>,
    definitions: Map<Binder, Option<ExprId>>,
    nodes: FxHashMap<Span, ExprId>,
    /// The kind of type that each expression has.
    pub types: &'a Map<ExprId, Con>,
    /// The first token of the error.
    pub error: usize,
}

impl<'a> Deref for Site<'a> {
    type Target = Builder<'a>;

    fn deref(&self) -> &Builder<'a> {
        &self.builder
    }
}

impl<'a> Site<'a> {
    pub fn new(analysis: &'a Analysis, types: &'a Map<ExprId, Con>, error: Span) -> Self {
        let Analysis { ast, inputs, .. } = analysis;
        let places: FxHashSet<_> = ast.binders().map(|binder| ast.place_of(binder)).collect();
        // In `let val x`, the parser has taken `val` for a binder.
        let binds = |pair: &&[Token]| {
            places.contains(&pair[0].span)
                && matches!(
                    pair[1].kind,
                    Kind::Arrow | Kind::Infix(BinaryOp::Equal | BinaryOp::Cons)
                )
        };
        let bound: FxHashSet<_> =
            ast.tokens.windows(2).filter(binds).map(|pair| ast.text.at(pair[0].span)).collect();
        let is_bound = move |word: &str| {
            word != "_" && (bound.contains(word) || inputs.globals.find(word).is_some())
        };
        let class = |&Token { kind, span }: &Token| match (kind, ast.text.at(span)) {
            (Kind::Open, _) | (_, "[" | "{") => Class::Open,
            (Kind::Close, _) | (_, "]" | "}") => Class::Close,
            (Kind::Prefix(_), _) => Class::Prefix,
            (Kind::Name, word) if is_bound(word) => Class::Bound,
            (Kind::Name, word) if Builtin::named(word).is_none() => Class::Unknown,
            _ if kind.starts_operand() && kind.ends_operand() => Class::Constant,
            _ => Class::Other,
        };
        let real = ast.tokens.iter().filter(|token| token.kind != Kind::EndOfText);
        let tokens = Tokens::new(ast.text, real.map(|token| (class(token), token.span)));
        Self {
            error: tokens.index(error),
            builder: Builder { tokens, grammar: GRAMMAR, is_bound: Box::new(is_bound) },
            analysis,
            ast,
            parents: ast.parents(),
            definitions: ast.definitions(),
            nodes: ast.ids().map(|id| (ast.span(id), id)).collect(),
            types,
        }
    }

    pub fn kind(&self, at: usize) -> Kind {
        self.ast.tokens[at.min(self.end())].kind
    }

    pub fn follows_operand(&self, at: usize) -> bool {
        at > 0 && (self.kind(at - 1).ends_operand() || self.class(at - 1) == Class::Close)
    }

    /// The first token from `start` on that closes a form around it, or is one of `enders` outside
    /// any inner form.
    pub fn reach(&self, start: usize, enders: &[&str]) -> usize {
        let mut depth = 0_usize;
        let is_end = |&at: &usize| {
            let closes = self.class(at) == Class::Close || self.is(at, &["end", "else", "do", "|"]);
            let separates = self.is(at, &["in", "then", "of", ",", "and"]) || self.is(at, enders);
            let opens =
                self.class(at) == Class::Open || self.is(at, &["let", "if", "while", "case"]);
            let is_end = depth == 0 && (closes || separates);
            depth = (depth + usize::from(opens)).saturating_sub(usize::from(closes));
            is_end
        };
        (start..self.end()).find(is_end).unwrap_or(self.end())
    }

    /// The items between an opening bracket and its closing one.
    pub fn items(&self, open: usize, separators: &[&str]) -> Option<Vec<Range<usize>>> {
        let (close, mut start, mut items) = (self.operand(open)? - 1, open + 1, Vec::new());
        while start < close {
            let end = self.reach(start, separators);
            // An unclosed `let` reaches past the bracket.
            let is_separated = end < close && self.is(end, separators);
            (start < end && (end == close || is_separated)).then_some(())?;
            items.push(start..end);
            start = end + 1;
        }
        Some(items)
    }

    /// Whether a whole expression starts here, and not just an operand.
    pub fn starts_expression(&self, at: usize) -> bool {
        let is_value = at > 2 && self.word(at - 1) == "=" && self.is(at - 3, &["let", "rec"]);
        is_value || ["", ";", ":=", "=>", "in", "then", "else"].contains(&self.word_before(at))
    }

    pub fn node_at(&self, tokens: Range<usize>) -> Option<ExprId> {
        self.nodes.get(&self.cover(tokens)).copied()
    }

    /// The operator of an operation, and its operands.
    pub fn operation(&self, id: ExprId) -> Option<(&'static str, Vec<ExprId>)> {
        match self.ast[id] {
            Expr::Unary(op, operand) => Some((op.spelling(), vec![operand])),
            Expr::Binary(op, left, right, _) => Some((op.spelling(), vec![left, right])),
            _ => None,
        }
    }

    /// An edit for each template that is paired with the operator of this operation.
    pub fn reoperate(&self, id: ExprId, templates: &[(&str, &str)]) -> Vec<Edit> {
        let Some((operator, operands)) = self.operation(id) else { return Vec::new() };
        let fitting = templates.iter().filter(|(old, _)| *old == operator);
        fitting.filter_map(|(_, template)| self.rewrite(id, template, &operands)).collect()
    }

    pub fn tokens_of(&self, id: ExprId) -> Range<usize> {
        self.within(self.ast.span(id))
    }

    /// [`Builder::fill`] for nodes. The parentheses around the whole go if they are not needed.
    pub fn rewrite(&self, whole: ExprId, template: &str, parts: &[ExprId]) -> Option<Edit> {
        let parts = Vec::from_iter(parts.iter().map(|&part| self.tokens_of(part)));
        Some(self.fill(self.tokens_of(whole), template, &parts)?.at(self.ast.span(whole)))
    }

    /// The nodes around one, from the innermost.
    pub fn ancestors(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(self.parents[id], |&outer| self.parents[outer])
    }

    /// The node around one and its parentheses.
    pub fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.parents[self.grouped(id)]
    }

    /// A node with its parentheses.
    pub fn grouped(&self, id: ExprId) -> ExprId {
        let groups = self.ancestors(id).take_while(|&it| matches!(self.ast[it], Expr::Group(_)));
        groups.last().unwrap_or(id)
    }

    /// The expression that a name was bound to.
    pub fn definition(&self, id: ExprId) -> Option<ExprId> {
        let Target::Local(binder) = self.analysis.names.target(id) else { return None };
        self.definitions[binder]
    }

    pub fn value_of(&self, binder: Binder) -> Option<ExprId> {
        self.definitions[binder]
    }

    pub fn uses(&self, binder: Binder) -> impl Iterator<Item = ExprId> {
        self.ast.ids().filter(move |&id| self.analysis.names.target(id) == Target::Local(binder))
    }

    pub fn is_unused(&self, binder: Binder) -> bool {
        self.uses(binder).next().is_none()
    }

    pub fn is_callee(&self, id: ExprId) -> bool {
        let callee = self.grouped(id);
        self.parent(id).is_some_and(|it| matches!(self.ast[it], Expr::Apply(f, _) if f == callee))
    }

    /// The function and the arguments, if this is the whole of a call.
    pub fn call(&self, id: ExprId) -> Option<(ExprId, Vec<ExprId>)> {
        let is_part = self.grouped(id) == id && self.is_callee(id);
        Some(self.ast.call(id))
            .filter(|(_, arguments)| !is_part && (1..=8).contains(&arguments.len()))
    }

    /// How many parameters the function of this name is written with.
    pub fn arity(&self, id: ExprId) -> Option<usize> {
        self.analysis.names.arity(self.ast, &self.definitions, id)
    }

    /// The nearest names that an expression can see.
    pub fn visible(&self, id: ExprId) -> impl Iterator<Item = Binder> {
        let visible = self.analysis.names.visible(self.ast, id);
        visible.filter(|&binder| self.ast.spelling_of(binder) != "_")
    }
}
