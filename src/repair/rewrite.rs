//! Translating another language's way of saying something, by a pattern of tokens.

use std::ops::Range;

use super::Candidate;
use super::tokens::{Class, Tokens};
use crate::diagnostic::Change;
use crate::text::Span;

/// A pattern, what to write for it, and the advice that goes with that.
///
/// The pattern's items stand between spaces. `$name` takes a name, `$operand` an operand, and `$any`
/// as few tokens as will do, with their brackets closed. Any other item is a token, or a choice of
/// tokens between `¦`. In the replacement, `$1` stands for the first part taken, and so on.
pub struct Rewrite(pub &'static str, pub &'static str, pub &'static str);

/// Every rewriting that starts at one of these tokens.
pub fn translations(rewrites: &[Rewrite], tokens: &Tokens, starts: Range<usize>) -> Vec<Candidate> {
    let at_start = |start| rewrites.iter().filter_map(move |rewrite| rewrite.at(tokens, start));
    starts.flat_map(at_start).collect()
}

impl Rewrite {
    fn at(&self, tokens: &Tokens, start: usize) -> Option<Candidate> {
        let Self(pattern, replacement, advice) = *self;
        let (mut at, mut parts, mut items) = (start, Vec::new(), pattern.split(' ').peekable());
        let fits = |at: usize, item: &str| {
            tokens.class(at) != Class::Bound && item.split('¦').any(|word| word == tokens.word(at))
        };
        while let Some(item) = items.next() {
            let end = match item {
                "$name" => tokens.is_name(at).then_some(at + 1),
                "$operand" => tokens.operand(at),
                "$any" => {
                    let next = |&at: &usize| match tokens.class(at) {
                        Class::Open => tokens.operand(at),
                        Class::Close => None,
                        _ => (at < tokens.end()).then_some(at + 1),
                    };
                    let closer = items.peek()?;
                    std::iter::successors(next(&at), next).find(|&end| fits(end, closer))
                }
                _ => fits(at, item).then_some(at + 1),
            }?;
            if item.starts_with('$') {
                parts.push(tokens.cover(at..end));
            }
            at = end;
        }
        let whole = tokens.cover(start..at);
        let candidate = Candidate::translation(advice, fill(replacement, whole, &parts, tokens));
        Some(if tokens.text.at(whole).contains('\n') { candidate } else { candidate.at(whole) })
    }
}

/// The changes that turn `whole` into the replacement. Parts that keep their order stay untouched.
pub fn fill(replacement: &str, whole: Span, parts: &[Span], tokens: &Tokens) -> Vec<Change> {
    let mut pieces = replacement.split('$');
    let (mut changes, mut start) = (Vec::new(), whole.start);
    let mut new = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        let part = parts[piece[..piece.len() - rest.len()].parse::<usize>().unwrap_or(1) - 1];
        if part.start < start {
            new += tokens.text.at(part);
        } else {
            changes.extend(gap(Span { start, end: part.start }, std::mem::take(&mut new), tokens));
            start = part.end;
        }
        new += rest;
    }
    changes.extend(gap(Span { start, end: whole.end }, new, tokens));
    changes
}

/// The change to the text between two parts. Its comments and line breaks stay.
fn gap(span: Span, mut new: String, tokens: &Tokens) -> Option<Change> {
    let (text, old) = (tokens.text, tokens.text.at(span));
    let followers = tokens.index(span).max(1)..=tokens.index(span.just_after());
    let blanks =
        followers.map(|at| tokens.span(at - 1).just_after().to(tokens.span(at).just_before()));
    let is_notable = |&blank: &Span| span.contains(blank) && text.at(blank).contains(|c| c != ' ');
    let notable: Vec<_> = blanks.filter(is_notable).collect();
    let kept: String = notable.iter().map(|&blank| text.at(blank)).collect();
    let space = if notable.first().is_some_and(|blank| blank.end == span.end) {
        new.rfind(' ')
    } else {
        new.find(' ')
    };
    match space {
        Some(at) if !kept.is_empty() => new.replace_range(at..=at, &kept),
        _ if !kept.trim().is_empty() => new.insert_str(0, &kept),
        _ => {}
    }
    let is_same_blank = |(a, b): &(u8, u8)| a == b && a.is_ascii_whitespace();
    let head = old.bytes().zip(new.bytes()).take_while(is_same_blank).count();
    let tail =
        old[head..].bytes().rev().zip(new[head..].bytes().rev()).take_while(is_same_blank).count();
    let span = Span { start: span.start + head as u32, end: span.end - tail as u32 };
    (old != new).then(|| Change::replace(span, &new[head..new.len() - tail]))
}
