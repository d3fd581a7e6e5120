//! Scheme3110 and MP5 Scheme: one reader, and a lowering to CPS for each.

mod calls;
#[cfg(feature = "self-checks")]
pub mod checks;
mod datum;
mod dialect;
mod foresight;
mod globals;
mod history;
mod lower;
mod mp5;
mod notation;
mod outline;
mod reader;
mod record;
mod repair;
mod scheme3110;
mod services;
mod site;
mod style;
mod symbols;
mod top_level;

use crate::diagnostic::{ErrorKind, Fallible, Problem, Severity, quoted};
use crate::explain::{Explanation, Report, Stage};
use crate::language::{Context, Entry, Frontend, Mode, Options, Outline, Phase, Type, unsupported};
use crate::limits::Budget;
use crate::machine::{Machine, Overflow, Word};
use crate::repair::{Effort, Repairs};
use crate::text::{Span, Text};
use calls::Tracer;
use datum::Tree;
pub use dialect::Dialect;
use reader::{Phrase, Reader};
use repair::{Examiner, Known};
use services::{Services, Step};
use symbols::{Symbol, Symbols};
use top_level::TopLevel;

pub struct Scheme {
    machine: Machine,
    top_level: TopLevel,
}

impl Scheme {
    pub fn new(dialect: Dialect, options: &Options) -> Self {
        let overflow = if dialect == Dialect::Mp5 { Overflow::Grows } else { Overflow::Wraps };
        let mut machine = Machine::new(options.limits.memory, options.collection, overflow);
        let mut top_level = TopLevel::new(dialect);
        match dialect {
            Dialect::Scheme3110 => {
                scheme3110::predefine(&mut top_level, &mut machine).expect("a new heap has room")
            }
            Dialect::Mp5 => mp5::predefine(&mut top_level, &mut machine),
        }
        top_level.start = top_level.globals.now();
        top_level.globals.remember(top_level.start);
        Self { machine, top_level }
    }

    fn read(&self, text: Text, dialect: Dialect, budget: &Budget) -> Fallible<(Tree, Vec<Phrase>)> {
        let mut reader = Reader::new(text, dialect, &self.top_level.symbols, budget);
        let phrases =
            std::iter::from_fn(|| reader.phrase().transpose()).collect::<Fallible<_>>()?;
        Ok((reader.tree, phrases))
    }

    fn keywords(&self) -> &'static [Symbol] {
        if self.top_level.dialect == Dialect::Mp5 { &mp5::KEYWORDS } else { &scheme3110::KEYWORDS }
    }

    fn examiner<'a>(&'a self, budget: &'a Budget) -> Examiner<'a> {
        Examiner { known: Known { top_level: &self.top_level, machine: &self.machine }, budget }
    }

    /// The problems that show in a text, each with its likeliest repair.
    fn review(&self, text: Text, context: &Context) -> Vec<Problem> {
        let mut examiner = self.examiner(context.budget);
        examiner.advise(text, examiner.survey(text), context.options.effort)
    }

    fn calls(&mut self, text: Text, context: &mut Context) -> Fallible<Report> {
        self.top_level.tracer = Some(Tracer::default());
        let step: Step = &mut |services, machine, tree, form| {
            services.trace(machine, calls::AWAIT, &[], Span::NONE)?;
            let value = services.evaluate(machine, tree, form)?;
            Ok(services.trace(machine, calls::RESUME, &[value], Span::NONE).map(|_| value)?)
        };
        let budget = context.budget;
        let outcome = budget.within_steps(calls::EXPLAINED_STEPS, || {
            self.run_phrases(text, Mode::LastProgram, step, context)
        });
        let calls = self.top_level.tracer.take().unwrap_or_default().calls;
        match outcome {
            Ok(None) => return Ok(calls.unfinished_report(text)),
            Ok(Some(())) => {}
            Err(error) if error.kind() == ErrorKind::Syntax => return Err(error),
            Err(error) => context.fail(error),
        }
        Ok(calls.report(text))
    }

    /// The top-level loop. `step` gives each form's value.
    fn run_phrases(
        &mut self,
        text: Text,
        mode: Mode,
        step: Step,
        context: &mut Context,
    ) -> Fallible<()> {
        let dialect = self.top_level.dialect;
        let (mut tree, phrases) =
            context.timed(Phase::Parse, |context| self.read(text, dialect, context.budget))?;
        let rules = if dialect == Dialect::Mp5 { &mp5::RULES } else { &scheme3110::RULES };
        let services = &mut Services { rules, top_level: &mut self.top_level, context };
        match dialect {
            Dialect::Scheme3110 => scheme3110::run(
                services,
                &mut self.machine,
                &mut tree,
                &phrases,
                (text, mode),
                step,
            ),
            Dialect::Mp5 => mp5::run(services, &mut self.machine, &mut tree, &phrases, step),
        }
    }
}

/// A run's error, with what the text itself shows about it. That is taken out of `problems`.
fn with_advice(error: Problem, problems: &mut Vec<Problem>) -> Problem {
    if error.kind() == ErrorKind::Syntax {
        let malformed =
            problems.extract_if(.., |problem| problem.kind() == ErrorKind::Syntax).collect();
        return Problem::join(malformed).err().unwrap_or(error);
    }
    let is_there = |problem: &Problem| {
        problem.span().zip(error.span()).is_some_and(|(shown, failed)| {
            shown.contains(failed) || shown.start == failed.start + 1
        })
    };
    match problems.iter().rposition(is_there) {
        Some(at) => error.advised_by(problems.remove(at)),
        None => error,
    }
}

