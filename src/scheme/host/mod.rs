//! What the machine calls on when compiled code cannot go on alone.

pub mod mp5;
pub mod scheme3110;
mod services;

pub use services::{Rules, Services, Step};
