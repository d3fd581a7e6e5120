//! Replacing parts of a text, and following a span through that.

use crate::text::{Span, Text};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    pub span: Span,
    pub text: String,
}

impl Change {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn before(span: Span, text: impl Into<String>) -> Self {
        Self::replace(span.just_before(), text)
    }

    pub fn after(span: Span, text: impl Into<String>) -> Self {
        Self::replace(span.just_after(), text)
    }

    pub fn around(span: Span, before: impl Into<String>, after: impl Into<String>) -> Vec<Self> {
        vec![Self::before(span, before), Self::after(span, after)]
    }

    /// A part of a text as it is after the changes, which must lie within that part.
    pub fn apply(changes: &[Self], text: Text, part: Span) -> String {
        let (mut result, mut start) = (String::new(), part.start);
        for change in changes {
            result.extend([text.at(Span { start, end: change.span.start }), &change.text]);
            start = change.span.end;
        }
        result + text.at(Span { start, end: part.end })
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
    let start = match parts().filter(|(from, _)| from.start <= span.start).last() {
        Some((from, to)) if span.start < from.end => to.start,
        last => last.map_or(span.start, |(from, to)| to.end + (span.start - from.end)),
    };
    let end = parts().filter(|(from, _)| from.start < span.end).last();
    let end = end.map_or(span.end, |(from, to)| to.end + span.end.saturating_sub(from.end));
    Span { start, end: end.max(start) }
}
