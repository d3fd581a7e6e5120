//! The tests share one binary, to link once.

#[path = "../support/mod.rs"]
mod support;

mod architecture;
#[cfg(feature = "cli")]
mod cli;
mod compiling;
mod diagnostics;
mod editing;
mod encodings;
mod explain;
mod flaky;
mod languages;
mod limits;
mod optimising;
mod properties;
mod recompiling;
mod repairing;
mod runaways;
mod sessions;
mod small_stack;
mod stepping;
