//! Running one program, and judging what it prints.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use simpl::grade::Reply;
use simpl::{Error, ErrorKind, Event, Language, Options, Source};

use super::compare::{agree, difference, lines};
use super::expectation::{Comment, Expectation};
use crate::cli::arguments::Settings;
use crate::cli::child::Student;
use crate::cli::files::{Files, shown};
use crate::cli::transcript::{Transcript, line_of};

/// How much of an output a report keeps.
const LONGEST_SHOWN: usize = 2000;

pub struct Judgement {
    pub expected: Option<String>,
    pub transcript: Transcript,
    /// The lines of the report. There are none if the program passed.
    pub complaints: Vec<String>,
}

pub fn judge(
    path: &Path,
    folders: &[PathBuf],
    settings: &Settings,
    student: Option<&Student>,
) -> Result<Judgement> {
    let (files, language) = (Files::within(folders), settings.language(Some(path)));
    let source = files.guarded(path).with_context(|| format!("cannot read {}", shown(path)))?;
    let expectation = Expectation::find(path, &source, language, &files)?;
    if let Some(student) = student {
        return Ok(by_student(
            student.run_file(&std::path::absolute(path)?),
            expectation,
            language,
        ));
    }
    let options = settings
        .recorded_options(language)
        .warnings(false)
        .timeout(settings.time_for_a_test())
        .pretty(false);
    let trial = Trial { files, source, language, options };
    let Some(expectation) = expectation else {
        let transcript = trial.run(trial.options.clone());
        let complaints = labelled("actual:", transcript.text.trim_end());
        return Ok(Judgement::new(None, transcript, complaints));
    };
    // An expectation can have two readings. It is met if either is, and the first is reported.
    let whole = || trial.as_a_whole(&expectation, trial.options.clone());
    let by_phrase = || trial.by_phrase(&expectation);
    let readably = || trial.as_a_whole(&expectation, trial.options.clone().pretty(true));
    let readings: &[&dyn Fn() -> Judgement] = match (language, expectation.comments.len()) {
        (Language::Simpl, _) if settings.pretty => &[&whole, &readably],
        (Language::Simpl, _) | (_, 0) => &[&whole],
        (_, 1) => &[&whole, &by_phrase],
        (Language::Scheme3110, _) => &[&by_phrase],
        _ => &[&by_phrase, &whole],
    };
    let first = readings[0]();
    let is_open = !first.complaints.is_empty() && limit(&first.transcript).is_none();
    let second = readings.get(1).filter(|_| is_open).map(|reading| reading());
    Ok(second.filter(|second| second.complaints.is_empty()).unwrap_or(first))
}

/// Another interpreter may print what it likes before its answer, so only last lines are compared.
fn by_student(reply: Reply, expectation: Option<Expectation>, language: Language) -> Judgement {
    let last = expectation.as_ref().map(|it| it.text.lines().last().unwrap_or_default());
    let is_met = reply
        .answer()
        .zip(last)
        .is_some_and(|(answer, last)| agree(&lines(last, language), &lines(answer, language)));
    let rows = [
        ("expected:", last),
        ("actual:", Some(&reply.to_string())),
        ("stderr:", reply.complaint()),
    ];
    let rows = rows
        .into_iter()
        .filter(|_| !is_met)
        .filter_map(|(label, text)| Some(labelled(label, text?)));
    let complaints = rows.flatten().collect();
    let transcript = Transcript::of_line(&reply.to_string());
    Judgement::new(expectation.as_ref(), transcript, complaints)
}

impl Judgement {
    fn new(
        expected: Option<&Expectation>,
        transcript: Transcript,
        complaints: Vec<String>,
    ) -> Self {
        let cause = transcript.failures.first().filter(|_| !complaints.is_empty()).cloned();
        Self::because(cause, expected, transcript, complaints)
    }

