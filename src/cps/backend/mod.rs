//! From CPS to register code: closure conversion, spilling, register allocation and layout.

mod closures;
mod curried_calls;
mod emit;
mod entries;
mod layout;
mod registers;
mod select;
mod sharing;
mod spill;

use super::census::Census;
use super::ir::VarMap;
use super::{Operands, Program};
use crate::limits::{Budget, Limited};
use crate::machine::{Instruction, Note, Op, Pc, Reg, Unit};
use entries::Entries;

pub fn compile(mut program: Program, budget: &Budget) -> Limited<Unit> {
    let mut census = Census::take(&mut program, budget)?;
    if sharing::share(&mut program, &census.funs, budget)? {
        census = Census::take(&mut program, budget)?;
    }
    let mut functions = closures::by_name(&program, &census.funs);
    let mut further = Entries::default();
    if program.is_optimised && program.operands == Operands::WellTyped {
        census
            .funs
            .iter()
            .for_each(|&id| curried_calls::merge(&mut program, id, &census.uses, &functions));
        further = entries::add(&mut program, &mut census);
        functions = closures::by_name(&program, &census.funs);
    }
    let funs = census.funs;
    drop(census.uses);
    let parameters = closures::convert(&mut program, &funs, &functions, budget)?;
    let mut arities = parameters.clone();
    further.iter().for_each(|(id, more)| arities[id.0 as usize] += more.len());

    let mut unit = Unit::default();
    let mut entries = vec![Pc(0); program.funs.len()];
    let mut references = Vec::new();
    let mut homes = VarMap::default();
    let mut tables = registers::Tables::default();
    for id in funs {
        if !program.names.is_empty() {
            unit.functions.push((Pc(unit.instructions.len() as u32), program.fun_name(id)));
        }
        for &other in further.get(&id).into_iter().flatten().rev() {
            references.push((Pc(unit.instructions.len() as u32), other));
            unit.instructions.push(Instruction::new(Op::Jump, &[]));
            unit.notes.push(Note::default());
        }
        let entry = Pc(unit.instructions.len() as u32);
        entries[id.0 as usize] = entry;
        budget.scoped(|| {
            let mut conts = std::mem::take(&mut program[id].conts);
            let liveness = spill::fit_registers(&mut program, &mut conts, &mut homes, budget)?;
            let blocks = emit::function(id, &conts, &liveness, &arities, &mut tables, budget)?;
            drop((conts, liveness));
            layout::append(&blocks, &mut unit, &mut references);
            Ok(())
        })?;
        // The code takes the place of the function's CPS, which was charged for.
        budget.charge(
            (unit.instructions.len() - entry.0 as usize) * Unit::BYTES_PER_INSTRUCTION / 2,
        )?;
    }
    for (pc, fun) in references {
        let (instruction, entry) = (&mut unit.instructions[pc.0 as usize], entries[fun.0 as usize]);
        instruction.target = entry;
        if !matches!(instruction.op, Op::Call | Op::Loop) {
            unit.entries.push((entry, Reg(parameters[fun.0 as usize] as u8 + 1)));
        }
    }
    Ok(unit)
}
