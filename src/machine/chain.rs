//! What a chain of handlers shares.
//!
//! Each instruction holds its handler, and each handler ends by calling the next. It calls nothing
//! else, so the position, the frame and the latest word stay in the processor's registers. (In one
//! `match` of this many arms, LLVM keeps even those in memory.)

use std::cell::Cell;

use super::stack::WINDOW;
use super::{Instruction, Pc, Word};

/// How many instructions a chain of handlers is given. The compiler turns each handler's call of
/// the next into a jump if it can. Rust does not promise that, so this bounds the native stack.
pub const CHAIN: usize = if cfg!(trace_ops) {
    2
} else if cfg!(any(debug_assertions, target_family = "wasm")) {
    32
} else {
    512
};

/// What a `Running` thunk holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forcing {
    /// Its closure, so that it can be forced again after a failure.
    Retryable,
    /// Nothing, so that what the closure captured can be collected while it runs.
    Final,
}

/// An instruction with its handler. The size is a power of two, so that a shift finds one.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Threaded {
    pub handler: Handler,
    pub instruction: Instruction,
}

const _: () = assert!(size_of::<Threaded>() == 32);

/// Takes the code from its own instruction on, the frame and the latest word. That slice of the code
/// is only as long as the chain may still run, so one comparison checks both.
pub type Handler = for<'a> fn(&mut Shared<'a>, &'a [Threaded], &'a Window, Word);

/// Why a chain of handlers has ended, and the instruction that is to run next.
#[derive(Clone, Copy)]
pub enum Ending {
    Paused(Pc),
    Stopped(Pc),
}

pub type Window = [Cell<u64>; WINDOW];

/// The state that handlers share through memory. Cells let a frame be a window into the stack, and
/// the nursery a part of the heap.
pub struct Shared<'a> {
    pub code: &'a [Threaded],
    pub slots: &'a [Cell<u64>],
    pub base: u32,
    pub heap: &'a [Cell<u64>],
    /// As much of the nursery as may be filled.
    pub young: &'a [Cell<u64>],
    pub young_top: u32,
    pub nursery: usize,
    pub remembered: &'a mut Vec<usize>,
    /// It is -1 after a step has found none.
    pub fuel: i64,
    pub forcing: Forcing,
    pub ending: Ending,
}

impl Shared<'_> {
    fn position(&self, at: &[Threaded]) -> Pc {
        Pc(((at.as_ptr().addr() - self.code.as_ptr().addr()) / size_of::<Threaded>()) as u32)
    }

    #[cold]
    #[inline(never)]
    pub fn pause(&mut self, at: &[Threaded]) {
        self.ending = Ending::Paused(self.position(at));
    }

    #[cold]
    #[inline(never)]
    pub fn stop(&mut self, at: &Threaded) {
        self.ending = Ending::Stopped(self.position(std::slice::from_ref(at)));
    }
}

/// The start has 32 bits so that the end cannot overflow, and one comparison checks both.
#[inline(always)]
pub fn chunk<T, const N: usize>(items: &[T], start: u32) -> Option<&[T; N]> {
    items.get(start as usize..start as usize + N)?.try_into().ok()
}
