//! A text as tokens of a few classes, which is all that a change to a broken text can go by.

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
    /// The last is empty, and stands for the end of the text.
    all: Vec<(Class, Span)>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: Text<'a>, tokens: impl IntoIterator<Item = (Class, Span)>) -> Self {
        let mut all = Vec::from_iter(tokens);
        all.push((Class::Other, all.last().map_or(text.span(0..0), |(_, last)| last.just_after())));
        Self { text, all }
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
        if range.is_empty() {
            self.span(range.start).just_before()
        } else {
            self.span(range.start).to(self.span(range.end - 1))
        }
    }

    pub fn source(&self, range: Range<usize>) -> &'a str {
        self.text.at(self.cover(range))
    }

    pub fn is_name(&self, at: usize) -> bool {
        matches!(self.class(at), Class::Bound | Class::Unknown)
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
                let mut depth = 0_usize;
                let close = (at..self.end()).find(|&next| {
                    depth = depth + usize::from(self.class(next) == Class::Open)
                        - usize::from(self.class(next) == Class::Close);
                    depth == 0
                });
                close.map(|close| close + 1)
            }
            _ => None,
        }
    }

    /// The operands that follow each other from here.
    pub fn operands(&self, mut at: usize) -> Vec<Range<usize>> {
        std::iter::from_fn(|| self.operand(at).map(|end| std::mem::replace(&mut at, end)..end))
            .collect()
    }
}
