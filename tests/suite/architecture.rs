//! What `ARCHITECTURE.md` and `spec/` say of the source.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

/// A folder imports only from later rows.
const LAYERS: [&[&str]; 10] = [
    &["grade", "ide"],
    &["session"],
    &["ml", "scheme", "calculus"],
    &["language"],
    &["explain", "format", "repair", "runaway"],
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

/// The lines that are not comments.
fn code(source: &str) -> impl Iterator<Item = &str> {
    source.lines().filter(|line| !line.trim_start().starts_with("//"))
}

/// The first name after each `crate::`.
fn imports(source: &str) -> BTreeSet<&str> {
    let paths = code(source).flat_map(|line| line.split("crate::").skip(1));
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

/// The names in `a::b::c`, or in a module's path from `src`.
type Names = Vec<String>;

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Takes `a::{b, c::d}` from the front of a text, as `a::b` and `a::c::d`.
fn take_paths(text: &mut &str) -> Vec<Names> {
    if text.starts_with('{') {
        let mut paths = Vec::new();
        loop {
            *text = text.trim_start_matches(|c| !is_in_name(c) && c != '}');
            if let Some(rest) = text.strip_prefix('}') {
                *text = rest;
                return paths;
            }
            paths.extend(take_paths(text));
        }
    }
    let (name, rest) = text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
    *text = rest.strip_prefix("::").unwrap_or(rest);
    let tails = if rest.starts_with("::") { take_paths(text) } else { vec![Names::new()] };
    let head = (!["", "self"].contains(&name)).then(|| name.to_owned());
    tails.into_iter().map(|tail| head.iter().cloned().chain(tail).collect()).collect()
}

/// A file, without its tests.
#[derive(Default)]
struct Module {
    /// The paths after each `use`, public or not.
    imports: Vec<Names>,
    /// The paths everywhere but after a `pub use` or a `mod`.
    uses: BTreeSet<Names>,
}

impl Module {
    fn read(source: &str) -> Self {
        let code =
            Vec::from_iter(code(source).take_while(|&line| line != "mod tests {")).join("\n");
        let (mut module, mut rest) = (Self::default(), code.as_str());
        while let Some(start) = rest.find(is_in_name) {
            rest = &rest[start..];
            let before = code[..code.len() - rest.len()].rsplit('\n').next().unwrap();
            let (paths, is_import) = (take_paths(&mut rest), before.ends_with("use "));
            if is_import {
                module.imports.extend(paths.clone());
            }
            if !(is_import && before.starts_with("pub") || before.ends_with("mod ")) {
                module.uses.extend(paths);
            }
        }
        // A lone name is the file's own, unless it is imported.
        module
            .uses
            .retain(|path| path.len() > 1 || module.imports.iter().any(|it| it.ends_with(path)));
        module
    }
}

/// The module that defines what a path means in `module`, through any re-exports.
fn home(all: &BTreeMap<Names, Module>, module: &[String], path: &[String]) -> Names {
    let [name, rest @ ..] = path else { return module.into() };
    let child = [module, &path[..1]].concat();
    let import = all[module].imports.iter().find(|it| it.last() == Some(name) && it[0] != *name);
    match name.as_str() {
        "crate" => home(all, &module[..1], rest),
        "super" => home(all, &module[..module.len() - 1], rest),
        _ if all.contains_key(&child) => home(all, &child, rest),
        _ => import.map_or(module.into(), |it| home(all, module, &[it, rest].concat())),
    }
}

/// A file imports another if it names something that is defined there. To declare a module or to
/// re-export a name is not to import it. Beyond that, a `mod.rs` is a file like any other: it may
/// use a child, or be used by that child, but not both. A method call names no file, so a type's
/// methods may be spread over the files that import it.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut all = BTreeMap::new();
    for (path, source) in sources(Path::new("src")) {
        if let Some(path) = path.to_str().unwrap().strip_suffix(".rs") {
            let names = path.split(['/', '\\']).filter(|name| !["mod", "lib"].contains(name));
            all.insert(Names::from_iter(names.map(Into::into)), Module::read(&source));
        }
    }
    let mut graph = BTreeMap::new();
    for (from, module) in &all {
        let homes = module.uses.iter().map(|path| home(&all, from, path));
        graph.insert(from, BTreeSet::from_iter(homes.filter(|to| to != from)));
    }
    let mut circles = String::new();
    for &start in graph.keys() {
        // Breadth first, so that the shortest way back is the one shown.
        let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
        while let Some(way) = ways.pop_front() {
            let imports = &graph[way.last().unwrap()];
            if imports.contains(start) {
                circles.extend(way.iter().map(|module| module.join("/") + " -> "));
                circles += &(start.join("/") + "\n");
                break;
            }
            // Each circle is shown once, from its first file.
            let next = imports.iter().filter(|&to| to > start && seen.insert(to));
            ways.extend(next.map(|to| [&way[..], &[to]].concat()));
        }
    }
    assert!(circles.is_empty(), "{circles}");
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
fn the_library_names_a_flag_only_through_setting() {
    let is_flag = |rest: &str| rest.starts_with(|c: char| c.is_ascii_lowercase());
    for (path, source) in sources(Path::new("src")) {
        let may_name = path.starts_with("src/cli") || source.contains("pub enum Setting ");
        if !may_name && path.extension().is_some_and(|it| it == "rs") {
            let line = code(&source).find(|line| line.split("--").skip(1).any(is_flag));
            assert_eq!(line, None, "{path:?}");
        }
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
