//! Forwarding: handing one instruction's result to the next in a register of the processor.
//!
//! Reading a value back from the frame takes several times as long as most operations do. So
//! handlers carry the word that was written last, and an input that is known to be that word is
//! taken from there. The word is in the frame too, so any instruction may ignore it.

use super::{Instruction, Op, Pc, Reg};

/// Which of an instruction's first two inputs are the latest word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forwarded {
    Neither,
    First,
    Second,
    Both,
}

impl Forwarded {
    pub fn of(instruction: &Instruction) -> Self {
        let is_latest = |reg| reg == instruction.latest && reg != Reg::LINK;
        // These have a register in the second place that they do not read.
        let has_second = !instruction.op.is_call() && instruction.op != Op::Moves;
        match (is_latest(instruction.left()), has_second && is_latest(instruction.right())) {
            (false, false) => Self::Neither,
            (true, false) => Self::First,
            (false, true) => Self::Second,
            (true, true) => Self::Both,
        }
    }
}

/// Sets `latest` throughout a unit whose targets still count from its own start. Where the ways
/// into an instruction disagree, it is the link, which nothing reads.
pub fn find_latest(code: &mut [Instruction], entries: &[(Pc, Reg)]) {
    let mut is_reached = vec![false; code.len()];
    let mut pending = Vec::from_iter(entries.iter().copied().chain([(Pc(0), Reg::LINK)]));
    while let Some((pc, latest)) = pending.pop() {
        let instruction = &mut code[pc.0 as usize];
        if !std::mem::replace(&mut is_reached[pc.0 as usize], true) {
            instruction.latest = latest;
        } else if instruction.latest != latest && instruction.latest != Reg::LINK {
            instruction.latest = Reg::LINK;
        } else {
            continue;
        }
        pending.extend(ways_on(instruction, pc).into_iter().flatten());
    }
}

/// Where control can go next, each with the register that is the latest there.
fn ways_on(i: &Instruction, pc: Pc) -> [Option<(Pc, Reg)>; 2] {
    use Op::*;
    let next = |latest| Some((Pc(pc.0 + 1), latest));
    match i.op {
        Jump | Loop => [Some((i.target, i.latest)), None],
        Call => [Some((i.target, Reg(i.latest.0.saturating_sub(i.frame().0)))), next(i.answer())],
        TailClosure | TailCurried | Return | Host | Halt => [None, None],
        Store | FinishThunk | Data => [next(i.latest), None],
        op if op.is_branch() => [Some((i.target, i.latest)), next(i.latest)],
        _ => [next(i.result()), None],
    }
}

#[cfg(test)]
mod tests {
    use super::{Instruction, Op, Pc, Reg, find_latest};

    #[test]
    fn a_register_is_the_latest_only_if_it_is_so_on_every_way() {
        let [r1, r2, r3] = [1, 2, 3].map(Reg);
        let to = |target, mut instruction: Instruction| {
            instruction.target = Pc(target);
            instruction
        };
        let mut code = [
            Instruction::new(Op::Literal, &[r3]),
            to(3, Instruction::new(Op::Call, &[r2]).with_frame(r2)),
            Instruction::reading(Op::Return, [r2]),
            // The callee has its argument in `r1`, and a loop that leaves `r1` the latest again.
            to(6, Instruction::reading(Op::IfLessK, [r1])),
            Instruction::new(Op::AddK, &[r1, r1]),
            to(3, Instruction::new(Op::Loop, &[])),
            Instruction::reading(Op::Return, [r1]),
        ];
        find_latest(&mut code, &[]);
        assert_eq!(code.map(|it| it.latest.0), [0, 3, 2, 1, 1, 1, 1]);
        // Called as a closure, it starts with that closure as the latest.
        find_latest(&mut code, &[(Pc(3), r2)]);
        assert_eq!(code.map(|it| it.latest.0), [0, 3, 2, 0, 0, 1, 0]);
    }
}
