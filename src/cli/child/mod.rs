//! Running somebody else's interpreter: within limits, and leaving nothing behind.

mod group;
mod pipes;
mod signals;
mod watch;

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::Duration;
use std::{fs, io};

use anyhow::{Context, Result, anyhow};
use simpl::Source;
use simpl::grade::{Interpreter, Patience, Refusal, Reply};
use tempfile::TempDir;

use super::files::shown;
use super::output::Quoted;
use signals::Signals;
pub use signals::Stopped;
use watch::{Ending, Run, Watcher};

/// The name of a file that simpl makes up.
pub const PROGRAM: &str = "program.spl";

pub struct Student {
    words: Vec<OsString>,
    timeout: Duration,
    watcher: Watcher,
    /// What the first run that ended took.
    usual: OnceLock<Duration>,
    /// What the very first run wrote to standard error, even if it did not end.
    first_errors: OnceLock<String>,
}

pub fn scratch_folder() -> io::Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("simpl-").tempdir();
    folder.map_err(|error| io::Error::other(format!("cannot make a scratch folder: {error}")))
}

impl Student {
    pub fn new(words: &[OsString], timeout: Duration) -> Result<Self> {
        let watcher = Watcher::new(Signals::catch().context("cannot catch Ctrl-C")?);
        let (usual, first_errors) = Default::default();
        Ok(Self { words: words.into(), timeout, watcher, usual, first_errors })
    }

    /// After a signal, every run is abandoned.
    pub fn check_signals(&self) -> Result<(), Stopped> {
        self.watcher.signals.check()
    }

    /// Runs a copy of a file from the folder `home`.
    pub fn run_copy(&self, path: &Path, home: &Path) -> Reply {
        self.settle(self.reply(path, home, self.timeout))
    }

    pub fn run_as(&self, name: &Path, program: &str) -> Reply {
        self.settle(self.run_text(name, program, self.timeout))
    }

    pub fn explain(&self, refusal: &Refusal) -> anyhow::Error {
        match refusal {
            Refusal::Mute(_) => {
                self.blame(&format!("does not answer as a SimPL interpreter: {refusal}"))
            }
            _ => anyhow!("{refusal}"),
        }
    }

    /// The command and its fault, with what it first wrote to standard error.
    pub fn blame(&self, fault: &str) -> anyhow::Error {
        // Java names the cause first, and Python last.
        const LINES_AT_EACH_END: usize = 12;
        let errors = self.first_errors.get().map_or("", |errors| errors.trim());
        let mut lines: Vec<_> = errors.lines().map(|line| line.replace('\t', "  ")).collect();
        if lines.len() > 2 * LINES_AT_EACH_END + 1 {
            lines.splice(LINES_AT_EACH_END..lines.len() - LINES_AT_EACH_END, ["…".into()]);
        }
        anyhow!("`{}` {fault}", self.name()).context(Quoted(lines))
    }

    fn name(&self) -> String {
        self.words.iter().map(|word| shown(Path::new(word))).collect::<Vec<_>>().join(" ")
    }

    fn settle(&self, result: io::Result<Reply>) -> Reply {
        result.unwrap_or_else(|error| {
            let first = Path::new(&self.words[0]);
            let hint = match error.kind() {
                io::ErrorKind::NotFound if first.is_file() && first.components().count() > 1 => {
                    "; the file is there, so see whether its `#!` line is wrong or ends in CRLF"
                }
                io::ErrorKind::NotFound if shown(first).contains(' ') => {
                    "; put no quotes around the whole command"
                }
                _ => "",
            };
            Reply::Abandoned(format!("cannot run `{}`: {error}{hint}", self.name()))
        })
    }

    fn command(&self, path: &Path) -> Command {
        let filled = |word: &OsString| match word.to_str() {
            Some(text) => {
                let parts: Vec<_> = text.split("{}").map(OsString::from).collect();
                parts.join(path.as_os_str())
            }
            None => word.clone(),
        };
        let mut words: Vec<_> = self.words.iter().map(filled).collect();
        if words == self.words {
            words.push(path.into());
        }
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null());
        command
    }

    fn reply(&self, path: &Path, home: &Path, limit: Duration) -> io::Result<Reply> {
        let Run { ending, output, errors } = self.watcher.run(self.command(path), limit)?;
        // The program lies in a scratch folder, whose name is random. A report must not be.
        let [scratch, home] = [path.parent().unwrap_or(path), home].map(|it| shown(&it.join("")));
        let [output, errors] =
            [output, errors].map(|bytes| decoded(&bytes).replace(&scratch, &home));
        self.first_errors.get_or_init(|| errors.clone());
        Ok(match ending {
            Ending::Exited(time) => {
                self.usual.get_or_init(|| time);
                Reply::Ended { output, errors }
            }
            Ending::TimedOut => Reply::TimedOut,
            Ending::Flooded => Reply::Flooded,
        })
    }

    fn run_text(&self, name: &Path, program: &str, limit: Duration) -> io::Result<Reply> {
        const KEPT: usize = 16 << 10;
        let folder = scratch_folder()?;
        let path = folder.path().join(name);
        fs::write(&path, format!("{program}\n"))?;
        let mut reply = self.reply(&path, Path::new(""), limit)?;
        // A grading keeps hundreds of replies, and needs only the last line of each.
        if let Reply::Ended { output, .. } = &mut reply {
            let solid = output.trim_end();
            *output = solid[solid.ceil_char_boundary(solid.len().saturating_sub(KEPT))..].into();
        }
        Ok(reply)
    }
}

impl Interpreter for Student {
    fn run(&self, program: &str, patience: Patience) -> Reply {
        let limit = match (patience, self.usual.get()) {
            (Patience::Brief, Some(&usual)) => {
                (usual * 4).max(Duration::from_secs(1)).min(self.timeout)
            }
            _ => self.timeout,
        };
        self.settle(self.run_text(Path::new(PROGRAM), program, limit))
    }
}

/// An output is UTF-8, unless a byte-order mark says otherwise.
fn decoded(bytes: &[u8]) -> String {
    match bytes {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Source::from_bytes("", bytes).text().into()
        }
        _ => String::from_utf8_lossy(bytes).into(),
    }
}
