//! What a test program is expected to print.

use std::path::Path;

use anyhow::Result;
use simpl::{Language, Source};

use super::files::read_file;
use super::output::Transcript;

pub enum Expectation {
    /// From a single comment: only the last line counts.
    Result(String),
    /// From a `.out` file, or from a comment for each line.
    Output(String),
}

impl Expectation {
    /// A `.out` file wins over comments.
    pub fn find(path: &Path, source: &Source, language: Language) -> Result<Option<Self>> {
        let beside = ["out", "OUT"]
            .into_iter()
            .flat_map(|out| [path.with_extension(out), path.with_added_extension(out)]);
        if let Some(file) = beside.into_iter().find(|file| file.is_file() && file != path) {
            return Ok(Some(Self::Output(read_file(&file)?.text().into())));
        }
        let comments = match language {
            Language::Scheme3110 | Language::Mp5 => line_comments(source.text()),
            _ => block_comments(source.text()),
        };
        let lines: Vec<_> = comments
            .into_iter()
            .filter_map(|comment| comment.trim_start().strip_prefix("==>"))
            .map(str::trim)
            .collect();
        Ok(match lines[..] {
            [] => None,
            [line] => Some(Self::Result(line.into())),
            _ => Some(Self::Output(lines.join("\n"))),
        })
    }

    pub fn text(&self) -> &str {
        let (Self::Result(text) | Self::Output(text)) = self;
        text.trim()
    }

    /// The part of a transcript that is compared. A result after an error does not hide it.
    pub fn actual<'a>(&self, transcript: &'a Transcript) -> &'a str {
        let (_, last) = transcript.split();
        let is_sole_verdict = match &transcript.failures[..] {
            [] => true,
            [failure] => failure.verdict() == last,
            _ => false,
        };
        if matches!(self, Self::Result(_)) && is_sole_verdict {
            last
        } else {
            transcript.text.trim_end()
        }
    }

    /// Spaces and blank lines are insignificant.
    pub fn is_met_by(&self, actual: &str) -> bool {
        significant_lines(self.text()).eq(significant_lines(actual))
    }
}

fn significant_lines(text: &str) -> impl Iterator<Item = String> {
    text.lines()
        .map(|line| line.split_whitespace().collect::<String>())
        .filter(|line| !line.is_empty())
}

fn line_comments(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| Some(line.split_once(';')?.1.trim_start_matches(';'))).collect()
}

/// The outermost comments, so that an expectation which is commented out does not count.
/// After a comment that is never closed, the expectation of a syntax error still does.
fn block_comments(text: &str) -> Vec<&str> {
    let (mut open, mut comments) = (Vec::new(), Vec::new());
    let mut at = 0;
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        at += 2;
        match (pair, open.last()) {
            (b"(*", _) => open.push((at, comments.len())),
            (b"*)", Some(&(start, comments_before))) => {
                open.pop();
                comments.truncate(comments_before);
                comments.push(&text[start..at - 2]);
            }
            _ => at -= 1,
        }
    }
    comments
}
