//! One line of the view: the program as it stands between two steps.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::print::{LONGEST, Printed, Printer, Purpose, cell_name};
use super::state::State;
use super::stepper::Stepper;
use super::store::{Cell, Progress};
use super::term::CellId;
use crate::explain::{Moment, ShownCell};
use crate::limits::Limited;

/// Beyond so many cells, only those that the line has to do with are shown.
const FEW_CELLS: usize = 6;

#[derive(Default)]
pub struct Snapshots {
    /// The groups of definitions that earlier lines have shown, by their first members.
    shown: FxHashSet<usize>,
    /// How many cells the step before started with.
    pub old_cells: usize,
}

impl Snapshots {
    /// `None` if the program has grown too long to be shown.
    pub fn take(&mut self, stepper: &mut Stepper, number: usize) -> Limited<Option<Moment>> {
        if stepper.depth() > LONGEST / 8 {
            return Ok(None);
        }
        let whole = stepper.marked_program()?;
        let state = &stepper.state;
        let parsable = state.printer(Purpose::Program).expression(whole)?;
        let Some(needed) = state.definitions_for(&parsable, Purpose::Program)? else {
            return Ok(None);
        };
        let heads = needed.values().flat_map(|it| [&*it.text, " in "]);
        let program = heads.chain([&*parsable.text]).chain(needed.keys().map(|_| " end")).collect();
        let mut line = state.printer(Purpose::Line).expression(whole)?;
        line.cells.extend(needed.values().flat_map(|it| &it.cells));
        let cells = self.cells(stepper, &mut line)?;
        let all = state.definitions_for(&line, Purpose::Line)?.unwrap_or_default();
        let new = all.into_iter().filter(|&(first, _)| self.shown.insert(first));
        let (span, text) = (state.terms[stepper.focus].span, state.terms.ast.text);
        Ok(Some(Moment {
            number,
            program,
            definitions: new.map(|(_, definition)| definition.text).collect(),
            expression: line.text,
            redex: line.mark,
            source: text.whole().contains(span).then(|| text.range(span)),
            cells,
            ..Moment::default()
        }))
    }

    /// Adds to the line the definitions that the cells mention.
    fn cells(&self, stepper: &Stepper, line: &mut Printed) -> Limited<Vec<ShownCell>> {
        let (state, count) = (&stepper.state, stepper.cells);
        let latest = if count <= FEW_CELLS { 0 } else { count - 1 }..count;
        let mut pending = BTreeSet::from_iter(latest.map(|it| CellId(it as u32)));
        pending.extend(line.cells.iter().chain(&stepper.changed));
        let (mut shown, mut length) = (BTreeMap::new(), 0);
        while let Some(id) = pending.pop_last().filter(|_| length < LONGEST) {
            let (word, content) = match state.store.cells[id.index()] {
                Cell::Reference(content) => ("", content),
                Cell::Thunk(thunk) => match state.store.thunks[thunk.index()] {
                    thunk if let Progress::Done(value) = thunk.state => ("", value),
                    thunk => ("delayed ", thunk.expression),
                },
            };
            let content = state.printer(Purpose::Line).expression(content)?;
            let is_changed = id.index() >= self.old_cells || stepper.changed.contains(&id);
            let (name, text) = (cell_name(id), format!("{word}{}", content.text));
            length += text.len();
            shown.insert(id, ShownCell { name, content: text, is_changed });
            pending.extend(content.cells.iter().filter(|it| !shown.contains_key(it)));
            line.definitions.extend(content.definitions);
        }
        Ok(shown.into_values().collect())
    }
}

impl State<'_, '_> {
    pub fn printer(&self, purpose: Purpose) -> Printer<'_> {
        Printer::new(self.terms, &self.store, purpose)
    }

    /// The groups that a text needs, each after those that it needs itself. `None` if all that is too long.
    fn definitions_for(
        &self,
        user: &Printed,
        purpose: Purpose,
    ) -> Limited<Option<BTreeMap<usize, Printed>>> {
        let (mut groups, mut length) = (BTreeMap::new(), user.text.len());
        let mut pending = Vec::from_iter(user.definitions.iter().copied());
        while let Some(id) = pending.pop().filter(|_| length <= LONGEST) {
            let group = self.store.definitions[id.index()].group.clone();
            if let Entry::Vacant(entry) = groups.entry(group.start) {
                let printed = entry.insert(self.printer(purpose).definition(group)?);
                length += printed.text.len();
                pending.extend(&printed.definitions);
            }
        }
        Ok((length <= LONGEST).then_some(groups))
    }
}
