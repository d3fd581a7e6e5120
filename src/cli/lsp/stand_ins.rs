//! Stand-ins for what an editor can hold but a Rust string cannot.
//!
//! Each is as long as what it stands for, however positions are counted. So the server's copy of a
//! text stays in step. None may be sent back in an edit, as that would change the user's file.

/// For half of a surrogate pair.
pub const FOR_SURROGATE: char = char::REPLACEMENT_CHARACTER;
/// For a byte that is not UTF-8.
const FOR_BYTE: char = '\x7f';
pub const ALL: [char; 2] = [FOR_SURROGATE, FOR_BYTE];

/// A JSON text, with a stand-in for each stray byte and each lone surrogate, escaped or not.
pub fn as_unicode(mut json: &[u8]) -> String {
    let mut text = String::with_capacity(json.len());
    while !json.is_empty() {
        let (length, stand_in) = match (escaped_unit(json), json.get(6..).and_then(escaped_unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, None),
            (Some(0xD800..0xE000), _) => (6, Some(FOR_SURROGATE)),
            _ => match json {
                [b'\\', b'\\', ..] => (2, None),
                [0xED, 0xA0..0xC0, 0x80..0xC0, ..] => (3, Some(FOR_SURROGATE)),
                _ => first_character(json).map_or((1, Some(FOR_BYTE)), |c| (c.len_utf8(), None)),
            },
        };
        let (piece, rest) = json.split_at(length);
        match stand_in {
            Some(c) => text.push(c),
            None => text += &String::from_utf8_lossy(piece),
        }
        json = rest;
    }
    text
}

fn escaped_unit(json: &[u8]) -> Option<u16> {
    u16::from_str_radix(str::from_utf8(json.strip_prefix(br"\u")?.get(..4)?).ok()?, 16).ok()
}

fn first_character(bytes: &[u8]) -> Option<char> {
    bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}
