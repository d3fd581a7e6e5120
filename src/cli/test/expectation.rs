//! What a test program is expected to print.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use simpl::{Comments, Language, Source};

use super::discover::outputs_beside;
use crate::cli::files::{Files, shown};

pub struct Expectation {
    pub text: String,
    /// Empty if the text is a `.out` file's.
    pub comments: Vec<Comment>,
}

/// One `==>` comment.
pub struct Comment {
    pub expected: String,
    /// Where the last code before it ends, or 0 if there is none.
    pub follows: usize,
    pub line: usize,
    bytes: Range<usize>,
}

impl Expectation {
    /// A `.out` file wins over comments.
    pub fn find(
        path: Option<&Path>,
        source: &Source,
        language: Language,
        files: &Files,
    ) -> Result<Option<Self>> {
        if let Some(file) = path.and_then(|path| outputs_beside(path).next()) {
            let (output, _) =
                files.guarded(&file).with_context(|| format!("cannot read {}", shown(&file)))?;
            return Ok(Some(Self { text: output.text().trim().into(), comments: Vec::new() }));
        }
        let comments = expecting_comments(source.text(), language);
        let lines: Vec<_> = comments.iter().map(|comment| &*comment.expected).collect();
        let text = lines.join("\n").trim().into();
        Ok((!comments.is_empty()).then_some(Self { text, comments }))
    }
}

/// The program without its `==>` comments. All else stays on its line.
pub fn withheld(text: &str, language: Language) -> String {
    let (mut rest, mut passed) = (String::new(), 0);
    for Comment { bytes, .. } in expecting_comments(text, language) {
        rest.extend([&text[passed..bytes.start], &blanked(&text[bytes.clone()])]);
        passed = bytes.end;
    }
    rest + &text[passed..]
}

/// White space with as many lines as the text.
pub fn blanked(text: &str) -> String {
    [" "].into_iter().chain(text.matches(['\r', '\n'])).collect()
}

fn expecting_comments(text: &str, language: Language) -> Vec<Comment> {
    let (ranges, opening, closing) = match language.comments() {
        Comments::Line(mark) => (line_comments(text, mark), mark, ""),
        Comments::Nested(open, close) => (block_comments(text, open, close), open, close),
        _ => return Vec::new(),
    };
    let (mut comments, mut passed, mut follows, mut line) = (Vec::new(), 0, 0, 1);
    for range in ranges {
        let (code, comment) = (&text[passed..range.start], &text[range.clone()]);
        if !code.trim().is_empty() {
            follows = passed + code.trim_end().len();
        }
        line += code.matches('\n').count();
        let inside = &comment[opening.len()..comment.len() - closing.len()];
        let inside = if closing.is_empty() { inside.trim_start_matches(opening) } else { inside };
        if let Some(expected) = inside.trim_start().strip_prefix("==>") {
            comments.push(Comment {
                expected: expected.trim().into(),
                follows,
                line,
                bytes: range.clone(),
            });
        }
        line += comment.matches('\n').count();
        passed = range.end;
    }
    comments
}

fn line_comments(text: &str, mark: &str) -> Vec<Range<usize>> {
    let mut end = 0;
    let comment = |line: &str| {
        end += line.len();
        line.find(mark).map(|at| end - line.len() + at..end)
    };
    text.split_inclusive('\n').filter_map(comment).collect()
}

/// The outermost comments, so that an expectation which is commented out does not count.
/// After a comment that is never closed, the expectation of a syntax error still does.
fn block_comments(text: &str, opening: &str, closing: &str) -> Vec<Range<usize>> {
    let (mut open, mut comments) = (Vec::new(), Vec::new());
    let mut at = 0;
    while at < text.len() {
        let is_next = |mark: &str| text.as_bytes()[at..].starts_with(mark.as_bytes());
        if is_next(opening) {
            open.push((at, comments.len()));
            at += opening.len();
        } else if let Some((start, comments_before)) = open.pop_if(|_| is_next(closing)) {
            at += closing.len();
            comments.truncate(comments_before);
            comments.push(start..at);
        } else {
            at += 1;
        }
    }
    comments
}
