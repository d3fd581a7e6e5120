//! From a plan to text, in one pass.
//!
//! Of the old white space, only blank lines, the line ends beside a comment and the shape of a
//! comment count. A line end that this puts after a comment is inside groups that are broken anyway,
//! so a second pass changes nothing.

use super::columns::{column_after, most_width, width};
use super::comment::moved;
use super::plan::{Anchor, Break, Piece, Plan};
use crate::limits::{Budget, Limited};
use crate::text::Span;

const MARGIN: usize = 100;
const DEEPEST: usize = 60;
/// For a line that is broken where the plan has no break.
const CONTINUATION: u8 = 2;

/// Where each token would be if all were on one line, on which a line end is too wide to fit.
struct Measure {
    starts: Vec<usize>,
    ends: Vec<usize>,
    /// The end of the last token that follows with no break or comment between.
    reaches: Vec<usize>,
}

struct Printer<'a> {
    plan: &'a Plan<'a>,
    out: String,
    line_end: &'static str,
    column: usize,
}

impl Plan<'_> {
    /// `comments` are in order.
    pub fn print(&self, comments: &[Span], budget: &Budget) -> Limited<String> {
        let mut rest = comments;
        let before = |piece: &Piece| {
            let count = rest.iter().take_while(|comment| comment.start < piece.span.start).count();
            rest.split_off(..count).unwrap_or_default()
        };
        let comments: Vec<_> = self.pieces.iter().map(before).collect();
        let Measure { starts, ends, reaches } = self.measure(&comments);
        let content = self.text.content;
        let has_returns = 2 * content.matches("\r\n").count() > content.matches('\n').count();
        let line_end = if has_returns { "\r\n" } else { "\n" };
        let mut printer = Printer { plan: self, out: String::new(), line_end, column: 0 };
        // The anchor of each group that has begun, and whether it is broken.
        let mut begun = vec![(0, true)];
        let mut previous = self.text.span(0..0);
        for (at, piece) in self.pieces.iter().enumerate() {
            let (anchor, is_broken) = begun[piece.group];
            let is_end = at + 1 == self.pieces.len();
            let (when, indent) = piece
                .breaks
                .unwrap_or((Break::Hug, if at == 0 || is_end { 0 } else { CONTINUATION }));
            let indent = anchor + usize::from(indent);
            let has_broken = printer.comments(previous, comments[at], indent, budget)?;
            previous = comments[at].last().copied().unwrap_or(previous);
            if is_end {
                break;
            }
            let own = ends[at] - starts[at];
            let needs = match (piece.breaks, when) {
                (None, _) => own,
                (_, Break::Fill) => reaches[piece.segment_end] - starts[at],
                _ => reaches[at] - starts[at],
            };
            let is_due = when == Break::Always || (when == Break::Line && is_broken);
            let kept = match self.line_ends(previous, piece.span) {
                1 if comments[at].is_empty() => 0,
                kept => kept,
            };
            let is_apart = piece.has_space || (!comments[at].is_empty() && !self.is_closer(piece));
            let line_ends = kept.max(usize::from(is_due && !has_broken));
            let needs = if has_broken { own } else { needs };
            let length = printer.out.len();
            printer.gap(line_ends, usize::from(is_apart), indent, [needs, own]);
            for group in self.groups[begun.len()..].iter().take_while(|group| group.first == at) {
                let anchor = if group.anchor == Anchor::Start {
                    printer.column
                } else {
                    begun[group.outer].0
                };
                begun.push((anchor, printer.column + reaches[group.last] - starts[at] > MARGIN));
            }
            printer.write(self.text.at(piece.span));
            previous = piece.span;
            budget.charge(2 * (printer.out.len() - length))?;
        }
        Ok(if printer.out.is_empty() { printer.out } else { printer.out + line_end })
    }

    fn is_closer(&self, piece: &Piece) -> bool {
        matches!(self.text.at(piece.span), ")" | "," | ";")
    }

    /// Two stand for a blank line.
    fn line_ends(&self, before: Span, after: Span) -> usize {
        self.text.between(before, after).matches('\n').take(2).count()
    }

    fn measure(&self, comments: &[&[Span]]) -> Measure {
        let (mut starts, mut ends) = (Vec::new(), Vec::new());
        let (mut column, mut previous) = (0, self.text.span(0..0));
        for (piece, comments) in self.pieces.iter().zip(comments) {
            let allowed = usize::from(comments.is_empty());
            if self.line_ends(previous, piece.span) > allowed
                || matches!(piece.breaks, Some((Break::Always, _)))
            {
                column += MARGIN;
            }
            column += comments
                .iter()
                .map(|&comment| 1 + most_width(self.text.at(comment)))
                .sum::<usize>();
            column +=
                usize::from(piece.has_space || (!comments.is_empty() && !self.is_closer(piece)));
            starts.push(column);
            column += self.text.at(piece.span).len();
            ends.push(column);
            previous = piece.span;
        }
        let mut reaches = ends.clone();
        for at in (1..self.pieces.len() - 1).rev() {
            if self.pieces[at].breaks.is_none()
                && comments[at].is_empty()
                && starts[at] - ends[at - 1] < MARGIN
            {
                reaches[at - 1] = reaches[at];
            }
        }
        Measure { starts, ends, reaches }
    }
}

