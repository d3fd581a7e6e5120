//! An explanation as plain text.

use super::{Derivation, Explanation, Report, Section, StepId};

/// A longer cell pushes its own row to the right, and no other.
const WIDEST_ALIGNED: usize = 44;

pub fn of(explanation: &Explanation) -> String {
    match explanation {
        Explanation::Listing(listing) => listing.clone(),
        Explanation::Derivation(it) => derivation(it),
        Explanation::Report(Report { sections, conclusion, .. }) => {
            sections.iter().map(section).collect::<String>() + conclusion + "\n"
        }
    }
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
