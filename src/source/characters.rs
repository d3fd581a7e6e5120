//! The lexical ground that the four languages share: blanks, comments and stray characters.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1};
use nom::character::complete::anychar;
use nom::combinator::value;
use nom::{IResult, Parser};

use super::{Diagnostic, Fallible, Span, Text};

/// White space, including what a word processor, `cat` or a DOS editor leaves in a file.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// Skips blanks and nested `(* comments *)`.
pub fn skip_ml_trivia<'a>(text: Text, mut input: &'a str) -> Fallible<&'a str> {
    loop {
        input = input.trim_start_matches(is_blank);
        let Some(inside) = input.strip_prefix("(*") else { return Ok(input) };
        let Ok((rest, ())) = rest_of_comment(inside) else {
            let unclosed = Diagnostic::syntax("this comment is never closed")
                .at(text.consumed(input, inside), "opened here")
                .unfinished();
            return Err(unclosed.help(if inside.starts_with(')') {
                "`(*)` opens a comment; to multiply, write `fn a => fn b => a * b`"
            } else {
                "comments nest, so every `(*` needs a `*)` of its own"
            }));
        };
        input = rest;
    }
}

fn rest_of_comment(mut input: &str) -> IResult<&str, ()> {
    let plain = alt((value(0, take_till1(|c| c == '(' || c == '*')), value(0, anychar)));
    let mut piece = alt((value(1, tag("(*")), value(-1, tag("*)")), plain));
    let mut depth = 1_isize;
    while depth > 0 {
        let (rest, change) = piece.parse(input)?;
        (input, depth) = (rest, depth + change);
    }
    Ok((input, ()))
}

/// The error for a character that no token starts with.
pub fn stray(c: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(c));
    let name = match c {
        _ if is_unprintable(c) => format!("control character {code}"),
        _ if c.is_ascii() => format!("character `{c}`"),
        _ => format!("character `{c}` ({code})"),
    };
    let error = Diagnostic::syntax(format!("unexpected {name}")).at(span, "");
    match ascii_form(c) {
        Some((kind, ascii)) => error.help(format!("this is a {kind}; its ASCII form is `{ascii}`")),
        None => error,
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
fn is_unprintable(c: char) -> bool {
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
