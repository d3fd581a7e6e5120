//! Long entries of a session, at the speed of a file.
//!
//! A session's procedures must allow for a later `eval` or assignment, which makes them slow. So an
//! entry that runs long is undone, the procedures that it needs are compiled again for what is known
//! now, and it runs with those. Then the cautious ones are put back. No hasty procedure outlives its
//! entry, so nothing that is entered later can prove one wrong.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Fallible;
use crate::machine::{Collection, Machine, Pin, Tag, Word};
use crate::scheme::Symbol;
use crate::scheme::datum::{Id, Tree};
use crate::scheme::foresight::{Foresight, defined_name};
use crate::scheme::history::{Definition, History};
use crate::scheme::services::{Services, Step};

/// An entry that ends within so many steps would not repay the compiling.
const PATIENCE: u64 = 50_000;

/// The contents of some globals, to be put back.
struct Saved(Vec<(Pin, Pin)>);

impl Saved {
    fn of(names: impl Iterator<Item = Symbol>, services: &Services, machine: &mut Machine) -> Self {
        let globals = &services.top_level.globals;
        let cells = names.filter_map(|name| globals.get(name, globals.now()));
        Self(cells.map(|cell| (cell, machine.pin(content(machine, cell)))).collect())
    }

    fn has_new_procedure(&self, machine: &Machine) -> bool {
        self.0.iter().any(|&(cell, old)| {
            content(machine, cell).is(Tag::Closure) && content(machine, cell) != machine.pinned(old)
        })
    }

    fn restore(&self, machine: &mut Machine) {
        for &(cell, old) in &self.0 {
            machine.heap.set_field(machine.pinned(cell), 0, machine.pinned(old));
        }
    }

    fn release(self, machine: &mut Machine) {
        self.0.into_iter().for_each(|(_, old)| _ = machine.release(old));
    }
}

fn content(machine: &Machine, cell: Pin) -> Word {
    machine.objects().field(machine.pinned(cell), 0)
}

/// Gives a top-level form's value, as `step` does.
pub fn run(
    services: &mut Services,
    machine: &mut Machine,
    tree: &mut Tree,
    form: Id,
    step: Step,
) -> Fallible<Word> {
    let mut history = std::mem::take(&mut services.top_level.history);
    let (name, moment) = (defined_name(tree, form), services.top_level.globals.now());
    history.foresee(tree, form);
    let written = Saved::of(history.assigned.iter().copied().chain(name), services, machine);
    let budget = services.context.budget;
    // The mode that tests the collector tests this too.
    let patience =
        if services.context.options.collection == Collection::WhenFull { PATIENCE } else { 0 };
    let outcome = if history.can_undo_an_entry() {
        budget.within_steps(patience, || step(services, machine, tree, form)).transpose().or_else(
            || {
                written.restore(machine);
                budget.renew_steps();
                let hasty = hastily(&mut history, services, machine, tree, form, step);
                // A hasty procedure has been stored, so it must all be done again with care.
                (!written.has_new_procedure(machine)).then_some(hasty).or_else(|| {
                    written.restore(machine);
                    budget.renew_steps();
                    None
                })
            },
        )
    } else {
        None
    };
    let outcome = outcome.unwrap_or_else(|| step(services, machine, tree, form));
    let is_recorded =
        outcome.is_ok() && name.is_some_and(|name| history.define(name, tree, form, moment));
    history.has_hidden_state |= !is_recorded && written.has_new_procedure(machine);
    written.release(machine);
    services.top_level.history = history;
    outcome
}

fn hastily(
    history: &mut History,
    services: &mut Services,
    machine: &mut Machine,
    tree: &mut Tree,
    form: Id,
    step: Step,
) -> Fallible<Word> {
    let (mut needed, mut pending) =
        (FxHashMap::default(), Vec::from_iter(History::symbols(tree, form)));
    while let Some(name) = pending.pop() {
        if let Some(definition) =
            history.procedures.get(&name).filter(|_| !history.assigned.contains(&name))
            && needed.insert(name, definition.order).is_none()
        {
            pending.extend(History::symbols(&definition.tree, definition.form));
        }
    }
    let mut needed = Vec::from_iter(needed);
    needed.sort_unstable_by_key(|&(_, order)| order);
    let cautious = Saved::of(needed.iter().map(|&(name, _)| name), services, machine);
    let assigned: FxHashSet<_> =
        history.assigned.iter().chain(&history.defined_late).copied().collect();
    services.top_level.foresight = Foresight::Known { assigned, evaluating: FxHashSet::default() };
    let outcome = needed.iter().try_for_each(|(name, _)| match history.procedures.get_mut(name) {
        Some(Definition { tree, form, moment, .. }) => {
            services.evaluate_at(*moment, machine, tree, *form).map(drop)
        }
        None => Ok(()),
    });
    let outcome = outcome.and_then(|()| step(services, machine, tree, form));
    services.top_level.foresight = Foresight::None;
    // The entry may have defined anew one of the procedures that it used.
    let own = Saved::of(
        defined_name(tree, form).filter(|_| outcome.is_ok()).into_iter(),
        services,
        machine,
    );
    cautious.restore(machine);
    own.restore(machine);
    [cautious, own].into_iter().for_each(|saved| saved.release(machine));
    outcome
}
