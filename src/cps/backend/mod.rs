//! From CPS to register code: closure conversion, spilling, register allocation and layout.

mod closures;
mod emit;
mod layout;
mod registers;
mod select;
mod spill;

use super::Program;
use super::census::Census;
use super::ir::VarMap;
use crate::limits::{Budget, Limited};
use crate::machine::{Pc, Unit};

pub fn compile(mut program: Program, budget: &Budget) -> Limited<Unit> {
    let funs = Census::take(&mut program, budget)?.funs;
    let arities = closures::convert(&mut program, &funs, budget)?;

    let mut unit = Unit::default();
    let mut entries = vec![Pc(0); program.funs.len()];
    let mut references = Vec::new();
    let mut homes = VarMap::default();
    let mut tables = registers::Tables::default();
    for id in funs {
        let entry = Pc(unit.instructions.len() as u32);
        entries[id.0 as usize] = entry;
        if !program.names.is_empty() {
            unit.functions.push((entry, program.fun_name(id)));
        }
        budget.scoped(|| {
            let mut conts = std::mem::take(&mut program[id].conts);
            let liveness = spill::fit_registers(&mut program, &mut conts, &mut homes, budget)?;
            let blocks = emit::function(&conts, &liveness, &arities, &mut tables, budget)?;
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
        unit.instructions[pc.0 as usize].target.0 += entries[fun.0 as usize].0;
    }
    Ok(unit)
}
