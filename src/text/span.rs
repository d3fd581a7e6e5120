//! Places in the texts of a session.

use std::ops::Range;

use super::Source;

/// A range of bytes among all the texts of a session, laid end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// For generated code that stands for no text.
    pub const NONE: Self = Self { start: 0, end: 0 };

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn just_before(self) -> Self {
        Self { start: self.start, end: self.start }
    }

    pub fn just_after(self) -> Self {
        Self { start: self.end, end: self.end }
    }
}

/// A source's text, and where its spans begin.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub content: &'a str,
    base: u32,
}

impl<'a> Text<'a> {
    pub fn new(content: &'a str, base: u32) -> Self {
        Self { content, base }
    }

    /// A text outside any session, for a look ahead whose diagnostics nobody sees.
    pub fn detached(content: &'a str) -> Self {
        Self { content: &content[..content.floor_char_boundary(Source::MAX_BYTES)], base: 1 }
    }

    /// The text before an offset, and the text from there on.
    pub fn split_at(self, offset: usize) -> (Self, Self) {
        let (before, after) = self.content.split_at(offset);
        (Self { content: before, ..self }, Self { content: after, base: self.base + offset as u32 })
    }

    pub fn span(self, range: Range<usize>) -> Span {
        Span { start: self.base + range.start as u32, end: self.base + range.end as u32 }
    }

    /// What a parser consumed, given its input before and after.
    pub fn consumed(self, before: &str, after: &str) -> Span {
        self.span(self.content.len() - before.len()..self.content.len() - after.len())
    }

    pub fn range(self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    pub fn at(self, span: Span) -> &'a str {
        &self.content[self.range(span)]
    }

    /// If a REPL's `:command` starts at this offset, where its line starts. That ends any entry.
    pub fn command_line_at(self, offset: usize) -> Option<usize> {
        let (before, after) = self.content.split_at(offset);
        after.strip_prefix(':')?.chars().next().filter(char::is_ascii_alphabetic)?;
        let above = before.trim_end_matches([' ', '\t']);
        above.ends_with('\n').then_some(above.len())
    }
}
