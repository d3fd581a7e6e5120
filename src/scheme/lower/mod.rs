//! The CPS transforms, from an analysis.

mod lowering;
pub mod mp5;
pub mod scheme3110;

pub use lowering::{Environment, Lowered, Lowering, Occasion, Task};
