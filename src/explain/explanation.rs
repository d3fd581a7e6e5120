//! The shapes of an explanation. Each format but JSON can write them all.

use super::{Derivation, Report, Steps};

pub enum Explanation {
    Listing(String),
    Derivation(Derivation),
    Report(Report),
    Steps(Steps),
}
