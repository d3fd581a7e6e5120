//! From text to tokens.

use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{anychar, digit1, satisfy};
use nom::combinator::{fail, map, recognize, value};
use nom::{IResult, Parser};

use super::BinaryOp;
use super::token::{Kind, SOFT_KEYWORDS, Token};
use crate::text::Text;
use crate::text::characters::skip_blanks;
use crate::text::comments::{OPENING, comment};

/// Every token and comment of a text, and then `EndOfText`. Soft keywords are still names.
pub fn lexemes(text: Text) -> impl Iterator<Item = Token> {
    let mut input = Some(text.content);
    let mut previous = text.span(0..0);
    std::iter::from_fn(move || {
        let start = skip_blanks(input.take()?);
        if let Some(inside) = start.strip_prefix(OPENING) {
            let closed = comment(start).ok().map(|(rest, ())| rest);
            input = closed.or(Some(""));
            let kind = if closed.is_some() { Kind::Comment } else { Kind::UnclosedComment };
            return Some(Token { kind, span: text.consumed(start, closed.unwrap_or(inside)) });
        }
        let Ok((rest, kind)) = token(start) else {
            return Some(Token { kind: Kind::EndOfText, span: previous.just_after() });
        };
        (input, previous) = (Some(rest), text.consumed(start, rest));
        Some(Token { kind, span: previous })
    })
}

pub fn tokens(text: Text) -> impl Iterator<Item = Token> {
    lexemes(text).filter(|token| token.kind != Kind::Comment)
}

fn token(input: &str) -> IResult<&str, Kind> {
    let is_inner = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    let word = recognize((satisfy(|c| c.is_ascii_alphabetic() || c == '_'), take_while(is_inner)));
    alt((
        symbol,
        map(word, Kind::of_word),
        value(Kind::Integer, digit1),
        value(Kind::Foreign, anychar),
    ))
    .parse(input)
}

/// The longest one that fits.
fn symbol(input: &str) -> IResult<&str, Kind> {
    let marks = input.bytes().take(3).take_while(u8::is_ascii_punctuation).count();
    let found = (1..=marks)
        .rev()
        .find_map(|length| Some((&input[length..], Kind::of_symbol(&input[..length])?)));
    found.map_or_else(|| fail().parse(input), Ok)
}

/// Whether the program binds `word` anywhere. It can be told from the neighbouring tokens.
pub fn binds(tokens: &[Token], text: Text, word: &str) -> bool {
    let kind = |at: usize| tokens.get(at).map(|token| token.kind);
    let is = |at: usize, word| tokens.get(at).is_some_and(|token| text.at(token.span) == word);
    let mut occurrences =
        (0..tokens.len()).filter(|&at| kind(at) == Some(Kind::Name) && is(at, word));
    occurrences.any(|at| {
        let before = at.wrapping_sub(1);
        matches!(kind(before), Some(Kind::Fn | Kind::Rec | Kind::Let))
            || kind(at + 1) == Some(Kind::Arrow)
            || (is(before, "and") && kind(at + 1) == Some(Kind::Infix(BinaryOp::Equal)))
            || (kind(at + 1) == Some(Kind::Infix(BinaryOp::Cons))
                && kind(at + 3) == Some(Kind::Arrow))
    })
}

/// Makes keywords of the soft keywords that are bound neither here nor by an earlier entry.
pub fn recognise_soft_keywords(tokens: &mut [Token], text: Text, is_global: &dyn Fn(&str) -> bool) {
    for (word, kind) in SOFT_KEYWORDS {
        if text.content.contains(word) && !is_global(word) && !binds(tokens, text, word) {
            let named = tokens.iter_mut().filter(|token| token.kind == Kind::Name);
            named.filter(|token| text.at(token.span) == word).for_each(|token| token.kind = kind);
        }
    }
}
