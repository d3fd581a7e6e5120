//! What is wrong with a program, as data, and its drawing for a terminal.

mod code;
mod error;
pub mod lexical;
mod problem;
mod render;
mod sink;
mod sources;
mod wording;

pub use code::Code;
pub use error::Error;
pub use problem::{ErrorKind, Fallible, Problem};
pub use render::Colour;
pub use sink::Sink;
pub use sources::SourceMap;
pub use wording::{Setting, closest, quoted};
