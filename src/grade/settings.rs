//! What a [`Grader`](super::Grader) has been told.

use std::num::NonZeroUsize;

use super::variation::Variation;
use crate::language::Edition;

#[derive(Clone, Debug)]
pub struct Settings {
    pub seed: u64,
    pub count: usize,
    pub edition: Edition,
    pub jobs: NonZeroUsize,
    pub allowed: Vec<Variation>,
}
