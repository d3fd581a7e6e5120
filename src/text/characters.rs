//! Blanks, look-alikes of ASCII, and what is safe to show.

/// White space, including what a word processor, `cat` or a DOS editor leaves in a file.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

#[inline]
pub fn skip_blanks(text: &str) -> &str {
    let rest = text.trim_ascii_start();
    if rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
        rest
    } else {
        rest.trim_start_matches(is_blank)
    }
}

pub fn ascii_form(c: char) -> Option<(&'static str, String)> {
    let (kind, ascii) = match c {
        '\u{ff01}'..='\u{ff5e}' => {
            let ascii = char::from_u32(u32::from(c) - 0xFEE0)?;
            return Some(("full-width character", ascii.into()));
        }
        '。' => ("full-width stop", "."),
        '、' => ("full-width comma", ","),
        '‘' | '’' | '′' | '´' => ("curly quote", "'"),
        '“' | '”' => ("curly quote", "\""),
        '‐' | '‑' | '–' | '—' | '−' => ("typographic dash", "-"),
        '˜' | '∼' | '〜' => ("typographic tilde", "~"),
        '×' | '∗' => ("mathematical sign", "*"),
        '÷' => ("mathematical sign", "/"),
        '≤' => ("mathematical sign", "<="),
        '≥' => ("mathematical sign", ">="),
        '≠' => ("mathematical sign", "<>"),
        '⇒' => ("mathematical sign", "=>"),
        '…' => ("typographic ellipsis", "..."),
        _ => return None,
    };
    Some((kind, ascii.into()))
}

/// Control characters, and those that reorder or break the line that a terminal shows.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A stand-in for `c` that is safe to send to a terminal.
pub fn printable(c: char) -> char {
    match c {
        '\n' | '\t' => c,
        '\r' => ' ',
        '\0'..='\u{1f}' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(' '),
        _ if is_unprintable(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
