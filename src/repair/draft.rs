//! A text with changes made to it, and the way back from its places to the original's.

use crate::diagnostic::Change;
use crate::text::{Span, Text};

pub struct Draft<'a> {
    original: Text<'a>,
    content: String,
    /// Each round's changes, placed in the text that it found.
    rounds: Vec<Vec<Change>>,
}

impl<'a> Draft<'a> {
    pub fn of(original: Text<'a>) -> Self {
        Self { original, content: original.content.into(), rounds: Vec::new() }
    }

    pub fn text(&self) -> Text<'_> {
        self.original.with_content(&self.content)
    }

    pub fn change(&mut self, changes: Vec<Change>) {
        self.content = Change::apply(&changes, self.text(), self.text().whole());
        self.rounds.push(changes);
    }

    /// The text after its first rounds of changes.
    pub fn after(&self, rounds: usize) -> String {
        let mut again = Self::of(self.original);
        self.rounds[..rounds].iter().for_each(|changes| again.change(changes.clone()));
        again.content
    }

    pub fn in_original(&self, span: Span) -> Span {
        self.rounds.iter().rev().fold(span, |span, changes| backwards(changes, span))
    }
}

/// Each change's place before and after they are all made.
pub fn places(changes: &[Change]) -> impl Iterator<Item = (Span, Span)> {
    changes.iter().scan(0_i32, |growth, Change { span, text }| {
        let start = span.start.saturating_add_signed(*growth);
        *growth += text.len() as i32 - (span.end - span.start) as i32;
        Some((*span, Span { start, end: start + text.len() as u32 }))
    })
}

pub fn forwards(changes: &[Change], span: Span) -> Span {
    carry(|| places(changes), span)
}

pub fn backwards(changes: &[Change], span: Span) -> Span {
    carry(|| places(changes).map(|(before, after)| (after, before)), span)
}

/// A span that reaches into a changed part comes to hold all of that part.
fn carry<I: Iterator<Item = (Span, Span)>>(parts: impl Fn() -> I, span: Span) -> Span {
    let start = parts().filter(|(from, _)| from.start <= span.start).last().map_or(
        span.start,
        |(from, to)| {
            if span.start < from.end { to.start } else { to.end + (span.start - from.end) }
        },
    );
    let end = parts().filter(|(from, _)| from.start < span.end).last();
    let end = end.map_or(span.end, |(from, to)| to.end + span.end.saturating_sub(from.end));
    Span { start, end: end.max(start) }
}
