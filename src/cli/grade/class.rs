//! `simpl grade --each`: a row for each submission, and the faults that most of them share.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::{Value, json};
use simpl::Interrupter;
use simpl::grade::{Report, Variation};

use super::sheet::Sheet;
use super::{gradebook, marking, saving};
use crate::cli::arguments::{Grading, Settings};
use crate::cli::autograder::ReportFormat;
use crate::cli::child::{SUBMISSION, Student};
use crate::cli::files::shown;
use crate::cli::output::{Output, Status};
use crate::cli::visible::{visible, visible_json};

/// A fault that more than half of the graded submissions have.
struct Shared {
    topic: &'static str,
    variation: Option<Variation>,
    submissions: usize,
}

pub fn run(template: &Student, grading: &Grading, settings: &Settings) -> Result<Status> {
    let Grading { each: paths, save, reporting, .. } = grading;
    ensure!(
        template.name().contains(SUBMISSION),
        "with `--each`, put `{SUBMISSION}` in the command, as in `-- java -jar {SUBMISSION}`"
    );
    let is_csv = reporting.format == ReportFormat::Csv;
    ensure!(
        is_csv || reporting.format == ReportFormat::Text,
        "that format reports on one submission; with `--each`, give `--format csv` or `--json`"
    );
    save.iter().try_for_each(|folder| saving::make(folder))?;
    let width = paths.iter().map(|path| visible(&shown(path)).chars().count()).max().unwrap_or(0);
    let (mut output, mut sheets) = (Output::new(Interrupter::default()), Vec::new());
    if !settings.json {
        output.line(if is_csv { gradebook::csv_heading() } else { gradebook::text_heading(width) });
    }
    for (path, stem) in paths.iter().zip(stems(paths)) {
        let marks = marking::mark(&template.for_submission(path), grading, settings);
        if template.check_signals().is_err() || output.is_closed() {
            break;
        }
        let sheet = Sheet { name: shown(path), marks, grading, settings };
        if !settings.json {
            let row = sheet.row();
            output.line(if is_csv {
                gradebook::csv_line(row)
            } else {
                gradebook::text_line(width, row)
            });
        }
        if let Some(folder) = save {
            let (ending, text) =
                if settings.json { ("json", sheet.written()?) } else { ("txt", sheet.text()) };
            saving::report(&stem, ending, &text, folder)?;
        }
        sheets.push(sheet);
    }
    let graded = sheets.iter().filter_map(Sheet::report).count();
    let shared = shared_faults(&sheets, graded);
    if settings.json {
        output.line(visible_json(&to_json(&sheets, &shared)));
    } else if !is_csv && graded > 1 {
        output.line(summary(&shared, graded));
    }
    template.check_signals()?;
    output.note(match graded {
        0 => Status::WrongCall,
        _ if sheets.iter().all(|sheet| sheet.report().is_some_and(Report::is_pass)) => {
            Status::Result
        }
        _ => Status::Error,
    });
    output.finish()
}

/// A name for each report: the submission's path, without the folders that all are in.
fn stems(paths: &[PathBuf]) -> Vec<String> {
    let holds_all = |folder: &&Path| paths.iter().all(|it| it.starts_with(folder) && it != folder);
    let common = paths[0].ancestors().find(holds_all).unwrap_or(Path::new(""));
    let mut taken = BTreeSet::new();
    let stem = |path: &PathBuf| {
        let parts = path.strip_prefix(common).unwrap_or(path).components();
        let names =
            parts.filter(|it| matches!(it, Component::Normal(_))).map(|it| shown(it.as_ref()));
        let mut stem = visible(&names.collect::<Vec<_>>().join("_")).replace('\\', "_");
        // Some file systems take no heed of case.
        while stem.is_empty() || !taken.insert(stem.to_lowercase()) {
            stem.push('_');
        }
        stem
    };
    paths.iter().map(stem).collect()
}

fn shared_faults(sheets: &[Sheet], graded: usize) -> Vec<Shared> {
    let mut counts = BTreeMap::new();
    for sheet in sheets {
        for fault in BTreeSet::from_iter(sheet.faults().map(|it| (it.topic, it.variation))) {
            *counts.entry(fault).or_default() += 1;
        }
    }
    let all = counts.into_iter().map(|((topic, variation), submissions)| Shared {
        topic,
        variation,
        submissions,
    });
    let mut shared: Vec<_> = all.filter(|fault| 2 * fault.submissions > graded).collect();
    shared.sort_by_key(|fault| Reverse(fault.submissions));
    shared
}

fn summary(shared: &[Shared], graded: usize) -> String {
    if shared.is_empty() {
        return "\nNo fault is shared by most of the class.".into();
    }
    let line = |Shared { topic, variation, submissions }: &Shared| {
        let flag = variation.map(|it| format!(" (`--allow {it}` waives it)")).unwrap_or_default();
        format!("\n  {submissions} of {graded}  {topic}{flag}")
    };
    format!("\nFaults that most of the class share{}", shared.iter().map(line).collect::<String>())
}

fn to_json(sheets: &[Sheet], shared: &[Shared]) -> Value {
    let submission = |sheet: &Sheet| {
        let mut object = sheet.json();
        object["submission"] = sheet.name.clone().into();
        object
    };
    let fault = |Shared { topic, variation, submissions }: &Shared| json!({ "topic": topic, "variation": variation.map(Variation::name), "submissions": submissions });
    json!({
        "submissions": Value::from_iter(sheets.iter().map(submission)),
        "shared": Value::from_iter(shared.iter().map(fault)),
    })
}
