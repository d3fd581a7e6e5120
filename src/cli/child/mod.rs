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
    tempfile::Builder::new().prefix("simpl-").tempdir()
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

    pub fn run_file(&self, path: &Path) -> Reply {
        self.settle(self.reply(path, self.timeout))
    }

    /// The refusal, with the command and what it wrote to standard error.
    pub fn explain(&self, refusal: &Refusal) -> anyhow::Error {
        // Java names the cause first, and Python last.
        const LINES_AT_EACH_END: usize = 12;
        let Refusal::Mute(_) = refusal else { return anyhow!("{refusal}") };
        let errors = self.first_errors.get().map_or("", |errors| errors.trim());
        let mut lines: Vec<_> = errors.lines().map(|line| line.replace('\t', "  ")).collect();
        if lines.len() > 2 * LINES_AT_EACH_END + 1 {
            lines.splice(LINES_AT_EACH_END..lines.len() - LINES_AT_EACH_END, ["…".into()]);
        }
        anyhow!("`{}` does not answer as a SimPL interpreter: {refusal}", self.name())
            .context(Quoted(lines))
    }

    fn name(&self) -> String {
        self.words.iter().map(|word| shown(Path::new(word))).collect::<Vec<_>>().join(" ")
    }

    fn settle(&self, result: io::Result<Reply>) -> Reply {
        result.unwrap_or_else(|error| {
            Reply::Abandoned(format!("cannot run `{}`: {error}", self.name()))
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

    fn reply(&self, path: &Path, limit: Duration) -> io::Result<Reply> {
        let Run { ending, output, errors } = self.watcher.run(self.command(path), limit)?;
        // The program lies in a scratch folder, whose name is random. A report must not be.
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let [output, errors] =
            [output, errors].map(|bytes| decoded(&bytes).replace(&*path.to_string_lossy(), &name));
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

    fn run_text(&self, program: &str, limit: Duration) -> io::Result<Reply> {
        const KEPT: usize = 16 << 10;
        let folder = scratch_folder()?;
        let path = folder.path().join("program.spl");
        fs::write(&path, format!("{program}\n"))?;
        let mut reply = self.reply(&path, limit)?;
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
        self.settle(self.run_text(program, limit))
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
