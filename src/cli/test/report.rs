//! What became of each test, for people and for programs.

use std::path::Path;

use serde_json::{Value, json};

use super::reading::{Judgement, StudentRun, labelled};
use crate::cli::autograder::{Outcome, TestCase};
use crate::cli::files::shown;
use crate::cli::flaky::{self, Flake};
use crate::cli::json;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
    NoExpectation,
}

/// Why a test was not run.
#[derive(Clone, Copy)]
pub enum Obstacle {
    Unreadable,
    MissingProgram,
    /// The whole run came to nothing.
    Abandoned,
}

pub struct Report {
    pub path: String,
    pub verdict: Verdict,
    pub complaints: Vec<String>,
    pub student: Option<StudentRun>,
    expected: Option<String>,
    /// The fields of a run's JSON.
    run: Value,
}

impl Report {
    /// The transcript may be long, and so is kept only if it is `wanted_as_json`.
    pub fn judged(
        path: &Path,
        expected: Option<String>,
        judgement: Judgement,
        wanted_as_json: bool,
    ) -> Self {
        let verdict = match expected {
            None => Verdict::NoExpectation,
            _ if judgement.is_pass() => Verdict::Passed,
            _ => Verdict::Failed,
        };
        let Judgement { transcript, complaints, student } = judgement;
        let run = if wanted_as_json { json::run(&transcript) } else { json!({}) };
        Self { path: shown(path), verdict, complaints, student, expected, run }
    }

    pub fn not_run(path: &Path, obstacle: Obstacle, complaints: Vec<String>) -> Self {
        let kind = match obstacle {
            Obstacle::Unreadable => "unreadable",
            Obstacle::MissingProgram => "missing",
            Obstacle::Abandoned => "abandoned",
        };
        let run = json!({ "error": { "kind": kind, "message": complaints.join("\n") } });
        let (path, verdict) = (shown(path), Verdict::Failed);
        Self { path, verdict, complaints, student: None, expected: None, run }
    }

    fn details(&self) -> impl Iterator<Item = String> {
        let stderr = self
            .student
            .iter()
            .flat_map(|run| &run.stderr)
            .filter(|_| self.verdict != Verdict::Passed);
        self.complaints.iter().cloned().chain(stderr.flat_map(|line| labelled("stderr:", line)))
    }

    pub fn test_case(&self) -> TestCase {
        let has_passed = self.verdict == Verdict::Passed;
        let reason =
            (self.verdict == Verdict::NoExpectation).then(|| "there is no expectation".into());
        TestCase {
            name: self.path.clone(),
            earned: usize::from(has_passed),
            possible: 1,
            outcome: if has_passed { Outcome::Passed } else { Outcome::Failed },
            details: reason.into_iter().chain(self.details()).collect(),
        }
    }

    fn into_json(self) -> Value {
        let mut json = self.run;
        json["path"] = self.path.into();
        json["expected"] = self.expected.into();
        json["stderr"] = self.student.and_then(|run| run.stderr).into();
        json["status"] = match self.verdict {
            Verdict::Passed => "passed",
            Verdict::Failed => "failed",
            Verdict::NoExpectation => "no-expectation",
        }
        .into();
        json
    }
}

pub struct Results {
    /// In the order of their paths.
    pub reports: Vec<Report>,
    pub flaky: Vec<Flake>,
}

impl Results {
    fn counts(&self) -> [usize; 3] {
        let count = |verdict| self.reports.iter().filter(|it| it.verdict == verdict).count();
        [Verdict::Passed, Verdict::Failed, Verdict::NoExpectation].map(count)
    }

    pub fn is_pass(&self) -> bool {
        self.reports.iter().all(|report| report.verdict == Verdict::Passed)
    }

    pub fn text(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for report in self.reports.iter().filter(|report| report.verdict != Verdict::Passed) {
            let title = if report.verdict == Verdict::Failed { "FAIL" } else { "NO EXPECTATION" };
            lines.push(format!("{title} {}", report.path));
            lines.extend(report.details().map(|line| format!("  {line}")));
        }
        lines.extend(flaky::notes(&self.flaky));
        let [passed, failed, unchecked] = self.counts();
        let rest = if unchecked > 0 {
            format!(", {unchecked} without an expectation")
        } else {
            String::new()
        };
        lines.push(format!("{passed} passed, {failed} failed{rest}"));
        lines
    }

    pub fn into_json(self) -> Value {
        let ([passed, failed, unchecked], flaky) = (self.counts(), flaky::json(&self.flaky));
        let tests = Value::from_iter(self.reports.into_iter().map(Report::into_json));
        json!({ "passed": passed, "failed": failed, "no_expectation": unchecked, "tests": tests, "flaky": flaky })
    }
}
