//! The REPL on a pipe.

use super::{Folder, simpl};

#[test]
fn each_entry_prints_one_line() {
    simpl(&[], "let x = 2\nx :: 3 :: nil\n()\nx + true\n1 / 0\n) 5\nx\n")
        .is(1, "val x = 2 : int\n[2, 3] : int list\n() : unit\ntype error\nruntime error\nsyntax error\n2 : int\n")
        .says("<stdin>:4:5");
}

#[test]
fn a_line_can_continue_a_complete_entry() {
    simpl(&[], "let x = 1\nin x\n  + 1\nend\n  * 5\n").is(0, "10 : int\n");
    simpl(&[], "let rec f = fn n => g n\nand g = fn n => n + 1\nf 1")
        .is(0, "val f = fun : int -> int and g = fun : int -> int\n2 : int\n");
}

#[test]
fn commands() {
    let folder = Folder::with(&[("lib.spl", "let one = 1\nlet two = 2\n")]);
    folder
        .simpl(&[], ":load lib.spl\n:type fn x => x + two\n:nonsense\n:quit\none\n")
        .is(1, "val one = 1 : int\nval two = 2 : int\nint -> int\n")
        .says("no command `:nonsense`");
}

#[test]
fn scheme3110_lists_and_forgets_its_bindings() {
    let outcome =
        simpl(&["--lang", "scheme3110"], "(define mine\n 1)\n#bindings\n#restart\nmine\n");
    assert!(
        outcome.out.contains("mine") && outcome.out.ends_with("runtime error\n"),
        "{outcome:?}"
    );
}

#[test]
fn exactly_the_broken_entry_is_skipped() {
    for (language, text, expected) in [
        ("mp5", "(def k 1)\n(define my_f (x)\n  (def k 2))\nk\n", "k|syntax error|1"),
        (
            "mp5",
            "(f_ \")\" ; )\n #\\) 1) 2 my_f 3 '[a\n b] ) 4",
            "syntax error|2|syntax error|3|syntax error|syntax error|4",
        ),
        ("scheme3110", "(1 . 2 3\n (+ 1 1)) 5", "syntax error|5"),
        (
            "calculus",
            "lam \\x y.\n x; lam (a; b); lam z;",
            "syntax error|syntax error|val it = lam z",
        ),
        ("simpl", "let x = 1 == 2 in\n  print 5\nend\n6", "syntax error|6 : int"),
        (
            "simpl",
            "let f x =\n  print 5\nif 1 == 1\nthen 2\nelse 3\n6",
            "syntax error|syntax error|6 : int",
        ),
        ("simpl", "1 +;\n2\nlet x = 1;\n:quit\n3", "syntax error|2 : int|syntax error"),
    ] {
        let expected = expected.replace('|', "\n") + "\n";
        simpl(&["--lang", language], text).is(1, &expected);
        if ["mp5", "calculus"].contains(&language) {
            simpl(&["--lang", language, "-"], text).is(1, &expected);
        }
    }
}

#[test]
fn a_diagnostic_quotes_whole_lines() {
    simpl(&["--lang", "mp5"], "(+ 1\n 2) ) 4\n").says("<stdin>:2:5").says("2 |  2) ) 4\n");
    simpl(&[], "1\n:type 1 + nil\n").says("2 | :type 1 + nil\n");
}

#[test]
fn a_command_may_follow_comments_but_not_stand_in_one() {
    simpl(&[], "(* a\n:quit\n*)\n:type 1\n").is(0, "int\n");
    simpl(&["--lang", "mp5"], "; a\n1\n; b\n:quit\n2").is(0, "1\n");
}

#[test]
fn load_takes_paths_as_a_shell_does() {
    let folder = Folder::with(&[("my lib.spl", "1")]);
    for path in [r"my\ lib.spl", "'my lib.spl'", "\"my lib\".spl", "\"my lib.spl", "my lib.spl"] {
        folder.simpl(&[], &format!(":load {path}\n")).is(0, "1 : int\n");
    }
}
