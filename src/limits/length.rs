//! The limit on a printed value.

use super::{Limit, Limited, Stop, show_bytes};

/// How much of a long value to print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Length {
    /// All of it, or an error.
    #[default]
    Whole,
    /// This many bytes, then an ellipsis.
    Shortened(usize),
}

impl Length {
    /// Sharing lets a small value have an astronomically long printed form.
    pub const LIMIT: usize = 64 << 20;

    pub fn longest(self) -> usize {
        match self {
            Self::Whole => Self::LIMIT,
            Self::Shortened(bytes) => bytes.min(Self::LIMIT),
        }
    }

    /// What becomes of a text that has outgrown `longest`.
    pub fn cut(self, mut text: String) -> Limited<String> {
        if self == Self::Whole {
            return Err(too_long());
        }
        text.truncate(text.floor_char_boundary(self.longest()));
        Ok(text + "…")
    }
}

pub fn too_long() -> Stop {
    let limit = show_bytes(Length::LIMIT);
    let message = format!("printing this value would pass the output size limit of {limit}");
    Stop::limit(Limit::OutputSize, message)
}
