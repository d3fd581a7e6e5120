//! The lexical errors that the languages share.

use super::{Code, Problem};
use crate::text::characters::{ascii_form, is_unprintable};
use crate::text::{Span, Text};

/// The error for a character that no token starts with.
pub fn stray(c: char, span: Span) -> Problem {
    let code = format!("U+{:04X}", u32::from(c));
    let name = match c {
        _ if is_unprintable(c) => format!("control character {code}"),
        _ if c.is_ascii() => format!("character `{c}`"),
        _ => format!("character `{c}` ({code})"),
    };
    let error =
        Problem::syntax(format!("unexpected {name}")).coded(Code::StrayCharacter).at(span, "");
    match ascii_form(c) {
        Some((kind, ascii)) => error.help(format!("this is a {kind}; its ASCII form is `{ascii}`")),
        None => error,
    }
}

pub fn unclosed_comment(text: Text, opening: Span) -> Problem {
    let error = Problem::syntax("this comment is never closed").at(opening, "opened here");
    error.coded(Code::Unclosed).unfinished().help(
        if text.content[text.range(opening).end..].starts_with(')') {
            "`(*)` opens a comment; to multiply, write `fn a => fn b => a * b`"
        } else {
            "comments nest, so every `(*` needs a `*)` of its own"
        },
    )
}
