//! The ways to read an expectation, and whether an output meets it. Whoever printed the output, it
//! is judged here.

use simpl::{Error, ErrorKind, Language};

use super::compare::{agree, difference, lines};
use super::expectation::{Comment, Expectation};
use crate::cli::transcript::Transcript;

/// How much of an output a report keeps.
const LONGEST_SHOWN: usize = 2000;

#[derive(Clone, Copy)]
pub enum Reading {
    /// It is the whole output, or if it is a lone comment, the last line.
    Whole,
    /// Each comment gives the line of the phrase before it. The other phrases only must not fail.
    ByPhrase,
}

impl Reading {
    /// The usual one, and perhaps another.
    pub fn of(expectation: &Expectation, language: Language) -> (Self, Option<Self>) {
        match (language, expectation.comments.len()) {
            (Language::Simpl, _) | (_, 0) => (Self::Whole, None),
            (_, 1) => (Self::Whole, Some(Self::ByPhrase)),
            _ if !language.has_scripts() => (Self::ByPhrase, None),
            _ => (Self::ByPhrase, Some(Self::Whole)),
        }
    }
}

/// What one phrase printed.
#[derive(Clone)]
pub struct Phrase {
    pub end: usize,
    pub line: String,
    pub has_failed: bool,
    /// Why, if simpl ran it.
    pub error: Option<Error>,
}

pub struct Judgement {
    pub transcript: Transcript,
    /// The lines of the report. There are none if the program passed.
    pub complaints: Vec<String>,
    pub student: Option<StudentRun>,
}

/// What is kept of another interpreter's reply.
#[derive(Clone)]
pub struct StudentRun {
    pub answer: String,
    pub stderr: Option<String>,
    pub has_hung: bool,
}

impl Judgement {
    /// A limit prints `runtime error`, but is never the error that was expected.
    pub fn new(transcript: Transcript, mut complaints: Vec<String>, cause: Option<Error>) -> Self {
        if let Some(error) = limit(&transcript).or(cause.as_ref()) {
            if complaints.is_empty() {
                complaints
                    .push("the program reached a limit, which is never the expected error".into());
            }
            let place =
                error.position().map(|at| format!(" (line {}, column {})", at.line, at.column));
            complaints.push(format!("because:  {}{}", error.message(), place.unwrap_or_default()));
        }
        Self { transcript, complaints, student: None }
    }

    /// For a program without an expectation.
    pub fn unexpected(transcript: Transcript) -> Self {
        let complaints = labelled("actual:", transcript.text.trim_end());
        let cause = transcript.failures.first().cloned();
        Self::new(transcript, complaints, cause)
    }

    pub fn is_pass(&self) -> bool {
        self.complaints.is_empty()
    }

    pub fn has_met_a_limit(&self) -> bool {
        limit(&self.transcript).is_some()
    }
}

fn limit(transcript: &Transcript) -> Option<&Error> {
    transcript.failures.iter().find(|error| matches!(error.kind(), ErrorKind::Limit(_)))
}

impl Comment {
    /// The index of the phrase that it answers.
    pub fn phrase(&self, phrases: &[Phrase]) -> Option<usize> {
        let index = phrases.partition_point(|phrase| phrase.end < self.follows);
        (self.follows > 0 && index < phrases.len()).then_some(index)
    }

    pub fn is_met_by(&self, line: &str, language: Language) -> bool {
        agree(&lines(&self.expected, language), &lines(line, language))
    }
}

impl Expectation {
    /// The complaints. A result after an error does not hide that error.
    pub fn compare_whole(
        &self,
        output: &str,
        has_failed_earlier: bool,
        language: Language,
    ) -> Vec<String> {
        let is_lone = self.comments.len() == 1 && !has_failed_earlier;
        let actual = if is_lone { output.lines().next_back().unwrap_or_default() } else { output };
        let (expected_lines, actual_lines) = (lines(&self.text, language), lines(actual, language));
        if agree(&expected_lines, &actual_lines) {
            Vec::new()
        } else if expected_lines.len().max(actual_lines.len()) > 1 {
            difference(&expected_lines, &actual_lines).iter().map(|line| cut(line)).collect()
        } else {
            [labelled("expected:", &self.text), labelled("actual:", actual.trim_end())].concat()
        }
    }

    /// The complaints, and the first error that no comment expects.
    pub fn compare_phrases(
        &self,
        phrases: &[Phrase],
        language: Language,
    ) -> (Vec<String>, Option<Error>) {
        let mut complaints = Vec::new();
        let mut is_expected = vec![false; phrases.len()];
        for comment @ Comment { expected, line, .. } in &self.comments {
            match comment.phrase(phrases) {
                None => {
                    complaints.push(format!("line {line}: this `==>` follows no form that ran"))
                }
                Some(at) if comment.is_met_by(&phrases[at].line, language) => {
                    is_expected[at] = true
                }
                Some(at) => complaints.extend([
                    format!("line {line} (- expected, + actual):"),
                    format!("- {}", cut(expected)),
                    format!("+ {}", cut(&phrases[at].line)),
                ]),
            }
        }
        let unexpected = (phrases.iter().zip(is_expected)).find_map(|(phrase, is_expected)| {
            (phrase.has_failed && !is_expected).then_some(phrase)
        });
        if let Some(phrase) = unexpected.filter(|_| complaints.is_empty()) {
            complaints.push("a form without a `==>` failed".into());
            if phrase.error.is_none() {
                complaints.extend(labelled("actual:", &phrase.line));
            }
        }
        (complaints, unexpected.and_then(|phrase| phrase.error.clone()))
    }
}

fn cut(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_SHOWN)];
    format!("{kept}{}", if kept.len() < text.len() { "…" } else { "" })
}

pub fn labelled(label: &str, text: &str) -> Vec<String> {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    let row = |(label, line): (&str, &str)| format!("{label:10}{}", line.trim_end());
    labels.zip(cut(text).split('\n')).map(row).collect()
}
