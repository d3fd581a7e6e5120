//! A plain call of `java`, and the calls that build and start the runner in its place.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::cli::child::command_line::CommandLine;
use crate::cli::shell;

/// These mean the same to the runner as to the student's own process.
const HARMLESS_OPTIONS: [&str; 9] = [
    "-D",
    "-Xss",
    "-Xms",
    "-Xmx",
    "-XX:",
    "-ea",
    "-enableassertions",
    "-server",
    "--enable-preview",
];

/// Most of the runner's time goes in loading classes that run for a moment. A fresh process
/// verifies them, and they would never repay the optimising compiler.
const TUNING: [&str; 6] = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-XX:TieredStopAtLevel=1",
    "-XX:MetaspaceSize=128m",
    // Java leaves this file behind when it is killed.
    "-XX:-UsePerfData",
];

pub struct JavaCall {
    java: OsString,
    options: Vec<OsString>,
    class_path: OsString,
    /// `-jar FILE`, or a main class.
    entry: Vec<OsString>,
    /// How many words come before the arguments of `main`.
    pub length: usize,
}

impl JavaCall {
    pub fn of(command_line: &CommandLine) -> Option<Self> {
        let is_java = |word: &&OsStr| Path::new(word).file_stem().is_some_and(|it| it == "java");
        let mut words = command_line.fixed_words();
        let java = words.next().filter(is_java)?.into();
        let (mut options, mut class_path) = (Vec::new(), None);
        let entry: Vec<OsString> = loop {
            match words.next()?.to_str()? {
                "-jar" => break vec!["-jar".into(), (*class_path.insert(words.next()?)).into()],
                "-cp" | "-classpath" | "--class-path" => class_path = words.next(),
                option if HARMLESS_OPTIONS.iter().any(|start| option.starts_with(start)) => {
                    options.push(option.into());
                }
                other if other.starts_with(['-', '@']) || other.ends_with(".java") => return None,
                class => break vec![class.into()],
            }
        };
        let length = command_line.fixed_words().count() - words.count();
        Some(Self { java, options, class_path: class_path?.into(), entry, length })
    }

    /// The first is the compiler inside this very Java. Java 8 has only the one beside it.
    pub fn compilers(&self) -> [Command; 2] {
        let mut own = shell::command(&self.java);
        own.args(TUNING).args(["-m", "jdk.compiler/com.sun.tools.javac.Main"]);
        [own, shell::command(Path::new(&self.java).with_file_name("javac").as_os_str())]
    }

    pub fn runner(&self, classes: &Path, marker: &str) -> Command {
        let separator = OsStr::new(if cfg!(windows) { ";" } else { ":" });
        let class_path = [classes.as_os_str(), &self.class_path].join(separator);
        let mut command = shell::command(&self.java);
        command.args(TUNING).args(&self.options).arg("-cp").arg(class_path);
        command.args(["simplrunner.Runner", marker]).args(&self.entry).stdin(Stdio::piped());
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_call_is_taken_over() {
        let length = |line: &str| {
            let words: Vec<_> = line.split(' ').map(OsString::from).collect();
            JavaCall::of(&CommandLine::new(&words)).map(|call| call.length)
        };
        assert_eq!(length("java -jar a.jar"), Some(3));
        assert_eq!(length("jdk/bin/java.exe -Xss8m -cp a:b Main --quiet {}"), Some(5));
        for line in [
            "sh java -jar a.jar",
            "java Main",
            "java -jar {}",
            "java -javaagent:x.jar -jar a.jar",
            "java @options -jar a.jar",
            "java -cp lib Main.java",
        ] {
            assert_eq!(length(line), None, "{line}");
        }
    }
}
