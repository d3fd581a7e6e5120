//! From the bytes that editors save to text.

use std::borrow::Cow;

use encoding_rs::{GBK, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Every language here is written in ASCII, so a wrong guess can only garble a comment.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0] | [1..=0x7F, 0, _, _, ..] => UTF_16LE.decode(bytes).0,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => UTF_16BE.decode(bytes).0,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match str::from_utf8(rest) {
            Ok(text) => text.into(),
            Err(_) => gbk(rest).unwrap_or_else(|| utf8_or_latin1(rest)),
        },
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let character = |chunk: &[u8]| char::from_u32(unit(chunk.try_into().ok()?));
    bytes.chunks(4).map(|chunk| character(chunk).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Latin-1 often happens to be valid GBK, but its high bytes seldom come in pairs.
fn gbk(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let runs = || bytes.split(|&byte| byte <= 0xA0).map(<[u8]>::len);
    let paired: usize = runs().filter(|&length| length >= 2).sum();
    let alone = runs().filter(|&length| length == 1).count();
    (paired > alone).then(|| GBK.decode_without_bom_handling_and_without_replacement(bytes))?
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
pub fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        return text.into();
    }
    let lone = |at: usize, c| c == '\r' && !text[at..].starts_with("\r\n");
    text.char_indices().map(|(at, c)| if lone(at, c) { '\n' } else { c }).collect()
}
