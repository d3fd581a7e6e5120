//! The binary, as its users call it.

mod calls;
#[cfg(unix)]
mod docs;
mod editing;
#[cfg(unix)]
mod interpreters;
mod programs;
mod repairing;
mod repl;
mod rewriting;
mod server;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(unix)]
mod terminal;
mod test_runner;

use std::io::Write;
use std::process::{Command, Stdio};

const SIMPL: &str = env!("CARGO_BIN_EXE_simpl");

#[derive(Debug)]
struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Outcome {
    fn of(command: &mut Command, input: impl AsRef<[u8]>) -> Self {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().expect("a signal ended it"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    fn is(&self, status: i32, out: &str) -> &Self {
        assert_eq!((self.status, &*self.out), (status, out), "{}", self.err);
        self
    }

    #[track_caller]
    fn says(&self, words: &str) -> &Self {
        assert!(self.err.contains(words), "{}", self.err);
        self
    }
}

/// A scratch folder in which to call the binary.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        Self(folder)
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// In the script, `$SIMPL` is the binary.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Outcome {
        let mut shell = Command::new("bash");
        Outcome::of(shell.args(["-c", script]).env("SIMPL", SIMPL).current_dir(self.0.path()), "")
    }

    fn simpl(&self, arguments: &[&str], input: &str) -> Outcome {
        Outcome::of(Command::new(SIMPL).args(arguments).current_dir(self.0.path()), input)
    }
}

/// Calls the binary in the project's root.
fn simpl(arguments: &[&str], input: &str) -> Outcome {
    Outcome::of(Command::new(SIMPL).args(arguments), input)
}
