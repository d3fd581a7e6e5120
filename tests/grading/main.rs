//! `simpl grade` on real child processes. Called with `student` first, this binary is that child.

mod student;

use std::path::Path;
use std::process::{Command, Output};

use libtest_mimic::{Arguments, Trial};
use serde_json::Value;

/// Each fault, and a rule that its report must name.
const FAULTS: &str = "
    flat-comments L-COMMENT       one-line-comments L-COMMENT    open-comments L-COMMENT
    no-primes L-                  large-literals L-INT           octal L-INT
    left-cons S-ASSOCIATIVITY     right-minus S-ASSOCIATIVITY    chained-comparisons S-ASSOCIATIVITY
    loose-remainder S-PRECEDENCE  one-logical-level S-PRECEDENCE short-else S-REACH
    ignored-rest S-FORM           no-types T-                    monomorphic-library T-NAME
    no-equality-variables T-EQ    equal-functions T-EQ           equal-units T-EQ
    no-occurs-check T-            variable-occurs-in-itself T-   all-references-unify T-REF
    half-of-a-pair-unifies T-PAIR generalised-parameters T-LET   value-restriction T-LET
    monomorphic-let T-LET         unchecked-recursion T-REC      unchecked-else T-COND
    old-edition T-SEQ             outermost-name E-              dynamic-scope E-FN
    dynamic-recursion E-NAME1     let-by-name E-LET              tilde E-NEG
    shown-addresses E-REF         boxed-integers E-EQ            equal-contents E-
    equal-heads E-                identical-pairs E-             one-turn E-LOOP1
    eager-andalso E-ANDALSO2      eager-orelse E-ORELSE1         stale-address E-REF
    backwards E-                  backwards-apply E-APP          backwards-:: E-CONS
    backwards-:= E-ASSIGN         backwards-% E-MOD              assignment-has-a-value E-ASSIGN
    calls-copy-the-store E-ASSIGN tail-of-nil P-TL               strict-at-least E-GREATEREQ1
    remainder-by-zero E-MOD       floor-division E-DIV           positive-remainder E-MOD
    rare-product E-MUL            crash E-LOOP                   flood E-LOOP";

const FAIR: [&str; 6] = [
    "",
    "int32",
    "every-let",
    "shallow",
    "course-parser",
    "chatty int32 every-let shallow course-parser",
];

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

fn is_caught(fault: &str, rule: &str) {
    // Nothing in the many symptoms of these two shows that they have one cause.
    let most = match fault {
        "let-by-name" => 5,
        "variable-occurs-in-itself" => 3,
        _ => 2,
    };
    let count = if fault == "rare-product" { "400" } else { "20" };
    let failures = required_failures(&run(&["grade", "--json", "--count", count], fault, 1));
    let names_rule = |failure: &Value| failure["rules"].to_string().contains(&format!("\"{rule}"));
    assert!(failures.iter().any(names_rule) && failures.len() <= most, "{failures:#?}");
    for failure in failures {
        let program = failure["program"].as_str().unwrap();
        assert!(program.split_whitespace().count() < 30, "{program}");
        assert_ne!(failure["expected"], failure["actual"]);
    }
}

fn is_fair(switches: &str) {
    let report = run(&["grade", "--json", "--seed", &switches.len().to_string()], switches, 0);
    assert!(required_failures(&report).is_empty() && report.contains("O-STREAMS"), "{report}");
}

fn several_faults_are_each_shown_and_the_same_every_time() {
    let faults = "flat-comments floor-division monomorphic-let dynamic-recursion equal-contents backwards-pair";
    let report = run(&["grade", "--jobs", "1", "--count", "40"], faults, 1);
    assert_eq!(report, run(&["grade", "--jobs", "5", "--count", "40"], faults, 1));
    insta::assert_snapshot!("report", report);
}

fn the_edition_holds() {
    run(&["grade", "--edition", "4.2"], "old-edition", 0);
    assert!(
        run(&["grade", "--edition", "4.2", "--count", "0"], "", 1).contains("--edition 4.2 -e")
    );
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
    assert_eq!(
        results["score"],
        tests.iter().map(|test| test["max_score"].as_u64().unwrap()).sum::<u64>()
    );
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
    assert_nothing_is_left(pids.path(), temporary.path());
}

#[cfg(target_os = "linux")]
fn ctrl_c_leaves_nothing_behind() {
    let [pids, temporary] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let mut grade = command(&["grade", "--timeout", "600"], "hang fork");
    let mut grade = grade.env("PIDS", pids.path()).env("TMPDIR", temporary.path()).spawn().unwrap();
    assert!(eventually(|| pids.path().read_dir().unwrap().count() > 40));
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

fn main() {
    let words: Vec<_> = std::env::args().skip(1).collect();
    if words.first().is_some_and(|word| word == "student") {
        return student::main(words);
    }
    macro_rules! named {
        ($($test:ident),*) => { [$(trial(stringify!($test).into(), $test)),*] };
    }
    let mut trials = Vec::from(named![
        several_faults_are_each_shown_and_the_same_every_time,
        the_edition_holds,
        saved_failures_are_tests_for_any_interpreter,
        reports_for_autograders_keep_text_as_text,
        a_command_that_cannot_answer_gets_one_message
    ]);
    #[cfg(target_os = "linux")]
    trials.extend(named![
        a_hang_is_shown_once_and_leaves_nothing_behind,
        ctrl_c_leaves_nothing_behind
    ]);
    let faults: Vec<_> = FAULTS.split_whitespace().collect();
    trials.extend(
        faults.as_chunks().0.iter().map(|&[fault, rule]| {
            trial(format!("caught: {fault}"), move || is_caught(fault, rule))
        }),
    );
    trials
        .extend(FAIR.map(|switches| trial(format!("fair: {switches}"), move || is_fair(switches))));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
