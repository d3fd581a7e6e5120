//! `test` and `grade` on other people's interpreters, which are shell scripts here.

use serde_json::{Value, json};

use super::{Folder, Outcome, SIMPL};

const SUM: (&str, &str) = ("a.spl", "1 + 1 (* ==> 2 *)");

impl Folder {
    /// In the script, `$0` is the binary and `$1` the program.
    fn with_script(&self, arguments: &[&str], script: &str) -> Outcome {
        self.simpl(&[arguments, &["--", "bash", "-c", script, SIMPL]].concat(), "")
    }
}

impl Outcome {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[test]
fn slow_an_interpreter_that_cannot_start_gets_a_report_with_no_marks() {
    let folder = Folder::with(&[SUM]);
    for command in [&["grade", "--timeout=1"][..], &["test", "a.spl", "--timeout=1"]] {
        for script in ["seq 99 >&2; echo 'no <Main>' >&2", "echo 'no <Main>' >&2; sleep 60"] {
            let run = |flag| folder.with_script(&[command, &[flag]].concat(), script);
            let outcome = run("--format=gradescope");
            let results = outcome.is(2, &outcome.out).says("| no <Main>").json();
            assert_eq!(
                (&results["score"], &results["tests"][0]["status"]),
                (&json!(0), &json!("failed"))
            );
            assert!(results["output"].as_str().unwrap().contains("| no <Main>"), "{results}");
            if !script.contains("sleep") {
                let xml = run("--format=junit").out;
                assert!(
                    xml.contains(r#"failures="1""#) && xml.contains("| no &lt;Main&gt;"),
                    "{xml}"
                );
                let report = run("--json").json();
                assert!(report["failed"] == 1 && report.to_string().contains("| no <Main>"));
            }
        }
        let missing = [command, &["--format=gradescope", "--", "no-such-interpreter"]].concat();
        assert_eq!(folder.simpl(&missing, "").json()["score"], 0);
    }
    assert_eq!(
        folder.with_script(&["test", "nowhere", "--format=gradescope"], "").json()["score"],
        0
    );
}

#[test]
fn the_interpreter_gets_the_program_without_its_expectation() {
    let folder = Folder::with(&[
        ("t/a.spl", "(* note *) 1 +\r\n(* ==>\r\n 2 *)1\r\n"),
        ("t/b.mp5", "(+ 1 1) ;; ==> 2\n; note\n"),
        ("t/c.spl", "3 (* ==> 3 *)"),
        ("t/c.out", "3"),
    ]);
    let script = r#"mkdir -p seen; cp "${1%/*}"/* seen; "$0" "$1""#;
    folder.with_script(&["test", "t"], script).is(0, "3 passed, 0 failed\n");
    let seen = ["a.spl", "b.mp5", "c.spl"].map(|name| folder.read(&format!("seen/{name}")));
    assert_eq!(seen, ["(* note *) 1 +\r\n \r\n1\r\n", "(+ 1 1)  \n; note\n", "3  "]);
    assert!(!folder.path("seen/c.out").exists());
}

#[test]
fn what_a_script_loads_goes_with_it() {
    let folder = Folder::with(&[
        ("t/deep/a.lam", "load \"../lib/one.lam\"; lam i; (* ==> val it = lam \\x.x *)"),
        ("t/lib/one.lam", "load \"two.txt\"; lam i; (* ==> val it = lam \\x.x *)"),
        ("t/lib/two.txt", "val i = lam \\x.x;"),
    ]);
    let script = r#"! grep -qs '==>' "${1%/*}"/../lib/one.lam && "$0" "$1""#;
    folder.with_script(&["test", "t"], script).is(0, "2 passed, 0 failed\n");
}

#[test]
fn simpl_as_the_interpreter_agrees_with_simpl_itself() {
    let scheme =
        "(define x 1)\n(+ x 1) ; ==> 2\n(car x) ; ==> runtime error\n(+ x\n 2)\n; ==> 3\n4";
    let long = format!("'({0}) ; ==> ({0})", "a ".repeat(20_000));
    for (name, text, output, status) in [
        ("a.mp5", "(+ 1 1) ; ==> 2\n(+ 1 5)", None, 0),
        ("a.mp5", "(+ 1 1) ; ==> 3\n(+ 1 5) ; ==> 6", None, 1),
        ("a.mp5", "(def x 1)\nx\n; ==> x\n; ==> 1", None, 0),
        ("a.mp5", "1 ; ==> 1\n(car 1)\n2 ; ==> 2", None, 1),
        ("a.mp5", "(car 1)\n2 ; ==> 2", None, 1),
        ("a.mp5", "1 ; ==> 1\nquit\n2", None, 0),
        ("a.mp5", "1 2 3", Some("1\n2\n3"), 0),
        ("a.mp5", "1 2 3", Some("1\n7\n3"), 1),
        ("a.mp5", "1 2 3", Some("3"), 1),
        ("a.mp5", &long, None, 0),
        ("a.scm", "(+ 1 1) ; ==> 2\n(+ 1 5)", None, 0),
        ("a.scm", "(+ 1 1) ; ==> 2\n(car 1)", None, 1),
        ("a.scm", "1 ; ==> 1\n(car 1)\n2 ; ==> 2", None, 1),
        ("a.scm", "(if) ; ==> syntax error\n2 ; ==> 2", None, 0),
        ("a.scm", "(define x 1)\n(car (set! x 2)) ; ==> runtime error\nx ; ==> 2", None, 0),
        ("a.scm", scheme, None, 0),
        ("a.scm", &scheme.replace("==> 2", "==> 7"), None, 1),
        ("a.lam", "lam x; (* ==> val it = lam x *)\nski K;", None, 0),
        ("a.spl", "print 1; 2 (* ==> 1 *) (* ==> 2 *)", None, 0),
        ("a.spl", "print 5; 2 (* ==> 1 *) (* ==> 2 *)", None, 1),
        ("a.spl", "print 5; 2 (* ==> 2 *)", None, 0),
        ("a.spl", "1 (* open (* ==> syntax error *)", None, 0),
    ] {
        let folder = Folder::with(&Vec::from_iter(
            [(name, text)].into_iter().chain(output.map(|it| ("a.out", it))),
        ));
        let own = folder.simpl(&["test", name], "");
        let other = folder.with_script(&["test", name], r#"echo Welcome; "$0" "$1""#);
        assert_eq!([own.status, other.status], [status; 2], "{text}\n{own:?}\n{other:?}");
    }
}

#[test]
fn a_right_answer_to_another_form_does_not_pass() {
    let folder = Folder::with(&[("a.mp5", "(+ 1 1) ; ==> 2\n(+ 1 5)")]);
    let report = "FAIL a.mp5\n  line 1 (- expected, + actual):\n  - 2\n  + 6\n0 passed, 1 failed\n";
    folder.with_script(&["test", "a.mp5"], "echo 6; echo 2").is(1, report);
}

#[test]
fn runs_that_share_a_scratch_file_are_made_one_at_a_time() {
    let files = Vec::from_iter((2..8).map(|n| (format!("{n}.spl"), format!("{n} (* ==> {n} *)"))));
    let folder = Folder::with(&Vec::from_iter(files.iter().map(|(name, text)| (&**name, &**text))));
    let script = r#"cp "$1" scratch; sleep 0.2; "$0" scratch"#;
    let outcome = folder.with_script(&["test", ".", "--jobs=6"], script);
    let report = &outcome.is(0, &outcome.out).out;
    assert!(report.contains("varies when programs run in parallel"), "{report}");
    assert!(report.ends_with("\n6 passed, 0 failed\n"), "{report}");
}

#[test]
fn slow_every_form_of_a_grading_says_that_an_answer_varied() {
    let script = r#"if grep -q while "$1" && mkdir once; then echo 77; else exec "$0" "$1"; fi"#;
    for flag in ["--format=text", "--format=gradescope", "--format=junit", "--json"] {
        let outcome = Folder::with(&[]).with_script(&["grade", "--count=0", "-j2", flag], script);
        let words = if flag == "--json" { r#""answers":["77","# } else { "gave 77, but" };
        assert!(outcome.status == 0 && outcome.out.contains(words), "{outcome:?}");
    }
}

#[test]
fn slow_output_is_read_to_its_end() {
    let folder = Folder::with(&[SUM]);
    for script in [
        r#"exec > >(sleep 0.5; cat); "$0" "$1""#,
        r#"echo Welcome; exec > >(sleep 0.5; tee log); "$0" "$1""#,
        // This one never closes its output.
        r#"sleep 60 & exec > >(sleep 0.5; cat); echo Welcome; "$0" "$1""#,
    ] {
        folder.with_script(&["test", "a.spl", "--timeout=3"], script).is(0, "1 passed, 0 failed\n");
    }
    assert_eq!(folder.read("log"), "2\n");
}

#[test]
fn a_byte_order_mark_is_no_part_of_an_answer() {
    let folder = Folder::with(&[SUM]);
    for script in [
        r#"printf '\xEF\xBB\xBF'; "$0" "$1""#,
        r#"printf 'Welcome\n\xEF\xBB\xBF'; "$0" "$1""#,
        r#"printf '\xFF\xFE%s\0\r\0\n\0' "$("$0" "$1")""#,
    ] {
        folder.with_script(&["test", "a.spl"], script).is(0, "1 passed, 0 failed\n");
    }
}

#[test]
fn invisible_characters_are_spelt_out() {
    let folder = Folder::with(&[
        ("a.mp5", "2 ; ==> 2"),
        ("answer", "2\u{ffff}\u{200b}\u{202e}\u{fe0f}\u{3164}\u{1b}é"),
    ]);
    for flag in ["--format=text", "--format=junit", "--format=gradescope", "--json"] {
        let report = folder.with_script(&["test", "a.mp5", flag], "cat answer; cat answer >&2").out;
        let is_seen = |c: char| c.is_ascii_graphic() || " \né".contains(c);
        assert!(
            report.chars().all(is_seen) && report.contains("200b") && report.contains('é'),
            "{report}"
        );
    }
}

#[test]
fn slow_saving_failures_overwrites_nothing() {
    let folder = Folder::with(&[]);
    let grade =
        || folder.with_script(&["grade", "--count=0", "--save=."], r#""$0" "$1" | tr - '~'"#);
    grade();
    folder.shell("for file in *.out; do echo edited > $file; done; ls *.out > edited");
    grade();
    let edited = folder.read("edited");
    assert!(!edited.is_empty() && edited.lines().all(|name| folder.read(name) == "edited\n"));
}

#[test]
fn a_scheme_that_cannot_start_gets_one_message() {
    let folder =
        Folder::with(&[("a.scm", "1 ; ==> 1"), ("a.lam", "ski K; (* ==> val it = ski K *)")]);
    for name in ["a.scm", "a.lam"] {
        let outcome = folder.with_script(&["test", name, "--json"], "echo $((6 * 7)) >&2");
        let error = &outcome.is(2, &outcome.out).json()["tests"][0]["error"];
        assert!(error["message"].as_str().unwrap().ends_with("| 42"), "{error}");
    }
}

#[test]
fn a_command_that_is_not_found_gets_a_hint() {
    let folder = Folder::with(&[SUM, ("run", "#!/bin/sh\r\n")]);
    folder.shell("chmod +x run; $SIMPL test a.spl -- ./run").is(2, "").says("CRLF");
    folder.simpl(&["grade", "--", "java -jar a.jar"], "").is(2, "").says("no quotes");
}

#[test]
fn the_exception_is_shown_and_not_a_notice_before_it() {
    let script = r#"printf 'Picked up options\nException in main\n' >&2; echo 1"#;
    let report = Folder::with(&[SUM]).with_script(&["test", "a.spl", "--json"], script).json();
    assert_eq!(report["tests"][0]["stderr"], "Exception in main");
}

#[test]
fn the_scratch_folder_shows_in_no_answer() {
    let script = "load \"h.txt\"; (* ==> Assertion failed: t/h.txt:1 *)";
    let folder = Folder::with(&[("t/a.lam", script), ("t/h.txt", "assert_true aequiv_lam(x, y);")]);
    folder.simpl(&["test", "t"], "").is(0, "1 passed, 0 failed\n");
    folder.with_script(&["test", "t"], r#""$0" "$1""#).is(0, "1 passed, 0 failed\n");
}

#[test]
fn pretty_admits_an_interpreter_that_prints_readably() {
    let folder = Folder::with(&[("a.spl", "(1, 2) (* ==> (1, 2) : int * int *)")]);
    folder
        .with_script(&["test", "a.spl", "--pretty"], r#""$0" --pretty "$1""#)
        .is(0, "1 passed, 0 failed\n");
}

#[test]
fn once_a_failure_has_vanished_the_others_are_repeated_more() {
    let folder = Folder::with(&[SUM, ("b.spl", "3 (* ==> 3 *)")]);
    let script = r#"case $1 in
        */a.spl) mkdir a1 && exit;;
        */b.spl) { mkdir b1 || mkdir b2 || mkdir b3; } && exit;;
    esac; "$0" "$1""#;
    let outcome = folder.with_script(&["test", ".", "-j1"], script);
    assert!(outcome.status == 0 && outcome.out.contains("one at a time"), "{outcome:?}");
}
