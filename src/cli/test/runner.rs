//! Running all the tests, and those that another interpreter fails a second time.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::{Context, Result};
use simpl::grade::Grader;

use super::discover::{Role, Subject};
use super::reading::StudentRun;
use super::report::{Obstacle, Report, Results, Verdict};
use super::smoke_test::smoke_test;
use super::student;
use super::trial::Trial;
use crate::cli::arguments::Settings;
use crate::cli::child::Student;
use crate::cli::files::shown;
use crate::cli::flaky::Flake;
use crate::cli::passing_line::PassingLine;

pub struct Runner<'a> {
    pub subjects: &'a [Subject],
    pub settings: &'a Settings,
    pub student: Option<&'a Student>,
}

impl Runner<'_> {
    pub fn run(&self, jobs: NonZeroUsize) -> Result<Results> {
        let mut flaky = Vec::new();
        if let Some(student) = self.student {
            flaky.extend(smoke_test(student, self.subjects, self.settings)?);
        }
        let mut reports = self.run_all(jobs);
        if jobs.get() > 1 && self.subjects.len() > 1 {
            let Some(flake) = self.repeat(&mut reports, |_| true).next() else {
                return Ok(Results { reports, flaky });
            };
            flaky.push(Flake { was_alone: false, ..flake });
            // Runs that disturb each other can also pass by luck.
            reports = self.run_all(NonZeroUsize::MIN);
        }
        let failures =
            |reports: &[Report]| reports.iter().filter(|it| it.verdict == Verdict::Failed).count();
        let before = failures(&reports);
        flaky.extend(self.repeat(&mut reports, |_| true));
        // A failure has vanished, and so another might have come twice by chance.
        if failures(&reports) < before {
            for _ in 2..Grader::RUNS_IF_FLAKY {
                flaky.extend(self.repeat(&mut reports, |run| !run.has_hung));
            }
        }
        Ok(Results { reports, flaky })
    }

    /// Runs the failures that are due again, one at a time, as far as the iterator is read. The later
    /// result stands.
    fn repeat(
        &self,
        reports: &mut [Report],
        is_due: fn(&StudentRun) -> bool,
    ) -> impl Iterator<Item = Flake> {
        self.subjects.iter().zip(reports).filter_map(move |(subject, report)| {
            let run = report
                .student
                .clone()
                .filter(|run| report.verdict == Verdict::Failed && is_due(run))?;
            let first = std::mem::replace(report, self.report(subject));
            let answers = match report.student.clone()?.answer {
                // The difference is in an earlier line.
                again if again == run.answer => ["one output", "another"].map(String::from),
                again => [run.answer, again],
            };
            let has_varied = first.complaints != report.complaints;
            has_varied.then_some(Flake { program: first.path, answers, was_alone: true })
        })
    }

    fn run_all(&self, jobs: NonZeroUsize) -> Vec<Report> {
        let subjects = self.subjects;
        let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
        let work = move |sender: mpsc::Sender<_>| {
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for (index, subject) in claimed.map_while(|index| Some((index, subjects.get(index)?))) {
                let _ = sender.send((index, self.report(subject)));
            }
        };
        let progress = PassingLine::default();
        let mut reports = Vec::new();
        thread::scope(|scope| {
            let workers = jobs.get().min(subjects.len());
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
                progress.show_progress(reports.len(), subjects.len());
            }
        });
        reports.sort_by_key(|&(index, _)| index);
        reports.into_iter().map(|(_, report)| report).collect()
    }

    fn report(&self, Subject { path, role }: &Subject) -> Report {
        let (obstacle, message) = match role {
            Role::Program(folders) => match self.judge(path, folders) {
                Ok(report) => return report,
                Err(error) => (Obstacle::Unreadable, format!("{error:#}")),
            },
            Role::Expectation => {
                (Obstacle::MissingProgram, "there is no program beside this expectation".into())
            }
            Role::Unreadable(reason) => {
                (Obstacle::Unreadable, format!("cannot read {}: {reason}", shown(path)))
            }
        };
        Report::not_run(path, obstacle, vec![message])
    }

    fn judge(&self, path: &Path, folders: &[PathBuf]) -> Result<Report> {
        self.student.map(Student::check_signals).transpose()?;
        let trial = Trial::read(path, folders, self.settings)?;
        let judgement = match self.student {
            Some(it) => student::judge(it, &trial).context("cannot copy it for the interpreter")?,
            None => trial.judge(),
        };
        let expected = trial.expectation.map(|expectation| expectation.text);
        Ok(Report::judged(path, expected, judgement, self.settings.json))
    }
}
