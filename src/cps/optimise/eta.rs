//! `fn x => f x` is `f`. A fixed-point function leaves these, and they hide its recursion.

use super::pass::Progress;
use crate::cps::census::Census;
use crate::cps::ir::{Cont, Exit, Fun, Role, Stmt};
use crate::cps::{Atom, Callee, Operands, Prim, Program};

pub fn run(program: &mut Program, census: &Census) -> Progress {
    let mut progress = Progress::None;
    // Without types, `f` might be no function of one argument, and the failure would move.
    if program.operands == Operands::Unchecked {
        return progress;
    }
    for &id in &census.funs {
        let mut conts = std::mem::take(&mut program[id].conts);
        for stmt in conts.iter_mut().flat_map(|cont| &mut cont.body) {
            if let [only] = *stmt.funs()
                && let Some(callee) = forwarded(&program[only])
            {
                let fresh = program.fresh();
                *stmt = Stmt::unary(
                    std::mem::replace(&mut program[only].name, fresh),
                    Prim::Copy,
                    callee,
                );
                progress = Progress::Some;
            }
        }
        program[id].conts = conts;
    }
    progress
}

fn forwarded(fun: &Fun) -> Option<Atom> {
    let [
        Cont {
            params,
            body,
            exit: Exit::Call { callee: Callee::Value(callee), args, then: None, .. },
        },
    ] = &fun.conts[..]
    else {
        return None;
    };
    let [param] = params[..] else { return None };
    let is_outer = callee.var().is_some_and(|callee| callee != param && callee != fun.name);
    (fun.role == Role::Plain && body.is_empty() && args[..] == [param.into()] && is_outer)
        .then_some(*callee)
}
