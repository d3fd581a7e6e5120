//! What `ARCHITECTURE.md` and `spec/` say of the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// A folder imports only from later rows.
const LAYERS: [&[&str]; 10] = [
    &["grade", "ide"],
    &["session"],
    &["ml", "scheme", "calculus"],
    &["language"],
    &["explain", "format", "repair"],
    &["cps"],
    &["machine"],
    &["diagnostic"],
    &["limits"],
    &["text"],
];

fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![(path.into(), fs::read_to_string(path).unwrap())],
    }
}

/// The first name after each `crate::`, outside comments.
fn imports(source: &str) -> BTreeSet<&str> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.map(|path| path.split(|c: char| !c.is_alphanumeric()).next().unwrap()).collect()
}

#[test]
fn imports_point_down() {
    let layer = |folder: &str| LAYERS.iter().position(|row| row.contains(&folder));
    for (path, source) in sources(Path::new("src")) {
        let folder = Path::new(path.iter().nth(1).unwrap()).file_stem().unwrap().to_str().unwrap();
        // The command line is a crate of its own, and so sees only what `lib.rs` exports.
        if ["cli", "main", "lib"].contains(&folder) {
            continue;
        }
        let own = layer(folder).unwrap_or_else(|| panic!("{folder} has no layer"));
        for import in imports(&source) {
            assert!(import == folder || layer(import) > Some(own), "{path:?} imports `{import}`");
        }
    }
}

#[test]
fn syntax_and_the_reference_evaluator_stand_apart_from_the_machine() {
    for (path, source) in ["src/ml/syntax", "src/ml/reference"].map(Path::new).map(sources).concat()
    {
        let imports = imports(&source);
        assert!(!imports.contains("machine") && !imports.contains("cps"), "{path:?}");
    }
}

#[test]
fn the_source_and_the_specification_have_the_same_rules() {
    let rules = |text: &str| -> BTreeSet<String> {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        words
            .filter(|word| word.starts_with("E-") || word.starts_with("T-"))
            .map(Into::into)
            .collect()
    };
    let in_source = sources(Path::new("src/ml")).iter().flat_map(|(_, text)| rules(text)).collect();
    assert_eq!(rules(&fs::read_to_string("spec/simpl.md").unwrap()), in_source);
}
