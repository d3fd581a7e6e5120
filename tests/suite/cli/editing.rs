//! `simpl fmt` and `simpl completions`.

use std::fs;

use super::simpl;

#[test]
fn fmt_keeps_encodings_and_leaves_broken_files_alone() {
    let folder = tempfile::tempdir().unwrap();
    let files: [(&str, &[u8], &[u8]); 5] = [
        ("a.spl", b"(* \xE9t\xE9 *)\r\n1+2", b"(* \xE9t\xE9 *)\r\n1 + 2\r\n"),
        ("b.scm", b"\xFF\xFE'\0(\0 \0)\0", b"\xFF\xFE'\0(\0)\0\n\0"),
        ("c.spl", b"1+", b"1+"),
        ("d.lam", b"lam   x;", b"lam   x;"),
        (".e.spl", b"1+2", b"1+2"),
    ];
    files.iter().for_each(|(name, old, _)| fs::write(folder.path().join(name), old).unwrap());
    let path = folder.path().to_str().unwrap();
    assert!(simpl(&["fmt", "--check", path], "").out.contains("+1 + 2"));
    assert_eq!(fs::read(folder.path().join("a.spl")).unwrap(), files[0].1);
    simpl(&["fmt", path], "").is(1, "").says("c.spl:1:");
    files
        .iter()
        .for_each(|(name, _, new)| assert_eq!(fs::read(folder.path().join(name)).unwrap(), *new));
    simpl(&["fmt", &format!("{path}/d.lam")], "").is(2, "").says("only SimPL");
    simpl(&["fmt", "--lang", "mp5", "-"], "( f  1)").is(0, "(f 1)\n");
    simpl(&["fmt", "--check", "examples"], "").is(0, "");
}

#[test]
fn completions_name_the_commands() {
    assert!(simpl(&["completions", "fish"], "").out.contains("gradescope"));
}
