//! Drawing a diagnostic beside its source.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};

use super::problem::Remark;
use super::{Diagnostic, Label, Severity};
use crate::text::characters::printable;
use crate::text::{Position, Source};

/// Whether a rendered error may use ANSI colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// Plain text.
    Never,
    /// Colours, for a terminal.
    Always,
}

/// Generated programs have lines of megabytes, so only this much is shown around a label.
const MARGIN: usize = 100;
/// A label longer than this is cut short.
const LONGEST_LABEL: usize = 400;
/// Labels further apart than this get an excerpt each.
const WIDEST_GAP: usize = 2000;

impl Diagnostic {
    /// The full diagnostic: file, line and column, the source underlined, notes, and the edits.
    ///
    /// Control characters of the program are replaced, so the text is safe for a terminal.
    pub fn render(&self, colour: Colour) -> String {
        let level =
            if self.severity() == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let title = level
            .clone()
            .with_name(self.title())
            .primary_title(self.message())
            .id(self.code().as_str());
        let mut groups = Groups { done: Vec::new(), last: Group::with_title(title), level };
        if let Some((primary, others)) = self.labels().split_first() {
            let (near, far): (Vec<_>, Vec<_>) = others.iter().partition(|l| l.is_near(primary));
            groups = draw(groups, primary, AnnotationKind::Primary, &near);
            for label in far {
                groups = draw(groups, label, AnnotationKind::Context, &[]);
            }
        }
        let remarks = self.details.remarks.iter().map(|remark| match remark {
            Remark::Note(note) => Level::NOTE.message(safe(note)),
            Remark::Help(help) => Level::HELP.message(safe(help)),
        });
        let renderer = match colour {
            Colour::Never => Renderer::plain(),
            Colour::Always => Renderer::styled(),
        };
        groups.done.push(groups.last.elements(remarks));
        groups
            .done
            .extend(self.details.fix.as_ref().and_then(|fix| suggest(&fix.title(), self.edits())));
        renderer.render(&groups.done).lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }
}

/// The whole diagnostic, so that a failed test explains itself.
impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(Colour::Never))
    }
}

fn suggest<'a>(title: &str, edits: &[Label]) -> Option<Group<'a>> {
    let (first, last) = (edits.first()?, edits.last()?);
    let (source, covered) = (first.origin(), first.span().start..last.span().end);
    let group = Group::with_title(Level::HELP.secondary_title(safe(title)));
    let is_in_order = edits.windows(2).all(|pair| pair[0].span().end <= pair[1].span().start);
    if !is_in_order || covered.len() > WIDEST_GAP {
        return Some(group);
    }
    let (text, window) = (source.text(), widen(source.text(), covered));
    let offset = |at: usize| safe(&text[window.start..at]).len();
    let patch = |edit: &Label| {
        Patch::new(offset(edit.span().start)..offset(edit.span().end), safe(edit.text()))
    };
    let snippet = Snippet::source(safe(&text[window.clone()]) + " ")
        .line_start(source.position(window.start).line)
        .path(name_of(source))
        .patches(edits.iter().map(patch));
    Some(group.element(snippet))
}

fn name_of(source: &Source) -> String {
    safe(source.name()).replace('\n', " ")
}

struct Groups<'a> {
    level: Level<'a>,
    done: Vec<Group<'a>>,
    last: Group<'a>,
}

fn draw<'a>(
    mut groups: Groups<'a>,
    main: &Label,
    kind: AnnotationKind,
    near: &[&Label],
) -> Groups<'a> {
    let (source, text) = (main.origin(), main.origin().text());
    let covered = near
        .iter()
        .map(|label| label.shown())
        .fold(main.shown(), |all, range| all.start.min(range.start)..all.end.max(range.end));
    let window = widen(text, covered);
    let offset = |at: usize| safe(&text[window.start..at]).len();
    let annotation = |label: &Label, kind: AnnotationKind| {
        let range = label.shown();
        let text = Some(safe(label.text())).filter(|text| !text.is_empty());
        kind.span(offset(range.start)..offset(range.end)).label(text)
    };
    let first = source.position(window.start);
    // The space gives a label at the very end something to point at.
    let snippet = Snippet::source(safe(&text[window.clone()]) + " ")
        .line_start(first.line)
        .annotation(annotation(main, kind))
        .annotations(near.iter().map(|label| annotation(label, AnnotationKind::Context)));
    let name = name_of(source);
    if first.column == 1 && !text[window].contains('\u{feff}') {
        return Groups { last: groups.last.element(snippet.path(name)), ..groups };
    }
    // The renderer would count columns from the start of the excerpt.
    let Position { line, column } = main.position();
    groups.done.push(groups.last.element(Origin::path(name).line(line).char_column(column)));
    // In a group of its own, an excerpt without a path gets no heading.
    Groups { last: Group::with_level(groups.level.clone()).element(snippet), ..groups }
}

/// Extends a range to whole lines, or by the margin where lines are longer than that.
fn widen(text: &str, range: Range<usize>) -> Range<usize> {
    let earliest = text.floor_char_boundary(range.start.saturating_sub(MARGIN));
    let latest = text.floor_char_boundary(range.end + MARGIN);
    let start = text[earliest..range.start].rfind('\n').map_or(earliest, |at| earliest + at + 1);
    start..text[range.end..latest].find('\n').map_or(latest, |at| range.end + at)
}

fn safe(text: &str) -> String {
    text.chars().map(printable).collect()
}

impl Label {
    fn shown(&self) -> Range<usize> {
        let Range { start, end } = self.span();
        let text = self.origin().text();
        if end - start <= LONGEST_LABEL {
            return start..end;
        }
        let cut = text.floor_char_boundary(start + MARGIN / 2);
        start..text[start..cut].find('\n').map_or(cut, |at| start + at)
    }

    fn is_near(&self, other: &Self) -> bool {
        std::ptr::eq(self.origin().text(), other.origin().text())
            && self.span().start.abs_diff(other.span().start) <= WIDEST_GAP
    }
}
