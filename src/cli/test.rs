//! `simpl test`: runs programs in parallel, and reports in the order of their paths.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, thread};

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};
use simpl::Interrupter;

use super::arguments::{Settings, language_of};
use super::expectation::Expectation;
use super::output::{Output, Status, Transcript, cause, harmless};
use super::{files, json};

/// What the specification allows a program.
const TIMEOUT: Duration = Duration::from_secs(5);
/// How much of an output a report keeps.
const LONGEST_SHOWN: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Passed,
    Failed,
    NoExpectation,
    Unreadable,
}

struct Report {
    verdict: Verdict,
    /// The lines under the program's path, unless it passed.
    details: Vec<String>,
    json: Value,
}

pub fn run(paths: &[PathBuf], settings: &Settings) -> Result<Status> {
    let programs = find_programs(paths)?;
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
    for (path, report) in
        programs.iter().zip(&reports).filter(|(_, report)| report.verdict != Verdict::Passed)
    {
        let title =
            if report.verdict == Verdict::NoExpectation { "NO EXPECTATION" } else { "FAIL" };
        output.line(format_args!("{title} {}", harmless(&path.to_string_lossy())));
        report.details.iter().for_each(|line| output.line(format_args!("  {}", harmless(line))));
    }
    let rest =
        if unchecked > 0 { format!(", {unchecked} without an expectation") } else { String::new() };
    output.line(format_args!("{passed} passed, {failed} failed{rest}"));
    output.finish()
}

/// A file that is named is run whatever its extension. Hidden files in folders are passed over.
fn find_programs(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let (mut programs, mut folders, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for path in paths {
        let is_folder =
            fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?.is_dir();
        if is_folder { &mut folders } else { &mut programs }.push(path.clone());
    }
    while let Some(folder) = folders.pop() {
        let unreadable = || format!("cannot read {}", folder.display());
        if !seen.insert(fs::canonicalize(&folder).with_context(unreadable)?) {
            continue;
        }
        let entries = fs::read_dir(&folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> = entries.with_context(unreadable)?;
        entries.retain(|path| {
            path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
        });
        entries.sort();
        for path in entries {
            if path.is_dir() {
                folders.push(path);
            } else if language_of(&path).is_some() && (path.is_file() || !path.exists()) {
                programs.push(path);
            }
        }
    }
    programs.sort();
    programs.dedup();
    if programs.is_empty() {
        bail!("found no programs (.spl, .scm, .mp5 or .lam) to test");
    }
    Ok(programs)
}

fn run_all(programs: &[PathBuf], settings: &Settings) -> Vec<Report> {
    let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
    let work = move |sender: mpsc::Sender<_>| {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for (index, path) in claimed.map_while(|index| Some((index, programs.get(index)?))) {
            let report = run_one(path, settings).unwrap_or_else(|error| unreadable(path, &error));
            let _ = sender.send((index, report));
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

fn run_one(path: &Path, settings: &Settings) -> Result<Report> {
    let (source, language) = (files::read_file(path)?, settings.language(Some(path)));
    let expectation = Expectation::find(path, &source, language)?;
    let session =
        files::session(settings.options(language).timeout(settings.timeout.unwrap_or(TIMEOUT)));
    let mut transcript = Transcript::new(session.interrupter(), settings.max_memory);
    session.finish(&source, |event| transcript.record(event));

    let actual = expectation
        .as_ref()
        .map_or(transcript.text.trim_end(), |expectation| expectation.actual(&transcript));
    let verdict = match &expectation {
        Some(expectation) if expectation.is_met_by(actual) => Verdict::Passed,
        Some(_) => Verdict::Failed,
        None => Verdict::NoExpectation,
    };
    let expected = expectation.as_ref().map(Expectation::text);
    let mut details: Vec<_> =
        expected.into_iter().flat_map(|text| labelled("expected:", text)).collect();
    details.extend(labelled("actual:", actual));
    details.extend(transcript.failures.first().map(|error| match error.position() {
        Some(at) => format!("because:  {} (line {}, column {})", cause(error), at.line, at.column),
        None => format!("because:  {}", cause(error)),
    }));
    let mut json = if settings.json { json::run(&transcript) } else { json!({}) };
    describe(&mut json, path, verdict, expected);
    Ok(Report { verdict, details, json })
}

fn unreadable(path: &Path, error: &anyhow::Error) -> Report {
    let mut json = json!({ "error": { "kind": "unreadable", "message": format!("{error:#}") } });
    describe(&mut json, path, Verdict::Unreadable, None);
    Report { verdict: Verdict::Unreadable, details: vec![format!("{error:#}")], json }
}

fn describe(json: &mut Value, path: &Path, verdict: Verdict, expected: Option<&str>) {
    json["path"] = path.to_string_lossy().into();
    json["expected"] = expected.into();
    json["status"] = match verdict {
        Verdict::Passed => "passed",
        Verdict::Failed | Verdict::Unreadable => "failed",
        Verdict::NoExpectation => "no-expectation",
    }
    .into();
}

fn labelled(label: &str, text: &str) -> Vec<String> {
    let kept = &text[..text.floor_char_boundary(LONGEST_SHOWN)];
    let shown = format!("{kept}{}", if kept.len() < text.len() { "…" } else { "" });
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels
        .zip(shown.split('\n'))
        .map(|(label, line)| format!("{label:10}{}", line.trim_end()))
        .collect()
}
