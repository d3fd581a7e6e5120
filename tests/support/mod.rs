//! Generators and the properties that they are held to. The fuzz targets share this folder.

mod choices;
pub mod properties;
mod scheme;
mod simpl_programs;
mod terms;
