//! How far along a line a text reaches.

use unicode_width::UnicodeWidthChar;

const TAB_STOP: usize = 8;

/// The column at which a text ends, if it starts at this one.
pub fn column_after(start: usize, text: &str) -> usize {
    let (start, line) = text.rsplit_once('\n').map_or((start, text), |(_, last)| (0, last));
    line.chars().fold(start, |column, c| match c {
        '\t' => (column + 1).next_multiple_of(TAB_STOP),
        '\u{feff}' => column,
        _ => column + c.width().unwrap_or(1).max(1),
    })
}

pub fn width(line: &str) -> usize {
    column_after(0, line)
}

/// No less than the line takes, wherever it starts.
pub fn most_width(line: &str) -> usize {
    width(line) + if line.contains('\t') { TAB_STOP } else { 0 }
}
