//! Generators and the properties that they are held to. The fuzz targets share this folder.

#[path = "../../src/ml/generate/choices.rs"]
mod choices;
pub mod editing;
pub mod explaining;
pub mod properties;
mod scheme;
mod terms;
