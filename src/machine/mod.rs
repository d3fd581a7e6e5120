//! The trampolined register machine and its heap. Nothing here knows a source language.

mod chain;
mod code;
mod compact;
mod equality;
mod execute;
mod forward;
mod fuse;
mod heap;
mod inspect;
mod instruction;
mod integer;
mod mark;
mod memory;
mod nursery;
mod objects;
mod op;
mod pins;
mod print;
mod stack;
mod step;
mod superinstructions;
#[cfg(trace_ops)]
mod trace;
mod trampoline;
mod word;

pub use code::Unit;
pub use heap::{Collection, Heap, HeapStats, Roots};
pub use inspect::{Frame, Visit};
pub use instruction::{Instruction, Note, Reg, RegSet, Service};
pub use integer::{Arithmetic, Overflow};
pub use mark::Marker;
pub use objects::Objects;
pub use op::Op;
pub use pins::Pin;
pub use print::{Notation, Piece, Printer};
pub use trampoline::{Fault, Host, Machine, Reply, Words};
pub use word::{Header, Kind, Pc, Tag, ThunkState, Word};
