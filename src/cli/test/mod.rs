//! `simpl test`: runs programs in parallel, and reports in the order of their paths.

mod compare;
mod discover;
mod expectation;
mod judge;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::Result;
use serde_json::{Value, json};
use simpl::Interrupter;

use super::arguments::Settings;
use super::files::shown;
use super::json;
use super::output::{Output, Status, harmless};
use discover::{Role, Subject};
use judge::{Judgement, judge};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Passed,
    Failed,
    NoExpectation,
}

struct Report {
    verdict: Verdict,
    /// The lines under the program's path, unless it passed.
    details: Vec<String>,
    json: Value,
}

pub fn run(paths: &[PathBuf], settings: &Settings) -> Result<Status> {
    let programs = discover::subjects(paths)?;
    let reports = run_all(&programs, settings);
    let count = |verdict| reports.iter().filter(|report| report.verdict == verdict).count();
    let (passed, unchecked) = (count(Verdict::Passed), count(Verdict::NoExpectation));
    let failed = reports.len() - passed - unchecked;

    let mut output = Output::new(Interrupter::default());
    output.note(if passed == reports.len() { Status::Result } else { Status::Error });
    if settings.json {
        let tests: Vec<_> = reports.into_iter().map(|report| report.json).collect();
        output.line(json!({ "passed": passed, "failed": failed, "no_expectation": unchecked, "tests": tests }));
        return output.finish();
    }
    for (Subject { path, .. }, report) in
        programs.iter().zip(&reports).filter(|(_, report)| report.verdict != Verdict::Passed)
    {
        let title =
            if report.verdict == Verdict::NoExpectation { "NO EXPECTATION" } else { "FAIL" };
        output.line(format_args!("{title} {}", harmless(&shown(path))));
        report.details.iter().for_each(|line| output.line(format_args!("  {}", harmless(line))));
    }
    let rest =
        if unchecked > 0 { format!(", {unchecked} without an expectation") } else { String::new() };
    output.line(format_args!("{passed} passed, {failed} failed{rest}"));
    output.finish()
}

fn run_all(programs: &[Subject], settings: &Settings) -> Vec<Report> {
    let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
    let work = move |sender: mpsc::Sender<_>| {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for (index, subject) in claimed.map_while(|index| Some((index, programs.get(index)?))) {
            let _ = sender.send((index, report(subject, settings)));
        }
    };
    let shows_progress = io::stderr().is_terminal();
    let progress =
        |text: std::fmt::Arguments| shows_progress.then(|| write!(io::stderr(), "\r\x1b[K{text}"));
    let mut reports = Vec::new();
    thread::scope(|scope| {
        let workers = thread::available_parallelism().map_or(1, usize::from).min(programs.len());
        let spawn = |sender| thread::Builder::new().spawn_scoped(scope, move || work(sender));
        if std::iter::repeat_n(sender.clone(), workers)
            .filter_map(|sender| spawn(sender).ok())
            .count()
            == 0
        {
            work(sender.clone());
        }
        drop(sender);
        for report in receiver {
            reports.push(report);
            progress(format_args!("{} of {} programs", reports.len(), programs.len()));
        }
    });
    progress(format_args!(""));
    reports.sort_by_key(|&(index, _)| index);
    reports.into_iter().map(|(_, report)| report).collect()
}

fn report(Subject { path, role }: &Subject, settings: &Settings) -> Report {
    let judgement = match role {
        Role::Program(folders) => {
            judge(path, folders, settings).map_err(|error| ("unreadable", format!("{error:#}")))
        }
        Role::Expectation => Err(("missing", "there is no program beside this expectation".into())),
        Role::Unreadable(reason) => {
            Err(("unreadable", format!("cannot read {}: {reason}", shown(path))))
        }
    };
    let (verdict, details, expected, mut json) = match judgement {
        Ok(Judgement { expected, transcript, complaints }) => {
            let verdict = match (&expected, complaints.is_empty()) {
                (None, _) => Verdict::NoExpectation,
                (_, true) => Verdict::Passed,
                (_, false) => Verdict::Failed,
            };
            (
                verdict,
                complaints,
                expected,
                if settings.json { json::run(&transcript) } else { json!({}) },
            )
        }
        Err((kind, message)) => {
            let json = json!({ "error": { "kind": kind, "message": message } });
            (Verdict::Failed, vec![message], None, json)
        }
    };
    json["path"] = shown(path).into();
    json["expected"] = expected.into();
    json["status"] = match verdict {
        Verdict::Passed => "passed",
        Verdict::Failed => "failed",
        Verdict::NoExpectation => "no-expectation",
    }
    .into();
    Report { verdict, details, json }
}
