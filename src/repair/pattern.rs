//! Recognising a run of tokens, in the manner of `syntax-rules`.

use std::iter::successors;
use std::ops::Range;

use super::tokens::{Class, Tokens};

/// The tokens that a pattern covers, and its parts.
pub struct Match {
    pub whole: Range<usize>,
    pub parts: Vec<Range<usize>>,
    /// The parts of each repetition.
    pub rounds: Vec<Vec<Range<usize>>>,
}

impl Match {
    pub fn new(whole: Range<usize>, parts: impl Into<Vec<Range<usize>>>) -> Self {
        Self { whole, parts: parts.into(), rounds: Vec::new() }
    }

    /// With just one part.
    pub fn of(whole: Range<usize>, part: Range<usize>) -> Self {
        Self::new(whole, [part])
    }

    pub fn repeating(self, items: impl IntoIterator<Item = Range<usize>>) -> Self {
        Self { rounds: items.into_iter().map(|item| vec![item]).collect(), ..self }
    }
}

impl Tokens<'_> {
    /// A pattern is items between spaces. An item is a word, or a choice of words between `¦`, and
    /// never a name that is bound. With a `$` before it, it is a part, and these are special:
    ///
    /// - `$name`, `$unbound`, `$number` and `$operand` take one such thing;
    /// - `$any` takes tokens up to the next item, with their brackets closed;
    /// - `$expr` does so too, but ends where any expression would, or at a `;`.
    ///
    /// One stretch between `«` and `»` is repeated as few times as will do.
    pub fn matching(&self, start: usize, pattern: &str) -> Option<Match> {
        let mut stretches = pattern.split(['«', '»']);
        let mut found = self.stretch(start, stretches.next()?)?;
        let (repeated, last) = (stretches.next().unwrap_or(""), stretches.next().unwrap_or(""));
        loop {
            if let Some(rest) = self.stretch(found.whole.end, last) {
                found.parts.extend(rest.parts);
                return Some(Match { whole: start..rest.whole.end, ..found });
            }
            let round = self.stretch(found.whole.end, repeated)?;
            found.whole.end = round.whole.end;
            found.rounds.push(round.parts);
        }
    }

    /// The first token from `start` on that ends a part of a form around it, or is one of `enders`
    /// outside any inner form.
    pub fn reach(&self, start: usize, enders: &[&str]) -> usize {
        let (mut depth, [first, middle, last]) = (0_usize, self.keywords);
        let is_end = |&at: &usize| {
            let opens = self.class(at) == Class::Open || self.is(at, first);
            let closes = self.class(at) == Class::Close || self.is(at, last);
            let is_end = depth == 0 && (closes || self.is(at, middle) || self.is(at, enders));
            depth = (depth + usize::from(opens)).saturating_sub(usize::from(closes));
            is_end
        };
        (start..self.end()).find(is_end).unwrap_or(self.end())
    }

    fn stretch(&self, start: usize, items: &str) -> Option<Match> {
        let (mut at, mut parts, mut items) = (start, vec![], items.split_whitespace().peekable());
        let word = |at: usize, item: &str| item.split('¦').find_map(|it| self.spells(at, it));
        let step = |&at: &usize| match self.class(at) {
            Class::Open => self.operand(at),
            Class::Close => None,
            _ => (at < self.end()).then_some(at + 1),
        };
        while let Some(item) = items.next() {
            let next = items.peek().unwrap_or(&";");
            let end = match item {
                "$name" => self.is_name(at).then_some(at + 1),
                "$unbound" => (self.class(at) == Class::Unknown).then_some(at + 1),
                "$number" => self.word(at).parse::<u64>().ok().map(|_| at + 1),
                "$operand" => self.operand(at),
                "$any" => successors(step(&at), step).find(|&it| word(it, next).is_some()),
                "$expr" => Some(self.reach(at, &[";", next])).filter(|&end| end > at),
                _ => word(at, item.trim_start_matches('$')),
            }?;
            parts.extend(item.starts_with('$').then_some(at..end));
            at = end;
        }
        Some(Match::new(start..at, parts))
    }
}
