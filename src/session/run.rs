//! Giving a text to a front end, whole or entry by entry.

use std::cell::Cell;

use super::history::History;
use crate::diagnostic::{ErrorKind, Fallible};
use crate::language::{Context, Entry, Frontend, Mode};
use crate::text::Text;

pub struct Run<'r, 'a> {
    pub frontend: &'r mut dyn Frontend,
    pub history: &'r mut History,
    pub context: &'r mut Context<'a>,
}

impl Run<'_, '_> {
    pub fn phrase(&mut self, text: Text, mode: Mode) -> Fallible<()> {
        let blank = text.content.len() - text.content.trim_start().len();
        self.context.budget.report_place(text.span(blank..text.content.len()));
        let result = self.frontend.run(text, mode, self.context);
        if !self.context.options.explains_stops {
            return result;
        }
        self.history.record((text, mode), result, self.frontend, self.context)
    }

    /// A failed entry does not stop the next. In a script, they all share the time limit.
    ///
    /// `end` follows the end of the entry under way.
    pub fn entries(&mut self, mut text: Text, mode: Mode, end: &Cell<usize>) -> Fallible<()> {
        let budget = self.context.budget;
        loop {
            budget.renew_steps();
            if mode == Mode::Entry {
                budget.renew_time();
            }
            let length = match budget.scoped(|| self.frontend.next_entry(text, budget)) {
                Entry::Blank | Entry::Quit => return Ok(()),
                Entry::Complete(length) => length,
                Entry::Unfinished | Entry::Extensible => text.content.len(),
            };
            end.set(end.get() + length);
            let entry;
            (entry, text) = text.split_at(length);
            match budget.scoped(|| {
                budget.poll()?;
                self.phrase(entry, Mode::Entry)
            }) {
                Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
                Err(error) if error.ends_the_run() && mode != Mode::Entry => return Err(error),
                result => result.unwrap_or_else(|error| self.context.fail(error)),
            }
        }
    }
}
