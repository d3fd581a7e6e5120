//! An explanation as one self-contained page. The playground shows the same `<main>`.

use std::ops::Range;

use super::steps::{Line, Mark, Marked};
use super::{Derivation, Explanation, Moment, Outcome, Report, Row, Section, StepId, Steps};
use crate::text::Source;
use crate::text::characters::printable;

pub fn fragment(explanation: &Explanation, source: &Source, error: Option<String>) -> String {
    let main = match explanation {
        Explanation::Listing(listing) => format!("<pre>{}</pre>\n", escape(listing)),
        Explanation::Derivation(it) => derivation(it, source.text()),
        Explanation::Report(it) => report(it, source.text()),
        Explanation::Steps(it) => steps(it, source.text()),
    };
    let error =
        error.map(|error| format!("<pre class=\"error\">{}</pre>\n", escape(error.trim_end())));
    error.unwrap_or_default() + &main
}

pub fn page(explanation: &Explanation, source: &Source, error: Option<String>) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{name}</title>\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<style>\n{}{}</style>\n<h1>{name}</h1>\n\
         <pre id=\"source\">\n{}</pre>\n<main class=\"explanation\">\n{}</main>\n<script type=\"module\">\n{}{}</script>\n</html>\n",
        include_str!("page.css"),
        include_str!("view.css"),
        escape(source.text()),
        fragment(explanation, source, error),
        include_str!("view.js"),
        include_str!("page.js"),
        name = escape(source.name()),
    )
}

/// The steps go in a flat list, which the page's script nests: browsers stop nesting parsed
/// elements at a depth of 512.
fn derivation(derivation: &Derivation, text: &str) -> String {
    let mut parents = vec![None; derivation.steps.len()];
    let mut steps = String::new();
    let places = Places::of(derivation.steps.iter().map(|step| &step.range), text);
    for (index, step) in derivation.steps.iter().enumerate() {
        step.premises.iter().for_each(|premise| parents[premise.0] = Some(index));
        steps += &format!(
            "<div class=\"step{}{}\" data-parent=\"{}\">\
             <div class=\"premises\"></div><button class=\"conclusion\"{}>\
             <span class=\"context\">{}</span> <code>{}</code> <b>{}</b>\
             <span class=\"rule\">{}</span></button></div>\n",
            if derivation.fails_at(StepId(index)) { " fails" } else { "" },
            if step.is_cut { " cut" } else { "" },
            parents[index].map_or(String::new(), |parent| parent.to_string()),
            places.attributes(&step.range),
            escape(&step.before),
            escape(&step.subject),
            escape(&step.after),
            step.rule,
        );
    }
    format!(
        "<p>Point at a rule to see its source, and click to fold it. \
         <button class=\"unfold\">Unfold all</button> <button class=\"turn\">Tree or outline</button> <strong>{}</strong></p>\n<div class=\"tree\">\n{steps}</div>\n",
        derivation.notice().unwrap_or_default(),
    )
}

fn steps(steps: &Steps, text: &str) -> String {
    let places = Places::of(steps.moments.iter().flat_map(|moment| &moment.source), text);
    let line = |line| match line {
        Line::Moment(it) => moment(it, &places),
        Line::Gap(gap) => format!("<li class=\"gap\">{gap}</li>\n"),
    };
    let button = |name: &str, key: &str, face: &str| {
        format!("<button data-move=\"{name}\" title=\"{key}\">{face}</button> ")
    };
    format!(
        "{}<p class=\"controls\" hidden>{}{}{}<input type=\"range\" aria-label=\"Step\"> <output></output></p>\n\
         <ol class=\"steps\" tabindex=\"0\" aria-label=\"Steps\">\n{}<li class=\"outcome{}\">{}</li>\n</ol>\n",
        steps.introduction().map_or(String::new(), |it| format!("<p>{}</p>\n", escape(&it))),
        button("back", "Left arrow", "← Back"),
        button("forward", "Right arrow", "Step →"),
        button("over", "Down arrow", "Over the call ↓"),
        steps.lines().into_iter().map(line).collect::<String>(),
        if matches!(steps.outcome, Outcome::Stuck | Outcome::Error) { " fails" } else { "" },
        escape(&steps.conclusion),
    )
}

