//! Reading files.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail};
use simpl::{Options, Session, Source};

use super::arguments::Program;

pub const STANDARD_INPUT: &str = "<stdin>";

/// The files of one session: those that the user names, and those that they `load`.
#[derive(Clone, Default)]
pub struct Files {
    /// For strangers' files: the real paths of the folders outside which nothing is read.
    allowed: Option<Vec<PathBuf>>,
    known: Arc<Mutex<Known>>,
}

#[derive(Default)]
struct Known {
    /// By real path. A file keeps the name that it was first met under, so that a cycle shows.
    names: HashMap<PathBuf, String>,
    /// A name is text, and so cannot stand in for a path that is not.
    paths: HashMap<String, PathBuf>,
    /// What scripts have loaded, by each path that they used.
    loaded: BTreeMap<PathBuf, Source>,
}

impl Files {
    pub fn within(real_folders: &[PathBuf]) -> Self {
        Self { allowed: Some(real_folders.into()), ..Self::default() }
    }

    pub fn program(&self, program: &Program) -> Result<Source> {
        self.program_with_bytes(program).map(|(source, _)| source)
    }

    pub fn program_with_bytes(&self, program: &Program) -> Result<(Source, Vec<u8>)> {
        match (&program.text, &program.file) {
            (Some(text), _) => Ok(read("<text>", text.as_encoded_bytes())?),
            (_, Some(file)) if file == Path::new("-") => {
                read(STANDARD_INPUT, io::stdin()).context("cannot read standard input")
            }
            (_, Some(file)) => self.open(file),
            (None, None) => bail!("no program was given: name a file, `-` or `-e TEXT`"),
        }
    }

    /// A file that the user has named, which may well be a pipe.
    pub fn named(&self, path: &Path) -> Result<Source> {
        self.open(path).map(|(source, _)| source)
    }

    fn open(&self, path: &Path) -> Result<(Source, Vec<u8>)> {
        if path.is_dir() {
            bail!("{} is a folder; `simpl test` runs the programs in one", shown(path));
        }
        // Notepad adds this extension, and Explorer hides it.
        let as_saved = path.with_added_extension("txt");
        if !path.exists() && as_saved.is_file() {
            bail!(
                "cannot read {}: there is no such file, but there is {}",
                shown(path),
                shown(&as_saved)
            );
        }
        let source = File::open(path).and_then(|file| read(&self.name(path), file));
        source.with_context(|| format!("cannot read {}", shown(path)))
    }

    /// A file that anybody may have named or put there.
    pub fn guarded(&self, path: &Path) -> io::Result<(Source, Vec<u8>)> {
        // The nearest folder that exists decides, so as not to tell which files there are outside.
        let real = path.ancestors().find_map(|place| fs::canonicalize(place).ok());
        if self
            .allowed
            .as_ref()
            .zip(real)
            .is_some_and(|(allowed, real)| !allowed.iter().any(|folder| real.starts_with(folder)))
        {
            return Err(io::Error::other("it leads outside the tested folder"));
        }
        // Opening a pipe or reading a device could wait for ever, out of the time limit's reach.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        read(&self.name(path), File::open(path)?)
    }

    /// A session whose scripts can `load` files, by paths that start from the loading file.
    pub fn session(&self, options: Options) -> Session {
        let (mut session, files) = (Session::new(options), self.clone());
        session.set_loader(move |path, from| {
            let loading = files.known().paths.get(from).cloned().unwrap_or_default();
            let path = loading.parent().unwrap_or(Path::new("")).join(path);
            let (source, _) = files.guarded(&path)?;
            files.known().loaded.insert(path, source.clone());
            Ok(source)
        });
        session
    }

    pub fn loaded(&self) -> BTreeMap<PathBuf, Source> {
        self.known().loaded.clone()
    }

    fn name(&self, path: &Path) -> String {
        let Known { names, paths, .. } = &mut *self.known();
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let name = names.entry(real).or_insert_with(|| shown(path));
        paths.insert(name.clone(), path.into());
        name.clone()
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A path as text. Bytes that are not UTF-8 are spelt out, so that two paths never look alike.
pub fn shown(path: &Path) -> String {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// Stops once the text is surely over the size limit, which the library then reports.
fn read(name: &str, input: impl Read) -> io::Result<(Source, Vec<u8>)> {
    let (mut input, mut bytes) = (input.take(Source::MAX_BYTES as u64 + 8), Vec::new());
    input.read_to_end(&mut bytes)?;
    let source = Source::from_bytes(name, &bytes);
    let is_cut_unnoticed = input.limit() == 0 && source.text().len() <= Source::MAX_BYTES;
    if is_cut_unnoticed {
        Err(io::Error::other("it is longer than the source size limit of 64 MiB"))
    } else {
        Ok((source, bytes))
    }
}

/// Hidden files in a folder are passed over.
pub fn is_visible(entry: &walkdir::DirEntry) -> bool {
    entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
}
