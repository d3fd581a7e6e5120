//! MP5 Scheme's top level. `spec/mp5.md` defines the language.

mod lower;
mod primitive;
mod record;
mod syntax;

pub use lower::lower;
pub use primitive::{recover, serve};
pub use record::print_record;
pub use syntax::{KEYWORDS, is_definition};

use super::datum::{Id, Tree};
use super::services::Services;
use super::{Dialect, TopLevel};
use crate::machine::{Length, Machine, Word};
use crate::source::{Diagnostic, Fallible};
use record::{DEFINITION, EXCEPTION};

pub fn predefine(top_level: &mut TopLevel, machine: &mut Machine) {
    for (name, primitive) in primitive::PRIMITIVES {
        top_level.globals.define(top_level.symbols.intern(name), machine.pin(primitive.word()));
    }
}

/// Runs a top-level form. A definition takes effect here, and only here.
pub fn evaluate(
    services: &mut Services,
    machine: &mut Machine,
    tree: &mut Tree,
    form: Id,
) -> Fallible<Word> {
    let result = services.evaluate(machine, tree, form)?;
    let objects = machine.objects();
    if objects.kind(result) == Some(DEFINITION)
        && let Some(name) = Dialect::Mp5.symbol_of(objects.field(result, 1))
    {
        let value = machine.pin(objects.field(result, 2));
        services
            .top_level
            .globals
            .define(name, value)
            .into_iter()
            .for_each(|hidden| _ = machine.release(hidden));
    }
    Ok(result)
}

/// An exception that reaches the top level is an error, though its line is the value's own text.
pub fn report(services: &mut Services, machine: &Machine, result: Word) -> Fallible<()> {
    if machine.objects().kind(result) != Some(EXCEPTION) {
        return services.answer(machine, result);
    }
    let line = services.print(machine, result, services.context.options.length)?;
    let message = services.print(machine, result, Length::Shortened(200))?;
    let message = message.strip_prefix(record::OPENING).unwrap_or(&message);
    let error = Diagnostic::runtime(message.strip_suffix(record::CLOSING).unwrap_or(message));
    Err(error
        .at(record::origin(machine.objects(), result), "the exception arose here")
        .with_verdict(line))
}
