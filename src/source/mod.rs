//! What every layer shares: program text, places in it, errors about it, and the limits on a run.

mod budget;
pub mod characters;
pub mod decimal;
mod decode;
mod diagnostic;
mod error;
mod render;
mod stack;
mod text;

pub use budget::{Budget, Interrupter, Limits, Nesting, show_bytes};
pub use diagnostic::{Diagnostic, ErrorKind, Fallible, Limit, closest, quoted};
pub use error::{Error, Position};
pub use render::Colour;
pub use text::{Source, SourceMap, Span, Text};
