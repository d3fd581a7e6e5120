//! Keeps a cell that never leaves its function in a register.
//!
//! The cell's content becomes a parameter of each continuation where paths meet.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pass::Progress;
use crate::cps::census::Census;
use crate::cps::ir::{Cont, Exit, Label, Stmt, VarMap};
use crate::cps::liveness::Liveness;
use crate::cps::{Atom, FunId, Prim, Program, Var};
use crate::limits::{Budget, Limited};

/// The register allocator relies on this.
pub const MAX_PARAMS: usize = 20;

pub fn run(program: &mut Program, census: &Census, budget: &Budget) -> Limited<Progress> {
    let mut progress = Progress::None;
    let mut homes = VarMap::default();
    for &id in &census.funs {
        let mut cells = local_cells(&program[id].conts, census);
        if cells.is_empty() {
            continue;
        }
        let is_local = |var| cells.contains_key(&var);
        let liveness = budget.scoped(|| {
            Liveness::of(&program[id].conts, is_local, MAX_PARAMS, &mut homes, budget)
        })?;
        liveness.crowded_out.iter().for_each(|cell| _ = cells.remove(cell));
        if !cells.is_empty() {
            rewrite(program, id, &liveness, cells);
            progress = Progress::Some;
        }
    }
    Ok(progress)
}

/// The cells whose every use is a load or a store in this function, each with its first content.
fn local_cells(conts: &[Cont], census: &Census) -> FxHashMap<Var, Atom> {
    let mut cells = FxHashMap::default();
    for stmt in conts.iter().flat_map(|cont| &cont.body) {
        match *stmt {
            Stmt::Let { var, prim: Prim::Cell, args, .. } => _ = cells.insert(var, (args[0], 0)),
            Stmt::Let {
                prim: Prim::Load(0) | Prim::Store(0), args: [Atom::Var(cell), _], ..
            } => {
                cells.entry(cell).and_modify(|(_, accesses)| *accesses += 1);
            }
            _ => {}
        }
    }
    let local = cells.into_iter().filter(|(cell, (_, accesses))| census.uses[*cell] == *accesses);
    local.map(|(cell, (content, _))| (cell, content)).collect()
}

/// `contents` holds what each promoted cell contains at the point that the rewrite has reached.
fn rewrite(
    program: &mut Program,
    id: FunId,
    liveness: &Liveness,
    mut contents: FxHashMap<Var, Atom>,
) {
    let mut conts = std::mem::take(&mut program[id].conts);
    // What the one predecessor of a branch's or a call's target left in the cells live there.
    let mut inherited: Vec<Option<SmallVec<[Atom; 2]>>> = vec![None; conts.len()];
    for (label, cont) in Label::all(conts.len()).zip(&mut conts) {
        let inheritance = inherited[label.index()].take();
        for (at, &cell) in liveness.live_in[label.index()].iter().enumerate() {
            let content = inheritance.as_ref().map(|contents| contents[at]).unwrap_or_else(|| {
                let param = program.fresh_like(cell);
                cont.params.push(param);
                param.into()
            });
            contents.insert(cell, content);
        }
        cont.body.retain_mut(|stmt| {
            let Stmt::Let { var, prim, args: [first, second], .. } = *stmt else { return true };
            let (cell, new_content) = match (prim, first) {
                (Prim::Cell, _) => (var, Some(first)),
                (Prim::Store(0), Atom::Var(cell)) => (cell, Some(second)),
                (Prim::Load(0), Atom::Var(cell)) => (cell, None),
                _ => return true,
            };
            let Some(content) = contents.get_mut(&cell) else { return true };
            match new_content {
                Some(new_content) => *content = new_content,
                None => *stmt = Stmt::unary(var, Prim::Copy, *content),
            }
            new_content.is_none()
        });
        for next in cont.exit.successors() {
            let passed = liveness.live_in[next.index()].iter().map(|cell| contents[cell]);
            match &mut cont.exit {
                Exit::Jump { args, .. } => args.extend(passed),
                _ => inherited[next.index()] = Some(passed.collect()),
            }
        }
    }
    program[id].conts = conts;
}
