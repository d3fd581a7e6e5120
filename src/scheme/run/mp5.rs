//! MP5 Scheme's top level. `spec/mp5.md` defines the language.

use std::sync::Arc;

use crate::diagnostic::{Fallible, Problem};
use crate::limits::Length;
use crate::machine::{Machine, Word};
use crate::scheme::analysis::Analysis;
use crate::scheme::host::{self, Rules, Services, Step};
use crate::scheme::lower;
use crate::scheme::runtime::builtins::PRIMITIVES;
use crate::scheme::runtime::record::{self, DEFINITION, EXCEPTION, MACRO};
use crate::scheme::syntax::Dialect;
use crate::scheme::syntax::reader::forms;
use crate::scheme::top_level::TopLevel;

pub const RULES: Rules = Rules {
    lower: lower::mp5::lower,
    serve: host::mp5::serve,
    fault: |_, machine, fault, span| Ok(host::mp5::recover(machine, fault, span)?),
};

pub fn predefine(top_level: &mut TopLevel, machine: &mut Machine) {
    for (name, primitive) in PRIMITIVES {
        top_level.globals.define(top_level.symbols.intern(name), Some(primitive.word()), machine);
    }
}

/// A definition takes effect here, and only here.
pub fn run(
    services: &mut Services,
    machine: &mut Machine,
    analysis: &mut Arc<Analysis>,
    step: Step,
) -> Fallible<()> {
    for form in Vec::from_iter(forms(&analysis.phrases)) {
        let result = step(services, machine, analysis, form)?;
        let objects = machine.objects();
        if objects.kind(result) == Some(DEFINITION)
            && let Some(name) = Dialect::Mp5.symbol_of(objects.field(result, 1))
        {
            let value = objects.field(result, 2);
            services.top_level.has_macros |= objects.kind(value) == Some(MACRO);
            services.top_level.globals.define(name, Some(value), machine);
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
