//! Changing a user's file: which files may be changed, and how to do so without harm.

#[cfg(target_os = "linux")]
mod atomic;
mod in_place;
mod skip;
mod unchanged;

use std::fs::{self, File};
use std::io;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use simpl::Source;

use super::files::shown;
pub use skip::SkipReason;

/// Replaces a file's text, in the encoding that it has.
pub fn text(path: &Path, old_contents: &[u8], text: &str) -> Result<()> {
    Source::encode_like(old_contents, text)
        .context("it mixes encodings or line ends, which would not be kept")
        .and_then(|new_contents| contents(path, old_contents, &new_contents))
        .with_context(|| format!("cannot replace {}", shown(path)))
}

/// Changes a file's contents and nothing else about it. Whenever this stops, the old contents or
/// the new ones are whole on the disk.
pub fn contents(path: &Path, old: &[u8], new: &[u8]) -> Result<()> {
    let metadata = fs::metadata(path)?;
    ensure!(metadata.is_file(), "it is not a regular file; give `-` to read standard input");
    let real = fs::canonicalize(path)?;
    // The superuser could open it all the same.
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    let mut file = match File::options().write(true).open(&real) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            return Err(error).context("it is read-only");
        }
        file => file?,
    };
    #[cfg(unix)]
    outlive_the_size_limit();
    #[cfg(target_os = "linux")]
    if atomic::replace(&file, &real, old, new)? == atomic::Outcome::Replaced {
        return Ok(());
    }
    in_place::overwrite(&mut file, &real, old, new)
}

/// By default, `ulimit -f` ends the process in the middle of a write. This makes the write fail.
#[cfg(unix)]
fn outlive_the_size_limit() {
    use std::sync::{Arc, Once};
    static CAUGHT: Once = Once::new();
    CAUGHT.call_once(|| {
        _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_edit_made_meanwhile_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        std::fs::write(&path, "edited").unwrap();
        // With a second name, it is written in place.
        for name in ["b", "c"] {
            assert!(super::contents(&path, b"as it was read", b"new").is_err());
            assert_eq!(std::fs::read(&path).unwrap(), b"edited");
            std::fs::hard_link(&path, folder.path().join(name)).unwrap();
        }
    }
}
