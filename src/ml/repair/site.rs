//! What a rule is given: the text around an error, as tokens and as a tree.

use std::ops::{Deref, Range};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ml::analysis::{Analysis, Relations};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Expr, ExprId, Kind, Map, Token, needs_brackets};
use crate::ml::types::Con;
use crate::repair::{self, Builder, Class, Edit, Found, Match, Tokens};
use crate::text::Span;

pub type Rule = repair::Rule<Finder>;

#[derive(Clone, Copy)]
pub enum Finder {
    /// Tried where a pattern starts near an error of either kind.
    Near(&'static str, fn(&Site, &Match) -> Option<Edit>),
    /// Tried once for a syntax error.
    AtSyntaxError(fn(&Site) -> Found),
    /// Tried at a name that is not bound.
    AtUnboundName(fn(&Site, ExprId) -> Found),
    /// Tried at each suspect of a type error.
    AtSuspect(fn(&Site, ExprId) -> Found),
}

const KEYWORDS: [&[&str]; 3] = [
    &["let", "if", "while", "case"],
    &["in", "then", "of", ",", "and"],
    &["end", "else", "do", "|"],
];

pub struct Site<'a> {
    builder: Builder<'a>,
    pub analysis: &'a Analysis<'a, 'a>,
    pub ast: Relations<'a>,
    nodes: FxHashMap<Span, ExprId>,
    /// The kind of type that each expression has.
    pub types: &'a Map<ExprId, Con>,
}

impl<'a> Deref for Site<'a> {
    type Target = Builder<'a>;

    fn deref(&self) -> &Builder<'a> {
        &self.builder
    }
}

impl<'a> Site<'a> {
    pub fn new(analysis: &'a Analysis, types: &'a Map<ExprId, Con>, error: Span) -> Self {
        let Analysis { ast, names, inputs, .. } = analysis;
        let places: FxHashSet<_> = ast.binders().map(|binder| ast.place_of(binder)).collect();
        // In `let val x`, the parser has taken `val` for a binder.
        let binds = |pair: &&[Token]| {
            let is_mark = ["=>", "=", "::"].contains(&ast.text.at(pair[1].span));
            is_mark && places.contains(&pair[0].span)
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
        let mut tokens = Tokens::new(ast.text, real.map(|token| (class(token), token.span)));
        tokens.keywords = KEYWORDS;
        let (error, binding) = (tokens.index(error), "let NAME = VALUE in BODY end");
        let builder =
            Builder { tokens, needs_brackets, binding, is_bound: Box::new(is_bound), error };
        let nodes = ast.ids().map(|id| (ast.span(id), id)).collect();
        Self { builder, analysis, ast: Relations::new(ast, names), nodes, types }
    }

    pub fn kind(&self, at: usize) -> Kind {
        self.ast.tokens[at.min(self.end())].kind
    }

    pub fn follows_operand(&self, at: usize) -> bool {
        at > 0 && (self.kind(at - 1).ends_operand() || self.class(at - 1) == Class::Close)
    }

    /// The last token of the expression that starts here.
    pub fn last_from(&self, start: usize) -> Span {
        self.span(self.reach(start, &[";;"]) - 1)
    }

    /// The nearest token before the error that passes a test.
    pub fn nearest(&self, test: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.error).rev().take(400).find(|&at| test(at))
    }

    /// Whether a whole expression starts here, and not just an operand.
    pub fn starts_expression(&self, at: usize) -> bool {
        let is_value = at > 2 && self.word(at - 1) == "=" && self.is(at - 3, &["let", "rec"]);
        is_value || ["", ";", ":=", "=>", "in", "then", "else"].contains(&self.word_before(at))
    }

    /// Whether a name means anything apart from the definition of it whose name is at this token.
    pub fn is_bound_elsewhere(&self, name: usize) -> bool {
        let (ast, word, globals) = (&self.ast, self.word(name), self.analysis.inputs.globals);
        let is_other = |it| ast.spelling_of(it) == word && ast.place_of(it) < self.span(name);
        ast.binders().any(is_other)
            || Builtin::named(word).is_some()
            || globals.find(word).is_some()
    }

    pub fn node_at(&self, tokens: Range<usize>) -> Option<ExprId> {
        self.nodes.get(&self.cover(tokens)).copied()
    }

    pub fn tokens_of(&self, id: ExprId) -> Range<usize> {
        self.within(self.ast.span(id))
    }

    pub fn match_of(&self, whole: ExprId, parts: &[ExprId]) -> Match {
        let parts = Vec::from_iter(parts.iter().map(|&part| self.tokens_of(part)));
        Match::new(self.tokens_of(whole), parts)
    }

    /// [`Builder::write`] for nodes.
    pub fn rewrite(&self, whole: ExprId, template: &str, parts: &[ExprId]) -> Option<Edit> {
        Some(self.write(&self.match_of(whole, parts), template)?.at(self.ast.span(whole)))
    }

    /// An edit for each template that is paired with the operator of this operation.
    pub fn reoperate(&self, id: ExprId, templates: &[(&str, &str)]) -> Found {
        let operator = match self.ast[id] {
            Expr::Unary(op, _) => op.spelling(),
            Expr::Binary(op, ..) => op.spelling(),
            _ => return None,
        };
        let fitting = templates.iter().filter(|(old, _)| *old == operator);
        let operands = self.ast[id].children();
        Some(fitting.filter_map(|(_, new)| self.rewrite(id, new, &operands)).collect())
    }

    /// The function and the arguments, if this is the whole of a call.
    pub fn call(&self, id: ExprId) -> Option<(ExprId, Vec<ExprId>)> {
        let is_part = self.ast.grouped(id) == id && self.ast.is_callee(id);
        Some(self.ast.call(id))
            .filter(|(_, arguments)| !is_part && (1..=8).contains(&arguments.len()))
    }
}
