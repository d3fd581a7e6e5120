//! Moves a function's recursion inside it, so that the function itself can be inlined.
//!
//! A tail call to itself becomes a jump. Inlining a loop at its one call is then contification.

use smallvec::{SmallVec, smallvec};

use super::pass::Progress;
use super::simplify::SPECIALISED_SIZE;
use crate::cps::census::Census;
use crate::cps::ir::{Cont, Exit, Fun, Label, Params, Role, Stmt};
use crate::cps::{Atom, Callee, FunId, Program, Var};

pub fn run(program: &mut Program, census: &Census) -> Progress {
    let mut progress = Progress::None;
    for &id in &census.funs[1..] {
        let fun = &program[id];
        let is_tail = |exit: &Exit| matches!(exit, Exit::Call { then: None, .. });
        let family = program
            .family(id, SPECIALISED_SIZE)
            .filter(|_| census.uses[fun.name] > 1)
            .unwrap_or_default();
        let is_more_than_a_loop = family.iter().any(|&member| {
            calls_of(fun, &program[member]).any(|exit| member != id || !is_tail(exit))
        });
        let fixed =
            if is_more_than_a_loop { fixed_functions(program, &family) } else { Params::new() };
        if !fixed.is_empty() {
            lift_out(program, &family, &fixed);
            progress = Progress::Some;
        } else if calls_of(fun, fun).any(is_tail) {
            make_loop(program, id);
            progress = Progress::Some;
        }
    }
    progress
}

fn is_call_of(exit: &Exit, name: Var, arity: usize) -> bool {
    exit.as_call().is_some_and(|(callee, args)| callee == name && args.len() == arity)
}

fn calls_of<'a>(callee: &'a Fun, caller: &'a Fun) -> impl Iterator<Item = &'a Exit> {
    let exits = caller.conts.iter().map(|cont| &cont.exit);
    exits.filter(|exit| is_call_of(exit, callee.name, callee.params().len()))
}

/// The parameters that are called, and that every recursive call passes on unchanged.
fn fixed_functions(program: &Program, family: &[FunId]) -> Params {
    let (fun, members) = (&program[family[0]], || family.iter().map(|&member| &program[member]));
    let calls =
        || members().flat_map(|member| &member.conts).filter_map(|cont| cont.exit.as_call());
    let is_fixed = |&(at, &param): &(usize, &Var)| {
        members()
            .flat_map(|member| calls_of(fun, member))
            .filter_map(Exit::as_call)
            .all(|(_, args)| args[at] == param.into())
            && calls().any(|(callee, _)| callee == param)
    };
    fun.params().iter().enumerate().filter(is_fixed).map(|(_, &param)| param).collect()
}

/// `map f l = … map f (tl l)` becomes `map f l = let go l = … go (tl l) in go l`.
fn lift_out(program: &mut Program, family: &[FunId], fixed: &[Var]) {
    let id = family[0];
    let (outer, params) = (program[id].name, Params::from_slice(program[id].params()));
    let inner = program.fresh_like(outer);
    for &member in family {
        for exit in program[member].conts.iter_mut().map(|cont| &mut cont.exit) {
            if is_call_of(exit, outer, params.len())
                && let Exit::Call { callee, args, .. } = exit
            {
                let mut params = params.iter();
                args.retain(|_| params.next().is_some_and(|param| !fixed.contains(param)));
                *callee = Callee::Value(inner.into());
            }
        }
    }
    let mut conts = std::mem::take(&mut program[id].conts);
    conts[0].params.retain(|param| !fixed.contains(param));
    let stand_in =
        |&param: &Var| if fixed.contains(&param) { param } else { program.fresh_like(param) };
    let params: Params = params.iter().map(stand_in).collect();
    let exit =
        Exit::tail_call(inner, params.iter().copied().filter(|param| !fixed.contains(param)));
    let inner = program.add(Fun { name: inner, conts, role: Role::Plain });
    program[id].conts = vec![Cont { params, body: vec![Stmt::Funs(smallvec![inner])], exit }];
}

fn make_loop(program: &mut Program, id: FunId) {
    let originals = Params::from_slice(program[id].params());
    let params: Params = originals.iter().map(|&param| program.fresh_like(param)).collect();
    let (fun, header) = (&mut program[id], Label(1));
    for exit in fun.conts.iter_mut().map(|cont| &mut cont.exit) {
        exit.relabel(|label| Label(label.0 + 1));
        if is_call_of(exit, fun.name, params.len())
            && let Exit::Call { args, then: None, span, .. } = exit
        {
            *exit = Exit::Jump { to: header, args: std::mem::take(args), span: *span };
        }
    }
    let args: SmallVec<_> = params.iter().copied().map(Atom::Var).collect();
    fun.conts.insert(0, Cont { exit: Exit::jump(header, args), ..Cont::new(params) });
}
