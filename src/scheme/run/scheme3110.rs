//! Scheme3110's top level. `spec/scheme3110.md` defines the language.

use std::mem::take;
use std::sync::Arc;

use crate::diagnostic::{Fallible, Problem};
use crate::language::{Engine, Mode};
use crate::machine::{Machine, Tag, Word};
use crate::scheme::analysis::Analysis;
use crate::scheme::assumptions::{Assumption, Assumptions, Reliance};
use crate::scheme::host::{self, Rules, Services, Step};
use crate::scheme::lower;
use crate::scheme::runtime::builtins::BUILTINS;
use crate::scheme::syntax::reader::{Phrase, forms};
use crate::scheme::syntax::{Id, Symbols};
use crate::scheme::top_level::TopLevel;
use crate::text::Text;

pub const RULES: Rules = Rules {
    lower: lower::scheme3110::lower,
    serve: host::scheme3110::serve,
    fault: |services, machine, fault, span| {
        Err(host::scheme3110::failure(services, machine, fault, span))
    },
};

pub fn predefine(top_level: &mut TopLevel, machine: &mut Machine) -> Fallible<()> {
    let builtins = BUILTINS.iter().map(|&(name, builtin)| (name, builtin.word()));
    for (name, value) in [("course", Word::wrapping_int(3110))].into_iter().chain(builtins) {
        let cell = machine.heap.object(Tag::Cell, [value])?;
        top_level.globals.define(top_level.symbols.intern(name), Some(cell), machine);
    }
    let names = BUILTINS.map(|(name, _)| top_level.symbols.intern(name));
    top_level.assumptions = Assumptions::new(names.into());
    Ok(())
}

/// A program prints the value of its last phrase, and none of it runs if any is malformed.
pub fn run(
    services: &mut Services,
    machine: &mut Machine,
    analysis: &mut Arc<Analysis>,
    (text, mode): (Text, Mode),
    step: Step,
) -> Fallible<()> {
    match (&analysis.phrases[..], mode) {
        ([Phrase::Bindings(_)], Mode::Entry) => return list_bindings(services, machine),
        ([Phrase::Restart(_)], Mode::Entry) => return restart(services.top_level, machine),
        ([], _) => {
            return Err(
                Problem::syntax("the program is empty").at(text.span(0..0), "expected a datum")
            );
        }
        _ => check_program(analysis, &services.top_level.symbols)?,
    }
    let TopLevel { assumptions, reliance, procedures, globals, .. } = &mut services.top_level;
    *reliance = match (mode, services.context.options.engine) {
        (Mode::LastProgram, _) => Reliance::ForGood,
        (_, Engine::Optimised) => Reliance::ForNow,
        // This gives the tests something plain to compare with.
        _ => Reliance::Never,
    };
    procedures.sweep(machine);
    for refuted in assumptions.learn(analysis, globals.present(), *reliance) {
        procedures.invalidate(refuted, machine);
    }
    let mut value = Word::NIL;
    for form in Vec::from_iter(forms(&analysis.phrases)) {
        value = run_form(services, machine, analysis, form, step)?;
    }
    services.answer(machine, value)
}

/// Fails at the first malformed form or command of the REPL.
fn check_program(analysis: &Analysis, symbols: &Symbols) -> Fallible<()> {
    let command = analysis.phrases.iter().find_map(|phrase| {
        let (Phrase::Bindings(span) | Phrase::Restart(span)) = *phrase else { return None };
        let message = "this is a command of the REPL, and no part of a program";
        Some(Problem::syntax(message).at(span, ""))
    });
    let problems = command.into_iter().chain(analysis.check_runnable(symbols).err());
    problems.min_by_key(Problem::span).map_or(Ok(()), Err)
}

/// If the form defines a new name, binds that to `()` first, and unbinds it if `step` fails.
fn run_form(
    services: &mut Services,
    machine: &mut Machine,
    analysis: &mut Arc<Analysis>,
    form: Id,
    step: Step,
) -> Fallible<Word> {
    let TopLevel { assumptions, procedures, globals, epoch, .. } = &mut services.top_level;
    epoch.0 += 1;
    for ended in assumptions.start(analysis, form) {
        procedures.invalidate(ended, machine);
    }
    match analysis.defined_name(form) {
        None => step(services, machine, analysis, form),
        Some(name) if globals.present().get(name).is_some() => {
            procedures.disown(name);
            procedures.invalidate(Assumption::Unchanged(name), machine);
            let outcome = step(services, machine, analysis, form);
            if analysis.computes_a_definition(form) {
                // What has run meanwhile was compiled for the old value.
                services.top_level.procedures.invalidate(Assumption::Unchanged(name), machine);
            }
            outcome
        }
        Some(name) => {
            globals.define(name, Some(machine.heap.object(Tag::Cell, [Word::NIL])?), machine);
            step(services, machine, analysis, form)
                .inspect_err(|_| services.top_level.globals.define(name, None, machine))
        }
    }
}

fn restart(top_level: &mut TopLevel, machine: &mut Machine) -> Fallible<()> {
    take(&mut top_level.globals).release(machine);
    take(&mut top_level.procedures).release(machine);
    predefine(top_level, machine)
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
