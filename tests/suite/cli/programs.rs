//! `examples/` and `tests/programs/`, through `simpl test`.

use super::simpl;

#[track_caller]
fn check(arguments: &[&str]) {
    let outcome = simpl(&[&["test", "--timeout", "120"], arguments].concat(), "");
    assert_eq!(outcome.status, 0, "{}{}", outcome.out, outcome.err);
}

fn check_all(flags: &[&str]) {
    check(&[flags, &["examples"]].concat());
    for folder in std::fs::read_dir("tests/programs").unwrap() {
        // A folder's name is the flag that its programs need.
        let folder = folder.unwrap().file_name().into_string().unwrap();
        let (path, flag) = (format!("tests/programs/{folder}"), folder.replacen('-', "=", 1));
        match &*folder {
            "default" => check(&[flags, &[&path]].concat()),
            _ => check(&[flags, &[&path, &format!("--{flag}")]].concat()),
        }
    }
}

#[test]
fn programs_give_their_results() {
    check_all(&[]);
}

#[test]
fn programs_survive_a_collection_at_every_chance() {
    check_all(&["--collect-always"]);
}
