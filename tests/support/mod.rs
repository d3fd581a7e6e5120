//! Generators, and the properties that hold whatever the bytes. Each panics on a counterexample.
//!
//! The fuzz targets share this folder.

pub mod agreement;
pub mod calculi;
#[path = "../../src/ml/generate/choices.rs"]
mod choices;
pub mod editing;
pub mod explaining;
pub mod input;
pub mod repairing;
pub mod robustness;
mod scheme;
pub mod stepping;
mod terms;
mod texts;
pub mod translating;

/// A case that meets a limit shows nothing, so the tests count the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Checked,
    Skipped,
}
