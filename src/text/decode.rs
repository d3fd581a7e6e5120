//! From the bytes that editors save to text, and back.
//!
//! Every language here is written in ASCII and blanks. So where the encoding must be guessed, the
//! best guess is one that leaves nothing else outside the comments.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::characters::{ascii_form, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    /// Any byte that is not UTF-8 is read as Latin-1.
    Utf8,
    Utf32Le,
    Utf32Be,
    Other(&'static encoding_rs::Encoding),
}

use Encoding::{Other, Utf8, Utf32Be, Utf32Le};

const MARKS: [(&[u8], Encoding); 5] = [
    (b"\xFF\xFE\0\0", Utf32Le),
    (b"\0\0\xFE\xFF", Utf32Be),
    (b"\xFF\xFE", Other(UTF_16LE)),
    (b"\xFE\xFF", Other(UTF_16BE)),
    (b"\xEF\xBB\xBF", Utf8),
];

pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (mark, encoding) = recognise(bytes);
    encoding.decode(&bytes[mark.len()..])
}

/// A text in the encoding and with the line ends of some bytes, if those can be made again exactly.
pub fn encode_like(bytes: &[u8], text: &str) -> Option<Vec<u8>> {
    let (mark, encoding) = recognise(bytes);
    let old = encoding.decode(&bytes[mark.len()..]);
    let line_end = if old.contains('\r') && !old.contains('\n') { "\r" } else { "\n" };
    let encode =
        |text: &str| Some([mark, &encoding.encode(&text.replace('\n', line_end))?].concat());
    (encode(&with_line_feeds(old.into_owned()))? == bytes).then(|| encode(text))?
}

fn recognise(bytes: &[u8]) -> (&'static [u8], Encoding) {
    MARKS
        .into_iter()
        .find(|(mark, _)| bytes.starts_with(mark))
        .unwrap_or_else(|| (b"", guess(bytes)))
}

fn guess(bytes: &[u8]) -> Encoding {
    let mut candidates = vec![Utf8];
    if str::from_utf8(bytes).is_err() {
        candidates.insert(0, Other(detect(bytes)));
        candidates.extend([WINDOWS_1252, GBK, BIG5, SHIFT_JIS, EUC_KR].map(Other));
    }
    if bytes.contains(&0) {
        candidates.extend([Other(UTF_16LE), Other(UTF_16BE), Utf32Le, Utf32Be]);
    }
    if let [only] = candidates[..] {
        return only;
    }
    // The language is not known here, so both kinds of comment have their say.
    let penalty = |encoding: &Encoding| {
        let text = encoding.decode(bytes);
        let strays = [strays_in_ml(&text), strays_in_lisp(&text)];
        (strays.iter().filter(|&&count| count > 0).count(), strays[0].min(strays[1]))
    };
    candidates.into_iter().min_by_key(penalty).unwrap_or(Utf8)
}

/// The detector goes by the letters of natural languages, so it knows best what comments say.
fn detect(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    const SAMPLE: usize = 1 << 16;
    let rest = &bytes[encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(8)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&rest[..rest.len().min(SAMPLE)], rest.len() <= SAMPLE);
    detector.guess(None, Utf8Detection::Deny)
}

/// Full-width or curly punctuation is a likelier mistake than any other character.
fn strayness(c: char) -> usize {
    match c {
        _ if c.is_ascii_graphic() || is_blank(c) => 0,
        _ if ascii_form(c).is_some() => 1,
        _ => 3,
    }
}

fn strays_in_lisp(text: &str) -> usize {
    let code = text.split(['\n', '\r']).filter_map(|line| line.split(';').next());
    code.flat_map(str::chars).map(strayness).sum()
}

fn strays_in_ml(text: &str) -> usize {
    let (mut characters, mut depth, mut strays) = (text.chars().peekable(), 0_usize, 0);
    while let Some(c) = characters.next() {
        match c {
            '(' if characters.next_if_eq(&'*').is_some() => depth += 1,
            '*' if depth > 0 && characters.next_if_eq(&')').is_some() => depth -= 1,
            _ if depth == 0 => strays += strayness(c),
            _ => {}
        }
    }
    strays + depth
}

impl Encoding {
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        let scalars = text.chars().map(u32::from);
        Some(match self {
            Utf8 => text.into(),
            Utf32Le => scalars.flat_map(u32::to_le_bytes).collect(),
            Utf32Be => scalars.flat_map(u32::to_be_bytes).collect(),
            Other(encoding) if encoding == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Other(encoding) if encoding == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Other(encoding) => {
                let (bytes, _, is_lossy) = encoding.encode(text);
                (!is_lossy).then_some(bytes)?.into()
            }
        })
    }

    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Utf8 => str::from_utf8(bytes).map_or_else(|_| utf8_or_latin1(bytes), Cow::from),
            Utf32Le => utf32(bytes, u32::from_le_bytes),
            Utf32Be => utf32(bytes, u32::from_be_bytes),
            Other(encoding) => encoding.decode_without_bom_handling(bytes).0,
        }
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let character = |chunk: &[u8]| char::from_u32(unit(chunk.try_into().ok()?));
    bytes.chunks(4).map(|chunk| character(chunk).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text.into()
}

/// Turns each lone carriage return into a line feed. Offsets do not move.
pub fn with_line_feeds(text: String) -> String {
    let is_lone = |at: usize| !text[at..].starts_with("\r\n");
    if !text.match_indices('\r').any(|(at, _)| is_lone(at)) {
        return text;
    }
    text.char_indices().map(|(at, c)| if c == '\r' && is_lone(at) { '\n' } else { c }).collect()
}
