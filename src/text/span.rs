//! Places in the texts of a session.

use std::ops::Range;

use super::Source;
use super::characters::is_blank;

/// Looking further back for the start of a line would make a pass over one long line quadratic.
const LONGEST_LINE: usize = 256;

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

    /// The smallest span that holds both.
    pub fn and(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn touches(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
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

    /// Another text in the same place, such as this one after an edit.
    pub fn with_content(self, content: &str) -> Text<'_> {
        Text { content, base: self.base }
    }

    pub fn whole(self) -> Span {
        self.span(0..self.content.len())
    }

    /// The text between two spans.
    pub fn between(self, first: Span, second: Span) -> &'a str {
        self.at(Span { start: first.end.min(second.start), end: second.start })
    }

    /// The line on which a span starts, up to that point. Of a very long line, only the last part.
    pub fn line_before(self, span: Span) -> &'a str {
        let before = &self.content[..self.range(span).start];
        let near = &before[before.ceil_char_boundary(before.len().saturating_sub(LONGEST_LINE))..];
        near.rsplit('\n').next().unwrap_or_default()
    }

    /// The whole lines that a span is on. Of very long ones, only the nearest parts.
    pub fn line_around(self, span: Span) -> Span {
        let Range { start, end } = self.range(span);
        let near = &self.content[end..self.content.floor_char_boundary(end + LONGEST_LINE)];
        self.span(start - self.line_before(span).len()..end + near.find('\n').unwrap_or(near.len()))
    }

    /// How far from the left margin a span starts.
    pub fn column(self, span: Span) -> usize {
        width(self.line_before(span))
    }

    /// The column of the first thing on a span's line.
    pub fn indentation(self, span: Span) -> usize {
        let line = self.line_before(span);
        width(&line[..line.len() - line.trim_start_matches(is_blank).len()])
    }

    pub fn starts_line(self, span: Span) -> bool {
        self.line_before(span).chars().rev().all(is_blank)
    }

    /// Whether the spans overlap, or no line ends between them.
    pub fn share_a_line(self, a: Span, b: Span) -> bool {
        !self.between(a.min(b), a.max(b)).contains('\n')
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

    #[cfg(feature = "self-checks")]
    pub fn assert_holds(self, span: Span) {
        let is_held = self.whole().contains(span) && self.content.get(self.range(span)).is_some();
        assert!(is_held, "{span:?} is not in {:?}", self.content);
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

fn width(text: &str) -> usize {
    text.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}
