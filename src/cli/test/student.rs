//! Judging what another interpreter prints for a test.
//!
//! It may print what it likes before the program's own lines. simpl's run of the program shows how
//! many of those there are, and which form each belongs to.

use std::cell::OnceCell;
use std::io;

use simpl::grade::Reply;
use simpl::{Language, Source};

use super::expectation::{Expectation, blanked};
use super::handout;
use super::reading::{Judgement, Phrase, Reading, StudentRun, labelled};
use super::trial::Trial;
use crate::cli::child::Student;
use crate::cli::transcript::Transcript;

pub fn judge(student: &Student, trial: &Trial) -> io::Result<Judgement> {
    // Only a run shows which files a script loads.
    let own = (trial.language == Language::Calculus).then(|| trial.run(&trial.source));
    let reply = handout::run(student, trial, trial.source.text())?;
    let complaints = match &trial.expectation {
        Some(expectation) if reply.answer().is_some() => {
            let whole =
                own.map_or_else(OnceCell::new, |own| trial.as_a_whole(own, expectation).into());
            let by_phrase = OnceCell::new();
            Comparison { student, trial, expectation, reply: &reply, whole, by_phrase }
                .complaints()?
        }
        expectation => {
            let last = expectation.as_ref().and_then(|it| it.text.lines().last());
            let expected = last.map(|line| labelled("expected:", line)).unwrap_or_default();
            [expected, labelled("actual:", &reply.to_string())].concat()
        }
    };
    let student = Some(StudentRun {
        answer: reply.to_string(),
        stderr: reply.complaint().map(String::from),
        has_hung: !matches!(reply, Reply::Ended { .. }),
    });
    Ok(Judgement { transcript: Transcript::of_line(&reply.to_string()), complaints, student })
}

struct Comparison<'a> {
    student: &'a Student,
    trial: &'a Trial<'a>,
    expectation: &'a Expectation,
    /// To the whole program.
    reply: &'a Reply,
    /// simpl's own runs. Each is made only if it is needed, and only once.
    whole: OnceCell<Judgement>,
    by_phrase: OnceCell<(Judgement, Vec<Phrase>)>,
}

impl Comparison<'_> {
    fn own_whole(&self) -> &Judgement {
        let Self { trial, expectation, .. } = self;
        self.whole.get_or_init(|| trial.as_a_whole(trial.run(&trial.source), expectation))
    }

    fn own_by_phrase(&self) -> &(Judgement, Vec<Phrase>) {
        self.by_phrase.get_or_init(|| self.trial.by_phrase(self.expectation))
    }

    fn complaints(&self) -> io::Result<Vec<String>> {
        let (first, second) = Reading::of(self.expectation, self.trial.language);
        let Some(second) = second else { return self.by(first) };
        // The reading that is meant is one that simpl meets. Another could be met by a wrong answer.
        let is_met = |reading: &Reading| match reading {
            Reading::Whole => self.own_whole().is_pass(),
            Reading::ByPhrase => self.own_by_phrase().0.is_pass(),
        };
        if let Some(meant) = [first, second].into_iter().find(is_met) {
            return self.by(meant);
        }
        let complaints = self.by(first)?;
        Ok(if complaints.is_empty() || self.by(second)?.is_empty() {
            Vec::new()
        } else {
            complaints
        })
    }

    fn by(&self, reading: Reading) -> io::Result<Vec<String>> {
        let phrases = match (reading, self.trial.language) {
            (Reading::Whole, _) => return Ok(self.as_a_whole()),
            (Reading::ByPhrase, language) if language.has_scripts() => self.phrases_of_the_reply(),
            (Reading::ByPhrase, _) => self.phrases_run_one_by_one()?,
        };
        Ok(self.expectation.compare_phrases(&phrases, self.trial.language).0)
    }

    fn as_a_whole(&self) -> Vec<String> {
        let Self { trial, expectation, .. } = self;
        let count = |text: &str| text.lines().filter(|line| !line.trim().is_empty()).count();
        let own = match trial.language {
            // An error ends such a program, so only its last line matters.
            Language::Simpl if expectation.comments.len() == 1 => 1,
            other if other != Language::Simpl && !other.has_scripts() => 1,
            _ => count(&self.own_whole().transcript.text),
        };
        let lines = self.last_lines(own.max(count(&expectation.text)));
        let has_failed_earlier = lines.iter().rev().skip(1).any(|line| is_error(line));
        expectation.compare_whole(&lines.join("\n"), has_failed_earlier, trial.language)
    }

    fn last_lines(&self, count: usize) -> Vec<&str> {
        let mut lines: Vec<_> = self.reply.lines().rev().take(count).collect();
        lines.reverse();
        lines
    }

    /// In a script, each phrase prints a line.
    fn phrases_of_the_reply(&self) -> Vec<Phrase> {
        let (_, own) = self.own_by_phrase();
        let mut lines = self.last_lines(own.len()).into_iter();
        own.iter().map(|own| answered(own.end, lines.next())).collect()
    }

    /// A Scheme3110 file prints only its last value, and stops at an error. So the program is run
    /// up to each form that has a comment, without the earlier forms that are meant to fail.
    fn phrases_run_one_by_one(&self) -> io::Result<Vec<Phrase>> {
        let Self { student, trial, expectation, .. } = self;
        let mut phrases = self.own_by_phrase().1.clone();
        let mut comments = vec![None; phrases.len()];
        for comment in &expectation.comments {
            comment.phrase(&phrases).into_iter().for_each(|at| comments[at] = Some(comment));
        }
        let (mut program, mut start, last) = (String::new(), 0, phrases.len().saturating_sub(1));
        let (mut has_gaps, mut hang) = (false, None);
        for (index, (phrase, comment)) in phrases.iter_mut().zip(comments).enumerate() {
            let form = &trial.source.text()[std::mem::replace(&mut start, phrase.end)..phrase.end];
            let is_meant_to_fail = comment.is_some_and(|it| is_error(&it.expected));
            let part = || format!("{program}{form}\n");
            if comment.is_none() && index < last {
                // If it fails, the next part does.
                phrase.has_failed = false;
            } else if has_gaps && trial.run(&Source::new("", &part())).split().1 != phrase.line {
                // It needs what a form that is left out did before failing, so it cannot be asked.
            } else {
                let reply =
                    hang.clone().map_or_else(|| handout::run(student, trial, &part()), Ok)?;
                *phrase = answered(phrase.end, reply.answer());
                if reply.answer().is_none() {
                    phrase.line = reply.to_string();
                }
                hang = Some(reply).filter(|reply| !matches!(reply, Reply::Ended { .. }));
            }
            has_gaps |= is_meant_to_fail;
            program += &if is_meant_to_fail { blanked(form) } else { form.into() };
        }
        Ok(phrases)
    }
}

fn answered(end: usize, line: Option<&str>) -> Phrase {
    let has_failed = line.is_none_or(is_error);
    Phrase { end, line: line.unwrap_or("(no answer)").into(), has_failed, error: None }
}

/// By the words that the specifications give. Another interpreter's line has nothing else to show it.
fn is_error(line: &str) -> bool {
    const STARTS: [&str; 5] =
        ["syntax error", "type error", "runtime error", "*** Scheme-Exception", "Assertion failed"];
    STARTS.iter().any(|start| line.starts_with(start))
}
