//! An explanation as plain text.

use super::steps::{Line, Mark, Marked};
use super::{Derivation, Explanation, Moment, Report, Section, StepId, Steps};

/// A longer cell pushes its own row to the right, and no other.
const WIDEST_ALIGNED: usize = 44;
/// A longer step is broken, as a terminal would part it from its marks.
const WIDEST_STEP: usize = 100;
const RULE_WIDTH: usize = " E-GREATEREQ1".len();

pub fn of(explanation: &Explanation) -> String {
    match explanation {
        Explanation::Listing(listing) => listing.clone(),
        Explanation::Derivation(it) => derivation(it),
        Explanation::Report(Report { sections, conclusion, .. }) => {
            sections.iter().map(section).collect::<String>() + conclusion + "\n"
        }
        Explanation::Steps(it) => steps(it),
    }
}

fn steps(steps: &Steps) -> String {
    let line = |line| match line {
        Line::Moment(it) => moment(it),
        Line::Gap(gap) => gap + "\n",
    };
    let introduction = steps.introduction().map_or(String::new(), |it| it + "\n\n");
    introduction
        + &steps.lines().into_iter().map(line).collect::<String>()
        + &steps.conclusion
        + "\n"
}

fn moment(moment: &Moment) -> String {
    let plain = |text: &str| vec![(Mark::None, text.to_owned())];
    let definitions = |indent| {
        let lines =
            moment.definitions.iter().map(|it| underlined(plain(&format!("{indent}{it}")), None));
        lines.collect::<String>()
    };
    let (line, cells) =
        ([plain(moment.arrow()), moment.marked_expression()].concat(), moment.marked_cells());
    // The cells leave room for the rule's name under a redex that ends the expression.
    let whole = [line.clone(), plain(&" ".repeat(RULE_WIDTH)), cells.clone()].concat();
    let line = match whole.iter().map(|(_, text)| text.chars().count()).sum() {
        _ if cells.is_empty() => underlined(line, moment.rule),
        ..=WIDEST_STEP => underlined(whole, moment.rule),
        _ => underlined(line, moment.rule) + &underlined([plain("    "), cells].concat(), None),
    };
    match (moment.number, &moment.printed) {
        (0, _) if moment.definitions.is_empty() => line,
        (0, _) => definitions("") + "\n" + &line,
        (_, Some(printed)) => format!("  prints {printed}\n{}{line}", definitions("  ")),
        (_, None) => definitions("  ") + &line,
    }
}

/// A text in rows, each with a row of its marks under it. The rule's name follows the redex's last.
fn underlined(pieces: Marked, rule: Option<&str>) -> String {
    let all = pieces.iter().flat_map(|(mark, text)| text.chars().map(|c| (*mark, c)));
    let all = Vec::from_iter(all);
    let (mut rest, mut indent, mut out) = (&all[..], "", String::new());
    while !rest.is_empty() {
        let room = WIDEST_STEP - indent.len();
        let space =
            || rest[..=room].iter().rposition(|&(_, c)| c == ' ').filter(|&at| at > room / 2);
        let row;
        (row, rest) =
            rest.split_at(if rest.len() > room { space().unwrap_or(room) } else { rest.len() });
        rest = &rest[rest.iter().take_while(|&&(_, c)| c == ' ').count()..];
        let sign = |&(mark, _): &(Mark, char)| match mark {
            Mark::None => ' ',
            Mark::Redex => '^',
            Mark::Change => '*',
        };
        let (text, mut marks): (String, String) = row.iter().map(|it| (it.1, sign(it))).collect();
        let ends_here = rest.first().is_none_or(|it| it.0 != Mark::Redex);
        if let Some((rule, last)) = rule.zip(marks.rfind('^')).filter(|_| ends_here) {
            marks.replace_range(
                last + 1..marks.len().min(last + 2 + rule.len()),
                &format!(" {rule}"),
            );
        }
        out += &format!("{indent}{}\n", text.trim_end());
        if !marks.trim().is_empty() {
            out += &format!("{indent}{}\n", marks.trim_end());
        }
        indent = "    ";
    }
    out
}

fn section(Section { title, key, rows }: &Section) -> String {
    let width = |column: usize| {
        let followed = rows.iter().filter(|row| column + 1 < row.cells.len());
        followed
            .map(|row| row.cells[column].chars().count())
            .filter(|&it| it <= WIDEST_ALIGNED)
            .max()
    };
    let columns = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns).map(|column| width(column).unwrap_or(0)).collect();
    let mut out = String::new();
    for row in rows {
        let line: String = row
            .cells
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}   "))
            .collect();
        out.extend([line.trim_end(), if row.fails { "   ✗ this fails\n" } else { "\n" }]);
    }
    if title.is_empty() { out } else { format!("== {title} ==\n{key}\n\n{out}\n") }
}

/// An indented tree: each conclusion, then its premises.
fn derivation(derivation: &Derivation) -> String {
    let mut out = String::new();
    // Each entry is a step or a cut, with what starts its own line and its premises' lines.
    let mut pending = vec![(Some(StepId(0)), String::new(), String::new())];
    while let Some((id, branch, indent)) = pending.pop() {
        let Some((id, step)) = id.and_then(|id| Some((id, derivation.steps.get(id.0)?))) else {
            out += &format!("{branch}…\n");
            continue;
        };
        let failure = if derivation.fails_at(id) { "   ✗ this rule fails" } else { "" };
        out += &format!("{branch}{}  {}{failure}\n", step.rule, step.conclusion());
        let premises = step.premises.iter().copied().map(Some).chain(step.is_cut.then_some(None));
        for (from_last, premise) in premises.rev().enumerate() {
            let (branch, trunk) = if from_last == 0 { ("└ ", "  ") } else { ("├ ", "│ ") };
            pending.push((premise, format!("{indent}{branch}"), format!("{indent}{trunk}")));
        }
    }
    out + &derivation.notice().map_or(String::new(), |notice| notice + "\n")
}
