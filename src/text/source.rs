//! A named program text, and its lines and columns.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::decode;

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
    /// The position after each `STRIDE` bytes, to place many errors in a long text quickly.
    checkpoints: OnceLock<Vec<Position>>,
}

/// Memory that must be left beside a long text, for reporting that the rest has run out.
const SPARE: usize = 2 << 20;
const STRIDE: usize = 1024;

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

    /// A new text for a file, in the encoding and with the byte-order mark and line ends of its old
    /// contents. `None` if those mix encodings, or a lone carriage return with other line ends.
    ///
    /// ```
    /// let saved = simpl::Source::encode_like(b"(* \xE9t\xE9 *)\r1", "(* été *)\n2");
    /// assert_eq!(saved.unwrap(), b"(* \xE9t\xE9 *)\r2");
    /// ```
    pub fn encode_like(old_contents: &[u8], text: &str) -> Option<Vec<u8>> {
        decode::encode_like(old_contents, text)
    }

    fn decoded(name: &str, needs: usize, decode: impl FnOnce() -> String) -> Self {
        let is_refused = needs > 1 << 18 && String::new().try_reserve_exact(needs + SPARE).is_err();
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

    /// The bytes that are run, or `None` if the system had no memory for the text.
    pub(crate) fn runnable(&self) -> Option<Range<usize>> {
        (!self.body.is_refused).then(|| self.part.clone())
    }

    /// The same source, with other text in place of the part that is run.
    pub(crate) fn with_runnable(&self, text: &str) -> Self {
        let Range { start, end } = self.part;
        let whole = [&self.text()[..start], text, &self.text()[end..]].concat();
        Self { start: self.start, ..Self::new(&self.name, &whole) }.part(start..start + text.len())
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let (text, stride) = (self.text(), offset / STRIDE);
        let start_of = |stride: usize| text.floor_char_boundary(stride * STRIDE);
        let checkpoints = || {
            let mut at = Position::START;
            let next = |stride| {
                at = at.after(&text[start_of(stride)..start_of(stride + 1)]);
                at
            };
            (0..text.len() / STRIDE).map(next).collect()
        };
        let known = match stride.checked_sub(1) {
            Some(passed) => self.body.checkpoints.get_or_init(checkpoints)[passed],
            None => Position::START,
        };
        let Position { line, column } = known.after(&text[start_of(stride)..offset]);
        let indent = if line == 1 { self.start.column - 1 } else { 0 };
        Position { line: self.start.line - 1 + line, column: indent + column }
    }
}

/// A place in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The character within the line, from 1.
    pub column: usize,
}

impl Position {
    const START: Self = Self { line: 1, column: 1 };

    fn after(self, text: &str) -> Self {
        text.chars().fold(self, |at, c| match c {
            '\n' => Self { line: at.line + 1, column: 1 },
            '\u{feff}' => at,
            _ => Self { column: at.column + 1, ..at },
        })
    }
}
