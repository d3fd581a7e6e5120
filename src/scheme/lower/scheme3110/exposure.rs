//! Which locals of a Scheme3110 form must be in the chain, for code that is compiled later.
//!
//! That is either code for `eval`, or new code for a procedure that has outlived its assumptions.

use rustc_hash::FxHashSet;

use super::knowledge::Knowledge;
use crate::scheme::analysis::{BinderId, Scope};
use crate::scheme::assumptions::{Assumption, Hazard, Reliance};
use crate::scheme::lower::lowering::{Lowering, Occasion};
use crate::scheme::syntax::{Form, Id, bindings};

#[derive(Default)]
pub struct Exposure {
    /// The calls that may turn out to be of `eval`.
    pub evals: FxHashSet<Id>,
    /// The procedures that may be called in a later entry.
    pub lasting: FxHashSet<Id>,
    /// The locals that one of those can see.
    pub linked: FxHashSet<BinderId>,
}

impl Exposure {
    pub fn of(shared: &Lowering, knowledge: &mut Knowledge) -> Self {
        let (analysis, root) = (&**shared.analysis, shared.task.form);
        let (mut exposure, mut scopes) = (Self::default(), Vec::<Scope>::new());
        let may_go_stale = shared.host.top_level().reliance == Reliance::ForNow;
        // A `lambda` escapes unless it is only ever called, at once or by its name.
        let (mut escaping, mut confined) = (Vec::new(), FxHashSet::default());
        match (shared.task.occasion, analysis.form(root)) {
            (Occasion::Recompile(_), _) => _ = confined.insert(root),
            (_, Form::Define { value, .. }) if may_go_stale && analysis.is_procedure(value) => {
                exposure.lasting.insert(value);
                confined.insert(value);
            }
            _ => {}
        }
        for (id, form) in analysis.code_within(root) {
            match form {
                Form::Call { operator, operands } => {
                    if analysis.tree.length(operands) == Some(1)
                        && knowledge.may_be_eval(operator, shared)
                    {
                        exposure.evals.insert(id);
                        scopes.push(analysis.scope(id));
                    }
                    confined.extend(analysis.is_procedure(operator).then_some(operator));
                }
                Form::Let { bindings: list, .. } => {
                    let bindings = bindings(&analysis.tree, list).into_iter();
                    let unpassed =
                        bindings.filter(|&(name, _)| !analysis[shared.binder(name)].is_passed);
                    confined.extend(unpassed.map(|(_, value)| value));
                }
                Form::Procedure { .. } if !confined.contains(&id) => escaping.push(id),
                _ => {}
            }
        }
        // A linked procedure escapes too, and a lasting one links all that it can see.
        let outside = analysis.names.depth(analysis.scope(root));
        loop {
            if let Some(scope) = scopes.pop() {
                let own = analysis.names.locals(scope).take(analysis.names.depth(scope) - outside);
                let new = own.take_while(|&binder| exposure.linked.insert(binder));
                escaping.extend(new.filter_map(|binder| analysis.procedure_of(binder)));
            } else if let Some(lambda) = escaping.pop() {
                let may_last = may_go_stale
                    && !knowledge.assume(Assumption::Without(Hazard::KeptClosure), shared);
                if may_last && exposure.lasting.insert(lambda) {
                    scopes.push(analysis.scope(lambda));
                }
            } else {
                return exposure;
            }
        }
    }
}
