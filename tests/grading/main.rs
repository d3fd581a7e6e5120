//! `simpl grade` on real child processes. Called with `student` first, this binary is that child.

mod class;
mod faults;
mod java;
mod student;
mod variations;

use std::path::Path;
use std::process::{Command, Output};

use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

fn command(before: &[&str], switches: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_simpl"));
    command.args(before).arg("--").arg(std::env::current_exe().unwrap()).arg("student");
    command.args(switches.split_whitespace()).env("RUST_BACKTRACE", "0");
    command
}

fn text(output: Output, status: i32) -> String {
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text
}

fn run(before: &[&str], switches: &str, status: i32) -> String {
    text(command(before, switches).output().unwrap(), status)
}

fn required_failures(report: &str) -> Vec<Value> {
    let report: Value = serde_json::from_str(report).unwrap();
    report["failures"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["required"] == true)
        .cloned()
        .collect()
}

fn several_faults_are_each_shown_and_the_same_every_time() {
    let faults = "flat-comments floor-division monomorphic-let dynamic-recursion equal-contents pair-goes-backwards";
    let report = run(&["grade", "--jobs", "1", "--count", "40"], faults, 1);
    assert_eq!(report, run(&["grade", "--jobs", "5", "--count", "40"], faults, 1));
    insta::assert_snapshot!("report", report);
}

fn saved_failures_are_tests_for_any_interpreter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    for _ in 0..2 {
        run(&["grade", "--count", "0", "--save", path], "open-comments tail-of-nil", 1);
    }
    let own =
        Command::new(env!("CARGO_BIN_EXE_simpl")).args(["test", "--", path]).output().unwrap();
    assert_eq!(text(own, 0), "2 passed, 0 failed\n");
    assert_eq!(run(&["test", path], "chatty", 0), "2 passed, 0 failed\n");
    assert!(run(&["test", path], "tail-of-nil", 1).contains("actual:   nil\n1 passed, 1 failed"));
    let results: Value =
        serde_json::from_str(&run(&["test", path, "--format", "gradescope"], "tail-of-nil", 1))
            .unwrap();
    assert_eq!((&results["score"], &results["tests"][1]["status"]), (&1.into(), &"failed".into()));
}

fn reports_for_autograders_keep_text_as_text() {
    let xml = run(
        &["grade", "--count", "0", "--format", "junit"],
        "chained-comparisons no-occurs-check",
        1,
    );
    assert!(
        xml.contains("<failure") && xml.contains("<skipped") && xml.contains("fn x =&gt; x x"),
        "{xml}"
    );
    let results: Value =
        serde_json::from_str(&run(&["grade", "--count", "0", "--format", "gradescope"], "", 0))
            .unwrap();
    let tests = results["tests"].as_array().unwrap();
    let streams = tests.iter().find(|test| test["name"] == "O-STREAMS (optional)").unwrap();
    assert_eq!((&streams["status"], &streams["max_score"]), (&"failed".into(), &0.into()));
    assert_eq!(
        results["score"],
        tests.iter().map(|test| test["max_score"].as_u64().unwrap()).sum::<u64>()
    );
}

fn a_flood_is_shown_once() {
    let failures = required_failures(&run(&["grade", "--json", "--count", "0"], "flood", 1));
    assert!(failures.len() == 1 && failures[0]["actual"] == "(too much output)", "{failures:?}");
}

fn the_json_has_all_of_standard_error() {
    let failures = required_failures(&run(&["grade", "--json", "--count", "0"], "crash", 1));
    let text = failures[0]["stderr_text"].as_str().unwrap();
    assert!(failures.len() == 1 && text.contains("panicked") && text.contains("not implemented"));
}

