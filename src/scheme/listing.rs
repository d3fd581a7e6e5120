//! `explain cps` and `explain code`.

use super::datum::{Id, Tree};
use super::scheme3110::{self, Foresight};
use super::services::{Services, Time};
use super::site::Surroundings;
use super::{Dialect, Scheme, Symbol, forms, mp5};
use crate::cps::Naming;
use crate::frontend::Context;
use crate::frontend::explain::Stage;
use crate::machine::{Machine, Word};
use crate::source::{Fallible, Text, quoted};

impl Scheme {
    /// A form is compiled knowing the definitions before it, so those are run.
    pub(super) fn listing(
        mut self,
        text: Text,
        stage: Stage,
        context: &mut Context,
    ) -> Fallible<String> {
        let dialect = self.top_level.dialect;
        let (mut tree, phrases) = self.read(text, dialect, context.budget)?;
        if dialect == Dialect::Scheme3110 {
            self.top_level.foresight =
                Foresight::of_whole_session(&tree, forms(&phrases), &self.top_level.globals);
        }
        let services = &mut Services { top_level: &mut self.top_level, context };
        let (machine, mut listing) = (&mut self.machine, String::new());
        for form in forms(&phrases) {
            listing += &format!(";; {}\n", quoted(text.at(tree.span(form))));
            if dialect == Dialect::Scheme3110 {
                scheme3110::with_definition(
                    services,
                    machine,
                    &mut tree,
                    form,
                    |services, machine, tree| {
                        listing += &list(services, machine, (tree, form), stage)?;
                        let is_definition = tree.head(form) == Some(Symbol::DEFINE);
                        if is_definition {
                            services.evaluate(machine, tree, form)
                        } else {
                            Ok(Word::NIL)
                        }
                    },
                )?;
            } else {
                listing += &list(services, machine, (&mut tree, form), stage)?;
                if mp5::is_definition(&tree, form) {
                    mp5::evaluate(services, machine, &mut tree, form)?;
                }
            }
        }
        Ok(listing)
    }
}

fn list(
    services: &mut Services,
    machine: &mut Machine,
    form: (&mut Tree, Id),
    stage: Stage,
) -> Fallible<String> {
    let surroundings = Surroundings::top_level(services.top_level.globals.now());
    let lowered = services.lower(machine, form, surroundings, Time::BetweenRuns, Naming::Named)?;
    lowered.pins.into_iter().for_each(|pin| _ = machine.release(pin));
    services.context.list(lowered.program, stage).map(|part| part + "\n")
}
