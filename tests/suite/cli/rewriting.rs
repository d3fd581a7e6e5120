//! Which files `fmt` and `fix` change, and what they keep of them.

use std::fs;

use super::Folder;

const LINES: &str = "1\n2\n3\n";

#[test]
fn only_programs_are_rewritten() {
    let programs =
        ["a.spl", "prog.txt", "prog", "prog.simpl", "output.spl", "b.spl.txt", "outer.txt"];
    let others = [
        "a.out",
        "a.spl.OUT",
        "a.expected",
        "a.spl~",
        "a.py",
        "a.ML",
        "a.csv",
        "README",
        "a.out.txt",
        "expected_1.txt",
        "output",
        "a.mp5.txt",
        "a.py.txt",
        ".gitignore",
        "#a.spl#",
    ];
    let names = [&programs[..], &others].concat();
    let folder = Folder::with(&Vec::from_iter(names.iter().map(|&name| (name, LINES))));
    folder.simpl(&[&["fmt", "--check"], &others[..]].concat(), "").is(0, "");
    let outcome = folder.simpl(&[&["fmt"], &names[..]].concat(), "");
    outcome.is(0, "");
    for name in others {
        outcome.says(&format!("passed over {name},"));
        assert_eq!(folder.read(name), LINES);
    }
    programs.iter().for_each(|name| assert_eq!(folder.read(name), "1 2 3\n"));
}

#[test]
fn lang_overrules_an_extension_but_spares_what_only_came_along() {
    let folder = Folder::with(&[("a.ml", LINES), ("a.out", LINES), ("a.md", LINES)]);
    folder.simpl(&["fmt", "--lang", "simpl", "a.ml", "a.out", "a.md"], "").is(0, "").says("a.out");
    assert_eq!(["a.ml", "a.out", "a.md"].map(|it| folder.read(it)), ["1 2 3\n", LINES, LINES]);
    folder.simpl(&["fmt", "--lang", "simpl", "a.out"], "").is(0, "");
    assert_eq!(folder.read("a.out"), "1 2 3\n");
}

#[test]
fn fix_translates_no_file_of_another_language() {
    for (name, text) in [("a.py", "1 == 2\n"), ("a.out", "1 == 2\n"), ("tool", "#!/bin/sh\n1\n")] {
        let folder = Folder::with(&[(name, text)]);
        folder.simpl(&["fix", name], "").is(2, "").says("passed over");
        assert_eq!(folder.read(name), text);
        assert_eq!(folder.simpl(&["fix", "--lang", "simpl", name], "").status, 0);
        assert_ne!(folder.read(name), text);
    }
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = Folder::with(&[("a.spl", "1==2"), ("b.spl", "1+2")]);
    for (command, name) in [("fix", "a.spl"), ("fmt", "b.spl")] {
        let (old, mut mode) =
            (folder.read(name), folder.path(name).metadata().unwrap().permissions());
        mode.set_readonly(true);
        fs::set_permissions(folder.path(name), mode).unwrap();
        folder.simpl(&[command, name], "").is(2, "").says("read-only");
        assert_eq!(folder.read(name), old);
    }
}

#[test]
fn hard_links_stay_one_file() {
    for (old, new) in [("1+2", "1 + 2\n"), ("1     +     2", "1 + 2\n")] {
        let folder = Folder::with(&[("a.spl", old)]);
        fs::hard_link(folder.path("a.spl"), folder.path("b.spl")).unwrap();
        folder.simpl(&["fmt", "a.spl"], "").is(0, "");
        assert_eq!(folder.read("b.spl"), new);
        assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
    }
}

#[test]
#[cfg(unix)]
fn a_link_does_not_hide_what_a_file_is() {
    let folder = Folder::with(&[("a.out", LINES), ("b.spl", LINES)]);
    folder.shell("ln -s a.out x.spl; ln -s b.spl y.spl; $SIMPL fmt x.spl y.spl").is(0, "");
    assert_eq!([folder.read("a.out"), folder.read("b.spl")], [LINES, "1 2 3\n"]);
    assert!(folder.path("y.spl").is_symlink());
}

#[test]
#[cfg(target_os = "linux")]
fn the_owner_and_the_extended_attributes_stay() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = Folder::with(&[("a.spl", "1+2")]);
    let path = folder.path("a.spl");
    // Only the superuser can give a file away, and not every file system has attributes.
    let _ = chown(&path, Some(1234), Some(5678));
    let _ = xattr::set(&path, "user.mark", b"17");
    let facts = || {
        let metadata = path.metadata().unwrap();
        (metadata.uid(), metadata.gid(), metadata.mode(), xattr::get(&path, "user.mark").ok())
    };
    let old = facts();
    folder.simpl(&["fmt", "a.spl"], "").is(0, "");
    assert_eq!((facts(), &*folder.read("a.spl")), (old, "1 + 2\n"));
}

#[test]
#[cfg(unix)]
fn a_lack_of_room_loses_nothing() {
    // It fits in one block of 1,024 bytes, but not once it is formatted.
    let old = "1+".repeat(400) + "1";
    for (link, files) in [("", 1), ("ln a.spl b.spl;", 2)] {
        let folder = Folder::with(&[("a.spl", &old)]);
        folder.shell(&format!("{link} ulimit -f 1; $SIMPL fmt a.spl")).is(2, "").says("a.spl");
        assert_eq!(folder.read("a.spl"), old);
        assert_eq!(folder.path("").read_dir().unwrap().count(), files);
    }
}
