//! Asking the system for memory, which it may refuse.

use crate::limits::{Limited, Stop};

/// Lengthens a vector, touching no more memory than the new length needs.
pub fn extend_zeroed(words: &mut Vec<u64>, length: usize) -> Limited<()> {
    let Some(more) = length.checked_sub(words.len()) else { return Ok(()) };
    let grown = words.try_reserve(more).or_else(|_| words.try_reserve_exact(more));
    grown.map_err(|_| Stop::refused())?;
    words.resize(length, 0);
    Ok(())
}
