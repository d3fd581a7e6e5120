//! Arguments, files, exit statuses and `--json`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::{Folder, SIMPL, simpl};

#[test]
fn a_program_comes_from_a_file_a_pipe_or_an_argument() {
    simpl(&["examples/plus.spl"], "").is(0, "3\n");
    simpl(&["-"], "1 :: nil").is(0, "list@1\n");
    simpl(&["--pretty", "-e", "1 :: nil"], "").is(0, "[1] : int list\n");
}

#[test]
fn the_extension_picks_the_language_in_either_case() {
    let folder = Folder::with(&[("A.SCM", "'(1)"), ("b.Mp5", "'(1)"), ("c.txt", "~1")]);
    folder.simpl(&["A.SCM"], "").is(0, "(1)\n");
    folder.simpl(&["b.Mp5"], "").is(0, "(1 )\n");
    folder.simpl(&["c.txt"], "").is(0, "-1\n");
    folder.simpl(&["--lang", "mp5", "A.SCM"], "").is(0, "(1 )\n");
}

#[test]
fn the_verdict_and_the_explanation_go_apart_without_colour() {
    for (program, verdict) in [("(", "syntax"), ("x", "type"), ("1/0", "runtime")] {
        let outcome = simpl(&["-e", program], "");
        outcome.is(1, &format!("{verdict} error\n")).says("<text>:1:");
        assert!(!outcome.err.contains('\x1b'));
    }
}

#[test]
fn a_wrong_call_has_status_2() {
    simpl(&["no-such.spl"], "").is(2, "").says("cannot read no-such.spl");
    simpl(&["examples"], "").is(2, "").says("is a folder");
    simpl(&["--max-memory", "lots", "-e", "1"], "").is(2, "").says("such as 64M");
    simpl(&["--timeout", "0", "-e", "1"], "").is(2, "").says("positive");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(SIMPL);
    command.args(["-e", "while true do print 1"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn stats_go_to_standard_error() {
    simpl(&["--stats", "-e", "1"], "").is(0, "1\n").says("infer").says("peak heap");
}

#[test]
fn json_tells_a_limit_from_a_fault() {
    let object = |program| {
        let outcome = simpl(&["--json", "--max-steps", "9", "-e", program], "");
        serde_json::from_str::<Value>(&outcome.out).unwrap()
    };
    let expected =
        json!({ "output": "2", "printed": ["1"], "type": "int", "error": null, "diagnostics": [] });
    assert_eq!(object("print 1; 2"), expected);
    let (fault, limit) = (&object("\n hd nil")["error"], &object("while true do ()")["error"]);
    assert_eq!(
        [&fault["kind"], &fault["line"], &fault["column"]],
        [&json!("runtime"), &json!(2), &json!(2)]
    );
    assert_eq!([&limit["kind"], &limit["limit"]], ["limit", "steps"]);
}

#[test]
fn load_starts_from_the_loading_file() {
    let folder = Folder::with(&[
        ("main.lam", "load \"lib/a.lam\"; lam b;"),
        ("lib/a.lam", "load \"b.lam\";"),
        ("lib/b.lam", "val b = lam \\x.x;"),
    ]);
    folder.simpl(&["main.lam"], "").is(0, "Ok\nval it = lam \\x.x\n");
}

#[test]
fn a_faulty_load_says_why() {
    let folder = Folder::with(&[
        ("broken.lam", "val b = lam y; lam (;"),
        ("wrong.lam", "lam x;\nassert_true aequiv_lam(x, y);"),
        ("cycle.lam", "load \"./cycle.lam\";"),
    ]);
    let load =
        |name| folder.simpl(&["--lang", "calculus", "-"], &format!("load \"{name}\"; lam b;"));
    load("broken.lam").is(1, "syntax error\nval it = lam b\n").says("broken.lam:1:");
    load("wrong.lam").is(1, "Assertion failed: wrong.lam:2\nval it = lam b\n");
    load("cycle.lam").is(1, "runtime error\nval it = lam b\n").says("cycle");
    load("missing.lam").is(1, "runtime error\nval it = lam b\n").says("missing.lam");
}

#[test]
fn flags_conflict_on_either_side_of_a_command() {
    simpl(&["--strict", "check", "--lazy", "-e", "1"], "").is(2, "").says("cannot be used with");
    simpl(&["--strict", "--lazy", "-e", "1"], "").is(2, "").says("cannot be used with");
}

#[test]
fn help_fits_80_columns() {
    for command in [&[][..], &["check"], &["test"], &["explain"]] {
        let help = simpl(&[command, &["--help"]].concat(), "").out;
        assert!(
            help.contains("Usage") && help.lines().all(|line| line.chars().count() <= 80),
            "{help}"
        );
    }
}

#[test]
fn sizes_are_binary() {
    for (size, shown) in
        [("2M", "2 MiB"), ("2mb", "2 MiB"), (".5 MiB", "512 KiB"), ("1048576", "1 MiB")]
    {
        simpl(&["--max-memory", size, "-e", "(rec f => fn x => 1 + f x) 0"], "").says(shown);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn load_works_in_a_folder_whose_name_is_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[("x/main.lam", "load \"a.lam\";"), ("x/a.lam", "lam x;")]);
    let renamed = folder.0.path().join(std::ffi::OsStr::from_bytes(b"gr\xfc\xdfe"));
    std::fs::rename(folder.0.path().join("x"), &renamed).unwrap();
    super::Outcome::of(Command::new(SIMPL).arg(renamed.join("main.lam")), "").is(0, "Ok\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_address_space_is_the_memory_limit() {
    let program = format!("{}x{}", "let x = 1 in ".repeat(100_000), " end".repeat(100_000));
    let folder = Folder::with(&[("deep.spl", &program)]);
    for megabytes in [32, 48, 64, 90, 120] {
        let call = format!("ulimit -v {}; exec {SIMPL} deep.spl", megabytes << 10);
        let mut shell = Command::new("sh");
        shell.args(["-c", &call]).current_dir(folder.0.path());
        super::Outcome::of(&mut shell, "").is(1, "runtime error\n").says("refused more memory");
    }
}
