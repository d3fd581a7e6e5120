//! An interpreter that is a command, with a process for each program.

use std::ffi::OsString;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;
use std::{fs, io};

use anyhow::{Context, Result, anyhow};
use simpl::Source;
use simpl::grade::{Interpreter, Patience, Refusal, Reply};
use tempfile::TempDir;

use super::command_line::CommandLine;
use super::signals::{Signals, Stopped};
use super::watch::{Ending, Run, Watcher};
use crate::cli::files::shown;
use crate::cli::output::Quoted;

/// The name of a file that simpl makes up.
pub const PROGRAM: &str = "program.spl";
const ERROR_BAD_EXE_FORMAT: i32 = 193;

pub struct Student {
    pub(super) command_line: CommandLine,
    timeout: Duration,
    pub(super) watcher: Watcher,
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
        let signals = Signals::catch().context("cannot catch Ctrl-C")?;
        Ok(Self::of(CommandLine::new(words), timeout, signals))
    }

    pub fn for_submission(&self, path: &Path) -> Self {
        Self::of(self.command_line.for_submission(path), self.timeout, self.watcher.signals.clone())
    }

    fn of(command_line: CommandLine, timeout: Duration, signals: Signals) -> Self {
        let (usual, first_errors) = Default::default();
        Self { command_line, timeout, watcher: Watcher::new(signals), usual, first_errors }
    }

    /// After a signal, every run is abandoned.
    pub fn check_signals(&self) -> Result<(), Stopped> {
        self.watcher.signals.check()
    }

    /// Runs a copy of a file from the folder `home`.
    pub fn run_copy(&self, path: &Path, home: &Path) -> Reply {
        self.settle(self.start(path, self.timeout).map(|run| self.reply(run, path, home)))
    }

    pub fn run_as(&self, name: &Path, program: &str) -> Reply {
        self.run_text(name, program, |path| self.start(path, self.timeout))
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

    pub fn name(&self) -> String {
        self.command_line.to_string()
    }

    fn settle(&self, result: io::Result<Reply>) -> Reply {
        result.unwrap_or_else(|error| {
            let first = &self.command_line.executable();
            let hint = match error.kind() {
                _ if cfg!(windows) && error.raw_os_error() == Some(ERROR_BAD_EXE_FORMAT) => {
                    "; put what runs it first, such as `java -jar` or `python`"
                }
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

    /// In a process of its own.
    pub(super) fn start(&self, path: &Path, limit: Duration) -> io::Result<Run> {
        self.watcher.run(self.command_line.command(path), limit)
    }

    fn reply(&self, Run { ending, output, errors }: Run, path: &Path, home: &Path) -> Reply {
        // The program lies in a scratch folder, whose name is random. A report must not be.
        let [scratch, home] = [path.parent().unwrap_or(path), home].map(|it| shown(&it.join("")));
        let [output, errors] =
            [decoded(&output), decoded_message(&errors)].map(|text| text.replace(&scratch, &home));
        self.first_errors.get_or_init(|| errors.clone());
        match ending {
            Ending::Exited(time) => {
                self.usual.get_or_init(|| time);
                Reply::Ended { output, errors }
            }
            Ending::TimedOut => Reply::TimedOut,
            Ending::Flooded => Reply::Flooded,
        }
    }

    /// Writes the program to a file, for `run` to run.
    pub(super) fn run_text(
        &self,
        name: &Path,
        program: &str,
        run: impl FnOnce(&Path) -> io::Result<Run>,
    ) -> Reply {
        const KEPT: usize = 16 << 10;
        let mut reply = self.settle(scratch_folder().and_then(|folder| {
            let path = folder.path().join(name);
            fs::write(&path, format!("{program}\n"))?;
            Ok(self.reply(run(&path)?, &path, Path::new("")))
        }));
        // A grading keeps hundreds of replies, and needs only the last line of each.
        if let Reply::Ended { output, .. } = &mut reply {
            let solid = output.trim_end();
            *output = solid[solid.ceil_char_boundary(solid.len().saturating_sub(KEPT))..].into();
        }
        reply
    }

    pub(super) fn limit(&self, patience: Patience) -> Duration {
        match (patience, self.usual.get()) {
            (Patience::Brief, Some(&usual)) => {
                (usual * 4).max(Duration::from_secs(1)).min(self.timeout)
            }
            _ => self.timeout,
        }
    }
}

impl Interpreter for Student {
    fn run(&self, program: &str, patience: Patience) -> Reply {
        self.run_text(Path::new(PROGRAM), program, |path| self.start(path, self.limit(patience)))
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

/// Java on Windows writes in the system's code page, such as GBK. A message may also be cut short
/// inside a character, which says nothing of its encoding.
fn decoded_message(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_some() => Source::from_bytes("", bytes).text().into(),
        _ => decoded(bytes),
    }
}

#[cfg(test)]
mod tests {
    use super::decoded_message;

    #[test]
    fn a_message_may_be_in_a_code_page() {
        let gbk = b"\xB4\xED\xCE\xF3: \xD5\xD2\xB2\xBB\xB5\xBD\xD6\xF7\xC0\xE0 Main";
        assert_eq!(decoded_message(gbk), "错误: 找不到主类 Main");
        assert_eq!(decoded_message(&"错误".as_bytes()[..5]), "错\u{FFFD}");
    }
}
