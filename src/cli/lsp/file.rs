//! An open file, and the way between the protocol's positions and its bytes.

use std::cell::OnceCell;

use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use simpl::ide::Document;
use simpl::{Diagnostic, Options, Source};

/// What a position's `character` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Bytes,
    Wide(WideEncoding),
}

pub struct File {
    pub uri: Uri,
    pub version: i32,
    pub document: Document,
    /// As the editor has it. The document's text differs in a lone carriage return, but no offset does.
    text: String,
    options: Options,
    encoding: Encoding,
    lines: LineIndex,
    fixes: OnceCell<Vec<Diagnostic>>,
}

impl File {
    pub fn new(item: TextDocumentItem, options: Options, encoding: Encoding) -> Self {
        let TextDocumentItem { uri, version, text, .. } = item;
        let document = Document::new(Source::new(uri.as_str(), &text), options.clone());
        let lines = LineIndex::new(document.source().text());
        Self { uri, version, document, text, options, encoding, lines, fixes: OnceCell::new() }
    }

    pub fn change(&mut self, change: TextDocumentContentChangeEvent) {
        let bytes = change.range.map_or(0..self.text.len(), |range| self.bytes(range));
        let mut text = std::mem::take(&mut self.text);
        text.replace_range(bytes, &change.text);
        let item = TextDocumentItem::new(self.uri.clone(), String::new(), self.version, text);
        *self = Self::new(item, self.options.clone(), self.encoding);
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
