//! The fast path's loop. It starts a chain of handlers, and starts another when that has paused.

use std::cell::Cell;

use super::chain::{CHAIN, Ending, Forcing, Shared, chunk};
use super::code::Code;
use super::stack::Stack;
use super::{Heap, Word};

/// Runs until an instruction stops, and leaves the stack at it. Returns the fuel that is left.
pub fn execute(
    code: &Code,
    stack: &mut Stack,
    heap: &mut Heap,
    fuel: u32,
    forcing: Forcing,
) -> u32 {
    let words = Cell::from_mut(heap.words.as_mut_slice()).as_slice_of_cells();
    let mut shared = Shared {
        code: &code.threaded,
        slots: Cell::from_mut(stack.slots.as_mut_slice()).as_slice_of_cells(),
        base: stack.base as u32,
        heap: words,
        young: &words[..heap.young_limit],
        young_top: heap.young_top as u32,
        nursery: heap.nursery,
        remembered: &mut heap.remembered,
        fuel: fuel.into(),
        forcing,
        ending: Ending::Paused(stack.pc),
    };
    #[cfg(trace_ops)]
    let mut trace = super::trace::Trace::sample();
    stack.pc = loop {
        let pc = match shared.ending {
            Ending::Paused(pc) => pc,
            Ending::Stopped(pc) => break pc,
        };
        let ahead = &shared.code[pc.0 as usize..][..CHAIN];
        let regs = chunk(shared.slots, shared.base).expect("the running frame has its window");
        #[cfg(trace_ops)]
        if let Some(trace) = &mut trace {
            trace.record(&ahead[0].instruction, pc);
        }
        let latest = Word(regs[usize::from(ahead[0].instruction.latest.0)].get());
        (ahead[0].handler)(&mut shared, ahead, regs, latest);
    };
    (stack.base, heap.young_top) = (shared.base as usize, shared.young_top as usize);
    shared.fuel.max(0) as u32
}
