//! A text as tokens of a few classes, which is all that a change to a broken text can go by.

use std::hash::BuildHasher;
use std::ops::Range;

use crate::text::{Span, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Open,
    Close,
    /// A mark that belongs to the operand after it.
    Prefix,
    /// A name that the program binds.
    Bound,
    /// A name that it does not bind, and that the language does not know.
    Unknown,
    /// A literal or a predefined name.
    Constant,
    Other,
}

pub struct Tokens<'a> {
    pub text: Text<'a>,
    /// The words that forms have first, in the middle, and last.
    pub keywords: [&'static [&'static str]; 3],
    /// The last is empty, and stands for the end of the text.
    all: Vec<(Class, Span)>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: Text<'a>, tokens: impl IntoIterator<Item = (Class, Span)>) -> Self {
        let mut all = Vec::from_iter(tokens);
        all.push((Class::Other, all.last().map_or(text.span(0..0), |(_, last)| last.just_after())));
        Self { text, keywords: [&[]; 3], all }
    }

    /// The index of the end of the text. Any greater one means the same.
    pub fn end(&self) -> usize {
        self.all.len() - 1
    }

    pub fn class(&self, at: usize) -> Class {
        self.all[at.min(self.end())].0
    }

    pub fn span(&self, at: usize) -> Span {
        self.all[at.min(self.end())].1
    }

    pub fn word(&self, at: usize) -> &'a str {
        self.text.at(self.span(at))
    }

    pub fn word_before(&self, at: usize) -> &'a str {
        at.checked_sub(1).map_or("", |before| self.word(before))
    }

    pub fn cover(&self, range: Range<usize>) -> Span {
        let first = self.span(range.start);
        if range.is_empty() { first.just_before() } else { first.to(self.span(range.end - 1)) }
    }

    /// The blanks and comments before a token.
    pub fn gap_before(&self, at: usize) -> Span {
        let start = if at == 0 { self.text.span(0..0) } else { self.span(at - 1).just_after() };
        start.to(self.span(at).just_before())
    }

    pub fn source(&self, range: Range<usize>) -> &'a str {
        self.text.at(self.cover(range))
    }

    pub fn is_name(&self, at: usize) -> bool {
        matches!(self.class(at), Class::Bound | Class::Unknown)
    }

    pub fn is_unknown(&self, at: usize) -> bool {
        self.class(at) == Class::Unknown
    }

    /// Whether the token is one of these words, and not a name of the program's own.
    pub fn is(&self, at: usize, words: &[&str]) -> bool {
        self.class(at) != Class::Bound && words.contains(&self.word(at))
    }

    /// Where a word ends that starts at this token, and may be several with no space between them.
    pub fn spells(&self, at: usize, word: &str) -> Option<usize> {
        let rest = word.strip_prefix(self.word(at)).filter(|_| at < self.end())?;
        match rest {
            _ if self.class(at) == Class::Bound => None,
            "" => Some(at + 1),
            _ => self.spells(at + 1, rest).filter(|_| self.is_tight(at + 1)),
        }
    }

    /// Whether one of these tokens is the word, in upper or lower case.
    pub fn mentions(&self, mut range: Range<usize>, word: &str) -> bool {
        range.any(|at| self.word(at).eq_ignore_ascii_case(word))
    }

    /// The tokens of a span.
    pub fn within(&self, span: Span) -> Range<usize> {
        self.index(span)..self.index(span.just_after())
    }

    /// The token that holds the start of a span, or else the next.
    pub fn index(&self, span: Span) -> usize {
        self.all[..self.end()].partition_point(|(_, token)| token.end <= span.start)
    }

    pub fn ends_line(&self, at: usize) -> bool {
        at + 1 >= self.end() || !self.text.share_a_line(self.span(at), self.span(at + 1))
    }

    /// Whether a token stands right against the one before it.
    pub fn is_tight(&self, at: usize) -> bool {
        at > 0 && self.span(at - 1).end == self.span(at).start
    }

    /// Where the operand that starts here ends: a word or a bracket, with its prefixes.
    pub fn operand(&self, mut at: usize) -> Option<usize> {
        while self.class(at) == Class::Prefix {
            at += 1;
        }
        match self.class(at) {
            Class::Bound | Class::Unknown | Class::Constant => Some(at + 1),
            Class::Open => {
                let mut depth = 0;
                (at + 1..=self.end()).find(|&end| {
                    depth += self.nesting(end - 1);
                    depth == 0
                })
            }
            _ => None,
        }
    }

    /// Every token that is this word.
    pub fn places(&self, word: &str) -> Vec<usize> {
        (0..self.end()).filter(|&at| self.word(at) == word).collect()
    }

    /// How many more brackets these tokens open than they close.
    pub fn unclosed(&self, range: Range<usize>) -> usize {
        range.map(|at| self.nesting(at)).sum::<isize>().max(0).unsigned_abs()
    }

    /// By how much a token changes the depth of brackets.
    pub fn nesting(&self, at: usize) -> isize {
        isize::from(self.class(at) == Class::Open) - isize::from(self.class(at) == Class::Close)
    }

    /// The same for texts that differ only in blanks and comments.
    pub fn fingerprint(&self) -> u64 {
        rustc_hash::FxBuildHasher.hash_one(Vec::from_iter((0..self.end()).map(|at| self.word(at))))
    }

    /// The operands that follow each other from here.
    pub fn operands(&self, mut at: usize) -> Vec<Range<usize>> {
        std::iter::from_fn(|| self.operand(at).map(|end| std::mem::replace(&mut at, end)..end))
            .collect()
    }
}
