//! Quoting a piece of a program, or of a long run.

use crate::text::characters::{is_blank, printable};

/// The lines that the record of a long run keeps.
pub const FIRST_LINES: usize = 300;
pub const LAST_LINES: usize = 60;

/// What stands in place of the others.
pub fn gap(lines: usize) -> String {
    format!("… {lines} lines are cut")
}

/// An expression's text on one line, with its middle left out if it is long.
pub fn one_line(text: &str) -> String {
    const HEAD: usize = 36;
    const TAIL: usize = 18;
    let words = || text.split(is_blank).filter(|word| !word.is_empty());
    let spaced =
        || words().flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1).map(printable);
    if spaced().nth(HEAD + TAIL + 3).is_none() {
        return spaced().collect();
    }
    let backwards = words().rev().flat_map(|word| word.chars().rev().chain([' ']));
    let tail: Vec<_> = backwards.map(printable).take(TAIL).collect();
    let (head, tail): (String, String) =
        (spaced().take(HEAD).collect(), tail.into_iter().rev().collect());
    format!("{} … {}", head.trim(), tail.trim())
}
