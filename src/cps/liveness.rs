//! Which variables are live on entry to each continuation.
//!
//! With thousands live at once that would be quadratic. So each continuation has room for only so
//! many, and a variable that finds no room is reported instead.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Var;
use super::ir::{Cont, Label, VarMap};
use crate::limits::{Budget, Limited};

pub struct Liveness {
    /// By label, without the continuation's own parameters or any crowded-out variable.
    pub live_in: Vec<SmallVec<[Var; 6]>>,
    pub crowded_out: Vec<Var>,
}

impl Liveness {
    /// Considers the variables that `wanted` picks, which must be bound in these continuations.
    /// `homes` is scratch space.
    pub fn of(
        conts: &[Cont],
        wanted: impl Fn(Var) -> bool,
        room: usize,
        homes: &mut VarMap<Label>,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut predecessors = vec![SmallVec::<[Label; 4]>::new(); conts.len()];
        let mut uses = Vec::new();
        for (label, cont) in Label::all(conts.len()).zip(conts) {
            cont.exit.successors().for_each(|next| predecessors[next.index()].push(label));
            cont.bound().for_each(|var| homes[var] = label);
            let from_afar = cont.used().filter(|&var| wanted(var) && homes[var] != label);
            uses.extend(from_afar.map(|var| (Reverse((homes[var], var)), label)));
        }
        // The latest bound go first, which favours inner loops and short lives.
        uses.sort_unstable();

        let mut result =
            Self { live_in: vec![SmallVec::new(); conts.len()], crowded_out: Vec::new() };
        // Room that a crowded-out variable took is not given back, which bounds the work.
        let mut taken: Vec<_> = conts.iter().map(|cont| cont.params.len()).collect();
        let (mut pending, mut marked) = (Vec::new(), Vec::new());
        for uses in uses.chunk_by(|a, b| a.0 == b.0) {
            let Reverse((home, var)) = uses[0].0;
            pending.extend(uses.iter().map(|&(_, label)| label));
            while let Some(label) = pending.pop() {
                let live_in = &mut result.live_in[label.index()];
                if label == home || live_in.last() == Some(&var) {
                    continue;
                }
                if taken[label.index()] >= room {
                    marked.iter().for_each(|at: &Label| _ = result.live_in[at.index()].pop());
                    result.crowded_out.push(var);
                    pending.clear();
                    break;
                }
                taken[label.index()] += 1;
                live_in.push(var);
                marked.push(label);
                pending.extend_from_slice(&predecessors[label.index()]);
            }
            budget.charge(marked.len() * size_of::<Var>())?;
            marked.clear();
        }
        Ok(result)
    }
}
