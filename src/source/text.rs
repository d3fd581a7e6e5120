//! Program texts and places in them.

use std::ops::Range;
use std::sync::Arc;

use super::{Diagnostic, Fallible, Limit, Position, decode, show_bytes};

/// A program's text, with the name that diagnostics call it by.
///
/// ```
/// let source = simpl::Source::from_bytes("sum.spl", b"\xEF\xBB\xBF1 + 2");
/// assert_eq!(source.text(), "1 + 2");
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    start: Position,
}

impl Source {
    /// The longest text that can be run, in bytes.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Names a text.
    pub fn new(name: &str, text: &str) -> Self {
        let text = decode::with_line_feeds(text).into();
        Self { name: name.into(), text, start: Position::START }
    }

    /// Decodes a file's contents: UTF-8, UTF-16 or UTF-32, and failing those GBK or Latin-1.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Self {
        Self::new(name, &decode::decode(bytes))
    }

    /// Says where this text starts within a longer input, such as a REPL's. Both count from 1.
    #[must_use]
    pub fn starting_at(self, line: usize, column: usize) -> Self {
        let within = |n: usize| n.clamp(1, usize::MAX / 2);
        Self { start: Position { line: within(line), column: within(column) }, ..self }
    }

    /// The name given to the text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, in which a lone carriage return has become a line feed.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let before = &self.text[..offset];
        let width = |line: &str| line.chars().filter(|&c| c != '\u{feff}').count();
        match before.rsplit_once('\n') {
            None => Position { column: self.start.column + width(before), ..self.start },
            Some((above, line)) => Position {
                line: self.start.line + 1 + above.bytes().filter(|&b| b == b'\n').count(),
                column: 1 + width(line),
            },
        }
    }
}

/// A range of bytes among all the texts of a session, laid end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

    /// The offset just past the line that holds `span`'s start.
    pub fn end_of_line(self, span: Span) -> usize {
        let start = self.range(span).start;
        self.content[start..].find('\n').map_or(self.content.len(), |at| start + at + 1)
    }
}

/// Every text that a session has seen: a function may fail long after the entry that defined it.
#[derive(Default)]
pub struct SourceMap {
    sources: Vec<(u32, Source)>,
}

impl SourceMap {
    pub fn add<'a>(&mut self, source: &'a Source) -> Fallible<Text<'a>> {
        let too_long = |what: &str, limit: usize| {
            let message =
                format!("{what} longer than the source size limit of {}", show_bytes(limit));
            Err(Diagnostic::limit(Limit::SourceSize, message))
        };
        let base = self.sources.last().map_or(1, |(base, last)| base + last.text.len() as u32 + 1);
        if source.text.len() > Source::MAX_BYTES {
            return too_long(&format!("{} is", source.name), Source::MAX_BYTES);
        }
        if base > 1 << 31 {
            return too_long("this session's texts together are", 1 << 31);
        }
        self.sources.push((base, source.clone()));
        Ok(Text { content: &source.text, base })
    }

    pub fn locate(&self, span: Span) -> Option<(&Source, Range<usize>)> {
        let after = self.sources.partition_point(|(base, _)| *base <= span.start);
        let (base, source) = self.sources.get(after.checked_sub(1)?)?;
        let range = Text { content: &source.text, base: *base }.range(span);
        source.text.get(range.clone()).map(|_| (source, range))
    }
}