fn moment(moment: &Moment, places: &Places) -> String {
    let marked = |pieces: Marked| {
        let piece = |(mark, text): (Mark, String)| match mark {
            Mark::Redex if !text.is_empty() => format!("<mark>{}</mark>", escape(&text)),
            Mark::Change => format!("<ins>{}</ins>", escape(&text)),
            _ => escape(&text),
        };
        pieces.into_iter().map(piece).collect::<String>()
    };
    let aside = |text: String| format!("<div class=\"aside\">{}</div>", escape(&text));
    // A call that never returns has nothing after it but the end.
    let over = moment
        .is_call
        .then(|| format!(" data-over=\"{}\"", moment.returns_at.unwrap_or(usize::MAX)));
    format!(
        "<li data-number=\"{}\"{}{}>{}<div class=\"line\"><code>{}{}</code> \
         <code class=\"cells\">{}</code> <span class=\"rule\">{}</span></div></li>\n",
        moment.number,
        over.unwrap_or_default(),
        moment.source.as_ref().map(|range| places.attributes(range)).unwrap_or_default(),
        moment.asides().map(aside).collect::<String>(),
        moment.arrow(),
        marked(moment.marked_expression()),
        marked(moment.marked_cells()),
        moment.rule.unwrap_or_default(),
    )
}

fn report(Report { sections, conclusion, depths }: &Report, text: &str) -> String {
    let ranges = sections.iter().flat_map(|section| &section.rows).flat_map(|row| &row.range);
    let places = Places::of(ranges, text);
    let row = |Row { cells, range, fails }: &Row| {
        let cells: String = cells.iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect();
        let place = range.as_ref().map(|range| places.attributes(range)).unwrap_or_default();
        format!("<tr{}{place}>{cells}</tr>\n", if *fails { " class=\"fails\"" } else { "" })
    };
    let section = |Section { title, key, rows }: &Section| {
        let heading = if title.is_empty() {
            String::new()
        } else {
            format!("<h2>{title}</h2>\n<p>{}</p>\n", escape(key))
        };
        format!("{heading}<table>\n{}</table>\n", rows.iter().map(row).collect::<String>())
    };
    let sections: String = sections.iter().map(section).collect();
    format!(
        "{}<div class=\"tables\">\n{sections}<p class=\"outcome\">{}</p>\n</div>\n",
        plot(depths),
        escape(conclusion)
    )
}

fn plot(depths: &[u32]) -> String {
    const MOST_COLUMNS: usize = 600;
    /// So that a loop looks low, and not only flat.
    const LEAST_HEIGHT: u32 = 8;
    let Some(&deepest) = depths.iter().max() else { return String::new() };
    let height = deepest.max(LEAST_HEIGHT);
    let columns = depths.chunks(depths.len().div_ceil(MOST_COLUMNS));
    let width = columns.len();
    let top = |column: &[u32]| format!("V{}h1", height - column.iter().max().unwrap_or(&0));
    format!(
        "<figure><svg role=\"img\" aria-label=\"The stack's depth over time\" viewBox=\"0 0 {width} {height}\" preserveAspectRatio=\"none\">\
         <path d=\"M0 {height}{}V{height}z\"/></svg>\n\
         <figcaption>The stack's depth over time, which reaches {deepest}. A tail call does not add to it.</figcaption></figure>\n",
        columns.map(top).collect::<String>(),
    )
}

/// JavaScript indexes strings by UTF-16 units. This has that offset for each byte offset in use.
struct Places(Vec<(usize, usize)>);

impl Places {
    fn of<'a>(ranges: impl Iterator<Item = &'a Range<usize>>, text: &str) -> Self {
        let mut bytes: Vec<_> = ranges.flat_map(|range| [range.start, range.end]).collect();
        bytes.sort_unstable();
        let advance = |(byte, unit): &mut (usize, usize), next: usize| {
            let passed = text.get(*byte..next).unwrap_or_default();
            (*byte, *unit) = (next, *unit + passed.encode_utf16().count());
            Some((*byte, *unit))
        };
        Self(bytes.into_iter().scan((0, 0), advance).collect())
    }

    fn attributes(&self, range: &Range<usize>) -> String {
        let offset = |at| self.0[self.0.partition_point(|&(byte, _)| byte < at)].1;
        format!(" data-from=\"{}\" data-to=\"{}\"", offset(range.start), offset(range.end))
    }
}

fn escape(text: &str) -> String {
    let safe: String = text.chars().map(printable).collect();
    safe.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
