//! `simpl test`: runs programs in parallel, and reports in the order of their paths.

mod compare;
mod discover;
mod expectation;
mod handout;
mod reading;
mod report;
mod runner;
mod smoke_test;
mod stated;
mod student;
mod trial;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use simpl::Interrupter;

use super::arguments::{Reporting, Settings, Testing, language_of};
use super::child::Student;
use super::output::{Output, Status, message};
use super::visible::{visible, visible_json};
use super::{autograder, flaky};
use discover::Subject;
use report::{Obstacle, Report, Results};
use runner::Runner;
pub use stated::StatedResult;

pub fn run(
    Testing { mut paths, mut command, reporting }: Testing,
    settings: &Settings,
) -> Result<Status> {
    reporting.validate(settings)?;
    // `--` may also just guard paths that start with a dash. No interpreter is a folder or a program.
    let is_subject = |path: &Path| path.is_dir() || language_of(path).is_some();
    if paths.is_empty() || command.first().is_some_and(|word| is_subject(Path::new(word))) {
        paths.extend(command.drain(..).map(PathBuf::from));
    }
    let outcome = discover::subjects(&paths).and_then(|subjects| {
        paths = subjects.iter().map(|subject| subject.path.clone()).collect();
        test(&subjects, &command, &reporting, settings)
    });
    let (results, notes, error) = match outcome {
        Ok(results) => {
            let notes = flaky::notes(&results.flaky);
            (results, notes, None)
        }
        // An autograder shows a student nothing but the report.
        Err(error) => {
            let reason = message(&error);
            let failed =
                |path: &PathBuf| Report::not_run(path, Obstacle::Abandoned, reason.clone());
            let reports = paths.iter().map(failed).collect();
            (Results { reports, flaky: Vec::new() }, reason, Some(error))
        }
    };

    let mut output = Output::new(Interrupter::default());
    output.note(if results.is_pass() { Status::Result } else { Status::Error });
    let cases: Vec<_> = results.reports.iter().map(Report::test_case).collect();
    match autograder::report(reporting.format, "simpl test", &cases, &notes)? {
        Some(text) => output.line(text),
        None if settings.json => output.line(visible_json(&results.into_json())),
        None if error.is_some() => {}
        None => results.text().iter().for_each(|line| output.line(visible(line))),
    }
    error.map_or_else(|| output.finish(), Err)
}

fn test(
    subjects: &[Subject],
    command: &[OsString],
    reporting: &Reporting,
    settings: &Settings,
) -> Result<Results> {
    let student = (!command.is_empty())
        .then(|| Student::new(command, settings.time_for_a_test()))
        .transpose()?;
    let results = Runner { subjects, settings, student: student.as_ref() }.run(reporting.jobs());
    student.as_ref().map(Student::check_signals).transpose()?;
    results
}
