//! Running a phrase of SimPL, and reporting what it gives.

use super::analysis::{Analysis, Inputs};
use super::export::to_word;
use super::globals::Globals;
use super::lower::lower;
use super::reference::{Evaluator, Form};
use super::repair::verdict;
use super::runtime::{self, Services, Style};
use super::syntax::{Goal, Phrase};
use super::types::{Namer, Scheme, Table, Ty};
use super::warnings::warnings;
use crate::cps::Naming;
use crate::diagnostic::Fallible;
use crate::language::{Context, Engine, Phase, Type, unsupported};
use crate::limits::Stopwatch;
use crate::machine::{Machine, Printer, Word};
use crate::text::Text;

/// What lasts from one entry to the next.
pub struct TopLevel {
    pub globals: Globals,
    pub types: Table,
    pub machine: Machine,
}

/// What a phrase's value is to be reported as.
enum Report {
    Value(Type),
    Bindings(Vec<(String, Scheme, Type)>),
}

impl TopLevel {
    pub fn run(&mut self, text: Text, goal: Goal, context: &mut Context) -> Fallible<()> {
        let Context { budget, options, .. } = *context;
        let style =
            if options.pretty || goal != Goal::Program { Style::Readable } else { Style::Official };
        // The tree and the tables are gone, and their memory given back, before the machine starts.
        let compiled = budget.scoped(|| {
            let inputs = Inputs { goal, globals: &self.globals, options, budget };
            let mut analysis = Analysis::of(text, &mut self.types, inputs, context.stats)?;
            verdict(&mut analysis)?;
            if context.wants_warnings() {
                context.warn(warnings(&mut analysis));
            }
            let report = Report::of(&mut analysis);
            // Even a failing run may assign, so the weak variables that it fixes must stay fixed.
            if goal != Goal::Program || !self.globals.is_empty() {
                analysis.table.keep();
            }
            if options.engine == Engine::Reference {
                return by_reference(&analysis, report, style, &mut self.machine, context)
                    .map(|()| None);
            }
            let probes = context.watch.as_ref().map(|watch| &watch.probes);
            let program = context.stats.timed(Phase::Lower, || {
                lower(&analysis, &self.machine, Naming::Anonymous, probes)
            })?;
            let is_continuation = match &report {
                Report::Value(_) => analysis.ast.phrase == Phrase::Body,
                Report::Bindings(all) => self.globals.is_extended_by(text.content, all.len()),
            };
            drop(analysis);
            let main = self.machine.install(context.compile(program)?, 0)?;
            // The code now holds whatever it needs of the bindings.
            if is_continuation {
                self.globals.retract(&mut self.machine);
            } else {
                self.globals.settle(&mut self.machine);
            }
            Ok(Some((main, report)))
        })?;
        let Some((main, report)) = compiled else { return Ok(()) };
        let value = context.timed(Phase::Run, |context| {
            self.machine.run(main, &[], &mut Services(context), budget)
        })?;
        match report {
            Report::Bindings(bindings) => self.declare(text, bindings, value, context),
            Report::Value(ty) => answer(
                self.print(value, style, context)?,
                ty,
                style,
                (&self.machine, value),
                context,
            ),
        }
    }

    /// Reports the values that a declaration has computed, and only then binds them.
    fn declare(
        &mut self,
        text: Text,
        bindings: Vec<(String, Scheme, Type)>,
        values: Word,
        context: &mut Context,
    ) -> Fallible<()> {
        let words: Vec<_> = self.machine.objects().items(values).collect();
        let mut lines = Vec::new();
        for ((name, _, ty), &word) in bindings.iter().zip(&words) {
            lines.push(format!("{name} = {} : {ty}", self.print(word, Style::Readable, context)?));
        }
        let (ty, first) = (bindings[0].2.clone(), (self.machine.objects(), words[0]));
        context.answer(format!("val {}", lines.join(" and ")), Some(ty), first, |_| {
            runtime::notations()
        })?;
        let pinned = |((name, scheme, _), word)| (name, (scheme, self.machine.pin(word)));
        self.globals.declare(text.content, bindings.into_iter().zip(words).map(pinned));
        self.machine.make_thunks_retryable();
        Ok(())
    }

    fn print(&self, word: Word, style: Style, context: &mut Context) -> Fallible<String> {
        let Context { options, budget, .. } = *context;
        let print = || Printer::print(self.machine.objects(), word, &style, options.length, budget);
        Ok(context.stats.timed(Phase::Print, print)?)
    }
}

impl Report {
    fn of(Analysis { ast, typing, table, inputs, .. }: &mut Analysis) -> Self {
        let mut show = |ty: Ty, among: usize| {
            let longest = inputs.options.length.longest().min(Namer::LONGEST / among);
            Type(Namer::for_results().shortened(table, ty, longest))
        };
        let Some(declaration) = ast.declared() else { return Self::Value(show(typing.result, 1)) };
        let bindings = declaration.bindings();
        let described = bindings.iter().map(|&(binder, _)| {
            let scheme = &typing.schemes[binder];
            (ast.spelling_of(binder).into(), scheme.clone(), show(scheme.ty, bindings.len()))
        });
        Self::Bindings(described.collect())
    }
}

fn by_reference(
    analysis: &Analysis,
    report: Report,
    style: Style,
    machine: &mut Machine,
    context: &mut Context,
) -> Fallible<()> {
    let (Phrase::Expression, Report::Value(ty)) = (analysis.ast.phrase, report) else {
        return Err(unsupported("the reference evaluator runs only whole programs"));
    };
    let (Context { options, budget, .. }, started) = (&*context, Stopwatch::start());
    let (length, budget) = (options.length, *budget);
    let mut output = |line| context.print(line);
    let mut evaluator = Evaluator::new(analysis, &mut output);
    let (result, state) = (evaluator.program(), evaluator.state);
    context.stats.add_time(Phase::Run, started.elapsed());
    let (value, form) =
        (result?, if style == Style::Official { Form::ResultLine } else { Form::Readable });
    let word = to_word(&state, value, &mut machine.heap, budget)?;
    answer(state.print(value, form, length, budget)?, ty, style, (machine, word), context)
}

fn answer(
    text: String,
    ty: Type,
    style: Style,
    (machine, word): (&Machine, Word),
    context: &mut Context,
) -> Fallible<()> {
    let line = if style == Style::Readable { format!("{text} : {ty}") } else { text };
    context.answer(line, Some(ty), (machine.objects(), word), |_| runtime::notations())
}
