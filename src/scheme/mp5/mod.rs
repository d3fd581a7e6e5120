//! MP5 Scheme's top level. `spec/mp5.md` defines the language.

mod lower;
mod primitive;
pub mod syntax;

pub use syntax::KEYWORDS;

use super::Dialect;
use super::datum::Tree;
use super::reader::{Phrase, forms};
use super::record::{self, DEFINITION, EXCEPTION, MACRO};
use super::services::{Rules, Services, Step};
use super::top_level::TopLevel;
use crate::diagnostic::{Fallible, Problem};
use crate::limits::Length;
use crate::machine::{Machine, Word};

pub const RULES: Rules = Rules {
    lower: lower::lower,
    serve: primitive::serve,
    fault: |_, machine, fault, span| Ok(primitive::recover(machine, fault, span)?),
    is_definition: syntax::is_definition,
};

pub fn predefine(top_level: &mut TopLevel, machine: &mut Machine) {
    for (name, primitive) in primitive::PRIMITIVES {
        top_level.globals.define(top_level.symbols.intern(name), machine.pin(primitive.word()));
    }
}

/// A definition takes effect here, and only here.
pub fn run(
    services: &mut Services,
    machine: &mut Machine,
    tree: &mut Tree,
    phrases: &[Phrase],
    step: Step,
) -> Fallible<()> {
    for form in forms(phrases) {
        let result = step(services, machine, tree, form)?;
        let objects = machine.objects();
        if objects.kind(result) == Some(DEFINITION)
            && let Some(name) = Dialect::Mp5.symbol_of(objects.field(result, 1))
        {
            services.top_level.has_macros |= objects.kind(objects.field(result, 2)) == Some(MACRO);
            let value = machine.pin(objects.field(result, 2));
            if let Some(hidden) = services.top_level.globals.define(name, value) {
                machine.release(hidden);
            }
        }
        report(services, machine, result)?;
    }
    Ok(())
}

/// An exception that reaches the top level is an error, though its line is the value's own text.
fn report(services: &mut Services, machine: &Machine, result: Word) -> Fallible<()> {
    if machine.objects().kind(result) != Some(EXCEPTION) {
        return services.answer(machine, result);
    }
    let line = services.print(machine, result, services.context.options.length)?;
    let (before, subject, after) = record::message(machine.objects(), result);
    let subject =
        subject.map(|word| services.print(machine, word, Length::Shortened(160))).transpose()?;
    Err(Problem::runtime(format!("{before}{}{after}", subject.unwrap_or_default()))
        .coded(record::code(machine.objects(), result))
        .at(record::origin(machine.objects(), result), "the exception arose here")
        .with_verdict(line))
}
