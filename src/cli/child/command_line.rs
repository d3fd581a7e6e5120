//! The command that runs an interpreter, with the places for a program and for a submission.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::cli::files::shown;
use crate::cli::shell;

const PROGRAM: &str = "{}";
pub const SUBMISSION: &str = "{submission}";

/// Each word is cut where the program's path goes, so that a path is never searched for a place.
pub struct CommandLine(Vec<Vec<OsString>>);

fn cut(word: &OsStr, place: &str) -> Vec<OsString> {
    word.to_str().map_or(vec![word.into()], |text| text.split(place).map(OsString::from).collect())
}

impl CommandLine {
    pub fn new(words: &[OsString]) -> Self {
        Self(words.iter().map(|word| cut(word, PROGRAM)).collect())
    }

    pub fn for_submission(&self, path: &Path) -> Self {
        let filled = |part: &OsString| cut(part, SUBMISSION).join(path.as_os_str());
        let mut words: Vec<Vec<_>> =
            self.0.iter().map(|it| it.iter().map(filled).collect()).collect();
        // A bare name would be looked for on the `PATH`.
        if self.0[0] == [SUBMISSION] && path.components().count() == 1 {
            words[0] = vec![Path::new(".").join(path).into()];
        }
        Self(words)
    }

    pub fn executable(&self) -> PathBuf {
        self.0[0].join(OsStr::new(PROGRAM)).into()
    }

    pub fn words(&self, program: &Path) -> Vec<OsString> {
        let has_place = self.0.iter().any(|word| word.len() > 1);
        let filled = self.0.iter().map(|word| word.join(program.as_os_str()));
        filled.chain((!has_place).then(|| program.into())).collect()
    }

    /// The words before the first that depends on the program.
    pub fn fixed_words(&self) -> impl Iterator<Item = &OsStr> {
        self.0.iter().map_while(|word| if let [whole] = &word[..] { Some(&**whole) } else { None })
    }

    pub fn command(&self, program: &Path) -> Command {
        let words = self.words(program);
        let mut command = shell::command(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null());
        command
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let words = self.0.iter().map(|word| shown(Path::new(&word.join(OsStr::new(PROGRAM)))));
        f.write_str(&words.collect::<Vec<_>>().join(" "))
    }
}
