//! `simpl test` itself.

use super::Folder;

fn submissions() -> Folder {
    Folder::with(&[
        ("a/right.spl", "(1, 2) (* ==> pair@ 1 @ 2 *)"),
        ("a/beside.scm", "(+ 1 2)"),
        ("a/beside.out", "3\r\n"),
        ("b/runaway.spl", "while true do () (* ==> unit *)"),
        ("b/silent.spl", "1"),
        ("b/wrong.spl", "1 + 1 (* ==> 3 *)"),
        ("notes/readme.txt", ""),
    ])
}

#[test]
fn the_report_is_in_the_order_of_the_paths() {
    let outcome = submissions().simpl(&["test", "--max-steps", "1000", "."], "");
    assert_eq!(outcome.status, 1);
    insta::assert_snapshot!(outcome.out.replace('\\', "/"));
}

#[test]
fn only_a_run_in_which_all_pass_succeeds() {
    let folder = submissions();
    folder.simpl(&["test", "a"], "").is(0, "2 passed, 0 failed\n");
    assert_eq!(folder.simpl(&["test", "a", "b/silent.spl"], "").status, 1);
    folder.simpl(&["test", "notes"], "").is(2, "").says("no programs");
}

#[test]
fn a_runaway_is_stopped_without_being_asked() {
    let outcome = submissions().simpl(&["test", "--json", "b/runaway.spl", "a"], "");
    let report: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!([&report["passed"], &report["failed"]], [2, 1]);
    assert_eq!(report["tests"][2]["error"]["limit"], "time");
}
