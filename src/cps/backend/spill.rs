//! Makes a function fit the registers, by moving what is crowded out to a vector on the heap.
//!
//! That vector keeps its contents alive for as long as any of them is needed.

use rustc_hash::FxHashMap;

use crate::cps::ir::{Args, Cont, Exit, Label, Params, Stmt, VarMap};
use crate::cps::liveness::Liveness;
use crate::cps::{Atom, Prim, Program, Var};
use crate::limits::{Budget, Limited};
use crate::machine::Header;

/// How many variables may be live on entry to a continuation. With the results of its statements,
/// the reloads for its exit and a callee's arguments, they still fit a `RegSet`.
const ROOM: usize = 64;
const LONGEST_BODY: usize = 12;

pub fn fit_registers(
    program: &mut Program,
    conts: &mut Vec<Cont>,
    homes: &mut VarMap<Label>,
    budget: &Budget,
) -> Limited<Liveness> {
    let is_long = |cont: &Cont| cont.body.len() > LONGEST_BODY;
    if conts.iter().any(is_long) && conts.iter().flat_map(Cont::bound).nth(ROOM).is_some() {
        split(conts);
    }
    let mut liveness = budget.scoped(|| Liveness::of(conts, |_| true, ROOM, homes, budget))?;
    if liveness.crowded_out.is_empty() {
        return Ok(liveness);
    }
    if liveness.crowded_out.len() >= Header::MAX_SIZE {
        return Err(budget.out_of_memory());
    }
    liveness.live_in = Vec::new();
    spill(program, conts, &liveness.crowded_out);
    Liveness::of(conts, |_| true, usize::MAX, homes, budget)
}

/// Cuts long bodies into a chain of continuations, which layout joins again at no cost.
fn split(conts: &mut Vec<Cont>) {
    let mut count = 0;
    let place = |cont: &Cont| {
        let first = Label(count);
        count += cont.body.len().div_ceil(LONGEST_BODY).max(1) as u32;
        first
    };
    let firsts: Vec<_> = conts.iter().map(place).collect();
    for Cont { mut params, body, mut exit } in
        std::mem::replace(conts, Vec::with_capacity(count as usize))
    {
        let mut stmts = body.into_iter();
        while stmts.len() > LONGEST_BODY {
            let exit = Exit::jump(Label(conts.len() as u32 + 1), Args::new());
            let body = stmts.by_ref().take(LONGEST_BODY).collect();
            conts.push(Cont { params: std::mem::take(&mut params), body, exit });
        }
        exit.relabel(|label| firsts[label.index()]);
        conts.push(Cont { params, body: stmts.collect(), exit });
    }
}

fn spill(program: &mut Program, conts: &mut [Cont], vars: &[Var]) {
    let (vector, ignored) = (program.fresh(), program.fresh());
    let slots: FxHashMap<Var, u32> = vars.iter().copied().zip(1..).collect();
    let store = |var: Var| Some(Stmt::binary(ignored, Prim::Store(*slots.get(&var)?), vector, var));
    let mut reload = |atom: &mut Atom| {
        let slot = *slots.get(&atom.var()?)?;
        let copy = program.fresh();
        *atom = copy.into();
        Some(Stmt::unary(copy, Prim::Load(slot), vector))
    };
    let mut allocation = Some(Stmt::unary(vector, Prim::Vector(vars.len() as u32), Atom::UNIT));
    for cont in conts {
        let params: &Params = &cont.params;
        let mut body: Vec<_> =
            allocation.take().into_iter().chain(params.iter().copied().filter_map(store)).collect();
        for mut stmt in std::mem::take(&mut cont.body) {
            body.extend(stmt.operands_mut().iter_mut().filter_map(&mut reload));
            let stored = stmt.var().and_then(store);
            body.push(stmt);
            body.extend(stored);
        }
        body.extend(cont.exit.operands_mut().filter_map(&mut reload));
        cont.body = body;
    }
}
