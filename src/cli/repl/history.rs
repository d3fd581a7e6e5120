//! The history file. It is a convenience, so trouble with it never stops the REPL.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use rustyline::error::ReadlineError;
use rustyline::history::{FileHistory, History};

use crate::cli::output::complain;
use crate::cli::{files, rewrite};

pub struct HistoryFile {
    path: Option<PathBuf>,
    has_complained: bool,
}

impl HistoryFile {
    pub fn at_home() -> Self {
        let path = std::env::home_dir().map(|home| home.join(".simpl_history"));
        Self { path, has_complained: false }
    }

    pub fn load(&self, history: &mut FileHistory) {
        if let Some(path) = self.path.as_deref().filter(|path| path.is_file()) {
            // Whatever is wrong is met again, and reported, on saving.
            let _ = make_utf8(path).and_then(|()| Ok(history.load(path)?));
        }
    }

    pub fn add(&mut self, history: &mut FileHistory, entry: &str) {
        let (Ok(true), Some(path)) = (history.add(entry), &self.path) else { return };
        let saved = match history.append(path) {
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                make_utf8(path).and_then(|()| Ok(history.append(path)?))
            }
            saved => saved.map_err(Into::into),
        };
        if let (Err(error), false) = (saved, self.has_complained) {
            complain(&anyhow!("cannot save the history in {}: {error}", files::shown(path)));
            self.has_complained = true;
        }
    }
}

/// The line editor gives up on a whole file for one byte that is not UTF-8.
fn make_utf8(path: &Path) -> Result<()> {
    if let Err(damaged) = String::from_utf8(fs::read(path)?) {
        let old = damaged.as_bytes();
        rewrite::contents(path, old, String::from_utf8_lossy(old).as_bytes())?;
    }
    Ok(())
}
