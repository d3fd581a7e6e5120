//! Tokens as any Scheme would read them, since the text may be written in another.

use crate::repair::tokens::{Class, Tokens};
use crate::scheme::syntax::Dialect;
use crate::scheme::syntax::reader::trivia;
use crate::scheme::warnings::{Findings, Known};
use crate::text::Text;
use crate::text::characters::is_blank;

pub fn of<'a>(text: Text<'a>, Known { top_level, .. }: Known, findings: &Findings) -> Tokens<'a> {
    let (mut all, mut rest) = (Vec::new(), text.content);
    loop {
        let start = trivia(rest).map_or(rest, |(start, _)| start);
        let Some(first) = start.chars().next() else { break };
        let word_length =
            start.find(|c: char| is_blank(c) || "()[]{};,`（）".contains(c)).unwrap_or(start.len());
        let (class, length) = match first {
            '(' | '[' | '{' => (Class::Open, 1),
            ')' | ']' | '}' => (Class::Close, 1),
            '\'' | '`' | ',' => (Class::Prefix, 1),
            '#' | '0'..='9' => (Class::Constant, word_length),
            _ => {
                let word = &start[..word_length.max(first.len_utf8())];
                let symbol = match top_level.dialect {
                    Dialect::Scheme3110 => top_level.symbols.find(&word.to_ascii_lowercase()),
                    Dialect::Mp5 => top_level.symbols.find(word),
                };
                let is_own =
                    |name| findings.bound.contains(&name) || top_level.is_defined_by_user(name);
                (if symbol.is_some_and(is_own) { Class::Bound } else { Class::Unknown }, word.len())
            }
        };
        rest = &start[length..];
        all.push((class, text.consumed(start, rest)));
    }
    all.push((Class::Other, all.last().map_or(text.span(0..0), |(_, last)| last.just_after())));
    Tokens { text, all }
}
