//! Scheme3110's top level. `spec/scheme3110.md` defines the language.

mod builtin;
mod hurry;
mod lower;
pub mod syntax;

pub use syntax::KEYWORDS;

use super::datum::{Id, Tree};
use super::foresight::{Foresight, defined_name};
use super::history::History;
use super::reader::{Phrase, forms};
use super::services::{Rules, Services, Step};
use super::top_level::TopLevel;
use crate::diagnostic::{Fallible, Problem};
use crate::language::{Engine, Mode};
use crate::machine::{Machine, Tag, Word};
use crate::text::Text;
use builtin::BUILTINS;

pub const RULES: Rules = Rules {
    lower: lower::lower,
    serve: builtin::serve,
    fault: |services, machine, fault, span| Err(builtin::failure(services, machine, fault, span)),
    is_definition: |tree, form| defined_name(tree, form).is_some(),
};

pub fn predefine(top_level: &mut TopLevel, machine: &mut Machine) -> Fallible<()> {
    let builtins = BUILTINS.iter().map(|&(name, builtin)| (name, builtin.word()));
    for (name, value) in [("course", Word::wrapping_int(3110))].into_iter().chain(builtins) {
        let cell = machine.heap.object(Tag::Cell, [value])?;
        top_level.globals.define(top_level.symbols.intern(name), machine.pin(cell));
    }
    Ok(())
}

/// A program prints the value of its last phrase, and none of it runs if any is malformed.
pub fn run(
    services: &mut Services,
    machine: &mut Machine,
    tree: &mut Tree,
    phrases: &[Phrase],
    (text, mode): (Text, Mode),
    step: Step,
) -> Fallible<()> {
    match (phrases, mode) {
        ([Phrase::Bindings(_)], Mode::Entry) => return list_bindings(services, machine),
        ([Phrase::Restart(_)], Mode::Entry) => {
            let old = std::mem::take(&mut services.top_level.globals);
            services.top_level.history = History::default();
            old.current().into_iter().for_each(|(_, pin)| _ = machine.release(pin));
            return predefine(services.top_level, machine);
        }
        ([], _) => {
            return Err(
                Problem::syntax("the program is empty").at(text.span(0..0), "expected a datum")
            );
        }
        _ => {}
    }
    for phrase in phrases {
        match *phrase {
            Phrase::Form(form) => syntax::check_phrase(
                tree,
                form,
                &services.top_level.symbols,
                services.context.budget,
            )?,
            Phrase::Bindings(span) | Phrase::Restart(span) => {
                return Err(Problem::syntax(
                    "this is a command of the REPL, and no part of a program",
                )
                .at(span, ""));
            }
        }
    }
    let TopLevel { foresight, globals, .. } = &mut services.top_level;
    *foresight = if mode == Mode::LastProgram && *foresight == Foresight::Unused {
        Foresight::of_whole_session(tree, forms(phrases), globals)
    } else {
        Foresight::None
    };
    let is_session = *foresight == Foresight::None
        && services.top_level.tracer.is_none()
        && services.context.options.engine == Engine::Optimised;
    let step: Step = &mut |services, machine, tree, form| {
        if is_session {
            hurry::run(services, machine, tree, form, step)
        } else {
            step(services, machine, tree, form)
        }
    };
    let mut value = Word::NIL;
    for form in forms(phrases) {
        value = with_definition(services, machine, tree, form, step)?;
    }
    services.answer(machine, value)
}

/// If the form defines a new name, binds that to `()` first, and unbinds it if `step` fails.
fn with_definition(
    services: &mut Services,
    machine: &mut Machine,
    tree: &mut Tree,
    form: Id,
    step: Step,
) -> Fallible<Word> {
    let globals = &mut services.top_level.globals;
    let Some(name) =
        defined_name(tree, form).filter(|&name| globals.get(name, globals.now()).is_none())
    else {
        return step(services, machine, tree, form);
    };
    let cell = machine.heap.object(Tag::Cell, [Word::NIL])?;
    globals.define(name, machine.pin(cell));
    step(services, machine, tree, form).inspect_err(|_| {
        if let Some(pin) = services.top_level.globals.undefine(name) {
            machine.release(pin);
        }
    })
}

fn list_bindings(services: &mut Services, machine: &Machine) -> Fallible<()> {
    let mut bindings = Vec::new();
    for (name, pin) in services.top_level.globals.current() {
        let value = services.print(
            machine,
            machine.objects().field(machine.pinned(pin), 0),
            services.context.options.length,
        )?;
        services.context.budget.charge(value.len())?;
        bindings.push(format!("{} -> {value}", services.top_level.symbols.spelling(name)));
    }
    services.answer_with(bindings.join(", "), machine, Word::NIL)
}
