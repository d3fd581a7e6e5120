//! Passing a pair as its two halves, where a caller builds one and the function only takes it apart.

use super::pass::{Progress, split_functions};
use crate::cps::census::Census;
use crate::cps::ir::{Cont, Exit, Fun, Params, Role, Stmt, VarMap};
use crate::cps::{Atom, FunId, MAX_ARITY, Prim, Program};

#[derive(Clone, Copy, Default)]
struct Usage {
    is_new_pair: bool,
    projections: u32,
    /// How often a parameter is handed on, in its own place, to a recursive call.
    relays: u32,
    /// For a function, one bit for each place in which some call passes a new pair.
    given_pairs: u32,
}

pub fn run(program: &mut Program, census: &Census) -> Progress {
    let usage = usage(program, census);
    split_functions(program, census, |program, id| {
        let fun = &program[id];
        let is_flat = |&at: &usize| {
            let (param, given) = (fun.params()[at], usage[fun.name].given_pairs);
            let Usage { projections, relays, .. } = usage[param];
            given >> at & 1 == 1 && projections > 0 && projections + relays == census.uses[param]
        };
        let arity = fun.params().len();
        let places: Vec<_> = (0..arity).filter(is_flat).take(MAX_ARITY - arity).collect();
        (!places.is_empty()).then(|| make_worker(program, id, &places))
    })
}

fn usage(program: &Program, census: &Census) -> VarMap<Usage> {
    let mut usage = VarMap::<Usage>::default();
    for fun in census.funs.iter().map(|&id| &program[id]) {
        for stmt in fun.stmts() {
            match *stmt {
                Stmt::Let { var, prim: Prim::Pair, .. } => usage[var].is_new_pair = true,
                Stmt::Let { prim: Prim::Field(0 | 1), args: [Atom::Var(pair), _], .. } => {
                    usage[pair].projections += 1;
                }
                _ => {}
            }
        }
        for (callee, args) in fun.conts.iter().filter_map(|cont| cont.exit.as_call()) {
            for (at, arg) in args.iter().enumerate().filter_map(|(at, arg)| Some((at, arg.var()?)))
            {
                if usage[arg].is_new_pair {
                    usage[callee].given_pairs |= 1 << at;
                } else if callee == fun.name && fun.params().get(at) == Some(&arg) {
                    usage[arg].relays += 1;
                }
            }
        }
    }
    usage
}

/// The worker puts each pair together again, which `simplify` then finds needless.
fn make_worker(program: &mut Program, id: FunId, places: &[usize]) -> FunId {
    let mut conts = std::mem::take(&mut program[id].conts);
    let mut wrapper = Cont::new(Params::new());
    let mut passed = Params::new();
    for (at, param) in std::mem::take(&mut conts[0].params).into_iter().enumerate() {
        let stand_in = program.fresh_like(param);
        wrapper.params.push(stand_in);
        if !places.contains(&at) {
            passed.push(stand_in);
            conts[0].params.push(param);
            continue;
        }
        let halves = [program.fresh(), program.fresh()];
        conts[0].params.extend(halves);
        conts[0].body.insert(0, Stmt::binary(param, Prim::Pair, halves[0], halves[1]));
        for index in 0..2 {
            let half = program.fresh();
            wrapper.body.push(Stmt::unary(half, Prim::Field(index), stand_in));
            passed.push(half);
        }
    }
    let name = program.fresh_like(program[id].name);
    wrapper.exit = Exit::tail_call(name, passed);
    (program[id].conts, program[id].role) = (vec![wrapper], Role::Wrapper);
    program.add(Fun { name, conts, role: Role::Plain })
}
