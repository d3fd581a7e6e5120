//! Noticing that a file has changed since it was read.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

/// This comes after all that is slow, so that an editor's save has the least time to slip past.
pub fn ensure_unchanged(real: &Path, old: &[u8]) -> Result<()> {
    ensure!(fs::read(real)? == old, "another program has changed it meanwhile");
    Ok(())
}
