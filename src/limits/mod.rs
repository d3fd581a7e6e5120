//! The limits on a run, and all that differs by platform: the clock, the stack and interruption.

mod budget;
mod clock;
pub mod decimal;
mod length;
mod stack;
mod stop;

pub use budget::{Budget, Interrupter, Limits, Nesting, show_bytes};
pub use clock::Stopwatch;
pub use length::{Length, too_long};
pub use stop::{Cause, Limit, Limited, Stop, Stopped};
