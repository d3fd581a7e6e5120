//! `simpl grade`: finds the faults in an interpreter that is a command.

mod report;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use simpl::Interrupter;
use simpl::grade::{Grader, Interpreter, Patience, Reply, Report};

use super::arguments::{Grading, Settings};
use super::autograder;
use super::child::Student;
use super::files::shown;
use super::output::{Output, Status, message, progress_bar};
use super::visible::{visible, visible_json};

const TITLE: &str = "simpl grade";

struct Watched<'a>(&'a Student, ProgressBar);

impl Interpreter for Watched<'_> {
    fn run(&self, program: &str, patience: Patience) -> Reply {
        self.0.run(program, patience)
    }

    fn progress(&self, done: usize, planned: usize) {
        self.1.set_length(planned as u64);
        self.1.set_position(done as u64);
    }
}

pub fn run(grading: &Grading, settings: &Settings) -> Result<Status> {
    let Grading { seed, save, reporting, .. } = grading;
    reporting.validate(settings)?;
    let mut output = Output::new(Interrupter::default());
    let report = match grade(grading, settings) {
        Ok(report) => report,
        // An autograder shows a student nothing but the report.
        Err(error) => {
            let reason = message(&error);
            match autograder::report(
                reporting.format,
                TITLE,
                &[report::ungraded(&reason)],
                &reason,
            )? {
                Some(text) => output.line(text),
                None if settings.json => {
                    output.line(visible_json(&report::ungraded_json(&reason, *seed)))
                }
                None => {}
            }
            return Err(error);
        }
    };
    output.note(if report.is_pass() { Status::Result } else { Status::Error });
    let writer = report::Writer { report: &report, edition: settings.edition(), seed: *seed };
    match autograder::report(reporting.format, TITLE, &writer.test_cases(), &writer.notes())? {
        Some(text) => output.line(text),
        None if settings.json => output.line(visible_json(&writer.json())),
        None => writer.text().iter().for_each(|line| output.line(visible(line))),
    }
    if let Some(folder) = save {
        save_failures(&report, folder)
            .with_context(|| format!("cannot write in {}", shown(folder)))?;
    }
    output.finish()
}

fn grade(
    Grading { command, seed, count, save, reporting }: &Grading,
    settings: &Settings,
) -> Result<Report> {
    let grader = Grader::new()
        .seed(*seed)
        .count(*count as usize)
        .edition(settings.edition())
        .jobs(reporting.jobs());
    let student = Student::new(command, settings.time_for_a_test())?;
    if let Some(folder) = save {
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", shown(folder)))?;
    }
    let outcome = grader.grade_interpreter(&Watched(&student, progress_bar(0)));
    student.check_signals()?;
    outcome.map_err(|refusal| student.explain(&refusal))
}

/// The answer goes in a `.out` file, as a comment might be just what the interpreter gets wrong.
fn save_failures(report: &Report, folder: &Path) -> std::io::Result<()> {
    for failure in report.failures.iter().filter(|failure| failure.required) {
        let texts = [&failure.program, &failure.expected].map(|text| format!("{text}\n"));
        let stem = failure.rules[0].to_lowercase();
        for number in 1.. {
            let paths =
                ["spl", "out"].map(|ending| folder.join(format!("{stem}-{number}.{ending}")));
            let mut files = paths.iter().zip(&texts);
            // A file that is there stays as it is, since somebody may have edited it.
            if files
                .clone()
                .all(|(path, text)| fs::read(path).is_ok_and(|old| old == text.as_bytes()))
            {
                break;
            } else if paths.iter().all(|path| path.symlink_metadata().is_err()) {
                files.try_for_each(|(path, text)| fs::write(path, text))?;
                break;
            }
        }
    }
    Ok(())
}
