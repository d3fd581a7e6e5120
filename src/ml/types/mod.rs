//! Type inference. See `spec/simpl.md`, "Types".

mod errors;
mod infer;
mod print;
mod table;
mod trace;

pub use infer::{Globals, Inference, Scheme};
pub use print::Namer;
pub use table::{Table, Ty};
pub use trace::Trace;
