//! Where the lines of a text may break. Nothing here can add, drop or move a token.

use crate::limits::{Budget, Limited};
use crate::text::{Span, Text};

#[derive(Clone, Copy)]
pub enum Step {
    /// The text's next token.
    Token,
    Space,
    /// A space, or a new line that is indented this far from the group's anchor.
    Break(Break, u8),
    Open(Anchor),
    Close,
}

/// When a line is broken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Break {
    Always,
    /// If the group does not fit.
    Line,
    /// If what follows does not fit, up to the group's next break.
    Fill,
    /// If what follows does not fit, up to the next break of any group.
    Hug,
}

/// The column that a group indents from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    /// That of its first token.
    Start,
    /// That of the group around it.
    Outer,
}

#[derive(Clone, Copy)]
pub(super) struct Group {
    pub first: usize,
    pub last: usize,
    pub anchor: Anchor,
    pub outer: usize,
}

/// A token, and the gap before it.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub span: Span,
    pub has_space: bool,
    pub breaks: Option<(Break, u8)>,
    /// The innermost one that holds both sides of the gap.
    pub group: usize,
    /// The last token before that group's next break.
    pub segment_end: usize,
}

pub struct Plan<'a> {
    pub(super) text: Text<'a>,
    pub(super) pieces: Vec<Piece>,
    /// In the order of their first tokens. The first is the whole text.
    pub(super) groups: Vec<Group>,
    /// Each with the piece of its latest break.
    open: Vec<(usize, Option<usize>)>,
    next: usize,
}

impl<'a> Plan<'a> {
    pub fn new(
        text: Text<'a>,
        tokens: impl Iterator<Item = Span>,
        budget: &Budget,
    ) -> Limited<Self> {
        let piece = |span| Piece { span, has_space: false, breaks: None, group: 0, segment_end: 0 };
        let mut pieces = Vec::new();
        for span in tokens.chain([text.whole().just_after()]) {
            budget.charge(2 * (size_of::<Piece>() + size_of::<Group>()))?;
            pieces.push(piece(span));
        }
        let whole = Group { first: 0, last: pieces.len() - 1, anchor: Anchor::Outer, outer: 0 };
        Ok(Self { text, pieces, groups: vec![whole], open: vec![(0, None)], next: 0 })
    }

    pub fn take(&mut self, step: Step) {
        let (next, innermost) = (self.next, self.open.len() - 1);
        let (group, latest_break) = self.open[innermost];
        if let (Step::Break(..) | Step::Close, Some(at)) = (step, latest_break) {
            self.pieces[at].segment_end = next - 1;
        }
        match step {
            Step::Token => {
                self.next += 1;
                self.pieces[self.next].group = group;
            }
            Step::Space => self.pieces[next].has_space = true,
            Step::Break(when, indent) => {
                let piece = &mut self.pieces[next];
                (piece.has_space, piece.breaks) = (true, Some((when, indent)));
                self.open[innermost].1 = Some(next);
            }
            Step::Open(anchor) => {
                self.open.push((self.groups.len(), None));
                self.groups.push(Group { first: next, last: next, anchor, outer: group });
            }
            Step::Close => {
                self.open.pop();
                self.groups[group].last = next - 1;
                self.pieces[next].group = self.groups[group].outer;
            }
        }
    }

    pub fn take_all(&mut self, steps: &[Step]) {
        steps.iter().for_each(|&step| self.take(step));
    }
}
