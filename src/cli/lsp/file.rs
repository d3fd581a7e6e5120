//! An open file, and the way between the protocol's positions and its bytes.

use std::cell::OnceCell;

use gen_lsp_types::{Position, Range, Uri};
use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use serde_json::Value;
use simpl::ide::Document;
use simpl::{Diagnostic, Options, Source};

use super::stand_ins;

/// What a position's `character` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Bytes,
    Wide(WideEncoding),
}

pub struct File {
    pub uri: Uri,
    pub version: Option<i32>,
    pub document: Document,
    /// As the editor has it. The document's text differs in a lone carriage return, but no offset does.
    text: String,
    options: Options,
    encoding: Encoding,
    lines: LineIndex,
    fixes: OnceCell<Vec<Diagnostic>>,
}

impl File {
    pub fn new(uri: Uri, text: String, options: Options, encoding: Encoding) -> Self {
        let document = Document::new(Source::new(&uri.0, &text), options.clone());
        let lines = LineIndex::new(document.source().text());
        Self {
            uri,
            version: None,
            document,
            text,
            options,
            encoding,
            lines,
            fixes: OnceCell::new(),
        }
    }

    /// Makes one of the `contentChanges`. Without a range, it gives the whole text.
    pub fn change(&mut self, change: &Value) {
        let Some(text) = change["text"].as_str() else { return };
        if change["range"].is_null() {
            return self.replace(0..self.text.len(), text);
        }
        let Some(range) = read_range(&change["range"]) else { return };
        self.split_surrogates(range.start);
        self.split_surrogates(range.end);
        self.replace(self.bytes(range), text);
    }

    /// An edit may start or end between the two halves of a character, and leave one behind.
    fn split_surrogates(&mut self, position: Position) {
        let at = self.offset(position);
        if self.encoding == Encoding::Wide(WideEncoding::Utf16)
            && self.position(at) != position
            && let Some(pair) = self.text[at..].chars().next().filter(|c| c.len_utf16() == 2)
        {
            self.replace(
                at..at + pair.len_utf8(),
                &String::from_iter([stand_ins::FOR_SURROGATE; 2]),
            );
        }
    }

    fn replace(&mut self, bytes: std::ops::Range<usize>, new: &str) {
        let mut text = std::mem::take(&mut self.text);
        text.replace_range(bytes, new);
        *self = Self::new(self.uri.clone(), text, self.options.clone(), self.encoding);
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// An editor asks for quick fixes at each move of the cursor.
    pub fn fixes(&self) -> &[Diagnostic] {
        self.fixes.get_or_init(|| self.document.fixes())
    }

    /// A position beyond its line or the text is taken to be the end of that.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(start) = self.lines.offset(LineCol { line, col: 0 }).map(usize::from) else {
            return self.text.len();
        };
        let content = self
            .text
            .get(start..)
            .and_then(|rest| rest.split(['\r', '\n']).next())
            .unwrap_or_default();
        let mut left = character as usize;
        let is_beyond = |c: char| {
            let units = match self.encoding {
                Encoding::Bytes => c.len_utf8(),
                Encoding::Wide(wide) => wide.measure(c.encode_utf8(&mut [0; 4])),
            };
            left.checked_sub(units).map(|rest| left = rest).is_none()
        };
        start.min(self.text.len()) + content.find(is_beyond).unwrap_or(content.len())
    }

    pub fn bytes(&self, Range { start, end }: Range) -> std::ops::Range<usize> {
        let (start, end) = (self.offset(start), self.offset(end));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let place =
            self.lines.try_line_col((offset as u32).into()).unwrap_or(LineCol { line: 0, col: 0 });
        let wide = if let Encoding::Wide(wide) = self.encoding {
            self.lines.to_wide(wide, place)
        } else {
            None
        };
        wide.map_or(Position::new(place.line, place.col), |WideLineCol { line, col }| {
            Position::new(line, col)
        })
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }
}

/// Some editors write a huge number, or -1, for the end of a line.
pub fn read_position(position: &Value) -> Option<Position> {
    let number = |key| position[key].as_f64().map(|it| if it < 0.0 { u32::MAX } else { it as u32 });
    Some(Position::new(number("line")?, number("character")?))
}

pub fn read_range(range: &Value) -> Option<Range> {
    Some(Range::new(read_position(&range["start"])?, read_position(&range["end"])?))
}
