//! Writing over a file, with a copy of it kept until that is done.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

use super::unchanged::ensure_unchanged;
use crate::cli::files::shown;

pub fn overwrite(file: &mut File, real: &Path, old: &[u8], new: &[u8]) -> Result<()> {
    let backup = back_up(real, old).context("cannot make a copy of it first")?;
    let mode = file.metadata()?.permissions();
    ensure_unchanged(real, old)?;
    let written = fill(file, new);
    // The old contents need no room that the file does not have already.
    if written.is_err() && fill(file, old).is_err() {
        let kept = backup.into_temp_path().keep()?;
        return written.with_context(|| format!("its old contents are in {}", shown(&kept)));
    }
    // Writing clears the set-user-ID bit, which only the owner may set again.
    let _ = file.set_permissions(mode);
    Ok(written?)
}

/// The copy lies beside the file if it can, where it would be found after a kill.
fn back_up(real: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    const LONGEST_NAME: usize = 200;
    let name = real.file_name().unwrap_or_default().to_string_lossy();
    let prefix = format!("{}.", &name[..name.floor_char_boundary(LONGEST_NAME)]);
    let mut builder = tempfile::Builder::new();
    builder.prefix(&prefix).suffix(".bak");
    let mut backup =
        builder.tempfile_in(real.parent().unwrap_or(real)).or_else(|_| builder.tempfile())?;
    fill(backup.as_file_mut(), contents)?;
    Ok(backup)
}

/// The file is cut to length last, so that it is never empty and gives up no room early.
fn fill(file: &mut File, contents: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(contents)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}
