//! Fusing plain instructions into superinstructions, which take one dispatch each.
//!
//! Only the first instruction changes, and only its opcode. The others stay in place, so a jump
//! into a superinstruction, or a stop in the middle of one, needs no care. It follows the path on
//! which no branch is taken, and goes on through direct jumps and calls.

use super::opcode::Opcode;
use super::{Instruction, Op, Pc};

pub const MOST_FUSED: usize = 6;

/// Fuses a unit whose targets still count from its own start.
pub fn fuse(code: &mut [Instruction]) {
    for start in 0..code.len() {
        let mut ops = [Op::Halt; MOST_FUSED];
        let mut next = Some(Pc(start as u32));
        for op in &mut ops {
            let Some(pc) = next else { break };
            let Some(instruction) = code.get(pc.0 as usize) else { break };
            *op = instruction.op();
            next = successor(instruction, pc);
        }
        code[start].opcode = Opcode::longest_match(&ops);
    }
}

/// Where a superinstruction that has this instruction goes on.
pub fn successor(instruction: &Instruction, pc: Pc) -> Option<Pc> {
    match instruction.op() {
        Op::Jump | Op::Loop | Op::Call => Some(instruction.target),
        Op::CallClosure
        | Op::TailClosure
        | Op::CallCurried
        | Op::TailCurried
        | Op::Return
        | Op::Host => None,
        _ => Some(Pc(pc.0 + 1)),
    }
}
