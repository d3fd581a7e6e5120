//! Runs that may never end, in any language: what the text proves, and what a stopped run was doing.

mod account;
mod flow;
mod repetition;
mod watch;

pub use account::{Account, Halt, NEVER_ENDS, with_depth};
pub use flow::{Flow, Function, Step, endless_recursion};
pub use watch::{Probes, Sight, Watch};
