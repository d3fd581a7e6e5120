//! What `--save` writes. A file that is there stays as it is, since somebody may have edited it.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use simpl::grade::Report;

use crate::cli::files::shown;

pub fn make(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", shown(folder)))
}

/// The answer goes in a `.out` file, as a comment might be just what the interpreter gets wrong.
pub fn failures(report: &Report, folder: &Path) -> Result<()> {
    report.failures.iter().filter(|failure| failure.required).try_for_each(|failure| {
        let stem = failure.rules[0].to_lowercase();
        let files = [("spl", &*failure.program), ("out", &*failure.expected)];
        save(folder, (1..).map(|number| format!("{stem}-{number}")), &files)
    })
}

pub fn report(stem: &str, ending: &str, text: &str, folder: &Path) -> Result<()> {
    let later = (2..).map(|number| format!("{stem}-{number}"));
    save(folder, [stem.into()].into_iter().chain(later), &[(ending, text)])
}

/// Under the first stem that is free, unless an earlier one has these very files.
fn save(folder: &Path, stems: impl Iterator<Item = String>, files: &[(&str, &str)]) -> Result<()> {
    for stem in stems {
        let file = |(ending, text): &(&str, &str)| -> (PathBuf, String) {
            (folder.join(format!("{stem}.{ending}")), format!("{text}\n"))
        };
        let files: Vec<_> = files.iter().map(file).collect();
        if files.iter().all(|(path, text)| fs::read(path).is_ok_and(|old| old == text.as_bytes())) {
            break;
        } else if files.iter().all(|(path, _)| path.symlink_metadata().is_err()) {
            let written: io::Result<()> =
                files.iter().try_for_each(|(path, text)| fs::write(path, text));
            return written.with_context(|| format!("cannot write in {}", shown(folder)));
        }
    }
    Ok(())
}