impl Frontend for Scheme {
    fn run(&mut self, text: Text, mode: Mode, context: &mut Context) -> Fallible<()> {
        let step: Step =
            &mut |services, machine, tree, form| services.evaluate(machine, tree, form);
        let budget = context.budget;
        let mut problems =
            if context.wants_warnings() { self.review(text, context) } else { Vec::new() };
        let outcome =
            budget.scoped(|| self.run_phrases(text, mode, step, context)).map_err(|error| {
                let is_mistake = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Runtime);
                if !is_mistake || !context.wants_advice() {
                    return error;
                }
                if !context.wants_warnings() {
                    problems = self.review(text, context);
                }
                with_advice(error, &mut problems)
            });
        context.warn(problems.into_iter().map(|problem| problem.with_severity(Severity::Warning)));
        outcome
    }

    fn check(&mut self, text: Text, context: &mut Context) -> Fallible<Option<Type>> {
        let (warnings, errors): (Vec<_>, _) =
            self.review(text, context).into_iter().partition(Problem::is_warning);
        context.warn(warnings);
        Problem::join(errors).map(|()| None)
    }

    fn repair(&mut self, text: Text, context: &mut Context) -> Option<Repairs> {
        self.examiner(context.budget).mend(text, Effort::Thorough)
    }

    fn recognises(&mut self, text: Text, context: &mut Context) -> bool {
        let survey = self.examiner(context.budget).survey(text);
        survey.has_special_form && survey.problems.is_empty()
    }

    fn next_entry(&self, text: Text, budget: &Budget) -> Entry {
        let dialect = self.top_level.dialect;
        let mut reader = Reader::new(text, dialect, &self.top_level.symbols, budget);
        match reader.phrase() {
            Ok(None) => Entry::Blank,
            Ok(Some(Phrase::Form(form)))
                if dialect == Dialect::Mp5 && text.at(reader.tree.span(form)) == "quit" =>
            {
                Entry::Quit
            }
            Ok(Some(_)) => Entry::Complete(text.content.len() - reader.rest.len()),
            Err(_) => reader::end_of_broken_form(text).map_or(Entry::Unfinished, Entry::Complete),
        }
    }

    fn names(&self) -> Vec<String> {
        let TopLevel { symbols, globals, .. } = &self.top_level;
        let names = globals
            .current()
            .into_iter()
            .map(|(name, _)| name)
            .chain(self.keywords().iter().copied());
        names.map(|name| symbols.spelling(name).to_string()).collect()
    }

    /// The text is shown as a file of its own, apart from the session.
    fn explain(
        &mut self,
        text: Text,
        stage: Stage,
        context: &mut Context,
    ) -> Fallible<Explanation> {
        let mut apart = Self::new(self.top_level.dialect, context.options);
        match stage {
            Stage::Calls => return apart.calls(text, context).map(Explanation::Report),
            Stage::Cps | Stage::Code => {}
            _ => {
                return Err(unsupported(
                    "only `calls`, `cps` and `code` can be explained for Scheme",
                ));
            }
        }
        let mut listing = String::new();
        let step: Step = &mut |services, machine, tree, form| {
            listing += &format!(";; {}\n", quoted(text.at(tree.span(form))));
            listing += &services.list(machine, tree, form, stage)?;
            // A form is compiled knowing the definitions before it, so those are run.
            let is_definition = (services.rules.is_definition)(tree, form);
            if is_definition { services.evaluate(machine, tree, form) } else { Ok(Word::NIL) }
        };
        apart.run_phrases(text, Mode::LastProgram, step, context)?;
        Ok(Explanation::Listing(listing))
    }

    fn format(&mut self, text: Text, context: &mut Context) -> Fallible<String> {
        let (TopLevel { dialect, symbols, .. }, budget) = (&self.top_level, context.budget);
        let well_formed = budget.scoped(|| {
            let (tree, phrases) = self.read(text, *dialect, budget)?;
            let mut forms = reader::forms(&phrases).filter(|_| *dialect == Dialect::Scheme3110);
            forms
                .try_for_each(|form| scheme3110::syntax::check_phrase(&tree, form, symbols, budget))
        });
        well_formed.map_err(|error| with_advice(error, &mut self.review(text, context)))?;
        let tokens = Reader::new(text, *dialect, symbols, budget).spans()?;
        Ok(style::formatted(text, &tokens, *dialect, budget)?)
    }

    fn outline(
        &mut self,
        text: Text,
        place: Option<Span>,
        context: &mut Context,
    ) -> Fallible<Outline> {
        let mut outline = outline::outline(text, place, &self.top_level, context.budget)?;
        let TopLevel { symbols, globals, .. } = &self.top_level;
        let spelt = |name| symbols.spelling(name).to_string();
        outline
            .predefined
            .extend(globals.current().into_iter().map(|(name, _)| (spelt(name), None)));
        outline.keywords.extend(self.keywords().iter().copied().map(spelt));
        Ok(outline)
    }

    fn machine(&self) -> Option<&Machine> {
        Some(&self.machine)
    }
}
