//! The three shapes of an explanation. Each format can write them all.

use super::{Derivation, Report};

pub enum Explanation {
    Listing(String),
    Derivation(Derivation),
    Report(Report),
}
