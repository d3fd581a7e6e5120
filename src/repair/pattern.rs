//! Recognising a run of tokens.

use std::ops::Range;

use super::tokens::{Class, Tokens};

/// Items between spaces. `$name` takes a name, `$operand` an operand, and `$any` as few tokens as
/// will do, with their brackets closed. Any other item is a word, or a choice of words between `¦`.
/// A word may be several tokens with no space between them, and is never a name that is bound.
pub struct Pattern(pub &'static str);

impl Pattern {
    /// All the tokens that it covers, and those of each `$` item.
    pub fn at(&self, tokens: &Tokens, start: usize) -> Option<(Range<usize>, Vec<Range<usize>>)> {
        let (mut at, mut parts, mut items) = (start, Vec::new(), self.0.split(' ').peekable());
        let word = |at: usize, item: &str| item.split('¦').find_map(|it| tokens.spells(at, it));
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
                    std::iter::successors(next(&at), next).find(|&end| word(end, closer).is_some())
                }
                _ => word(at, item),
            }?;
            parts.extend(item.starts_with('$').then_some(at..end));
            at = end;
        }
        Some((start..at, parts))
    }
}
