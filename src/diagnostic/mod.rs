//! What is wrong with a program, as data, and its drawing for a terminal.

mod backtrace;
pub(crate) mod change;
mod code;
mod error;
mod fix;
pub mod lexical;
mod monitor;
mod problem;
mod render;
mod resolved;
mod sink;
mod sources;
mod wording;

pub use backtrace::Backtrace;
pub use change::Change;
pub use code::Code;
pub use error::Error;
pub use fix::{Applicability, Evidence, Fix};
pub use monitor::Monitor;
pub use problem::{ErrorKind, Fallible, Problem, Severity};
pub use render::Colour;
pub use resolved::{Diagnostic, Label};
pub use sink::Sink;
pub use sources::SourceMap;
pub use wording::{Setting, quoted};
