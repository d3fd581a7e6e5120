//! The optimiser. No pass drops or reorders an effect or a failure, and each is near-linear.
//!
//! `simplify` does the reductions. The other passes only reshape the program so that it can do more.

mod eta;
mod facts;
mod flatten;
mod fold;
mod pass;
mod promote;
mod recursion;
mod simplify;
mod thread;
mod uncurry;
mod unroll;

use super::Program;
use super::census::Census;
use super::ir::{Fun, Role, Stmt};
use crate::limits::{Budget, Limited};
use pass::Progress;

const MAX_ROUNDS: usize = 10;
/// A large program gets fewer rounds: as many as fit in this many statements.
const WORK: usize = 600_000;
const FEW_CURRIED: usize = 500;

pub fn optimise(program: &mut Program, budget: &Budget) -> Limited<()> {
    program.is_optimised = true;
    // All that a huge program gets is uncurrying, which doubles the time that it takes to compile.
    // A few curried functions are left to the back end's further entries.
    let gives_function =
        |fun: &Fun| matches!(&fun.conts[..], [only] if matches!(only.body[..], [Stmt::Funs(_)]));
    if program.var_count as usize > WORK
        && program.funs.iter().filter(|fun| gives_function(fun)).count() < FEW_CURRIED
    {
        return Ok(());
    }
    let mut census = Census::take(program, budget)?;
    if uncurry::run(program, &census) == Progress::Some {
        census = Census::take(program, budget)?;
    }
    let rounds = (WORK / census.size).min(MAX_ROUNDS);
    if rounds == 0 {
        return simplify::run(program, census, budget).map(drop);
    }
    for _ in 0..rounds {
        let mut progress = simplify::run(program, census, budget)?;
        census = Census::take(program, budget)?;
        if reshape(program, &census, budget)? == Progress::Some {
            census = Census::take(program, budget)?;
            progress = Progress::Some;
        }
        if progress == Progress::None {
            break;
        }
    }
    // The wrappers that are left have escaped. Let them take their workers back in.
    program.funs.iter_mut().for_each(|fun| fun.role = Role::Plain);
    simplify::run(program, census, budget)?;
    if rounds == MAX_ROUNDS {
        census = Census::take(program, budget)?;
        if unroll::run(program, &mut census) == Progress::Some {
            census = Census::take(program, budget)?;
            simplify::run(program, census, budget)?;
        }
    }
    Ok(())
}

/// No pass here adds a use that a later one would need the census to know of.
fn reshape(program: &mut Program, census: &Census, budget: &Budget) -> Limited<Progress> {
    let mut progress = promote::run(program, census, budget)?;
    progress |= thread::run(program, census);
    progress |= uncurry::run(program, census);
    progress |= flatten::run(program, census);
    progress |= recursion::run(program, census);
    progress |= eta::run(program, census);
    Ok(progress)
}
