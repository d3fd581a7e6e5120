//! Choosing each instruction's handler: the longest superinstruction that starts with it.
//!
//! The later instructions of a superinstruction keep handlers of their own, so a jump into one, or
//! a stop in the middle of one, needs no care. It follows the path on which no branch is taken,
//! and goes on through direct jumps and calls, and through a tail call that has guessed right.

use super::chain::Handler;
use super::forward::Forwarded;
use super::step::{Core, Flow};
use super::superinstructions::with_superinstructions;
use super::{Instruction, Op, Pc};

const MOST_FUSED: usize = 6;

/// `code` is a unit whose targets still count from its own start.
pub fn handler(code: &[Instruction], start: Pc) -> Handler {
    let mut parts = [(Op::Halt, Forwarded::Neither); MOST_FUSED];
    let mut next = Some(start);
    for part in &mut parts {
        let Some(pc) = next else { break };
        let Some(instruction) = code.get(pc.0 as usize) else { break };
        *part = (instruction.op, Forwarded::of(instruction));
        // The tracer has to see each instruction by itself.
        next = successor(instruction, pc).filter(|_| !cfg!(trace_ops));
    }
    longest_match(&parts)
}

/// Where a superinstruction that has this instruction goes on.
pub fn successor(instruction: &Instruction, pc: Pc) -> Option<Pc> {
    match instruction.op {
        Op::Jump | Op::Loop | Op::Call => Some(instruction.target),
        // Without a guess, the target is the unit's start.
        Op::TailClosure => Some(instruction.target).filter(|&guess| guess != Pc(0)),
        Op::CallClosure | Op::CallCurried | Op::TailCurried | Op::Return | Op::Host => None,
        _ => Some(Pc(pc.0 + 1)),
    }
}

/// A handler that forwards nothing is right for any instruction.
macro_rules! forwarded {
    (pattern) => {
        _
    };
    (value) => {
        Forwarded::Neither
    };
    ($_:ident $inputs:ident) => {
        Forwarded::$inputs
    };
}

macro_rules! define_longest_match {
    ($($($op:ident $(($inputs:ident))?)+,)*) => {
        fn longest_match(parts: &[(Op, Forwarded); MOST_FUSED]) -> Handler {
            match parts {
                $([$((Op::$op, forwarded!(pattern $($inputs)?)),)+ ..] => |shared, ahead, regs, latest| {
                    if ahead.len() <= [$(Op::$op),+].len() {
                        return shared.pause(ahead);
                    }
                    let mut core = Core::new(shared, ahead, regs, latest);
                    $(
                        let (at, flow) = core.step::<{ Op::$op as u8 }>(forwarded!(value $($inputs)?));
                        match flow {
                            Some(Flow::Straight) => {}
                            Some(Flow::Elsewhere) => return core.dispatch(),
                            None => return core.stop(Op::$op, at),
                        }
                    )+
                    core.dispatch();
                },)*
            }
        }
    };
}
with_superinstructions!(define_longest_match);
