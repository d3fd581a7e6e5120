//! Putting a new file in an old one's place, in one step.
//!
//! This is only for Linux, where a file's access list is among its extended attributes. Elsewhere
//! the list would be lost.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use anyhow::Result;
use rustix::fs::ioctl_getflags;
use tempfile::NamedTempFile;
use xattr::FileExt;

use super::unchanged::ensure_unchanged;

#[derive(PartialEq, Eq)]
pub enum Outcome {
    Replaced,
    /// No new file can be all that the old one is, and so that one is untouched.
    Impossible,
}

pub fn replace(file: &File, real: &Path, old: &[u8], new: &[u8]) -> Result<Outcome> {
    if file.metadata()?.nlink() > 1 {
        return Ok(Outcome::Impossible);
    }
    let Ok(mut twin) = NamedTempFile::new_in(real.parent().unwrap_or(real)) else {
        return Ok(Outcome::Impossible);
    };
    twin.as_file_mut().write_all(new)?;
    // The flags are those of `chattr`.
    if copy_metadata(file, twin.as_file()).is_err()
        || ioctl_getflags(file).ok() != ioctl_getflags(&twin).ok()
    {
        return Ok(Outcome::Impossible);
    }
    twin.as_file().sync_all()?;
    ensure_unchanged(real, old)?;
    // A file that is mounted by itself, as in a container, cannot be renamed over.
    Ok(if twin.persist(real).is_ok() { Outcome::Replaced } else { Outcome::Impossible })
}

/// The mode comes last, as each of the other changes can alter it.
fn copy_metadata(from: &File, to: &File) -> io::Result<()> {
    let metadata = from.metadata()?;
    fchown(to, Some(metadata.uid()), Some(metadata.gid()))?;
    let (wanted, inherited) = (attributes(from)?, attributes(to)?);
    for name in inherited.keys().filter(|&name| !wanted.contains_key(name)) {
        to.remove_xattr(name)?;
    }
    for (name, value) in wanted.iter().filter(|&(name, value)| inherited.get(name) != Some(value)) {
        to.set_xattr(name, value)?;
    }
    to.set_permissions(metadata.permissions())
}

fn attributes(file: &File) -> io::Result<BTreeMap<OsString, Vec<u8>>> {
    let with_value = |name: OsString| Ok((name.clone(), file.get_xattr(name)?.unwrap_or_default()));
    match file.list_xattr() {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(BTreeMap::new()),
        names => names?.map(with_value).collect(),
    }
}
