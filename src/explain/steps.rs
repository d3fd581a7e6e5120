//! A run as a list of programs, each one rewrite from the last.

use std::ops::Range;

use super::excerpt;

pub struct Steps {
    /// The call that is run in place of the program's body, to show a type error going wrong.
    pub witness: Option<String>,
    pub has_type_error: bool,
    /// A long run has only its first and last.
    pub moments: Vec<Moment>,
    /// How many steps were taken.
    pub length: usize,
    pub outcome: Outcome,
    pub conclusion: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Value,
    Error,
    Stuck,
    Cut,
}

/// The program after some steps, and the step that it takes next.
#[derive(Default)]
pub struct Moment {
    /// How many steps have led here.
    pub number: usize,
    /// The expression with all the definitions that it needs.
    pub program: String,
    /// Those that no earlier moment has needed.
    pub definitions: Vec<String>,
    pub expression: String,
    pub cells: Vec<ShownCell>,
    /// The line that the step before has printed.
    pub printed: Option<String>,
    /// The part of the expression that is rewritten next, or that cannot be.
    pub redex: Option<Range<usize>>,
    /// Where that comes from in the source.
    pub source: Option<Range<usize>>,
    pub rule: Option<&'static str>,
    pub is_call: bool,
    /// For a call that returns: the number of the moment that has its result.
    pub returns_at: Option<usize>,
}

pub struct ShownCell {
    pub name: String,
    pub content: String,
    pub is_changed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    Redex,
    Change,
}

/// A text in pieces, each with its mark.
pub(super) type Marked = Vec<(Mark, String)>;

pub(super) enum Line<'a> {
    Moment(&'a Moment),
    /// Says how many lines are left out.
    Gap(String),
}

impl Steps {
    pub(super) fn introduction(&self) -> Option<String> {
        let rest = match &self.witness {
            Some(call) => format!(". To show it going wrong, this runs `{call}`."),
            None if self.outcome == Outcome::Stuck => return None,
            None => ", but simpl has found no run that gets stuck.".into(),
        };
        self.has_type_error.then(|| format!("The program has a type error{rest}"))
    }

    pub(super) fn lines(&self) -> Vec<Line<'_>> {
        let gap = |count: usize| (count > 0).then(|| Line::Gap(excerpt::gap(count)));
        let (mut lines, mut next) = (Vec::new(), 0);
        for moment in &self.moments {
            lines.extend(gap(moment.number - next).into_iter().chain([Line::Moment(moment)]));
            next = moment.number + 1;
        }
        lines.extend(gap(self.length + 1 - next));
        lines
    }
}

impl Moment {
    /// The lines that stand above the expression.
    pub(super) fn asides(&self) -> impl Iterator<Item = String> {
        let printed = self.printed.iter().map(|line| format!("prints {line}"));
        printed.chain(self.definitions.iter().cloned())
    }

    pub(super) fn arrow(&self) -> &'static str {
        if self.number == 0 { "" } else { "→ " }
    }

    /// The expression, without what is far from the ends of its redex.
    pub(super) fn marked_expression(&self) -> Marked {
        let (text, end) = (&self.expression, self.expression.len());
        let redex = self.redex.clone().unwrap_or(end..end);
        let pieces = [
            (Mark::None, 0..redex.start),
            (Mark::Redex, redex.clone()),
            (Mark::None, redex.end..end),
        ];
        pieces.map(|(mark, range)| (mark, shortened(&text[range]))).into()
    }

    /// `{ℓ0 ↦ 1, ℓ1 ↦ 2}`, or nothing.
    pub(super) fn marked_cells(&self) -> Marked {
        const MOST_UNCHANGED: usize = 12;
        let (mut pieces, latest) = (Marked::new(), self.cells.len().saturating_sub(MOST_UNCHANGED));
        let cells = self.cells.iter().enumerate().filter(|&(at, it)| it.is_changed || at >= latest);
        for (_, cell) in cells {
            let opening = if latest > 0 { "{…, " } else { "{" };
            pieces.push((Mark::None, if pieces.is_empty() { opening } else { ", " }.into()));
            let mark = if cell.is_changed { Mark::Change } else { Mark::None };
            pieces.push((mark, format!("{} ↦ {}", cell.name, shortened(&cell.content))));
        }
        pieces.extend((!pieces.is_empty()).then(|| (Mark::None, "}".into())));
        pieces
    }
}

/// Without its middle, if it is long.
fn shortened(text: &str) -> String {
    const END: usize = 200;
    if text.len() <= 2 * END + END / 4 {
        return text.into();
    }
    let (head, tail) = (text.floor_char_boundary(END), text.floor_char_boundary(text.len() - END));
    format!("{} … {}", &text[..head], &text[tail..])
}
