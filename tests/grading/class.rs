//! `simpl grade --each`. A submission here is a file of switches.

use std::fs;
use std::path::Path;

use libtest_mimic::Trial;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{command, named, run, text};

fn class(submissions: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, switches) in submissions {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, switches).unwrap();
    }
    folder
}

fn grade(folder: &Path, arguments: &[&str], status: i32) -> String {
    let mut command = command(&[&["grade", "--count=0"], arguments].concat(), "@{submission}");
    text(command.current_dir(folder).output().unwrap(), status)
}

fn a_class_gets_rows_shared_faults_and_saved_reports() {
    let folder = class(&[
        ("in/a/x", "shown-addresses monomorphic-let"),
        ("in/b/x", "shown-addresses"),
        ("in/{}", ""),
    ]);
    let each = ["--save=out", "--each", "in/a/x", "in/missing", "in/b/x", "in/{}"];
    let report = grade(folder.path(), &each, 1);
    let lines: Vec<_> = report.lines().collect();
    assert!(lines[1].ends_with("2  `let` is not polymorphic"), "{report}");
    assert!(lines[2].contains("0%") && lines[2].contains("not graded"), "{report}");
    assert!(lines[4].starts_with("in/{}") && lines[4].contains("100%"), "{report}");
    assert_eq!(
        lines[7..],
        ["  2 of 3  a reference prints its address (`--allow ref-address` waives it)"]
    );
    let saved = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert!(
        saved("a_x.txt").contains("monomorphic-let")
            && !saved("b_x.txt").contains("monomorphic-let")
    );
    assert!(saved("missing.txt").contains("no such submission"));
}

fn a_gradebook_keeps_names_as_text() {
    let folder = class(&[("=1+1, \"x\"", "tail-of-nil")]);
    let report = grade(folder.path(), &["--format=csv", "--each", "=1+1, \"x\"", "@gone"], 1);
    let lines: Vec<_> = report.lines().collect();
    assert_eq!(
        (lines.len(), lines[0]),
        (3, "submission,score,passed,total,skipped,faults,main_fault")
    );
    assert!(
        lines[1].starts_with(r#""'=1+1, ""x""",99,"#) && lines[2].starts_with("'@gone,0,0,"),
        "{report}"
    );
}

fn a_class_has_a_json_report() {
    let folder = class(&[("a", "old-edition")]);
    let report = grade(folder.path(), &["--json", "--each", "a", "gone"], 1);
    let report: Value = serde_json::from_str(&report).unwrap();
    let [first, second] = [0, 1].map(|at| &report["submissions"][at]);
    assert_eq!((&first["submission"], &second["score"]), (&json!("a"), &json!(0)));
    assert_eq!(report["shared"][0]["variation"], "other-edition");
}

fn a_wrong_call_grades_nobody() {
    assert!(run(&["grade"], "@{submission}", 2).contains("only with `--each`"));
    assert!(run(&["grade", "--each", "a"], "", 2).contains("put `{submission}` in the command"));
    assert!(run(&["grade", "--format=junit", "--each", "a"], "{submission}", 2).contains("csv"));
}

pub fn trials() -> Vec<Trial> {
    Vec::from(named![
        a_class_gets_rows_shared_faults_and_saved_reports,
        a_gradebook_keeps_names_as_text,
        a_class_has_a_json_report,
        a_wrong_call_grades_nobody
    ])
}
