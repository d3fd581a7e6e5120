//! An interpreter for SimPL.

mod source;
mod machine;
mod cps;
mod frontend;
mod ml;
mod scheme;
mod calculus;
