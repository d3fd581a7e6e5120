//! What a rule is given: the text as any Scheme would read it, since it may be written in another.

use std::ops::Deref;

use rustc_hash::FxHashSet;

use crate::repair::{self, Builder, Class, Edit, Found, Match, Tokens};
use crate::scheme::syntax::Dialect;
use crate::scheme::syntax::reader::trivia;
use crate::scheme::top_level::TopLevel;
use crate::scheme::warnings::Findings;
use crate::text::characters::is_blank;
use crate::text::{Span, Text};

pub type Rule = repair::Rule<Finder>;

#[derive(Clone, Copy)]
pub enum Finder {
    AtError(fn(&Site) -> Found),
    /// Tried where a pattern starts at the error, or at a list around it.
    On(&'static str, fn(&Site, &Match) -> Option<Edit>),
}

pub struct Site<'a> {
    builder: Builder<'a>,
    pub top_level: &'a TopLevel,
    pub findings: &'a Findings,
}

impl<'a> Deref for Site<'a> {
    type Target = Builder<'a>;

    fn deref(&self) -> &Builder<'a> {
        &self.builder
    }
}

impl<'a> Site<'a> {
    pub fn new(text: Text<'a>, top_level: &'a TopLevel, findings: &'a Findings) -> Self {
        let folded = |word: &str| match top_level.dialect {
            Dialect::Scheme3110 => word.to_ascii_lowercase(),
            Dialect::Mp5 => word.into(),
        };
        let (words, error) = (Vec::from_iter(words(text)), findings.problems.first());
        // The analysis does not bind the `f` of `(define (f x) …)`.
        let is_head = |it: &&[Span]| text.at(it[0]) == "define" && text.at(it[1]) == "(";
        let defined = words.windows(3).filter(is_head).map(|it| folded(text.at(it[2])));
        let defined = FxHashSet::from_iter(defined);
        let is_own = |name| findings.bound.contains(&name) || top_level.is_defined_by_user(name);
        let is_bound = move |word: &str| {
            let word = folded(word);
            defined.contains(&word) || top_level.symbols.find(&word).is_some_and(is_own)
        };
        let class = |span: Span| match text.at(span).as_bytes()[0] {
            b'(' | b'[' | b'{' => Class::Open,
            b')' | b']' | b'}' => Class::Close,
            b'\'' | b'`' | b',' => Class::Prefix,
            b'#' | b'0'..=b'9' => Class::Constant,
            _ if is_bound(text.at(span)) => Class::Bound,
            _ => Class::Unknown,
        };
        let tokens = Tokens::new(text, words.iter().map(|&span| (class(span), span)));
        let mut builder = Builder::new(tokens, error.and_then(|it| it.span()).unwrap_or_default());
        (builder.binding, builder.is_bound) = ("(let ((NAME VALUE)) BODY)", Box::new(is_bound));
        Self { builder, top_level, findings }
    }

    /// The error's token, and the start of each list around it, from the innermost.
    pub fn starts(&self) -> Vec<usize> {
        let mut depth = 0;
        let is_around = |&at: &usize| {
            depth = depth.max(0) - self.nesting(at);
            depth < 0
        };
        let around = (0..self.error).rev().take(1000).filter(is_around);
        [self.error].into_iter().chain(around).take(16).collect()
    }

    /// The `'` or `` ` `` that makes data of the error's place, if any does.
    pub fn quotation(&self) -> Option<&'a str> {
        let mut marks = self.starts().into_iter().map(|at| self.word_before(at));
        marks.find(|it| ["'", "`", ","].contains(it)).filter(|&mark| mark != ",")
    }

    /// Whether the text has a call of the name at this token, other than right here.
    pub fn is_called(&self, name: usize) -> bool {
        self.places(self.word(name)).iter().any(|&at| at != name && self.word_before(at) == "(")
    }

    /// Whether the text defines the name at this token as a procedure.
    pub fn is_procedure(&self, name: usize) -> bool {
        let defines = |&at: &usize| {
            self.is(at + 2, &["lambda"]) || self.is_mp5() && self.word_before(at) == "define"
        };
        self.places(self.word(name)).iter().any(defines)
    }

    pub fn is_mp5(&self) -> bool {
        self.top_level.dialect == Dialect::Mp5
    }
}

fn words(text: Text) -> impl Iterator<Item = Span> {
    let mut rest = text.content;
    std::iter::from_fn(move || {
        let start = trivia(rest).map_or(rest, |(start, _)| start);
        let first = start.chars().next()?;
        let word = start.find(|c: char| is_blank(c) || "()[]{};,`（）".contains(c));
        let length =
            if first == '\'' { 1 } else { word.unwrap_or(start.len()).max(first.len_utf8()) };
        rest = &start[length..];
        Some(text.consumed(start, rest))
    })
}
