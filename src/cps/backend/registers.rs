//! Register allocation. Each variable keeps one register, chosen where it is bound.
//!
//! A variable that ends as an argument is put where the argument goes if that is free, which saves
//! most moves.

use crate::cps::ir::{Cont, Exit, Label, VarMap};
use crate::cps::liveness::Liveness;
use crate::cps::{Atom, Var};
use crate::machine::{Reg, RegSet};

/// A higher register is taken only when all below it are in use, so frames cannot creep upwards.
const HIGHEST_HINT: u8 = 96;

/// Shared by all functions, since no variable is in two of them.
#[derive(Default)]
pub struct Tables(VarMap<Entry>);

#[derive(Clone, Copy, Default)]
struct Entry {
    reg: Option<Reg>,
    /// An exit that takes the variable as an argument, and in which place.
    feeds: Option<(Label, u8)>,
    /// Within the current continuation, the statement after which it is dead.
    last_use: u32,
}

pub struct Registers<'a> {
    conts: &'a [Cont],
    liveness: &'a Liveness,
    table: &'a mut VarMap<Entry>,
    /// By label: where the frame of its call is expected to start.
    planned_frames: Vec<Option<Reg>>,
    current: Label,
    pub live: RegSet,
}

impl<'a> Registers<'a> {
    pub fn new(conts: &'a [Cont], liveness: &'a Liveness, Tables(table): &'a mut Tables) -> Self {
        for (label, cont) in Label::all(conts.len()).zip(conts) {
            if let Exit::Jump { args, .. } | Exit::Call { args, .. } = &cont.exit {
                for (place, arg) in (0..).zip(args) {
                    if let Some(var) = arg.var() {
                        table[var].feeds = Some((label, place));
                    }
                }
            }
        }
        (1..).zip(&conts[0].params).for_each(|(reg, &param)| table[param].reg = Some(Reg(reg)));
        let planned_frames = vec![None; conts.len()];
        Self {
            conts,
            liveness,
            table,
            planned_frames,
            current: Label::ENTRY,
            live: RegSet::default(),
        }
    }

    pub fn of(&self, var: Var) -> Reg {
        self.table[var].reg.expect("a binding comes before its uses")
    }

    pub fn live_into(&self, label: Label) -> RegSet {
        self.liveness.live_in[label.index()].iter().map(|&var| self.of(var)).collect()
    }

    pub fn enter(&mut self, label: Label) {
        const BEYOND: u32 = u32::MAX;
        let cont = &self.conts[label.index()];
        cont.bound().for_each(|var| self.table[var].last_use = 0);
        for (position, stmt) in (1..).zip(&cont.body) {
            let used = stmt.operands().iter().filter_map(|atom| atom.var());
            used.for_each(|var| self.table[var].last_use = position);
        }
        let later =
            cont.exit.successors().flat_map(|next| &self.liveness.live_in[next.index()]).copied();
        let at_the_end = cont.exit.operands().filter_map(Atom::var).chain(later);
        at_the_end.for_each(|var| self.table[var].last_use = BEYOND);
        let params = cont.params.iter().filter(|&&param| self.table[param].last_use > 0);
        self.live = params.fold(self.live_into(label), |live, &param| live.with(self.of(param)));
        self.current = label;
    }

    /// Frees the operands that die at the statement with this index.
    pub fn release(&mut self, operands: &[Atom], index: usize) {
        for var in operands.iter().filter_map(|atom| atom.var()) {
            if self.table[var].last_use == index as u32 + 1 {
                self.live = self.live.without(self.of(var));
            }
        }
    }

    pub fn bind_result(&mut self, var: Var) -> Reg {
        let reg = self.choose(var, self.current, self.live, None);
        if self.table[var].last_use > 0 {
            self.live = self.live.with(reg);
        }
        reg
    }

    /// Places a continuation's parameters, if this is the first way into it.
    pub fn bind_params(&mut self, label: Label, args: &[Atom]) {
        let mut taken = self.live_into(label);
        for (at, &param) in self.conts[label.index()].params.iter().enumerate() {
            let source = args.get(at).and_then(|arg| arg.var()).map(|var| self.of(var));
            let reg =
                self.table[param].reg.unwrap_or_else(|| self.choose(param, label, taken, source));
            taken = taken.with(reg);
        }
    }

    /// Where the frame starts for the current continuation's call, which returns to `then`.
    pub fn frame(&self, then: Label) -> Reg {
        self.live_into(then)
            .top()
            .max(self.planned_frames[self.current.index()].unwrap_or_default())
    }

    fn choose(&mut self, var: Var, home: Label, taken: RegSet, source: Option<Reg>) -> Reg {
        let hints = [source, self.hint(var, home, 3)];
        let hinted =
            hints.into_iter().flatten().find(|&reg| reg.0 <= HIGHEST_HINT && !taken.contains(reg));
        *self.table[var].reg.insert(hinted.unwrap_or(taken.first_free()))
    }

    fn hint(&mut self, var: Var, home: Label, depth: usize) -> Option<Reg> {
        let (label, place) = self.table[var].feeds?;
        match self.conts[label.index()].exit {
            Exit::Jump { to, .. } => {
                let param = self.conts[to.index()].params[usize::from(place)];
                self.table[param].reg.or_else(|| self.hint(param, to, depth.checked_sub(1)?))
            }
            Exit::Call { then: None, .. } => Some(Reg(1 + place)),
            Exit::Call { then: Some(then), .. } if label == home => {
                let survivors = &self.liveness.live_in[then.index()];
                if survivors.contains(&var) {
                    return None;
                }
                let placed = || survivors.iter().filter_map(|&var| self.table[var].reg);
                let top = placed().collect::<RegSet>().top().0
                    + (survivors.len() - placed().count()) as u8;
                let frame =
                    *self.planned_frames[label.index()].get_or_insert(Reg(top.min(HIGHEST_HINT)));
                Some(Reg(frame.0 + 1 + place))
            }
            _ => None,
        }
    }
}
