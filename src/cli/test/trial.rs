//! One test program, and what simpl itself prints for it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use simpl::{Event, Language, Options, Source};

use super::expectation::Expectation;
use super::reading::{Judgement, Phrase, Reading};
use crate::cli::arguments::Settings;
use crate::cli::files::{Files, shown};
use crate::cli::transcript::{Transcript, line_of};

pub struct Trial<'a> {
    pub path: &'a Path,
    pub files: Files,
    pub source: Source,
    pub bytes: Vec<u8>,
    pub language: Language,
    pub expectation: Option<Expectation>,
    pub options: Options,
    admits_pretty: bool,
}

impl<'a> Trial<'a> {
    pub fn read(path: &'a Path, folders: &[PathBuf], settings: &Settings) -> Result<Self> {
        let (files, language) = (Files::within(folders), settings.language(Some(path)));
        let (source, bytes) =
            files.guarded(path).with_context(|| format!("cannot read {}", shown(path)))?;
        let expectation = Expectation::find(Some(path), &source, language, &files)?;
        Ok(Self::of(path, expectation, (source, bytes), files, settings))
    }

    pub fn of(
        path: &'a Path,
        expectation: Option<Expectation>,
        (source, bytes): (Source, Vec<u8>),
        files: Files,
        settings: &Settings,
    ) -> Self {
        let language = settings.language(Some(path));
        let options = settings
            .recorded_options(language)
            .warnings(false)
            .timeout(settings.time_for_a_test())
            .pretty(false);
        let admits_pretty = settings.pretty && language == Language::Simpl;
        Self { path, files, source, bytes, language, expectation, options, admits_pretty }
    }

    /// An expectation is met if any of its readings is, and otherwise the first is reported.
    pub fn judge(&self) -> Judgement {
        let Some(expectation) = &self.expectation else {
            return Judgement::unexpected(self.run(&self.source));
        };
        let (first, second) = Reading::of(expectation, self.language);
        let first = self.judge_by(first, expectation);
        let second = match second {
            _ if first.is_pass() || first.has_met_a_limit() => None,
            Some(reading) => Some(self.judge_by(reading, expectation)),
            None if self.admits_pretty => {
                let transcript = self.record(&self.source, self.options.clone().pretty(true));
                Some(self.as_a_whole(transcript, expectation))
            }
            None => None,
        };
        second.filter(Judgement::is_pass).unwrap_or(first)
    }

    fn judge_by(&self, reading: Reading, expectation: &Expectation) -> Judgement {
        match reading {
            Reading::Whole => self.as_a_whole(self.run(&self.source), expectation),
            Reading::ByPhrase => self.by_phrase(expectation).0,
        }
    }

    pub fn as_a_whole(&self, transcript: Transcript, expectation: &Expectation) -> Judgement {
        let has_failed_earlier = match &transcript.failures[..] {
            [] => false,
            [failure] => failure.verdict() != transcript.split().1,
            _ => true,
        };
        let complaints =
            expectation.compare_whole(&transcript.text, has_failed_earlier, self.language);
        let cause = transcript.failures.first().filter(|_| !complaints.is_empty()).cloned();
        Judgement::new(transcript, complaints, cause)
    }

    pub fn run(&self, source: &Source) -> Transcript {
        self.record(source, self.options.clone())
    }

    fn record(&self, source: &Source, options: Options) -> Transcript {
        let mut transcript = Transcript::default();
        self.files.session(options).finish(source, |event| transcript.record(event));
        transcript
    }

    pub fn by_phrase(&self, expectation: &Expectation) -> (Judgement, Vec<Phrase>) {
        let (mut transcript, mut phrases) = (Transcript::default(), Vec::new());
        self.files.session(self.options.clone()).finish_by_phrase(&self.source, |end, event| {
            let error = if let Event::Failure(error) = &event { Some(error.clone()) } else { None };
            let has_failed = error.is_some();
            phrases.extend(line_of(&event).map(|line| Phrase {
                end,
                line: line.into(),
                has_failed,
                error,
            }));
            transcript.record(event);
        });
        let (complaints, cause) = expectation.compare_phrases(&phrases, self.language);
        (Judgement::new(transcript, complaints, cause), phrases)
    }
}
