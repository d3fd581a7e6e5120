//! What is known of Scheme3110's variables while one form is compiled, and on which assumptions.

use rustc_hash::FxHashSet;

use crate::machine::Word;
use crate::scheme::analysis::BinderId;
use crate::scheme::assumptions::{Assumption, Hazard, Reliance};
use crate::scheme::lower::lowering::Lowering;
use crate::scheme::runtime::builtins::Builtin;
use crate::scheme::syntax::{Form, Id, Symbol};

#[derive(Default)]
pub struct Knowledge {
    /// What the code must be compiled again without.
    pub assumed: FxHashSet<Assumption>,
    /// The hazards that make the code slower.
    pub hazards: FxHashSet<Hazard>,
    /// A global that is known to hold the procedure that is being compiled.
    pub own_name: Option<BinderId>,
}

/// What a variable holds.
#[derive(Clone, Copy)]
pub enum Content {
    Unknown,
    /// A global's present value, which something may yet replace.
    Likely(Word),
    Settled(Word),
}

impl Knowledge {
    pub fn assume(&mut self, assumption: Assumption, shared: &Lowering) -> bool {
        let top_level = shared.host.top_level();
        let holds =
            top_level.reliance != Reliance::Never && top_level.assumptions.holds(assumption);
        match assumption {
            _ if holds => _ = self.assumed.insert(assumption),
            Assumption::Without(hazard) => _ = self.hazards.insert(hazard),
            _ => {}
        }
        holds
    }

    /// Of the global with this cell.
    pub fn content(&mut self, name: Symbol, cell: Word, shared: &Lowering) -> Content {
        let present = shared.machine.objects().field(cell, 0);
        // A cell holds `()` while the first definition of its name runs.
        if present != Word::NIL && self.assume(Assumption::Unchanged(name), shared) {
            Content::Settled(present)
        } else {
            Content::Likely(present)
        }
    }

    /// Whether a name is bound to a `lambda`, and stays so.
    pub fn is_fixed_procedure(&mut self, binder: BinderId, shared: &Lowering) -> bool {
        let (analysis, name) = (&shared.analysis, shared.analysis[binder].name);
        analysis.procedure_of(binder).is_some()
            && !analysis[binder].is_assigned
            && self.assume(Assumption::NotAssignedByEval(name), shared)
    }

    /// Whether a procedure that was bound to this name, local or global, is still its value.
    pub fn keeps_procedure(&mut self, binder: BinderId, shared: &Lowering) -> bool {
        match shared.analysis.is_definition(binder) {
            true => self.assume(Assumption::Unchanged(shared.analysis[binder].name), shared),
            false => self.is_fixed_procedure(binder, shared),
        }
    }

    pub fn may_be_eval(&mut self, operator: Id, shared: &Lowering) -> bool {
        let target = shared.analysis.target(operator);
        match (shared.analysis.form(operator), target.local()) {
            (Form::Procedure { .. }, _) => return false,
            (_, Some(binder)) if self.is_fixed_procedure(binder, shared) => return false,
            (Form::Variable(_), None)
                if self.own_name.is_some_and(|own| target.binder() == Some(own)) =>
            {
                return false;
            }
            (Form::Variable(Symbol::EVAL), None) => return true,
            (Form::Variable(name), None) => {
                match shared.global(name).map(|cell| self.content(name, cell, shared)) {
                    None => return false,
                    Some(Content::Settled(word)) => return word == Builtin::Eval.word(),
                    Some(_) => {}
                }
            }
            _ => {}
        }
        !self.assume(Assumption::Without(Hazard::PassedEval), shared)
    }
}
