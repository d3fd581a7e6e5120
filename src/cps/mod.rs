//! The continuation-passing intermediate form, and the way from it to machine code.
//! Nothing here knows a source language.

mod backend;
mod builder;
mod census;
mod copy;
mod ir;
mod liveness;
mod optimise;
mod print;

pub use backend::compile;
pub use builder::{Builder, Destination, Edges, Naming};
pub use ir::{Args, Atom, Callee, Class, FunId, Operands, Prim, Program, Test, Var};
pub use optimise::optimise;

/// The most parameters that a front end may give a function. The register allocator relies on it.
pub const MAX_ARITY: usize = 12;
