//! Inlines a small recursive function into itself once, which saves every other call.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::pass::Progress;
use super::simplify::SMALL_SIZE;
use crate::cps::census::Census;
use crate::cps::copy::Copier;
use crate::cps::ir::{Exit, Fun, Role, Stmt};
use crate::cps::{Callee, Program};

/// Points the recursive calls at a copy, which is not recursive itself, so `simplify` inlines it.
pub fn run(program: &mut Program, census: &mut Census) -> Progress {
    let mut progress = Progress::None;
    for &id in &census.funs[1..] {
        let fun = &program[id];
        let own = Callee::Value(fun.name.into());
        let is_recursion = |exit: &Exit| matches!(exit, Exit::Call { callee, then: Some(_), .. } if *callee == own);
        let is_small = fun.size() <= SMALL_SIZE && fun.children().next().is_none();
        if !is_small || !fun.conts.iter().any(|cont| is_recursion(&cont.exit)) {
            continue;
        }
        let name = program.fresh_like(program[id].name);
        let conts = Copier { program, uses: &mut census.uses, renamed: &mut FxHashMap::default() }
            .conts(id);
        let copy = program.add(Fun { name, conts, role: Role::Plain });
        let conts = &mut program[id].conts;
        for exit in conts.iter_mut().map(|cont| &mut cont.exit).filter(|exit| is_recursion(exit)) {
            if let Exit::Call { callee, .. } = exit {
                *callee = Callee::Value(name.into());
            }
        }
        conts[0].body.insert(0, Stmt::Funs(smallvec![copy]));
        progress = Progress::Some;
    }
    progress
}
