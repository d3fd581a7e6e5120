//! A text as tokens of a few classes, which is all that a change to a broken text can go by.

use std::ops::Range;

use super::Candidate;
use crate::diagnostic::{Change, Code, quoted};
use crate::text::characters::{ascii_form, is_blank};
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
    pub all: Vec<(Class, Span)>,
}

impl<'a> Tokens<'a> {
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

    /// Takes tokens out, with the blanks that would be left over, or with their line if that is all.
    pub fn removal(&self, range: Range<usize>) -> Change {
        let span = self.cover(range);
        let Range { start, end } = self.text.range(span);
        let (before, after) = (&self.text.content[..start], &self.text.content[end..]);
        let (left, right) =
            (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
        let stop = |rest: &str| self.text.content.len() - rest.len();
        let next_line = right.strip_prefix('\n').or(right.strip_prefix("\r\n"));
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let range = match next_line {
            Some(rest) if self.text.starts_line(span) => left.len()..stop(rest),
            _ if after.starts_with(is_blank) && next_line.is_none() && left.len() < start => {
                start..stop(right)
            }
            _ if !after.starts_with(|c: char| is_in_word(c) || c == '(')
                && !self.text.starts_line(span) =>
            {
                left.len()..end
            }
            _ if before.is_empty() => start..stop(right),
            _ => start..end,
        };
        let would_join = before.ends_with(is_in_word) && after.starts_with(is_in_word);
        Change::replace(self.text.span(range), if would_join { " " } else { "" })
    }

    pub fn deletion(&self, at: usize) -> Candidate {
        let message = format!("this {} does not belong here", quoted(self.word(at)));
        Candidate::guess(vec![self.removal(at..at + 1)])
            .at(self.span(at))
            .saying(Code::UnexpectedToken, message)
    }

    /// Adds words after a token.
    pub fn insertion(&self, at: usize, words: &str) -> Candidate {
        let space = if words.starts_with(char::is_alphanumeric) || words.starts_with(['=', '|']) {
            " "
        } else {
            ""
        };
        let next = if self.is_tight(at + 1) && self.operand(at + 1).is_some() { " " } else { "" };
        let is_closer = words.ends_with(')') && !words.ends_with("()") || words.ends_with("end");
        let code = if is_closer { Code::Unclosed } else { Code::UnexpectedToken };
        Candidate::guess(vec![Change::after(self.span(at), format!("{space}{words}{next}"))])
            .saying(code, format!("{} is missing", quoted(words)))
    }

    pub fn replacement(&self, at: usize, word: &str) -> Candidate {
        let message = format!("expected {}, found {}", quoted(word), quoted(self.word(at)));
        Candidate::guess(vec![Change::replace(self.span(at), word)])
            .saying(Code::UnexpectedToken, message)
    }

    /// Gives every look-alike of ASCII on the rest of a token's line its ASCII form.
    pub fn in_ascii(&self, at: usize) -> Option<Candidate> {
        let last = (at..self.end()).find(|&next| self.ends_line(next))?;
        let changes = (at..=last).flat_map(|token| {
            let start = self.text.range(self.span(token)).start;
            self.word(token).char_indices().filter_map(move |(offset, c)| {
                let span = self.text.span(start + offset..start + offset + c.len_utf8());
                ascii_form(c).map(|(_, ascii)| Change::replace(span, ascii))
            })
        });
        let (kind, ascii) = self.word(at).chars().find_map(ascii_form)?;
        let message = format!(
            "{} has a {kind}, where a program needs the ASCII `{ascii}`",
            quoted(self.word(at))
        );
        Some(Candidate::translation("", changes.collect()).saying(Code::StrayCharacter, message))
    }
}
