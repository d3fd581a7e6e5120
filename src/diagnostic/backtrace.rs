//! The calls that were waiting for their results when a run was stopped.

use crate::text::Span;

/// Each place of a call, with how many frames wait there. The optimiser merges some calls into
/// their callers, so the program's own count may be higher.
#[derive(Clone, Debug, Default)]
pub struct Backtrace {
    calls: Vec<(Span, usize)>,
    /// The top-level form that was running, where a program has several.
    pub form: Span,
}

impl Backtrace {
    pub fn of(counts: impl IntoIterator<Item = (Span, usize)>) -> Self {
        let mut calls = Vec::from_iter(counts.into_iter().filter(|it| it.0 != Span::NONE));
        calls.sort_unstable_by_key(|&(span, count)| (std::cmp::Reverse(count), span));
        Self { calls, form: Span::NONE }
    }

    /// The most frequent first.
    pub fn places(&self) -> impl Iterator<Item = Span> {
        self.calls.iter().map(|&(span, _)| span)
    }

    /// How many calls wait at the chosen places.
    pub fn depth(&self, is_chosen: impl Fn(Span) -> bool) -> usize {
        self.calls.iter().filter(|&&(span, _)| is_chosen(span)).map(|&(_, count)| count).sum()
    }
}
