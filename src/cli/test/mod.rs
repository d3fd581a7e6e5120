//! `simpl test`: runs programs in parallel, and reports in the order of their paths.

mod compare;
mod discover;
mod expectation;
mod judge;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::Result;
use serde_json::{Value, json};
use simpl::grade::{Interpreter, Patience, Refusal, Reply};
use simpl::{Interrupter, Language};

use super::arguments::{Settings, Testing, language_of};
use super::child::Student;
use super::files::shown;
use super::json;
use super::marks::{self, Mark, Standing};
use super::output::{Output, Status, harmless, progress_bar};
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

pub fn run(
    Testing { mut paths, mut command, marking }: Testing,
    settings: &Settings,
) -> Result<Status> {
    marking.validate(settings)?;
    // `--` may also just guard paths that start with a dash. No interpreter is a folder or a program.
    let is_subject = |path: &Path| path.is_dir() || language_of(path).is_some();
    if paths.is_empty() || command.first().is_some_and(|word| is_subject(Path::new(word))) {
        paths.extend(command.drain(..).map(PathBuf::from));
    }
    let programs = discover::subjects(&paths)?;
    let student = (!command.is_empty())
        .then(|| Student::new(&command, settings.time_for_a_test()))
        .transpose()?;
    if let Some(student) = student.as_ref() {
        greet(student, &programs, settings)?;
    }
    let reports =
        run_all(&programs, marking.jobs(), &|subject| report(subject, settings, student.as_ref()));
    if student.is_some_and(|student| student.is_interrupted()) {
        return Ok(Status::Interrupted);
    }
    let count = |verdict| reports.iter().filter(|report| report.verdict == verdict).count();
    let (passed, unchecked) = (count(Verdict::Passed), count(Verdict::NoExpectation));
    let failed = reports.len() - passed - unchecked;

    let mut output = Output::new(Interrupter::default());
    output.note(if passed == reports.len() { Status::Result } else { Status::Error });
    let marks: Vec<_> = programs.iter().zip(&reports).map(mark).collect();
    if let Some(text) = marks::written(marking.format, "simpl test", &marks)? {
        output.line(text);
        return output.finish();
    }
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

/// One message for a command that cannot work at all, and not one for each program.
fn greet(student: &Student, programs: &[Subject], settings: &Settings) -> Result<()> {
    let is_simpl = |subject: &Subject| settings.language(Some(&subject.path)) == Language::Simpl;
    match student.run("1", Patience::Full) {
        _ if student.is_interrupted() => Ok(()),
        Reply::Abandoned(reason) => Err(anyhow::anyhow!(reason)),
        reply if !reply.is("1") && programs.iter().all(is_simpl) => {
            Err(student.explain(&Refusal::Mute(reply)))
        }
        _ => Ok(()),
    }
}

fn mark((Subject { path, .. }, Report { verdict, details, .. }): (&Subject, &Report)) -> Mark {
    let standing = if *verdict == Verdict::Passed { Standing::Passed } else { Standing::Failed };
    let reason = (*verdict == Verdict::NoExpectation).then(|| "there is no expectation".to_owned());
    let details = reason.into_iter().chain(details.iter().cloned()).collect();
    Mark {
        name: shown(path),
        earned: usize::from(standing == Standing::Passed),
        possible: 1,
        standing,
        details,
    }
}

fn run_all(
    programs: &[Subject],
    jobs: NonZeroUsize,
    report: &(dyn Fn(&Subject) -> Report + Sync),
) -> Vec<Report> {
    let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
    let work = move |sender: mpsc::Sender<_>| {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for (index, subject) in claimed.map_while(|index| Some((index, programs.get(index)?))) {
            let _ = sender.send((index, report(subject)));
        }
    };
    let progress = progress_bar(programs.len());
    let mut reports = Vec::new();
    thread::scope(|scope| {
        let workers = jobs.get().min(programs.len());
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
            progress.inc(1);
        }
    });
    reports.sort_by_key(|&(index, _)| index);
    reports.into_iter().map(|(_, report)| report).collect()
}

fn report(
    Subject { path, role }: &Subject,
    settings: &Settings,
    student: Option<&Student>,
) -> Report {
    let judgement = match role {
        Role::Program(folders) => judge(path, folders, settings, student)
            .map_err(|error| ("unreadable", format!("{error:#}"))),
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
