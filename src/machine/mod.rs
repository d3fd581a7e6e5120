//! The trampolined register machine and its heap. Nothing here knows a source language.

mod code;
mod compact;
mod equality;
mod execute;
mod fused;
mod heap;
mod instruction;
mod integer;
mod nursery;
mod objects;
mod pins;
mod print;
#[cfg(not(trace_ops))]
mod runs;
mod stack;
#[cfg(trace_ops)]
mod trace;
mod trampoline;
mod word;

pub use code::{Note, Unit};
pub use compact::Marker;
pub use heap::{Collection, Heap, HeapStats, Roots};
pub use instruction::{Instruction, Op, Pc, Reg, RegSet, Service};
pub use integer::{Arithmetic, Overflow};
pub use objects::Objects;
pub use pins::Pin;
pub use print::{Notation, Piece, Printer};
#[cfg(trace_ops)]
use trace as runs;
pub use trampoline::{Fault, Host, Machine, Reply, Words};
pub use word::{Header, Kind, Tag, ThunkState, Word};