    /// A limit prints `runtime error`, but is never the error that was expected.
    fn because(
        cause: Option<Error>,
        expected: Option<&Expectation>,
        transcript: Transcript,
        mut complaints: Vec<String>,
    ) -> Self {
        if let Some(error) = limit(&transcript).or(cause.as_ref()) {
            if complaints.is_empty() {
                complaints
                    .push("the program reached a limit, which is never the expected error".into());
            }
            let place =
                error.position().map(|at| format!(" (line {}, column {})", at.line, at.column));
            complaints.push(format!("because:  {}{}", error.message(), place.unwrap_or_default()));
        }
        Self { expected: expected.map(|expected| expected.text.clone()), transcript, complaints }
    }
}

fn limit(transcript: &Transcript) -> Option<&Error> {
    transcript.failures.iter().find(|error| matches!(error.kind(), ErrorKind::Limit(_)))
}

struct Trial {
    files: Files,
    source: Source,
    language: Language,
    options: Options,
}

/// What one phrase printed.
struct Phrase {
    end: usize,
    line: String,
    /// If it failed, and no comment has been found that expects something of it.
    unexpected: Option<Error>,
}

impl Trial {
    fn run(&self, options: Options) -> Transcript {
        let mut transcript = Transcript::default();
        self.files.session(options).finish(&self.source, |event| transcript.record(event));
        transcript
    }

    /// A lone comment gives the last line, though a result after an error does not hide that.
    fn as_a_whole(&self, expectation: &Expectation, options: Options) -> Judgement {
        let transcript = self.run(options);
        let (_, last) = transcript.split();
        let is_sole_verdict = match &transcript.failures[..] {
            [] => true,
            [failure] => failure.verdict() == last,
            _ => false,
        };
        let is_lone = expectation.comments.len() == 1 && is_sole_verdict;
        let complaints =
            self.compare(&expectation.text, if is_lone { last } else { &transcript.text });
        Judgement::new(Some(expectation), transcript, complaints)
    }

    /// Each comment gives the line of the phrase before it. The other phrases only must not fail.
    fn by_phrase(&self, expectation: &Expectation) -> Judgement {
        let (mut transcript, mut phrases) = (Transcript::default(), Vec::new());
        self.files.session(self.options.clone()).finish_by_phrase(&self.source, |end, event| {
            let unexpected =
                if let Event::Failure(error) = &event { Some(error.clone()) } else { None };
            phrases.extend(line_of(&event).map(|line| Phrase {
                end,
                line: line.into(),
                unexpected,
            }));
            transcript.record(event);
        });
        let mut complaints = Vec::new();
        for &Comment { ref expected, follows, line } in &expectation.comments {
            let own = phrases.partition_point(|phrase| phrase.end < follows);
            let Some(phrase) = phrases.get_mut(own).filter(|_| follows > 0) else {
                complaints.push(format!("line {line}: this `==>` follows no form that ran"));
                continue;
            };
            let cause = phrase.unexpected.take();
            if !agree(&lines(expected, self.language), &lines(&phrase.line, self.language)) {
                complaints.push(format!("line {line} (- expected, + actual):"));
                complaints
                    .extend([format!("- {}", cut(expected)), format!("+ {}", cut(&phrase.line))]);
                phrase.unexpected = cause;
            }
        }
        let cause = phrases.into_iter().find_map(|phrase| phrase.unexpected);
        if complaints.is_empty() && cause.is_some() {
            complaints.push("a form without a `==>` failed".into());
        }
        Judgement::because(cause, Some(expectation), transcript, complaints)
    }

    fn compare(&self, expected: &str, actual: &str) -> Vec<String> {
        let (expected_lines, actual_lines) =
            (lines(expected, self.language), lines(actual, self.language));
        if agree(&expected_lines, &actual_lines) {
            Vec::new()
        } else if expected_lines.len().max(actual_lines.len()) > 1 {
            difference(&expected_lines, &actual_lines).iter().map(|line| cut(line)).collect()
        } else {
            [labelled("expected:", expected), labelled("actual:", actual.trim_end())].concat()
        }
    }
}

fn cut(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_SHOWN)];
    format!("{kept}{}", if kept.len() < text.len() { "…" } else { "" })
}

fn labelled(label: &str, text: &str) -> Vec<String> {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    let row = |(label, line): (&str, &str)| format!("{label:10}{}", line.trim_end());
    labels.zip(cut(text).split('\n')).map(row).collect()
}
