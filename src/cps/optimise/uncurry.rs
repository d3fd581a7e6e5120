//! Uncurrying: `fn a => fn b => e` becomes a wrapper around a worker that takes both at once.
//!
//! Only a function that does nothing before it returns the next is merged, so no effect moves.

use super::pass::{Progress, split_functions};
use crate::cps::census::Census;
use crate::cps::ir::{Cont, Exit, Fun, Params, Role};
use crate::cps::{FunId, Program};

/// Leaves room for `flatten` to add more.
const MAX_MERGED: usize = 8;

pub fn run(program: &mut Program, census: &Census) -> Progress {
    split_functions(program, census, |program, outer| {
        let mut inner = program.returned_function(outer, &census.uses)?;
        let mut chain = vec![outer];
        let mut arity = program[outer].params().len();
        loop {
            arity += program[inner].params().len();
            if arity > MAX_MERGED {
                break;
            }
            chain.push(inner);
            let Some(next) = program.returned_function(inner, &census.uses) else { break };
            inner = next;
        }
        (chain.len() > 1).then(|| make_worker(program, &chain))
    })
}

fn make_worker(program: &mut Program, chain: &[FunId]) -> FunId {
    let (mut originals, mut stand_ins) = (Params::new(), Params::new());
    for &fun in chain {
        let params = std::mem::take(&mut program[fun].conts[0].params);
        program[fun].conts[0].params = params.iter().map(|&p| program.fresh_like(p)).collect();
        program[fun].role = Role::Wrapper;
        stand_ins.extend_from_slice(program[fun].params());
        originals.extend(params);
    }
    let name = program.fresh_like(program[chain[0]].name);
    let innermost = &mut program[chain[chain.len() - 1]];
    let entry =
        Cont { exit: Exit::tail_call(name, stand_ins), ..Cont::new(innermost.params().into()) };
    let mut conts = std::mem::replace(&mut innermost.conts, vec![entry]);
    conts[0].params = originals;
    program.add(Fun { name, conts, role: Role::Plain })
}
