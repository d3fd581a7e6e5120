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
