//! Finding the programs to test, each once and under its real place.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use simpl::Language;
use walkdir::WalkDir;

use crate::cli::arguments::language_of;
use crate::cli::files::{is_visible, shown};

pub struct Subject {
    pub path: PathBuf,
    pub role: Role,
}

pub enum Role {
    /// With the real paths of the folders that it may read.
    Program(Vec<PathBuf>),
    /// A `.out` file. Once all are found, only those that no program uses are left.
    Expectation,
    /// With the reason.
    Unreadable(String),
}

/// The files that may hold a program's expected output, the one that counts first.
pub fn outputs_beside(program: &Path) -> impl Iterator<Item = PathBuf> {
    let both = |out| [program.with_extension(out), program.with_added_extension(out)];
    let files = ["out", "OUT"].into_iter().flat_map(both);
    files.filter(move |file| file != program && file.symlink_metadata().is_ok())
}

pub fn is_output(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "out" || extension == "OUT")
}

/// A file that is named is run whatever its extension. Hidden files in folders are passed over.
pub fn subjects(paths: &[PathBuf]) -> Result<Vec<Subject>> {
    let (mut search, mut files) = (Search::default(), Vec::new());
    for path in paths {
        let unreadable = || format!("cannot read {}", shown(path));
        if fs::metadata(path).with_context(unreadable)?.is_dir() {
            let real = fs::canonicalize(path).with_context(unreadable)?;
            search.folders.push(Folder { path: path.clone(), real });
        } else {
            files.push(path);
        }
    }
    // A folder speaks for those inside it, and a real name comes before a link's.
    search.folders.sort_by_key(|folder| (folder.real.clone(), folder.path.is_symlink()));
    search.folders.dedup_by(|inner, outer| inner.real.starts_with(&outer.real));
    for folder in search.folders.clone() {
        search.walk(&folder);
    }
    files.sort_by_key(|file| file.is_symlink());
    files.into_iter().for_each(|file| search.add_named(file));
    search.finish()
}

#[derive(Clone)]
struct Folder {
    /// As the user wrote it.
    path: PathBuf,
    real: PathBuf,
}

#[derive(Default)]
struct Search {
    folders: Vec<Folder>,
    /// By real path.
    found: BTreeMap<PathBuf, Subject>,
}

impl Search {
    fn walk(&mut self, folder: &Folder) {
        for entry in WalkDir::new(&folder.real).into_iter().filter_entry(is_visible) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if is_output(entry.path()) || language_of(entry.path()).is_some() => {
                    self.add(entry.path(), folder);
                }
                // A link to a tested folder adds nothing, but other work must not go unnoticed.
                Ok(entry) if entry.path().is_dir() && self.holder(entry.path()).is_none() => {
                    self.refuse(entry.path(), folder, "it leads outside the tested folder");
                }
                Ok(_) => {}
                Err(error) => {
                    let reason = error.io_error().map_or(error.to_string(), ToString::to_string);
                    self.refuse(error.path().unwrap_or(&folder.real), folder, &reason);
                }
            }
        }
    }

    /// Unless it lies in a tested folder, the folder that holds it counts as one.
    fn add_named(&mut self, file: &Path) {
        let path = file.parent().unwrap_or(file).to_owned();
        let real = fs::canonicalize(Path::new(".").join(&path)).unwrap_or_default();
        let place = real.join(file.file_name().unwrap_or_default());
        let folder = self.holder(&real).cloned().unwrap_or(Folder { path, real });
        self.add(&place, &folder);
        if is_output(&place) {
            let stems = Language::ALL.iter().map(|it| place.with_extension(it.extension()));
            let programs = stems.chain([place.with_extension("")]);
            programs
                .filter(|program| language_of(program).is_some() && program.exists())
                .for_each(|program| self.add(&program, &folder));
        }
    }

    /// The tested folder that a path really leads into.
    fn holder(&self, path: &Path) -> Option<&Folder> {
        let real = fs::canonicalize(path).ok()?;
        self.folders.iter().find(|folder| real.starts_with(&folder.real))
    }

    /// `place` has no links but perhaps for its last part.
    fn add(&mut self, place: &Path, folder: &Folder) {
        if is_output(place) {
            return self.insert(place, folder, Role::Expectation);
        }
        let folder = self.holder(place).unwrap_or(folder).clone();
        // A link that leads nowhere, or outside, stays under its own name, and fails when it is read.
        let real = fs::canonicalize(place).ok().filter(|real| real.starts_with(&folder.real));
        let place =
            real.as_deref().filter(|real| language_of(real) == language_of(place)).unwrap_or(place);
        let readable = self.folders.iter().chain([&folder]).map(|folder| folder.real.clone());
        self.insert(place, &folder, Role::Program(readable.collect()));
    }

    fn refuse(&mut self, place: &Path, folder: &Folder, reason: &str) {
        self.insert(place, folder, Role::Unreadable(reason.into()));
    }

    fn insert(&mut self, place: &Path, folder: &Folder, role: Role) {
        let path = folder.path.join(place.strip_prefix(&folder.real).unwrap_or(place));
        self.found.entry(place.into()).or_insert(Subject { path, role });
    }

    fn finish(mut self) -> Result<Vec<Subject>> {
        let programs = self.found.iter().filter(|(_, it)| matches!(it.role, Role::Program(_)));
        let beside = programs.flat_map(|(place, _)| outputs_beside(place));
        let used: HashSet<_> =
            beside.flat_map(|file| fs::canonicalize(&file).into_iter().chain([file])).collect();
        self.found
            .retain(|place, it| !matches!(it.role, Role::Expectation) || !used.contains(place));
        let mut subjects: Vec<_> = self.found.into_values().collect();
        if subjects.is_empty() {
            bail!("found no programs (.spl, .scm, .mp5 or .lam) to test");
        }
        subjects.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(subjects)
    }
}
