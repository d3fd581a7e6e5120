//! `check`, `fix`, `help` and warnings.

use serde_json::{Value, json};
use simpl::Code;

use super::{Folder, simpl};

#[test]
fn each_code_has_a_page_whose_programs_do_what_it_says() {
    for code in Code::ALL {
        let page = simpl(&["help", code.as_str()], "").out;
        let (wrong, mended) =
            page.split_once("\nWrong").unwrap().1.split_once("\nMended:").unwrap();
        let flags = wrong.lines().next().unwrap().split('`').nth(1).unwrap_or_default();
        let run = |part: &str| {
            let lines: Vec<_> = part.lines().filter_map(|line| line.strip_prefix("    ")).collect();
            match lines[0].strip_prefix("simpl ") {
                Some(call) => simpl(&Vec::from_iter(call.split(' ')), ""),
                None => {
                    simpl(&Vec::from_iter(flags.split_whitespace().chain(["-"])), &lines.join("\n"))
                }
            }
        };
        let (wrong, mended) = (run(wrong), run(mended));
        let is_wrong_call = *code == Code::Unsupported && wrong.status == 2;
        assert!(is_wrong_call || wrong.err.contains(&format!("[{code}]")), "{code}: {wrong:?}");
        assert_eq!((mended.status, &*mended.err), (0, ""), "{code}");
    }
    simpl(&["help", "nonsense"], "").is(2, "").says("`simpl help` lists them");
    assert!(simpl(&["help", "fix"], "").out.contains("--dry-run"));
}

#[test]
fn fix_keeps_the_encoding_the_line_ends_and_the_mode() {
    let utf16 =
        |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    let folder = Folder::with(&[]);
    let path = folder.0.path().join("a.spl");
    for (wrong, mended) in [
        (b"(* \xE9t\xE9 *)\r1 == 2\r".to_vec(), b"(* \xE9t\xE9 *)\r1 = 2\r".to_vec()),
        (utf16("\u{feff}let x = 1 in\r\n  x\r\n"), utf16("\u{feff}let x = 1 in\r\n  x\r\nend\r\n")),
    ] {
        std::fs::write(&path, &wrong).unwrap();
        #[cfg(unix)]
        std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o750))
            .unwrap();
        let mode = path.metadata().unwrap().permissions();
        let preview = folder.simpl(&["fix", "--dry-run", "a.spl"], "").out;
        assert!(preview.starts_with("--- a.spl\n+++ a.spl\n@@"), "{preview}");
        assert_eq!(std::fs::read(&path).unwrap(), wrong);
        folder.simpl(&["fix", "a.spl"], "").is(0, &preview);
        assert_eq!(
            (std::fs::read(&path).unwrap(), path.metadata().unwrap().permissions()),
            (mended, mode)
        );
        folder.simpl(&["fix", "a.spl"], "").is(0, "");
    }
}

#[test]
fn fix_fails_while_an_error_remains() {
    simpl(&["fix", "-"], "(1 == 2, 1 + true)\n")
        .is(1, "(1 = 2, 1 + true)\n")
        .says("`+` needs `int`");
    simpl(&["fix", "--lang", "mp5", "-"], "(modulo 7 2)").is(1, "(modulo 7 2)").says("modulo");
}

#[test]
fn guesses_are_made_only_on_request_and_are_named() {
    let program = "fn a => 1 == a, a";
    simpl(&["fix", "-"], program).is(1, program).says("perhaps");
    simpl(&["fix", "--guess", "-"], program).is(0, "fn a => (1 = a, a)").says("guessed at syntax");
    let report = simpl(&["fix", "--guess", "--json", "-"], program).out;
    let last = &serde_json::from_str::<Value>(&report).unwrap()["mended"][1];
    assert_eq!((&last["rule"], &last["sure"]), (&json!("bare-pair"), &json!(false)));
}

#[test]
fn a_stated_result_chooses_the_edit() {
    let (wrong, early) = ("2 * (1 + 3 + 1", "2 * (1 + 3) + 1");
    simpl(&["fix", "-"], wrong).is(1, wrong);
    simpl(&["fix", "-"], &format!("{wrong} (* ==> 9 *)")).is(0, &format!("{early} (* ==> 9 *)"));
    let folder = Folder::with(&[("a.spl", wrong), ("a.out", "9\n")]);
    assert_eq!(folder.simpl(&["fix", "a.spl"], "").status, 0);
    assert_eq!(std::fs::read_to_string(folder.0.path().join("a.spl")).unwrap(), early);
}

#[test]
fn a_stated_result_can_keep_an_edit_from_being_made() {
    for program in [
        // Two places give it.
        "1 + (2 + 3 + 4 (* ==> 10 *)",
        // The measured edit gives another.
        "let r = ref 1 in r + 1 end (* ==> 7 *)",
        // The edit that gives it drops an expression.
        "succ 1 true (* ==> 2 *)",
        "1 == 2 (* ==> syntax error *)",
        // No run may take long.
        "let rec f = fn n => f (n * n) in f (2 + 1 end (* ==> 1 *)",
    ] {
        simpl(&["fix", "-"], program).is(1, program);
    }
    simpl(&["fix", "-"], "1 == 2 (* ==> 7 *)").is(0, "1 = 2 (* ==> 7 *)");
}

#[test]
fn check_runs_nothing() {
    simpl(&["check", "--lang", "mp5", "-"], "(define f (x) (f x)) (f 1)").is(0, "ok\n");
    simpl(&["check", "--lang", "calculus", "-"], r"normalize lam (\x.x x) (\x.x x);").is(0, "ok\n");
    simpl(&["check", "--lang", "mp5", "-"], "(define x 1)")
        .is(1, "runtime error\n")
        .says("(def x 1)");
    simpl(&["check", "-"], "(define f (x) x)").is(1, "type error\n").says("`--lang mp5`");
}

#[test]
fn warnings_change_neither_the_output_nor_the_status() {
    let program = "succ 2*3 (* ==> 9 *)";
    simpl(&["-"], program).is(0, "9\n").says("warning[misleading-spaces]");
    assert_eq!(simpl(&["--no-warnings", "-"], program).is(0, "9\n").err, "");
    assert_eq!(Folder::with(&[("a.spl", program)]).simpl(&["test", "."], "").err, "");
}

#[test]
fn json_counts_characters() {
    let report: Value =
        serde_json::from_str(&simpl(&["check", "--json", "-"], "(* é😀 *) 1 == 2").out).unwrap();
    let place = |key: &str, words: &str| json!([{ "file": "<stdin>", "line": 1, "column": 12, "start": 11, "end": 13, key: words }]);
    let first = &report["diagnostics"][0];
    assert_eq!((&first["labels"], &first["edits"]), (&place("message", ""), &place("text", "=")));
    assert_eq!(
        (&first["severity"], &first["start"], &first["sure"]),
        (&json!("error"), &json!(11), &json!(true))
    );
}

#[test]
fn a_script_explains_only_its_first_errors() {
    let outcome = simpl(&["--lang", "mp5", "-"], &"(car 1)\n".repeat(30));
    assert_eq!(
        (outcome.out.lines().count(), outcome.err.matches("runtime error[").count()),
        (30, 20)
    );
}
