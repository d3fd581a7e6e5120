//! Reading programs.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use simpl::{Options, Session, Source};

use super::arguments::Program;

pub const STANDARD_INPUT: &str = "<stdin>";

pub fn read_program(program: &Program) -> Result<Source> {
    match (&program.text, &program.file) {
        (Some(text), _) => Ok(Source::from_bytes("<text>", text.as_encoded_bytes())),
        (_, Some(file)) if file == Path::new("-") => {
            read(STANDARD_INPUT, io::stdin()).context("cannot read standard input")
        }
        (_, Some(file)) => read_file(file),
        (None, None) => bail!("no program was given: name a file, `-` or `-e TEXT`"),
    }
}

pub fn read_file(path: &Path) -> Result<Source> {
    if path.is_dir() {
        bail!("{} is a folder; `simpl test` runs the programs in one", path.display());
    }
    let source = File::open(path).and_then(|file| read(&path.to_string_lossy(), file));
    source.with_context(|| format!("cannot read {}", path.display()))
}

/// Stops once the text is surely over the size limit, which the library then reports.
fn read(name: &str, input: impl Read) -> io::Result<Source> {
    let (mut input, mut bytes) = (input.take(Source::MAX_BYTES as u64 + 8), Vec::new());
    input.read_to_end(&mut bytes)?;
    let source = Source::from_bytes(name, &bytes);
    let is_cut_unnoticed = input.limit() == 0 && source.text().len() <= Source::MAX_BYTES;
    if is_cut_unnoticed {
        Err(io::Error::other("it is longer than the source size limit of 64 MiB"))
    } else {
        Ok(source)
    }
}

/// A session whose scripts can `load` files, by paths that start from the loading file.
pub fn session(options: Options) -> Session {
    // A file keeps the name that it was first met under, so that a cycle shows by its names.
    let mut names = HashMap::<PathBuf, String>::new();
    let mut session = Session::new(options);
    session.set_loader(move |path, from| {
        let path = Path::new(from).parent().unwrap_or(Path::new("")).join(path);
        if let Ok(loading) = fs::canonicalize(from) {
            names.entry(loading).or_insert_with(|| from.into());
        }
        // Opening a pipe or reading a device could wait for ever, out of the time limit's reach.
        if !fs::metadata(&path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let name =
            names.entry(fs::canonicalize(&path)?).or_insert_with(|| path.to_string_lossy().into());
        read(name, File::open(&path)?)
    });
    session
}