#[cfg(target_os = "linux")]
fn a_main_that_ignores_its_argument_is_named() {
    for (program, status) in [("1", 1), ("6 * 7", 2)] {
        let simpl = env!("CARGO_BIN_EXE_simpl");
        let mut grade = Command::new(simpl);
        grade.args(["grade", "--count=0", "--", "sh", "-c", r#""$0" -e "$1""#, simpl, program]);
        assert!(
            text(grade.output().unwrap(), status).contains("`main` may be ignoring its argument")
        );
    }
}

fn a_command_that_cannot_answer_gets_one_message() {
    let grade = |words: &[&str]| {
        text(
            Command::new(env!("CARGO_BIN_EXE_simpl"))
                .args(["grade", "--"])
                .args(words)
                .output()
                .unwrap(),
            2,
        )
    };
    assert!(grade(&["no-such-interpreter"]).starts_with("simpl: cannot run `no-such-interpreter`"));
    let message = grade(&[env!("CARGO_BIN_EXE_simpl"), "--no-such-flag", "{}"]);
    assert!(
        message.contains("should print 1") && message.contains("| error: unexpected argument"),
        "{message}"
    );
}

/// Waits, as a process that has been killed takes a moment to go.
#[cfg(target_os = "linux")]
fn assert_nothing_is_left(pids: &Path, temporary: &Path) {
    let is_alive = |pid: &Path| {
        std::fs::read_to_string(pid.join("stat")).is_ok_and(|it| it.contains("(sleep) S"))
    };
    let pids: Vec<_> = pids
        .read_dir()
        .unwrap()
        .map(|it| Path::new("/proc").join(it.unwrap().file_name()))
        .collect();
    assert!(!pids.is_empty() && eventually(|| !pids.iter().any(|pid| is_alive(pid))));
    assert_eq!(temporary.read_dir().unwrap().count(), 0);
}

#[cfg(target_os = "linux")]
fn eventually(holds: impl Fn() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        holds()
    })
}

#[cfg(target_os = "linux")]
fn a_hang_is_shown_once_and_leaves_nothing_behind() {
    let [pids, temporary] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let mut grade = command(&["grade", "--json", "--timeout", "2"], "hang fork");
    let report =
        text(grade.env("PIDS", pids.path()).env("TMPDIR", temporary.path()).output().unwrap(), 1);
    let failures = required_failures(&report);
    assert!(failures.len() == 1 && failures[0]["actual"] == "(timed out)", "{report}");
    assert_eq!(failures[0]["topic"], "a run that does not end");
    let report: Value = serde_json::from_str(&report).unwrap();
    let count = |name: &str| report[name].as_u64().unwrap();
    assert!(count("skipped") > 0 && count("total") == count("passed") + count("failed"));
    assert!(report["notes"][0].as_str().unwrap().starts_with("Left out of the total"));
    assert_nothing_is_left(pids.path(), temporary.path());
}

#[cfg(target_os = "linux")]
fn ctrl_c_leaves_nothing_behind() {
    let [pids, temporary] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let mut grade = command(&["grade", "--timeout", "600"], "hang fork");
    let mut grade = grade.env("PIDS", pids.path()).env("TMPDIR", temporary.path()).spawn().unwrap();
    assert!(eventually(|| pids.path().read_dir().unwrap().count() > 10));
    rustix::process::kill_process(
        rustix::process::Pid::from_child(&grade),
        rustix::process::Signal::INT,
    )
    .unwrap();
    assert_eq!(grade.wait().unwrap().code(), Some(130));
    assert_nothing_is_left(pids.path(), temporary.path());
}

/// Each takes seconds and there are dozens, so all are named for `.ci/run quick` to skip.
fn trial(name: String, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(format!("slow_{name}"), || {
        test();
        Ok(())
    })
}

macro_rules! named {
    ($($test:ident),*) => { [$($crate::trial(stringify!($test).into(), $test)),*] };
}
use named;

fn main() {
    let words: Vec<_> = std::env::args().skip(1).collect();
    if words.first().is_some_and(|word| word == "student") {
        return student::main(words);
    }
    let mut trials = Vec::from(named![
        several_faults_are_each_shown_and_the_same_every_time,
        saved_failures_are_tests_for_any_interpreter,
        reports_for_autograders_keep_text_as_text,
        a_flood_is_shown_once,
        the_json_has_all_of_standard_error,
        a_command_that_cannot_answer_gets_one_message
    ]);
    #[cfg(target_os = "linux")]
    trials.extend(named![
        a_main_that_ignores_its_argument_is_named,
        a_hang_is_shown_once_and_leaves_nothing_behind,
        ctrl_c_leaves_nothing_behind
    ]);
    trials.extend(
        [class::trials(), faults::trials(), java::trials(), variations::trials()]
            .into_iter()
            .flatten(),
    );
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
