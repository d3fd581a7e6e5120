//! `simpl grade`: finds the faults in an interpreter that is a command.

mod class;
mod gradebook;
mod marking;
mod report;
mod saving;
mod sheet;

use anyhow::Result;
use simpl::Interrupter;

use super::arguments::{Grading, Settings};
use super::child::{SUBMISSION, Student};
use super::output::{Output, Status, aside};
use marking::Ungraded;
use sheet::Sheet;

pub fn run(grading: &Grading, settings: &Settings) -> Result<Status> {
    grading.reporting.validate(settings)?;
    let student = Student::new(&grading.command, settings.time_for_a_test())?;
    if !grading.each.is_empty() {
        return class::run(&student, grading, settings);
    }
    let mut output = Output::new(Interrupter::default());
    let marks = (grading.save.iter().try_for_each(|folder| saving::make(folder)))
        .map_err(Ungraded::from)
        .and_then(|()| marking::mark(&student, grading, settings));
    if marks.is_err() && student.name().contains(SUBMISSION) {
        aside(format_args!("note: `{SUBMISSION}` is filled in only with `--each`"));
    }
    let sheet = Sheet { name: student.name(), marks, grading, settings };
    // An autograder shows a student nothing but the report, so even an error gets one.
    if sheet.marks.is_ok() || !sheet.is_for_people() {
        output.line(sheet.written()?);
    }
    let report = sheet.marks.map_err(|ungraded| ungraded.error)?.report;
    output.note(if report.is_pass() { Status::Result } else { Status::Error });
    grading.save.iter().try_for_each(|folder| saving::failures(&report, folder))?;
    output.finish()
}
