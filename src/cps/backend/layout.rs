//! Orders a function's blocks so that the likely path falls through, where fusion can work on it.

use super::emit::{Block, Blocks, Branch, Ending, Line, Reference};
use crate::cps::FunId;
use crate::cps::ir::Label;
use crate::machine::{Instruction, Note, Op, Pc, Unit};
use crate::text::Span;

/// Instructions whose target is a function are left to the caller, in `references`.
pub fn append(function: &Blocks, unit: &mut Unit, references: &mut Vec<(Pc, FunId)>) {
    let blocks = &function.blocks;
    let outlooks = outlooks(blocks);
    let mut starts = vec![None; blocks.len()];
    let mut jumps = Vec::new();
    let mut pending = vec![Label::ENTRY];
    let mut push = |unit: &mut Unit, pending: &mut Vec<Label>, line: Line| {
        let pc = Pc(unit.instructions.len() as u32);
        match line.reference {
            Reference::None => {}
            Reference::Function(fun) => references.push((pc, fun)),
            Reference::Constant(pin) => unit.constants.push((pc, pin)),
            Reference::Block(label) => {
                jumps.push((pc, label));
                pending.push(label);
            }
        }
        unit.instructions.push(line.instruction);
        unit.notes.push(line.note);
    };
    while let Some(label) = pending.pop() {
        if starts[label.index()].is_some() {
            continue;
        }
        starts[label.index()] = Some(Pc(unit.instructions.len() as u32));
        let block = &blocks[label.index()];
        function.lines[block.lines.clone()].iter().for_each(|&line| push(unit, &mut pending, line));
        let mut jump = |instruction, note, to| {
            push(unit, &mut pending, Line { instruction, note, reference: Reference::Block(to) });
        };
        let (next, note) = match &block.ending {
            Ending::Leave => continue,
            &Ending::Then(next) => (next, Note::default()),
            &Ending::Goto(header, note) if header <= label => {
                jump(Instruction::new(Op::Loop, &[]), note, header);
                continue;
            }
            &Ending::Goto(next, note) => (outlooks[next.index()].destination, note),
            Ending::Branch(branch) => {
                let (instruction, taken, next) = orient(branch, &outlooks);
                let note = Note { live: branch.live, span: Span::NONE };
                jump(instruction, note, taken);
                (next, note)
            }
        };
        if starts[next.index()].is_some() {
            jump(Instruction::new(Op::Jump, &[]), note, next);
        } else {
            pending.push(next);
        }
    }
    for (pc, label) in jumps {
        unit.instructions[pc.0 as usize].target = starts[label.index()].unwrap_or_default();
    }
}

/// What lies ahead of a block.
#[derive(Clone, Copy, Default)]
struct Outlook {
    /// The first block on the way that has any instruction.
    destination: Label,
    /// The headers of the innermost and the outermost loop that it can go on to repeat.
    loops: Option<(Label, Label)>,
    is_cold: bool,
    returns_at_once: bool,
}

fn outlooks(blocks: &[Block]) -> Vec<Outlook> {
    let mut outlooks = vec![Outlook::default(); blocks.len()];
    for (label, block) in Label::all(blocks.len()).zip(blocks).rev() {
        let own = Outlook { destination: label, is_cold: block.is_cold, ..Outlook::default() };
        let ahead = |next: Label| outlooks[next.index()];
        let loops_via = |next: Label| {
            let (inner, outer) = ahead(next).loops.filter(|&(_, outer)| outer <= label)?;
            Some((if inner <= label { inner } else { outer }, outer))
        };
        outlooks[label.index()] = match block.ending {
            Ending::Leave => Outlook { returns_at_once: block.lines.len() <= 2, ..own },
            Ending::Goto(header, _) if header <= label => {
                Outlook { loops: Some((header, header)), ..own }
            }
            Ending::Goto(next, _) if block.lines.is_empty() => {
                Outlook { loops: loops_via(next), ..ahead(next) }
            }
            Ending::Goto(next, _) => {
                Outlook { destination: label, loops: loops_via(next), ..ahead(next) }
            }
            Ending::Then(next) => Outlook { loops: loops_via(next), ..own },
            Ending::Branch(Branch { yes, no, .. }) => {
                let both = [loops_via(yes), loops_via(no)].into_iter().flatten();
                let loops = both.reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)));
                Outlook { loops, is_cold: ahead(yes).is_cold && ahead(no).is_cold, ..own }
            }
        };
    }
    outlooks
}

/// The branch to emit, the block that it goes to, and the block that follows it.
fn orient(branch: &Branch, outlooks: &[Outlook]) -> (Instruction, Label, Label) {
    let (yes, no) = (outlooks[branch.yes.index()], outlooks[branch.no.index()]);
    let odds = |arm: Outlook, is_usual: bool| {
        (!arm.is_cold, arm.loops.map(|(inner, _)| inner), !arm.returns_at_once, is_usual)
    };
    if odds(no, branch.is_unlikely) > odds(yes, !branch.is_unlikely) {
        (branch.if_yes, yes.destination, no.destination)
    } else {
        (branch.if_yes.negated(), no.destination, yes.destination)
    }
}
