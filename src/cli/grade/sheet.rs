//! What came of grading one interpreter, in the form that the flags ask for.

use std::io;

use serde_json::Value;
use simpl::grade::{Failure, Report};

use super::gradebook;
use super::marking::{Marks, Ungraded};
use super::report::{Writer, ignored_argument, ungraded, ungraded_json};
use crate::cli::arguments::{Grading, Settings};
use crate::cli::autograder::{self, ReportFormat};
use crate::cli::output::message;
use crate::cli::visible::{visible, visible_json};

pub struct Sheet<'a> {
    /// The command, or the submission.
    pub name: String,
    pub marks: Result<Marks, Ungraded>,
    pub grading: &'a Grading,
    pub settings: &'a Settings,
}

impl Sheet<'_> {
    /// The report's writer, or the reason why there is no report.
    fn writer(&self) -> Result<Writer<'_>, Vec<String>> {
        let Marks { report, only_answer } = self.marks.as_ref().map_err(|it| message(&it.error))?;
        let (edition, seed) = (self.settings.edition(), self.grading.seed);
        Ok(Writer { report, edition, seed, only_answer: only_answer.as_deref() })
    }

    pub fn report(&self) -> Option<&Report> {
        self.marks.as_ref().ok().map(|marks| &marks.report)
    }

    pub fn faults(&self) -> impl Iterator<Item = &Failure> {
        self.report().into_iter().flat_map(|report| &report.failures).filter(|it| it.required)
    }

    pub fn is_for_people(&self) -> bool {
        self.grading.reporting.format == ReportFormat::Text && !self.settings.json
    }

    pub fn text(&self) -> String {
        let lines = self.writer().map_or_else(|reason| reason, |writer| writer.text());
        lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n")
    }

    pub fn json(&self) -> Value {
        self.writer()
            .map_or_else(|reason| ungraded_json(&reason, self.grading.seed), |it| it.json())
    }

    pub fn written(&self) -> io::Result<String> {
        let format = self.grading.reporting.format;
        if format == ReportFormat::Csv {
            return Ok([gradebook::csv_heading(), gradebook::csv_line(self.row())].join("\n"));
        }
        let (cases, notes) = match self.writer() {
            Ok(writer) => (writer.test_cases(), writer.notes()),
            Err(reason) => (vec![ungraded(&reason)], reason),
        };
        Ok(match autograder::report(format, "simpl grade", &cases, &notes)? {
            Some(text) => text,
            None if self.settings.json => visible_json(&self.json()),
            None => self.text(),
        })
    }

    pub fn row(&self) -> gradebook::Row<'_> {
        // Of two that cost as much, the one that is shown first.
        let main = self.faults().min_by_key(|failure| std::cmp::Reverse(failure.programs));
        let main_fault = match &self.marks {
            Ok(Marks { only_answer: Some(answer), .. }) => ignored_argument(answer),
            Ok(_) => main.map_or("", |failure| failure.topic).into(),
            Err(Ungraded { in_brief, .. }) => format!("not graded: {in_brief}"),
        };
        let tally = self.report().map(Report::required);
        gradebook::Row { name: &self.name, tally, faults: self.faults().count(), main_fault }
    }
}