impl Printer<'_> {
    /// Writes the comments that follow a token, and says whether one of them started a line.
    fn comments(
        &mut self,
        token: Span,
        comments: &[Span],
        indent: usize,
        budget: &Budget,
    ) -> Limited<bool> {
        let text = self.plan.text;
        let old_column =
            |comment: Span| column_after(0, &text.content[..text.range(comment).start]);
        let (mut previous, mut has_broken) = (token, false);
        // The last comment that stands beside code, and its new column.
        let mut trailing: Option<(Span, usize)> = None;
        for &comment in comments {
            let words = text.at(comment);
            match (self.plan.line_ends(previous, comment), trailing) {
                _ if self.out.is_empty() => has_broken = true,
                // On the next line it would seem to describe that, so it may pass the margin.
                (0, _) => {
                    self.write(" ");
                    trailing = (!has_broken).then_some((comment, self.column));
                }
                // A comment that is aligned under such a one continues it.
                (1, Some((first, column))) if old_column(comment) == old_column(first) => {
                    budget.charge(2 * column)?;
                    self.new_line(1, column);
                    (trailing, has_broken) = (Some((comment, column)), true);
                }
                (line_ends, _) => {
                    let own = words.lines().next().map_or(0, width);
                    self.gap(line_ends, 0, indent, [own; 2]);
                    (trailing, has_broken) = (None, true);
                }
            }
            budget.charge(2 * (words.len() + indent.min(DEEPEST)))?;
            if words.contains('\n') {
                budget.charge(words.lines().count().saturating_mul(2 * self.column))?;
                self.write(&moved(words, old_column(comment), self.column));
            } else {
                self.write(words);
            }
            previous = comment;
        }
        Ok(has_broken)
    }

    /// Breaks the line if it must, or if `needs` does not fit. The indentation gives way to the
    /// word's `own` width.
    fn gap(&mut self, line_ends: usize, space: usize, indent: usize, [needs, own]: [usize; 2]) {
        match line_ends.max(usize::from(self.column + space + needs > MARGIN)) {
            _ if self.out.is_empty() => {}
            0 => self.blanks(space),
            count => self.new_line(count, indent.min(DEEPEST).min(MARGIN.saturating_sub(own))),
        }
    }

    fn new_line(&mut self, line_ends: usize, indent: usize) {
        self.out.extend(std::iter::repeat_n(self.line_end, line_ends));
        self.column = 0;
        self.blanks(indent);
    }

    fn blanks(&mut self, count: usize) {
        self.out.extend(std::iter::repeat_n(' ', count));
        self.column += count;
    }

    fn write(&mut self, word: &str) {
        self.out += word;
        self.column = column_after(self.column, word);
    }
}
