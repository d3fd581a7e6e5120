//! The tests that need more than a program and its result. They share one binary, to link once.

#[path = "../support/mod.rs"]
mod support;

mod properties;
