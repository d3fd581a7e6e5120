//! Moving a comment of several lines sideways, as one block.

use super::columns::width;

/// A line's indentation and the rest of it, unless it is blank.
fn indented(line: &str) -> Option<(usize, &str)> {
    let rest = line.trim_start_matches([' ', '\t']);
    (!rest.trim().is_empty()).then(|| (width(&line[..line.len() - rest.len()]), rest))
}

/// The comment as it is written once its opening has moved between these columns. Its other lines
/// all move equally far, and so stop when one of them reaches the left edge.
pub fn moved(comment: &str, from: usize, to: usize) -> String {
    let mut lines = comment.split_inclusive('\n');
    let mut text = lines.next().unwrap_or_default().to_owned();
    let room = lines.clone().filter_map(indented).map(|(indent, _)| indent).min().unwrap_or(0);
    let (right, left) = (to.saturating_sub(from), from.saturating_sub(to).min(room));
    for line in lines {
        match indented(line).filter(|_| right != left) {
            Some((indent, rest)) => text.extend([&" ".repeat(indent + right - left), rest]),
            None => text += line,
        }
    }
    text
}
