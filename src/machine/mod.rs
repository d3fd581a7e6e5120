//! The trampolined register machine and its heap. Nothing here knows a source language.

mod code;
mod compact;
mod equality;
mod execute;
mod fuse;
mod heap;
mod inspect;
mod instruction;
mod integer;
mod mark;
mod memory;
mod nursery;
mod objects;
mod opcode;
mod pins;
mod print;
mod stack;
#[cfg(not(trace_ops))]
mod superinstructions;
#[cfg(trace_ops)]
mod trace;
mod trampoline;
mod word;

pub use code::{Note, Unit};
pub use heap::{Collection, Heap, HeapStats, Roots};
pub use inspect::{Frame, Visit};
pub use instruction::{Instruction, Reg, RegSet, Service};
pub use integer::{Arithmetic, Overflow};
pub use mark::Marker;
pub use objects::Objects;
pub use opcode::Op;
pub use pins::Pin;
pub use print::{Notation, Piece, Printer};
pub use trampoline::{Fault, Host, Machine, Reply, Words};
pub use word::{Header, Kind, Pc, Tag, ThunkState, Word};

/// Stands in for the table, so that each instruction is dispatched and seen by itself.
#[cfg(trace_ops)]
mod superinstructions {
    macro_rules! with_superinstructions {
        ($then:ident) => {
            with_ops! { $then! { superinstructions {} } }
        };
    }
    pub(super) use with_superinstructions;
}
