//! Program text: its encodings, its characters, and places in it.

pub mod characters;
pub mod comments;
mod decode;
mod source;
mod span;

pub use source::{Position, Source};
pub use span::{Span, Text};
