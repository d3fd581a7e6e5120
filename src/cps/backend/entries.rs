//! Further entries for a curried function, which take two or more of its arguments at once.
//!
//! Each is a copy of an inner function under the outer one's name. It has the same free variables,
//! and so it can use the outer one's closure.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::curried_calls::MOST_AT_ONCE;
use crate::cps::census::Census;
use crate::cps::copy::Copier;
use crate::cps::ir::{Exit, Fun, Params, Role, VarMap};
use crate::cps::{Atom, Callee, FunId, Program};

/// A larger function would gain little.
const LARGEST: usize = 300;
/// How many statements all the copies may have.
const ALLOWANCE: usize = 30_000;

/// For two arguments, three and so on.
pub type Entries = FxHashMap<FunId, SmallVec<[FunId; MOST_AT_ONCE]>>;

pub fn add(program: &mut Program, census: &mut Census) -> Entries {
    let (mut entries, mut allowance, mut calls) =
        (Entries::default(), ALLOWANCE, VarMap::<u32>::default());
    let mut gets_several = VarMap::default();
    for cont in census.funs.iter().flat_map(|&id| &program[id].conts) {
        if let Some((callee, _)) = cont.exit.as_call() {
            calls[callee] += 1;
        } else if let Exit::Call { callee: Callee::Curried(Atom::Var(callee)), .. } = cont.exit {
            gets_several[callee] = true;
        }
    }
    let mut pending: Vec<_> = census.funs.iter().rev().copied().collect();
    while let Some(outer) = pending.pop() {
        let name = program[outer].name;
        let escapes = census.uses[name] > calls[name];
        if program[outer].params().len() != 1 || !(escapes || gets_several[name]) {
            continue;
        }
        let (mut earlier, mut last) = (Params::new(), outer);
        while earlier.len() + 1 < MOST_AT_ONCE
            && let Some(inner) = program.returned_function(last, &census.uses)
            && let Some(family) = program.family(inner, LARGEST.min(allowance))
        {
            allowance -= family.iter().map(|&member| program[member].size()).sum::<usize>();
            earlier.extend_from_slice(program[last].params());
            let params: Params = earlier.iter().map(|&param| program.fresh_like(param)).collect();
            let mut renamed = earlier.iter().copied().zip(params.iter().copied()).collect();
            let mut conts =
                Copier { program, uses: &mut census.uses, renamed: &mut renamed }.conts(inner);
            conts[0].params.insert_from_slice(0, &params);
            let entry = program.add(Fun { name, conts, role: Role::Entry });
            let copies = program.family(entry, usize::MAX).unwrap_or_default();
            pending.extend_from_slice(&copies[1..]);
            census.funs.extend(copies);
            entries.entry(outer).or_default().push(entry);
            last = inner;
        }
    }
    entries
}
