//! The views of a Scheme text. It is shown as a file of its own, apart from any session.

use std::sync::Arc;

use super::host::Step;
use super::run::Interpreter;
use super::runtime::tracer::{AWAIT, EXPLAINED_STEPS, RESUME, Tracer};
use super::syntax::Dialect;
use crate::diagnostic::{ErrorKind, Fallible, quoted};
use crate::explain::{Explanation, Report, Stage};
use crate::language::{Context, Mode};
use crate::machine::Word;
use crate::text::{Span, Text};

pub fn explain(
    text: Text,
    stage: Stage,
    dialect: Dialect,
    context: &mut Context,
) -> Fallible<Explanation> {
    let interpreter = &mut Interpreter::new(dialect, context.options);
    match stage {
        Stage::Calls => calls(text, interpreter, context).map(Explanation::Report),
        Stage::Cps | Stage::Code => {
            listing(text, stage, interpreter, context).map(Explanation::Listing)
        }
        _ => unreachable!("the session asks only for the views in the facts"),
    }
}

fn run(
    text: Text,
    interpreter: &mut Interpreter,
    step: Step,
    context: &mut Context,
) -> Fallible<()> {
    let analysis = interpreter.top_level.analyse(text, context.budget)?;
    interpreter.run(&mut Arc::new(analysis), (text, Mode::LastProgram), step, context)
}

fn calls(text: Text, interpreter: &mut Interpreter, context: &mut Context) -> Fallible<Report> {
    interpreter.top_level.tracer = Some(Tracer::default());
    let step: Step = &mut |services, machine, analysis, form| {
        services.trace(machine, AWAIT, &[], Span::NONE)?;
        let value = services.evaluate(machine, analysis, form)?;
        Ok(services.trace(machine, RESUME, &[value], Span::NONE).map(|_| value)?)
    };
    let budget = context.budget;
    match budget.within_steps(EXPLAINED_STEPS, || run(text, interpreter, step, context)) {
        Err(error) if error.kind() == ErrorKind::Syntax => Err(error),
        outcome => {
            let calls = interpreter.top_level.tracer.take().unwrap_or_default().calls;
            Ok(calls.finish(outcome, text, |error| context.fail(error)))
        }
    }
}

fn listing(
    text: Text,
    stage: Stage,
    interpreter: &mut Interpreter,
    context: &mut Context,
) -> Fallible<String> {
    let mut listing = String::new();
    let step: Step = &mut |services, machine, analysis, form| {
        listing += &format!(";; {}\n", quoted(text.at(analysis.tree.span(form))));
        listing += &services.list(machine, analysis, form, stage)?;
        // A form is compiled knowing the definitions before it, so those are run.
        let is_definition = analysis.defined_name(form).is_some();
        if is_definition { services.evaluate(machine, analysis, form) } else { Ok(Word::NIL) }
    };
    run(text, interpreter, step, context).map(|()| listing)
}
