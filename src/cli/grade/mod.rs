//! `simpl grade`: finds the faults in an interpreter that is a command.

mod report;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use simpl::Interrupter;
use simpl::grade::{Grader, Interpreter, Patience, Reply, Report};

use super::arguments::{Grading, Settings};
use super::child::Student;
use super::files::shown;
use super::marks;
use super::output::{Output, Status, progress_bar};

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
    let Grading { command, seed, count, save, marking } = grading;
    marking.validate(settings)?;
    let grader = Grader::new()
        .seed(*seed)
        .count(*count as usize)
        .edition(settings.edition())
        .jobs(marking.jobs());
    let student = Student::new(command, settings.time_for_a_test())?;
    if let Some(folder) = save {
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", shown(folder)))?;
    }
    let outcome = grader.grade_interpreter(&Watched(&student, progress_bar(0)));
    if student.is_interrupted() {
        return Ok(Status::Interrupted);
    }
    let report = outcome.map_err(|refusal| student.explain(&refusal))?;

    let mut output = Output::new(Interrupter::default());
    output.note(if report.is_pass() { Status::Result } else { Status::Error });
    let writer = report::Writer { report: &report, edition: settings.edition(), seed: *seed };
    match marks::written(marking.format, "simpl grade", &writer.marks())? {
        Some(text) => output.line(text),
        None if settings.json => output.line(writer.json()),
        None => writer.text().iter().for_each(|line| output.line(line)),
    }
    if let Some(folder) = save {
        save_failures(&report, folder)
            .with_context(|| format!("cannot write in {}", shown(folder)))?;
    }
    output.finish()
}

/// The answer goes in a `.out` file, as a comment might be just what the interpreter gets wrong.
fn save_failures(report: &Report, folder: &Path) -> std::io::Result<()> {
    for failure in report.failures.iter().filter(|failure| failure.required) {
        let (stem, program) = (failure.rules[0].to_lowercase(), format!("{}\n", failure.program));
        let is_free = |path: &std::path::PathBuf| match fs::read(path) {
            Ok(old) => old == program.as_bytes(),
            Err(_) => !path.exists() && !path.with_extension("out").exists(),
        };
        let mut paths = (1..).map(|number| folder.join(format!("{stem}-{number}.spl")));
        if let Some(path) = paths.find(is_free) {
            fs::write(&path, program)?;
            fs::write(path.with_extension("out"), format!("{}\n", failure.expected))?;
        }
    }
    Ok(())
}
