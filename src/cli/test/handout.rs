//! The copy of a test that another interpreter gets. It has no expectation in it or beside it.

use std::path::{Component, Path};
use std::{fs, io};

use simpl::Source;
use simpl::grade::Reply;

use super::discover::is_output;
use super::expectation::withheld;
use super::trial::Trial;
use crate::cli::child::{Student, scratch_folder};

/// Runs the trial's program, or a part of it. The files that it is known to load go with it.
pub fn run(student: &Student, trial: &Trial, text: &str) -> io::Result<Reply> {
    let (home, loaded) = (trial.path.parent().unwrap_or(Path::new("")), trial.files.loaded());
    let loaded = loaded.iter().filter(|(path, _)| !is_output(path));
    let loaded = loaded.filter_map(|(path, source)| Some((path.strip_prefix(home).ok()?, source)));
    // On Windows, `/a` and `C:a` count as relative, but a copy under such a name would land on the file.
    let is_anchor = |part| matches!(part, Component::Prefix(_) | Component::RootDir);
    let loaded: Vec<_> = loaded.filter(|(path, _)| !path.components().any(is_anchor)).collect();

    // Deep enough for no `..` to lead out of the scratch folder.
    let climb = |path: &Path| path.components().filter(|&it| it == Component::ParentDir).count();
    let depth = loaded.iter().map(|(path, _)| climb(path)).max().unwrap_or(0);
    let scratch = scratch_folder()?;
    let mut folder = scratch.path().to_owned();
    folder.extend(std::iter::repeat_n("inner", depth));

    for (path, source) in loaded {
        write(&folder.join(path), withheld(source.text(), trial.language).as_bytes())?;
    }
    let program = folder.join(trial.path.file_name().unwrap_or_default());
    match withheld(text, trial.language) {
        text if text == trial.source.text() => write(&program, &trial.bytes)?,
        text => write(&program, &Source::encode_like(&trial.bytes, &text).unwrap_or(text.into()))?,
    }
    Ok(student.run_copy(&program, home))
}

fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    fs::write(path, contents)
}
