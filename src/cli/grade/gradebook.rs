//! A student's row, in a table for people or in a spreadsheet.

use simpl::grade::Tally;

use super::report::percentage;
use crate::cli::autograder::csv_row;
use crate::cli::visible::visible;

pub struct Row<'a> {
    pub name: &'a str,
    /// `None` if it could not be graded.
    pub tally: Option<Tally>,
    pub faults: usize,
    /// The one that fails the most programs, or the reason why it could not be graded.
    pub main_fault: String,
}

pub fn csv_heading() -> String {
    csv_row(["submission", "score", "passed", "total", "skipped", "faults", "main_fault"])
}

pub fn csv_line(Row { name, tally, faults, main_fault }: Row) -> String {
    let counts = match tally {
        Some(it) => {
            [percentage(&it), it.passed, it.total(), it.skipped, faults].map(|n| n.to_string())
        }
        None => ["0", "0", "", "", ""].map(String::from),
    };
    csv_row([name.into()].into_iter().chain(counts).chain([main_fault]))
}

/// `width` is that of the longest name.
pub fn text_heading(width: usize) -> String {
    aligned(width, ["Submission", "Score", "Passed", "Faults", "Main fault"])
}

pub fn text_line(width: usize, Row { name, tally, faults, main_fault }: Row) -> String {
    let Some(tally) = tally else {
        return aligned(width, [name, "0%", "-", "-", &main_fault]);
    };
    let (score, share) = (percentage(&tally), format!("{}/{}", tally.passed, tally.total()));
    let remark = match tally.skipped {
        0 => main_fault,
        skipped => format!("{main_fault} ({skipped} left out of the total)"),
    };
    aligned(width, [name, &format!("{score}%"), &share, &faults.to_string(), &remark])
}

fn aligned(width: usize, cells: [&str; 5]) -> String {
    let [name, score, share, faults, remark] = cells.map(visible);
    let width = width.max("Submission".len());
    format!("{name:width$}  {score:>5}  {share:>7}  {faults:>6}  {remark}").trim_end().into()
}
