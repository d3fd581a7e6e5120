//! A text with changes made to it, and the way back from its places to the original's.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::builder::is_in_word;
use crate::diagnostic::Problem;
use crate::diagnostic::change::{Change, backwards, forwards, places};
use crate::text::{Span, Text};

pub struct Draft<'a> {
    original: Text<'a>,
    content: String,
    /// Each edit's changes, placed in the text that it found.
    edits: Vec<Vec<Change>>,
    /// What the edits have written, each with the number of its edit.
    written: Vec<(usize, Span)>,
    /// The hash of the text before each edit.
    history: Vec<u64>,
    /// Faults within these have been reported already.
    pub excused: Vec<Span>,
}

impl<'a> Draft<'a> {
    pub fn of(original: Text<'a>) -> Self {
        let (edits, written, history, excused) = Default::default();
        Self { original, content: original.content.into(), edits, written, history, excused }
    }

    pub fn text(&self) -> Text<'_> {
        self.original.with_content(&self.content)
    }

    pub fn change(&mut self, changes: Vec<Change>) {
        self.history.push(FxBuildHasher.hash_one(&self.content));
        self.content = Change::apply(&changes, self.text(), self.text().whole());
        let spans = self.written.iter_mut().map(|(_, span)| span).chain(&mut self.excused);
        spans.for_each(|span| *span = forwards(&changes, *span));
        self.written.extend(places(&changes).map(|(_, place)| (self.edits.len(), place)));
        self.edits.push(changes);
    }

    /// A draft of this one's text with more changes.
    pub fn with(&self, changes: &[Change]) -> Draft<'_> {
        let mut draft = Draft { excused: self.excused.clone(), ..Draft::of(self.text()) };
        draft.change(changes.into());
        draft
    }

    /// Whether the other's text is this one's, now or before one of its edits.
    pub fn has_been(&self, Draft { content, .. }: &Draft) -> bool {
        self.content == *content || self.history.contains(&FxBuildHasher.hash_one(content))
    }

    /// The text after its first edits.
    pub fn after(&self, edits: usize) -> String {
        let mut again = Self::of(self.original);
        self.edits[..edits].iter().for_each(|changes| again.change(changes.clone()));
        again.content
    }

    /// The edits that wrote the start or the end of one of these.
    pub fn authors(&self, spans: impl Iterator<Item = Span>) -> Vec<usize> {
        let edges = spans.filter(|it| it.start < it.end).flat_map(|it| [it.start, it.end - 1]);
        let at =
            |edge| self.written.iter().filter(move |(_, it)| (it.start..it.end).contains(&edge));
        edges.flat_map(at).map(|&(edit, _)| edit).collect()
    }

    /// Places a problem in the original text. Changes to text that is not there yet are left out.
    pub fn place(&self, mut problem: Problem) -> Problem {
        let cuts = |it: &Change, own: Span| own.start < it.span.end && it.span.start < own.end;
        if problem.changes().iter().any(|it| self.written.iter().any(|own| cuts(it, own.1))) {
            problem.forget_changes();
        }
        problem.map_spans(|span| self.edits.iter().rev().fold(span, |span, it| backwards(it, span)))
    }

    /// Keeps a new word apart from its neighbours, and gives a new line the text's own line end.
    pub fn fit(&self, changes: &mut [Change]) {
        let edges = Vec::from_iter(changes.iter().map(|change| change.span));
        for Change { span, text: new } in changes {
            let range = self.text().range(*span);
            let meets = |edge: Span| edges.iter().any(|it| it != span && it.touches(edge));
            let (before, after) = (&self.content[..range.start], &self.content[range.end..]);
            let joins = |a: &str, b: &str| a.ends_with(is_in_word) && b.starts_with(is_in_word);
            if joins(before, new) && !meets(span.just_before()) {
                new.insert(0, ' ');
            }
            if joins(new, after) && !meets(span.just_after()) {
                new.push(' ');
            }
            if new.contains('\n') && !new.contains('\r') && self.content.contains("\r\n") {
                *new = new.replace('\n', "\r\n");
            }
        }
    }
}
