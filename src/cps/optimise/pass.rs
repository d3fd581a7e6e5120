//! What the passes share.

use std::ops::BitOrAssign;

use crate::cps::census::Census;
use crate::cps::ir::{Role, Stmt};
use crate::cps::{FunId, Program};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    None,
    Some,
}

impl BitOrAssign for Progress {
    fn bitor_assign(&mut self, other: Self) {
        if other == Self::Some {
            *self = other;
        }
    }
}

/// Offers each live plain function to `split`, and binds any worker that it makes beside it.
pub fn split_functions(
    program: &mut Program,
    census: &Census,
    mut split: impl FnMut(&mut Program, FunId) -> Option<FunId>,
) -> Progress {
    let mut workers = vec![None; program.funs.len()];
    for &fun in &census.funs[1..] {
        if program[fun].role == Role::Plain && !program[fun].conts.is_empty() {
            workers[fun.0 as usize] = split(program, fun);
        }
    }
    if workers.iter().all(Option::is_none) {
        return Progress::None;
    }
    let conts = program.funs.iter_mut().flat_map(|fun| &mut fun.conts);
    for stmt in conts.flat_map(|cont| &mut cont.body) {
        if let Stmt::Funs(group) = stmt {
            for at in 0..group.len() {
                group.extend(workers.get(group[at].0 as usize).copied().flatten());
            }
        }
    }
    Progress::Some
}
