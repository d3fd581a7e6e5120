//! An interpreter in Java gets the same report from a shared process as from fresh ones.

use std::fs;
use std::process::Command;

use libtest_mimic::Trial;
use serde_json::Value;
use tempfile::TempDir;

use crate::{named, required_failures, text};

const JAR: &str = "java -jar student.jar";

struct Built(TempDir);

/// A report in JSON, and how many programs ran in each kind of process.
struct Graded {
    report: String,
    shared: usize,
    fresh: usize,
}

impl Built {
    fn new() -> Self {
        let built = Self(tempfile::tempdir().unwrap());
        let sources = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/grading/java/student");
        let sources = fs::read_dir(sources).unwrap().map(|file| file.unwrap().path());
        text(built.command("javac -d classes").args(sources).output().unwrap(), 0);
        text(built.command("jar cfe student.jar student.Main -C classes .").output().unwrap(), 0);
        built
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line
            .split_whitespace()
            .map(|it| if it == "simpl" { env!("CARGO_BIN_EXE_simpl") } else { it });
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.0);
        command
    }

    fn grade(&self, arguments: &str, status: i32) -> Graded {
        let (log, temporary) = (self.0.path().join("runs"), tempfile::tempdir().unwrap());
        fs::write(&log, "").unwrap();
        let mut grade = self.command(&format!("simpl grade --json --count=10 {arguments}"));
        let report = text(grade.env("TMPDIR", temporary.path()).output().unwrap(), status);
        assert_eq!(temporary.path().read_dir().unwrap().count(), 0);
        let runs = fs::read_to_string(log).unwrap();
        Graded { report, shared: runs.matches('s').count(), fresh: runs.matches('f').count() }
    }
}

impl Graded {
    #[track_caller]
    fn assert_was_shared(&self) {
        assert!(self.shared > 500 && self.fresh < 40, "{} and {}", self.shared, self.fresh);
    }
}

fn java_gets_the_same_report_either_way() {
    let (built, call) = (Built::new(), format!("-- {JAR} parser-throws overflows halts exits"));
    let [shared, fresh] = ["", "--fresh"].map(|flag| built.grade(&format!("{flag} {call}"), 1));
    shared.assert_was_shared();
    assert_eq!(fresh.shared, 0);
    let failures = required_failures(&shared.report);
    assert!(failures.len() == 3 && shared.report.contains("StackOverflowError"), "{failures:#?}");
    // A trace of a stack that has overflowed starts wherever that happened.
    let [shared, fresh] = [shared, fresh].map(|graded| {
        let mut report: Value = serde_json::from_str(&graded.report).unwrap();
        for failure in report["failures"].as_array_mut().unwrap() {
            assert!(!failure["stderr_text"].take().to_string().contains("simplrunner"));
        }
        report
    });
    assert_eq!(shared, fresh);
}

fn java_may_exit_close_its_output_and_leave_threads() {
    let built = Built::new();
    built.grade(&format!("-- {JAR} strays closes exits"), 0).assert_was_shared();
    built.grade("-- java -Xss2m -cp classes student.Main answers-late {}", 0).assert_was_shared();
}

fn java_may_hang() {
    let graded = Built::new().grade(&format!("--timeout=3 -- {JAR} hangs"), 1);
    graded.assert_was_shared();
    let failures = required_failures(&graded.report);
    assert!(failures.len() == 1 && failures[0]["actual"] == "(timed out)", "{failures:#?}");
}

fn java_loses_no_mark_for_what_only_the_runner_sees() {
    let graded = Built::new().grade(&format!("-- {JAR} minds-sharing"), 0);
    assert!(graded.shared > 500 && graded.fresh > 500);
    assert!(graded.report.contains("each program gets a fresh one"));
}

/// This Java has no compiler, and simpl stands in for its jar.
#[cfg(unix)]
fn java_needs_no_compiler() {
    use std::os::unix::fs::PermissionsExt;
    let built = Built::new();
    let java = built.0.path().join("java");
    fs::write(&java, "#!/bin/sh\necho \"$*\" >> calls\n[ \"$1\" = -jar ] && exec $SIMPL \"$3\"\n")
        .unwrap();
    fs::set_permissions(&java, fs::Permissions::from_mode(0o755)).unwrap();
    let mut grade = built.command("simpl grade --count=0 -- ./java -jar student.jar");
    text(grade.env("SIMPL", env!("CARGO_BIN_EXE_simpl")).output().unwrap(), 0);
    let calls = fs::read_to_string(built.0.path().join("calls")).unwrap();
    assert!(calls.contains("jdk.compiler") && !calls.contains("simplrunner.Runner"));
}

/// They are ignored where there is no Java, which `.ci/run` installs.
pub fn trials() -> Vec<Trial> {
    let has_java =
        Command::new("javac").arg("-version").output().is_ok_and(|it| it.status.success());
    let mut trials = Vec::from(named![
        java_gets_the_same_report_either_way,
        java_may_exit_close_its_output_and_leave_threads,
        java_may_hang,
        java_loses_no_mark_for_what_only_the_runner_sees
    ]);
    #[cfg(unix)]
    trials.extend(named![java_needs_no_compiler]);
    trials.into_iter().map(|trial| trial.with_ignored_flag(!has_java)).collect()
}
