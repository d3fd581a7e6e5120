//! A change that a rule proposes, and how far the rule trusts it.

use crate::diagnostic::{Applicability, Change};
use crate::text::Span;

/// A rule's edits for one place. It is an `Option` so that the rule can give up with `?`.
pub type Found = Option<Vec<Edit>>;

/// With `?`, gives up unless a condition holds.
pub fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

#[derive(Clone)]
pub struct Edit {
    /// In order. There are none if the rule only has something to say.
    pub changes: Vec<Change>,
    /// Where the mistake is, if this is right.
    pub at: Span,
    pub applicability: Applicability,
    /// How unlikely it is beside its rivals. Of two that do equally well, the cheaper wins.
    pub cost: i32,
    /// Whether it makes up an expression or drops one. Then nothing can make it sure.
    pub is_lossy: bool,
    /// In place of the rule's.
    pub(super) words: Option<String>,
    pub(super) label: Option<(Span, String)>,
}

impl Edit {
    /// By how much an edit must be cheaper than each of its rivals to be sure.
    pub const MARGIN: i32 = 40;

    pub fn new(changes: impl IntoIterator<Item = Change>) -> Self {
        let mut changes = Vec::from_iter(changes);
        changes.sort_by_key(|change| change.span);
        let at = changes.first().map_or(Span::NONE, |change| change.span);
        let applicability = Applicability::TRANSLATION;
        Self { changes, at, applicability, cost: 0, is_lossy: false, words: None, label: None }
    }

    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self::new([Change::replace(span, text)])
    }

    pub fn before(span: Span, text: impl Into<String>) -> Self {
        Self::replace(span.just_before(), text)
    }

    pub fn after(span: Span, text: impl Into<String>) -> Self {
        Self::replace(span.just_after(), text)
    }

    pub fn remark(at: Span, words: impl Into<String>) -> Self {
        Self::new([]).at(at).saying(words).only_if(false)
    }

    /// Adds changes elsewhere in the text.
    pub fn and(self, more: impl IntoIterator<Item = Change>) -> Self {
        Self { changes: Self::new(self.changes.into_iter().chain(more)).changes, ..self }
    }

    pub fn at(self, at: Span) -> Self {
        Self { at, ..self }
    }

    pub fn saying(self, words: impl Into<String>) -> Self {
        Self { words: Some(words.into()), ..self }
    }

    pub fn labelling(self, span: Span, label: impl Into<String>) -> Self {
        Self { label: Some((span, label.into())), ..self }
    }

    pub fn costing(self, cost: i32) -> Self {
        Self { cost, ..self }
    }

    pub fn at_most(self, ceiling: Applicability) -> Self {
        Self { applicability: self.applicability.min(ceiling), ..self }
    }

    /// Makes a guess of it, unless a condition for being sure holds.
    pub fn sure_if(self, condition: bool) -> Self {
        if condition { self } else { self.at_most(Applicability::Guess) }
    }

    /// Hides it, unless a condition for offering it holds.
    pub fn only_if(self, condition: bool) -> Self {
        if condition { self } else { self.at_most(Applicability::WordsOnly) }
    }

    pub fn lossy(self) -> Self {
        Self { is_lossy: true, ..self.sure_if(false) }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let edges = self.changes.iter().flat_map(|change| [change.span.start, change.span.end]);
        !self.changes.is_empty() && edges.is_sorted()
    }
}
