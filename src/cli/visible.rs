//! Spelling out the characters that cannot be seen, or that a terminal or XML would not take as text.

pub fn visible(text: &str) -> String {
    text.chars()
        .map(|c| if is_invisible(c) { c.escape_default().collect() } else { String::from(c) })
        .collect()
}

/// The same data, with those characters as JSON's own escapes.
pub fn visible_json(json: &serde_json::Value) -> String {
    let escaped =
        |c: char| c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect();
    json.to_string()
        .chars()
        .map(|c| if is_invisible(c) { escaped(c) } else { String::from(c) })
        .collect()
}

fn is_invisible(c: char) -> bool {
    // Unicode classes these as letters, accents or signs, though they have no ink: the Hangul
    // fillers, the grapheme joiner, the variation selectors and the blank of Braille.
    let has_no_ink = matches!(c,
        '\u{34f}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}' | '\u{180b}'..='\u{180f}'
        | '\u{2800}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{ffa0}' | '\u{e0100}'..='\u{e01ef}');
    // Rust's own table has the rest. It lets an accent pass only after a letter.
    let is_unprintable = || String::from_iter(['a', c]).escape_debug().count() > 2;
    if c.is_ascii() { c.is_control() } else { has_no_ink || is_unprintable() }
}
