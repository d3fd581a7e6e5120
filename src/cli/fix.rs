//! `simpl fix`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use similar::TextDiff;
use simpl::Source;

use super::arguments::{Program, Settings};
use super::files::{self, Files, shown};
use super::json;
use super::output::{Output, Status, harmless};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Saving {
    Done,
    Skipped,
}

pub fn run(program: &Program, saving: Saving, settings: &Settings) -> Result<Status> {
    let (source, bytes) = Files::default().program_with_bytes(program)?;
    let mut session =
        Files::default().session(settings.options(settings.language(program.file.as_deref())));
    let mut output = Output::new(session.interrupter());
    let repair = session.repair(&source);
    let text = repair.source.text();
    let contents =
        if repair.mended.is_empty() { Some(bytes) } else { Source::encode_like(&bytes, text) };
    let file = program.file.as_deref().filter(|&file| file != Path::new("-"));
    if let Some(file) = file.filter(|_| saving == Saving::Done && !repair.mended.is_empty()) {
        let contents =
            contents.as_ref().context("it mixes encodings or line ends, which would not be kept");
        contents
            .and_then(|contents| Ok(files::replace(file, contents)?))
            .with_context(|| format!("cannot replace {}", shown(file)))?;
    }
    output.note(if repair.review.outcome.is_ok() { Status::Result } else { Status::Error });
    if settings.json {
        output.line(json::fix(&repair));
        return output.finish();
    }
    if file.is_some() || saving == Saving::Skipped {
        output.bytes(difference(&source, text).as_bytes());
    } else if program.text.is_some() {
        output.line(text);
    } else {
        output.bytes(contents.as_deref().unwrap_or(text.as_bytes()));
    }
    let verb = if saving == Saving::Done { "mended" } else { "would mend" };
    repair.mended.iter().for_each(|mistake| output.aside(format_args!("{verb} {mistake}")));
    if let Err(error) = &repair.review.outcome {
        output.diagnose(error);
    }
    repair.review.warnings.iter().for_each(|warning| output.draw(warning));
    output.finish()
}

/// In the form that `patch` reads, unless the program has control characters to be spelt out.
fn difference(old: &Source, new: &str) -> String {
    let lines = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old.text(), new);
    let text = lines.unified_diff().context_radius(1).header(old.name(), old.name()).to_string();
    let is_layout = |c| matches!(c, '\n' | '\r' | '\t');
    text.chars().map(|c| if is_layout(c) { c.into() } else { harmless(&c.to_string()) }).collect()
}
