//! Scheme3110 procedures that outlive their entry, and so may outlive its assumptions.
//!
//! Such a procedure first reads a cell of its own. While its assumptions hold, that is `FRESH`, and
//! the procedure runs its body. An entry that refutes one makes the cell `STALE`, before anything
//! runs. The next call then compiles the procedure again, on what is known by then, and puts that
//! code in the cell. The new code finds the closure's variables in the chain that `eval` uses.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use super::analysis::{Analysis, BinderId};
use super::assumptions::Assumption;
use super::globals::Moment;
use super::syntax::{Id, Symbol};
use crate::machine::{Machine, Pin, Word};

pub const FRESH: Word = Word::NIL;
pub const STALE: Word = Word::FALSE;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ProcedureId(usize);

impl ProcedureId {
    pub fn word(self) -> Word {
        Word::wrapping_int(self.0 as i64)
    }

    pub fn of(word: Word) -> Self {
        Self(word.as_int().unwrap_or_default() as usize)
    }
}

/// What some code was compiled from. The code owns it, so it goes when that is collected.
pub struct Provenance {
    pub analysis: Arc<Analysis>,
    pub moment: Moment,
}

/// What it takes to compile a procedure again.
pub struct Procedure {
    pub provenance: Weak<Provenance>,
    pub lambda: Id,
    /// The name by which it can call itself.
    pub name: Option<BinderId>,
    pub cell: Pin,
}

#[derive(Default)]
pub struct Procedures {
    all: FxHashMap<ProcedureId, Procedure>,
    next: ProcedureId,
    /// The procedure that each global was defined as.
    by_global: FxHashMap<Symbol, ProcedureId>,
    /// For each assumption, the groups of procedures that were compiled together on it.
    dependents: FxHashMap<Assumption, Vec<Arc<[ProcedureId]>>>,
    /// How many were left by the last sweep.
    survivors: usize,
}

impl Procedures {
    /// `global` is the name that it is defined as.
    pub fn add(&mut self, procedure: Procedure, global: Option<Symbol>) -> ProcedureId {
        let id = self.next;
        self.next.0 += 1;
        self.by_global.extend(global.map(|name| (name, id)));
        self.all.insert(id, procedure);
        id
    }

    /// The global is to be defined again, so its procedure will no longer call itself by it.
    pub fn disown(&mut self, global: Symbol) {
        if let Some(procedure) = self.by_global.remove(&global).and_then(|id| self.all.get_mut(&id))
        {
            procedure.name = None;
        }
    }

    /// Of a procedure that is being called.
    pub fn get(&self, id: ProcedureId) -> &Procedure {
        &self.all[&id]
    }

    pub fn depend(&mut self, group: &[ProcedureId], assumed: impl IntoIterator<Item = Assumption>) {
        if !group.is_empty() {
            let group = Arc::<[_]>::from(group);
            assumed
                .into_iter()
                .for_each(|it| self.dependents.entry(it).or_default().push(group.clone()));
        }
    }

    pub fn invalidate(&mut self, refuted: Assumption, machine: &mut Machine) {
        let groups = self.dependents.remove(&refuted).unwrap_or_default();
        for procedure in groups.iter().flat_map(|group| &**group).filter_map(|id| self.all.get(id))
        {
            machine.heap.set_field(machine.pinned(procedure.cell), 0, STALE);
        }
    }

    /// Forgets those whose code has been collected, once there are twice as many as last time.
    pub fn sweep(&mut self, machine: &mut Machine) {
        if self.all.len() <= 2 * self.survivors {
            return;
        }
        let dead = self.all.extract_if(|_, procedure| procedure.provenance.strong_count() == 0);
        dead.for_each(|(_, procedure)| _ = machine.release(procedure.cell));
        for groups in self.dependents.values_mut() {
            groups.retain(|group| group.iter().any(|id| self.all.contains_key(id)));
        }
        self.survivors = self.all.len();
    }

    pub fn release(self, machine: &mut Machine) {
        self.all.into_values().for_each(|procedure| _ = machine.release(procedure.cell));
    }
}
