//! Program texts and places in them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Budget, Diagnostic, Fallible, Limit, Position, decode, show_bytes};

/// A program's text, with the name that diagnostics call it by.
///
/// ```
/// let source = simpl::Source::from_bytes("sum.spl", b"\xEF\xBB\xBF1 + 2");
/// assert_eq!(source.text(), "1 + 2");
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    body: Arc<Body>,
    start: Position,
    /// The bytes that are run.
    part: Range<usize>,
}

#[derive(Debug, Default)]
struct Body {
    text: String,
    /// The system had no memory for the text, so running it is an error.
    is_refused: bool,
    /// The position after each `MILE` bytes, so that many errors in a long text are placed quickly.
    milestones: OnceLock<Vec<Position>>,
}

const MILE: usize = 1024;

impl Source {
    /// The longest text that can be run, in bytes.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Names a text.
    pub fn new(name: &str, text: &str) -> Self {
        Self::decoded(name, text.len(), || text.into())
    }

    /// Decodes a file's contents: UTF-8, UTF-16 or UTF-32, and failing those a legacy encoding.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Self {
        Self::decoded(name, 4 * bytes.len(), || decode::decode(bytes).into_owned())
    }

    fn decoded(name: &str, needs: usize, decode: impl FnOnce() -> String) -> Self {
        let is_refused = needs > 1 << 18 && Budget::ask_system(needs).is_err();
        let text = if is_refused { String::new() } else { decode::with_line_feeds(decode()) };
        let (part, body) = (0..text.len(), Body { text, is_refused, ..Body::default() });
        Self { name: name.into(), body: body.into(), start: Position::START, part }
    }

    /// A source that runs only these bytes of the text. Diagnostics still quote whole lines.
    ///
    /// ```
    /// let line = simpl::Source::new("line", "1 + 2; true");
    /// assert_eq!(simpl::Session::default().check_source(&line.part(0..5))?.as_str(), "int");
    /// # Ok::<(), simpl::Error>(())
    /// ```
    #[must_use]
    pub fn part(&self, bytes: Range<usize>) -> Self {
        let within = |at: usize| self.text().floor_char_boundary(at);
        Self { part: within(bytes.start.min(bytes.end))..within(bytes.end), ..self.clone() }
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
        &self.body.text
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let (text, mile) = (self.text(), offset / MILE);
        let start_of = |mile: usize| text.floor_char_boundary(mile * MILE);
        let milestones = || {
            let mut at = Position::START;
            let next = |mile| {
                at = at.after(&text[start_of(mile)..start_of(mile + 1)]);
                at
            };
            (0..text.len() / MILE).map(next).collect()
        };
        let known = match mile.checked_sub(1) {
            Some(passed) => self.body.milestones.get_or_init(milestones)[passed],
            None => Position::START,
        };
        let Position { line, column } = known.after(&text[start_of(mile)..offset]);
        let indent = if line == 1 { self.start.column - 1 } else { 0 };
        Position { line: self.start.line - 1 + line, column: indent + column }
    }
}

impl Position {
    fn after(self, text: &str) -> Self {
        text.chars().fold(self, |at, c| match c {
            '\n' => Self { line: at.line + 1, column: 1 },
            '\u{feff}' => at,
            _ => Self { column: at.column + 1, ..at },
        })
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

    /// If a REPL's `:command` starts at this offset, where its line starts. That ends any entry.
    pub fn command_line_at(self, offset: usize) -> Option<usize> {
        let (before, after) = self.content.split_at(offset);
        after.strip_prefix(':')?.chars().next().filter(char::is_ascii_alphabetic)?;
        let above = before.trim_end_matches([' ', '\t']);
        above.ends_with('\n').then_some(above.len())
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
        let base = self.sources.last().map_or(1, |(base, last)| base + last.part.len() as u32 + 1);
        if source.body.is_refused {
            return Err(Budget::refused());
        }
        if source.part.len() > Source::MAX_BYTES {
            return too_long(&format!("{} is", source.name), Source::MAX_BYTES);
        }
        if base > 1 << 31 {
            return too_long("this session's texts together are", 1 << 31);
        }
        self.sources.push((base, source.clone()));
        Ok(Text { content: &source.text()[source.part.clone()], base })
    }

    pub fn locate(&self, span: Span) -> Option<(&Source, Range<usize>)> {
        let after = self.sources.partition_point(|(base, _)| *base <= span.start);
        let (base, source) = self.sources.get(after.checked_sub(1)?)?;
        let offset = |at: u32| source.part.start + (at - base) as usize;
        let range = offset(span.start)..offset(span.end);
        source.text().get(range.clone()).map(|_| (source, range))
    }
}
