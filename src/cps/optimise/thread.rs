//! Skips continuations that only return or only test their argument.
//!
//! This is what makes an inlined predicate branch straight to where its caller would have gone.

use super::pass::Progress;
use crate::cps::census::Census;
use crate::cps::ir::{Cont, Exit, Label};
use crate::cps::{Atom, Program};

pub fn run(program: &mut Program, census: &Census) -> Progress {
    let mut progress = Progress::None;
    for &id in &census.funs {
        let conts = &mut program[id].conts;
        let mut is_loop = vec![false; conts.len()];
        for label in Label::all(conts.len()).rev() {
            let shortcut = match &conts[label.index()].exit {
                Exit::Jump { to, .. } if *to <= label => {
                    is_loop[to.index()] = true;
                    None
                }
                Exit::Jump { to, args, .. } if !is_loop[to.index()] => {
                    exit_of(&conts[to.index()], args, census)
                }
                &Exit::Call { callee, ref args, then: Some(then), span } => {
                    only_returns(&conts[then.index()]).then(|| Exit::Call {
                        callee,
                        args: args.clone(),
                        then: None,
                        span,
                    })
                }
                _ => None,
            };
            if let Some(exit) = shortcut {
                conts[label.index()].exit = exit;
                progress = Progress::Some;
            }
        }
    }
    progress
}

fn only_returns(cont: &Cont) -> bool {
    cont.body.is_empty()
        && matches!(cont.exit, Exit::Return(Atom::Var(var)) if cont.params[..] == [var])
}

/// The exit that a jump to `target` could take by itself.
fn exit_of(target: &Cont, args: &[Atom], census: &Census) -> Option<Exit> {
    let is_worthwhile = match (&target.exit, &target.params[..]) {
        (Exit::Return(_), _) => true,
        (Exit::Branch { args: [tested, Atom::Const(_)], .. }, &[param]) => {
            *tested == param.into() && census.uses[param] == 1
        }
        _ => false,
    };
    (is_worthwhile && target.body.is_empty()).then(|| {
        let mut exit = target.exit.clone();
        for operand in exit.operands_mut() {
            if let Some(at) = target.params.iter().position(|&param| *operand == param.into()) {
                *operand = args[at];
            }
        }
        exit
    })
}
