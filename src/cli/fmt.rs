//! `simpl fmt`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use simpl::{Interrupter, Language, Session, Source};
use walkdir::WalkDir;

use super::arguments::{Formatting, Program, Settings, language_of};
use super::files::{Files, is_visible};
use super::output::{Output, Status, complain, difference, refuse_if_unsupported};
use super::rewrite::{self, SkipReason};

pub fn run(Formatting { paths, text, check }: Formatting, settings: &Settings) -> Result<Status> {
    if settings.json {
        bail!("`fmt` has no `--json`");
    }
    let mut output = Output::new(Interrupter::default());
    let files = paths.iter().flat_map(|path| programs(path));
    let files = files.map(|file| file.map(|file| Program { file: Some(file), text: None }));
    // One file that cannot be read or written does not hold up the others.
    for program in files.chain(text.map(|text| Ok(Program { file: None, text: Some(text) }))) {
        let mode = if check { Mode::Check } else { Mode::Write };
        if let Err(error) =
            program.and_then(|program| format(&program, &paths, mode, settings, &mut output))
        {
            complain(&error);
            output.note(Status::WrongCall);
        }
    }
    output.finish()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Check,
    Write,
}

/// A file that is named, or the regular files in a folder that have a formatter.
fn programs(path: &Path) -> Vec<Result<PathBuf>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let entries = WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible);
    let is_wanted = |entry: &walkdir::DirEntry| {
        entry.file_type().is_file()
            && language_of(entry.path()).is_some_and(Language::has_formatter)
    };
    let wanted = entries.filter(|entry| entry.as_ref().map_or(true, is_wanted));
    wanted.map(|entry| Ok(entry?.into_path())).collect()
}

fn format(
    program: &Program,
    named: &[PathBuf],
    mode: Mode,
    settings: &Settings,
    output: &mut Output,
) -> Result<()> {
    let (source, bytes) = Files::default().program_with_bytes(program)?;
    let file = program.path();
    if let Some(file) = file
        && let Some(reason) = SkipReason::of(file, &bytes, named, settings)
    {
        complain(&anyhow!(reason.message(file)));
        return Ok(());
    }
    let text = match Session::new(settings.options(settings.language(file))).format(&source) {
        Ok(text) => text,
        Err(error) => {
            refuse_if_unsupported(Some(&error)).with_context(|| source.name().to_owned())?;
            output.diagnose(&error);
            output.note(Status::Error);
            return Ok(());
        }
    };
    match (mode, file) {
        (Mode::Write, None) => {
            output.bytes(&Source::encode_like(&bytes, &text).unwrap_or(text.into()))
        }
        _ if text == source.text() => {}
        (Mode::Write, Some(file)) => rewrite::text(file, &bytes, &text)?,
        (Mode::Check, _) => {
            output.bytes(difference(&source, &text).as_bytes());
            output.note(Status::Error);
        }
    }
    Ok(())
}
