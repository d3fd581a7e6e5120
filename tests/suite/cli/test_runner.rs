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

/// Tests one file, and gives the report.
#[track_caller]
fn marks(name: &str, text: &str, flags: &[&str], status: i32) -> String {
    let outcome = Folder::with(&[(name, text)]).simpl(&[&["test", name], flags].concat(), "");
    assert_eq!(outcome.status, status, "{text}\n{outcome:?}");
    outcome.out
}

#[test]
fn tokens_are_compared() {
    for (name, program, wrong, right) in [
        ("a.scm", "'(4 5) ; ==> #", "(45)", "( 4  5 )"),
        ("a.scm", "'(- 5) ; ==> #", "(-5)", "(- 5 )"),
        ("a.mp5", "'(a b) ; ==> #", "(ab )", "(a b)"),
        ("a.lam", "lam x y; (* ==> val it = lam # *)", "(xy)", "( x y )"),
        ("a.spl", "print (inl 1); 12 (* ==> # *) (* ==> 1 2 *)", "inl1", "inl  1"),
    ] {
        marks(name, &program.replace('#', wrong), &[], 1);
        marks(name, &program.replace('#', right), &[], 0);
    }
}

#[test]
fn a_limit_is_never_the_expected_error() {
    for (name, text, limit) in [
        ("a.spl", "while true do () (* ==> runtime error *)", "--timeout=0.05"),
        ("a.spl", "(rec f => fn x => 1 + f x) 0 (* ==> runtime error *)", "--max-memory=4M"),
        ("a.spl", "while true do print 1 (* ==> runtime error *)", "--max-memory=1M"),
        ("a.mp5", "(define f (x) (f x))\n(f 1) ; ==> runtime error\n1 ; ==> 1", "--max-steps=99"),
        ("a.lam", "normalize ski S I I (S I I); (* ==> runtime error *)", "--max-steps=99"),
    ] {
        assert!(marks(name, text, &[limit], 1).contains("because:"));
    }
}

#[test]
fn pretty_fails_no_good_test() {
    marks("a.spl", "1 :: nil (* ==> list@1 *)", &["--pretty"], 0);
    marks("a.spl", "1 :: nil (* ==> [1] : int list *)", &["--pretty"], 0);
    marks("a.spl", "1 :: nil (* ==> list@2 *)", &["--pretty"], 1);
}

#[test]
fn each_comment_checks_its_own_form() {
    let scheme = "(define x 1)\n(+ x 1) ; ==> 2\n(car x) ; ==> runtime error\n(+ x\n 2)\n; ==> 3\n";
    marks("a.scm", scheme, &[], 0);
    let report = marks("a.scm", &scheme.replace("==> 2", "==> 7"), &[], 1);
    assert!(report.contains("line 2 (- expected, + actual):\n  - 7\n  + 2\n0 passed"), "{report}");
    let report = marks("a.mp5", "(def x 1)\nx ; ==> 1\n(car x)\nx ; ==> 1", &[], 1);
    assert!(report.contains("Not a cons cell"), "{report}");
    marks("a.mp5", "(def x 1)\nx ; ==> 1\n2 ; ==> 2", &[], 0);
    marks("a.mp5", "(def x 1)\nx\n; ==> x\n; ==> 1", &[], 0);
    marks(
        "a.lam",
        "val a = lam x;\nlam a; (* ==> val it = lam x *)\nski K (* ==> val it = ski K *)",
        &[],
        0,
    );
}

#[test]
fn several_lines_show_a_difference() {
    let folder = Folder::with(&[("p.spl", "print 1; print 5; 3"), ("p.out", "1\n2\n3\n")]);
    let report = folder.simpl(&["test", "."], "").out;
    assert!(report.contains("    1\n  - 2\n  + 5\n    3\n"), "{report}");
}

#[test]
fn a_missing_submission_fails() {
    let folder = Folder::with(&[("a/p.out", "1"), ("b/p.out", "1"), ("b/p.spl", "1")]);
    for paths in [&["a", "b"][..], &["a/p.out", "b/p.out", "b/p.spl"]] {
        let report =
            "FAIL a/p.out\n  there is no program beside this expectation\n1 passed, 1 failed\n";
        folder
            .simpl(&[&["test"], paths].concat(), "")
            .is(1, &report.replace('/', std::path::MAIN_SEPARATOR_STR));
    }
}

#[cfg(unix)]
impl Folder {
    fn link(&self, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, self.0.path().join(name)).unwrap();
    }
}

#[test]
#[cfg(unix)]
fn each_file_runs_once_under_its_real_place() {
    let folder = Folder::with(&[("ok.spl", "1 (* ==> 1 *)"), ("mia/p.spl", "1 (* ==> 2 *)")]);
    for (name, target) in [("al", "mia"), ("zed", "mia"), ("a.spl", "mia/p.spl"), ("mia/up", "..")]
    {
        folder.link(name, target);
    }
    let failure = "mia/p.spl\n  expected: 2\n  actual:   1\n1 passed, 1 failed\n";
    folder.simpl(&["test", ".", "ok.spl", "zed"], "").is(1, &format!("FAIL ./{failure}"));
    folder.simpl(&["test", "al", "mia/p.spl", "mia", "ok.spl", "./ok.spl"], "").is(1, "FAIL mia/p.spl\n  expected: 2\n  actual:   1\nFAIL mia/up\n  cannot read mia/up: it leads outside the tested folder\n1 passed, 2 failed\n");
}

#[test]
#[cfg(unix)]
fn nothing_outside_is_read_and_only_regular_files_are() {
    let folder = Folder::with(&[
        ("key/key.spl", "SECRET"),
        ("in/up.lam", "load \"../key/key.spl\"; (* ==> Ok *)"),
        ("in/through.lam", "load \"door/key.spl\"; (* ==> Ok *)"),
        ("in/waits.lam", "load \"pipe.spl\"; (* ==> Ok *)"),
        ("in/peek.spl", "1"),
        ("in/good/a.lam", "load \"../lib.txt\"; (* ==> Ok *)"),
        ("in/lib.txt", "lam x;"),
    ]);
    for name in ["in/linked.spl", "in/peek.out"] {
        folder.link(name, "../key/key.spl");
    }
    folder.link("in/door", "../key");
    let pipe = folder.0.path().join("in/pipe.spl");
    assert!(std::process::Command::new("mkfifo").arg(pipe).status().unwrap().success());
    let report = folder.simpl(&["test", "in"], "").out;
    assert!(report.ends_with("1 passed, 7 failed\n") && !report.contains("SECRET"), "{report}");
    assert_eq!(report.matches("outside the tested folder").count(), 5, "{report}");
    let report = folder.simpl(&["test", "in/pipe.spl", "in/linked.spl", "in/up.lam"], "").out;
    assert!(report.ends_with("0 passed, 3 failed\n") && !report.contains("SECRET"), "{report}");
}
