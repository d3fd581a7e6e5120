//! Comparing outputs token by token, and showing how they differ.

use similar::{Algorithm, ChangeTag};
use simpl::Language;

/// How many lines of each side a difference looks at, from the first that differs.
const LINES_COMPARED: usize = 200;
const LINES_OF_CONTEXT: usize = 2;

/// A line of output, and the form in which it is compared.
pub struct Line<'a> {
    text: &'a str,
    tokens: String,
}

/// Blank lines do not count, and nor does the space between two tokens.
pub fn lines(text: &str, language: Language) -> Vec<Line<'_>> {
    let is_in_word = |c: char| match language {
        Language::Scheme3110 | Language::Mp5 => !"()".contains(c),
        _ => c.is_alphanumeric() || "_'".contains(c),
    };
    let line = |text| {
        let mut tokens = String::new();
        for word in str::split_whitespace(text) {
            let is_apart = tokens.ends_with(is_in_word) && word.starts_with(is_in_word);
            tokens.extend([if is_apart { " " } else { "" }, word]);
        }
        Line { text, tokens }
    };
    let mut lines: Vec<_> = text.lines().map(line).filter(|line| !line.tokens.is_empty()).collect();
    // SimPL's specification makes every space in the result line insignificant.
    if let (Language::Simpl, Some(result)) = (language, lines.last_mut()) {
        result.tokens.retain(|c| c != ' ');
    }
    lines
}

pub fn agree(expected: &[Line], actual: &[Line]) -> bool {
    tokens(expected) == tokens(actual)
}

fn tokens<'a>(lines: &'a [Line]) -> Vec<&'a str> {
    lines.iter().map(|line| &*line.tokens).collect()
}

/// The lines that differ, marked as `diff` marks them, with a few of those around them.
pub fn difference(expected: &[Line], actual: &[Line]) -> Vec<String> {
    let same = expected.iter().zip(actual).take_while(|(a, b)| a.tokens == b.tokens).count();
    let start = same.saturating_sub(LINES_OF_CONTEXT);
    let is_cut = expected.len().max(actual.len()) > start + LINES_COMPARED;
    let [expected, actual] =
        [expected, actual].map(|lines| &lines[start..lines.len().min(start + LINES_COMPARED)]);
    let (old, new) = (tokens(expected), tokens(actual));
    let changes = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
    let mut shown = vec!["difference (- expected, + actual):".to_owned()];
    for group in similar::group_diff_ops(changes, LINES_OF_CONTEXT) {
        shown
            .extend(group.first().map(|op| format!("@ line {}", start + op.new_range().start + 1)));
        for change in group.iter().flat_map(|op| op.iter_changes(&old, &new)) {
            let (mark, line) = match change.tag() {
                ChangeTag::Delete => ('-', change.old_index().map(|at| &expected[at])),
                ChangeTag::Insert => ('+', change.new_index().map(|at| &actual[at])),
                ChangeTag::Equal => (' ', change.new_index().map(|at| &actual[at])),
            };
            shown.extend(line.map(|line| format!("{mark} {}", line.text.trim())));
        }
    }
    shown.extend(is_cut.then(|| "…".into()));
    shown
}
