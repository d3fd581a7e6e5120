//! What a rule is given: the text as any Scheme would read it, since it may be written in another.

use std::ops::{Deref, Range};

use rustc_hash::FxHashSet;

use crate::repair::{self, Builder, Class, Edit, Grammar, Tokens};
use crate::scheme::syntax::Dialect;
use crate::scheme::syntax::reader::trivia;
use crate::scheme::top_level::TopLevel;
use crate::scheme::warnings::Findings;
use crate::text::characters::is_blank;
use crate::text::{Span, Text};

pub type Rule = repair::Rule<Finder>;

#[derive(Clone, Copy)]
pub enum Finder {
    AtError(fn(&Site) -> Vec<Edit>),
    /// Tried at the error's list, and at those around it.
    AtList(fn(&Site, &List) -> Option<Edit>),
}

const GRAMMAR: Grammar = Grammar {
    needs_brackets: |_, _, _| false,
    binding: |name, value, body| format!("(let (({name} {value})) {body})"),
};

pub struct Site<'a> {
    builder: Builder<'a>,
    pub top_level: &'a TopLevel,
    pub findings: &'a Findings,
    pub error: usize,
}

pub struct List<'a> {
    pub whole: Range<usize>,
    /// Its first word, unless the user has bound that.
    pub keyword: &'a str,
    pub head: Range<usize>,
    pub operands: Vec<Range<usize>>,
}

impl<'a> Deref for Site<'a> {
    type Target = Builder<'a>;

    fn deref(&self) -> &Builder<'a> {
        &self.builder
    }
}

impl<'a> Site<'a> {
    pub fn new(
        text: Text<'a>,
        top_level: &'a TopLevel,
        findings: &'a Findings,
        error: Span,
    ) -> Self {
        let folded = |word: &str| match top_level.dialect {
            Dialect::Scheme3110 => word.to_ascii_lowercase(),
            Dialect::Mp5 => word.into(),
        };
        let words = Vec::from_iter(words(text));
        // The analysis does not bind the `f` of `(define (f x) …)`.
        let defined: FxHashSet<_> = (words.windows(3))
            .filter(|it| text.at(it[0]) == "define" && text.at(it[1]) == "(")
            .map(|it| folded(text.at(it[2])))
            .collect();
        let is_bound = move |word: &str| {
            let is_own =
                |name| findings.bound.contains(&name) || top_level.is_defined_by_user(name);
            defined.contains(&folded(word))
                || top_level.symbols.find(&folded(word)).is_some_and(is_own)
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
        let error = tokens.index(error);
        let builder = Builder { tokens, grammar: GRAMMAR, is_bound: Box::new(is_bound) };
        Self { builder, top_level, findings, error }
    }

    /// The error's token, and the start of each list around it, from the innermost.
    pub fn starts(&self) -> Vec<usize> {
        let mut depth = 0_usize;
        let is_around = |&at: &usize| {
            let is_around = depth == 0 && self.class(at) == Class::Open;
            depth += usize::from(self.class(at) == Class::Close);
            depth = depth.saturating_sub(usize::from(self.class(at) == Class::Open));
            is_around
        };
        [self.error]
            .into_iter()
            .chain((0..self.error).rev().take(1000).filter(is_around))
            .take(16)
            .collect()
    }

    /// The `'` or `` ` `` that makes data of the error's place, if any does.
    pub fn quotation(&self) -> Option<&'a str> {
        let mark = self
            .starts()
            .into_iter()
            .map(|at| self.word_before(at))
            .find(|it| ["'", "`", ","].contains(it));
        mark.filter(|&mark| mark != ",")
    }

    pub fn list(&self, open: usize) -> Option<List<'a>> {
        let whole = open..self.operand(open).filter(|_| self.class(open) == Class::Open)?;
        let mut operands = self.operands(open + 1);
        let head = (!operands.is_empty()).then(|| operands.remove(0))?;
        let keyword =
            if self.class(head.start) == Class::Bound { "" } else { self.word(head.start) };
        Some(List { whole, keyword, head, operands })
    }

    /// The items of a list. Anything else has none.
    pub fn items(&self, list: &Range<usize>) -> Vec<Range<usize>> {
        if self.class(list.start) == Class::Open {
            self.operands(list.start + 1)
        } else {
            Vec::new()
        }
    }

    /// [`Builder::fill`] for a whole list, whose first word is taken to be the mistake.
    pub fn rewrite(&self, list: &List, template: &str, parts: &[Range<usize>]) -> Option<Edit> {
        Some(self.fill(list.whole.clone(), template, parts)?.at(self.cover(list.head.clone())))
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
