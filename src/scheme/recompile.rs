//! Scheme3110 procedures that outlive their entry, and so may outlive its assumptions.
//!
//! Such a procedure first reads a cell of its own. While its assumptions hold, that is `FRESH`, and
//! the procedure runs its body. An entry that refutes one makes the cell `STALE`, before anything
//! runs. The next call then compiles the procedure again, on what is known by then, and puts that
//! code in the cell. The new code finds the closure's variables in the chain that `eval` uses.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::analysis::{Analysis, BinderId};
use super::assumptions::Assumption;
use super::globals::Moment;
use super::syntax::{Id, Symbol};
use crate::machine::{Machine, Pin, Word};

pub const FRESH: Word = Word::NIL;
pub const STALE: Word = Word::FALSE;

#[derive(Clone, Copy)]
pub struct ProcedureId(usize);

impl ProcedureId {
    pub fn word(self) -> Word {
        Word::wrapping_int(self.0 as i64)
    }

    pub fn of(word: Word) -> Self {
        Self(word.as_int().unwrap_or_default() as usize)
    }
}

/// What it takes to compile a procedure again.
#[derive(Clone)]
pub struct Procedure {
    pub analysis: Arc<Analysis>,
    pub lambda: Id,
    /// The name by which it can call itself.
    pub name: Option<BinderId>,
    pub moment: Moment,
    pub cell: Pin,
}

#[derive(Default)]
pub struct Procedures {
    all: Vec<Procedure>,
    /// The procedure that each global was defined as.
    by_global: FxHashMap<Symbol, ProcedureId>,
    /// For each assumption, the groups of procedures that were compiled together on it.
    dependents: FxHashMap<Assumption, Vec<Arc<[ProcedureId]>>>,
}

impl Procedures {
    pub fn add(&mut self, procedure: Procedure) -> ProcedureId {
        let (id, analysis) = (ProcedureId(self.all.len()), &procedure.analysis);
        let global = procedure.name.filter(|&name| analysis.is_definition(name));
        self.by_global.extend(global.map(|name| (analysis[name].name, id)));
        self.all.push(procedure);
        id
    }

    /// The global is to be defined again, so its procedure will no longer call itself by it.
    pub fn disown(&mut self, global: Symbol) {
        if let Some(id) = self.by_global.remove(&global) {
            self.all[id.0].name = None;
        }
    }

    pub fn get(&self, id: ProcedureId) -> Procedure {
        self.all[id.0].clone()
    }

    pub fn depend(&mut self, group: &[ProcedureId], assumed: impl IntoIterator<Item = Assumption>) {
        let group = Arc::<[_]>::from(group);
        for assumption in assumed.into_iter().filter(|_| !group.is_empty()) {
            self.dependents.entry(assumption).or_default().push(group.clone());
        }
    }

    pub fn invalidate(&mut self, refuted: Assumption, machine: &mut Machine) {
        for id in self.dependents.remove(&refuted).iter().flatten().flat_map(|group| &**group) {
            machine.heap.set_field(machine.pinned(self.all[id.0].cell), 0, STALE);
        }
    }

    pub fn release(self, machine: &mut Machine) {
        self.all.into_iter().for_each(|procedure| _ = machine.release(procedure.cell));
    }
}
