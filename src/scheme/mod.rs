//! Scheme3110 and MP5 Scheme: one reader and one analysis, and a lowering to CPS for each.

mod analysis;
mod assumptions;
#[cfg(feature = "self-checks")]
pub mod checks;
mod endless;
mod explain;
mod globals;
mod hints;
mod host;
mod lower;
mod outline;
mod reach;
mod recompile;
pub mod repair;
mod run;
mod runtime;
mod syntax;
mod top_level;
mod warnings;

use std::sync::Arc;

use crate::diagnostic::{ErrorKind, Fallible, Problem, Severity};
use crate::explain::{Explanation, Stage};
use crate::language::{Comments, Context, Entry, Facts, Frontend, Mode, Outline, Phase, Type};
use crate::limits::Budget;
use crate::machine::Machine;
use crate::repair::{Repairs, Request};
use crate::text::{Span, Text};
use analysis::Analysis;
use host::Step;
use repair::Checker;
use run::Interpreter;
use syntax::reader::{self, Phrase, Reader};
use syntax::{Dialect, Form, style};
use top_level::TopLevel;
use warnings::{Findings, Known};

pub const SCHEME3110: Facts = Facts {
    name: "scheme3110",
    title: "Scheme3110",
    extension: "scm",
    keywords: || Dialect::Scheme3110.keywords().iter().map(|it| it.known_spelling()).collect(),
    name_marks: "!$%&*/:<=>?^_~+-.@",
    comments: Comments::Line(";"),
    views: &[Stage::Calls, Stage::Cps, Stage::Code],
    sample: "1",
    assignment: Some("set!"),
    has_scripts: false,
    has_formatter: true,
    is_scheme: true,
    start: |options| Box::new(Scheme(Interpreter::new(Dialect::Scheme3110, options))),
};

pub const MP5: Facts = Facts {
    name: "mp5",
    title: "MP5 Scheme",
    extension: "mp5",
    keywords: || Dialect::Mp5.keywords().iter().map(|it| it.known_spelling()).collect(),
    assignment: None,
    has_scripts: true,
    start: |options| Box::new(Scheme(Interpreter::new(Dialect::Mp5, options))),
    ..SCHEME3110
};

struct Scheme(Interpreter);

impl Scheme {
    fn checker<'a>(&'a self, budget: &'a Budget) -> Checker<'a> {
        Checker { known: Known { top_level: &self.0.top_level, machine: &self.0.machine }, budget }
    }

    /// Unlike the other warnings, these cannot wait for the end of the run.
    fn warn_of_endless_recursion(
        &self,
        analysis: Result<&Analysis, &Problem>,
        context: &mut Context,
    ) {
        if let Ok(analysis) = analysis {
            context.warn(endless::warnings(analysis, &self.0.top_level, context.budget));
        }
    }

    /// The problems that show in a text, each with its likeliest repair.
    fn review(
        &self,
        text: Text,
        analysis: Result<&Analysis, &Problem>,
        context: &Context,
    ) -> Vec<Problem> {
        let mut checker = self.checker(context.budget);
        let findings = Findings::of(text, analysis, checker.known, context.budget);
        checker.advise(text, findings, context.options.effort)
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
        let budget = context.budget;
        self.0.top_level.probes = context.watch.as_ref().map(|watch| watch.probes.clone());
        budget.scoped(|| {
            let mut analysis = context
                .timed(Phase::Parse, |_| self.0.top_level.analyse(text, budget).map(Arc::new));
            let mut problems = Vec::new();
            if context.wants_warnings() {
                problems = self.review(text, analysis.as_deref(), context);
                self.warn_of_endless_recursion(analysis.as_deref(), context);
            }
            let step: Step =
                &mut |services, machine, analysis, form| services.evaluate(machine, analysis, form);
            let outcome = match &mut analysis {
                Ok(analysis) => budget.scoped(|| self.0.run(analysis, (text, mode), step, context)),
                Err(error) => Err(error.clone()),
            };
            let outcome = outcome.map_err(|error| {
                let is_mistake = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Runtime);
                if !is_mistake || !context.wants_advice() {
                    return error;
                }
                if !context.wants_warnings() {
                    problems = self.review(text, analysis.as_deref(), context);
                }
                with_advice(error, &mut problems)
            });
            context.warn(problems.into_iter().map(|it| it.with_severity(Severity::Warning)));
            outcome
        })
    }

    fn check(&mut self, text: Text, context: &mut Context) -> Fallible<Option<Type>> {
        let analysis = self.0.top_level.analyse(text, context.budget);
        let problems = self.review(text, analysis.as_ref(), context);
        let (warnings, errors): (Vec<_>, _) = problems.into_iter().partition(Problem::is_warning);
        context.warn(warnings);
        if errors.is_empty() && context.wants_warnings() {
            self.warn_of_endless_recursion(analysis.as_ref(), context);
        }
        Problem::join(errors).map(|()| None)
    }

    fn repair(&mut self, text: Text, request: Request, context: &mut Context) -> Option<Repairs> {
        self.checker(context.budget).repair(text, request)
    }

    fn recognises(&mut self, text: Text, context: &mut Context) -> bool {
        let Ok(analysis) = self.0.top_level.analyse(text, context.budget) else { return false };
        let is_typical = |(_, form)| match form {
            Form::Define { .. } | Form::Procedure { .. } | Form::If(_) => true,
            Form::Cond { .. } | Form::Quasiquote(_) => true,
            Form::Let { .. } => analysis.dialect == Dialect::Scheme3110,
            _ => false,
        };
        let known = self.checker(context.budget).known;
        analysis.all_code().any(is_typical)
            && Findings::of(text, Ok(&analysis), known, context.budget).problems.is_empty()
    }

    fn next_entry(&self, text: Text, budget: &Budget) -> Entry {
        let TopLevel { dialect, symbols, .. } = &self.0.top_level;
        let mut reader = Reader::new(text, *dialect, symbols, budget);
        match reader.phrase() {
            Ok(None) => Entry::Blank,
            Ok(Some(Phrase::Form(form))) if dialect.quits_at(text.at(reader.tree.span(form))) => {
                Entry::Quit
            }
            Ok(Some(_)) => Entry::Complete(text.content.len() - reader.rest.len()),
            Err(_) => reader::end_of_broken_form(text).map_or(Entry::Unfinished, Entry::Complete),
        }
    }

    fn names(&self) -> Vec<String> {
        self.0.top_level.global_names().collect()
    }

    fn explain(
        &mut self,
        text: Text,
        stage: Stage,
        context: &mut Context,
    ) -> Fallible<Explanation> {
        explain::explain(text, stage, self.0.top_level.dialect, context)
    }

    fn format(&mut self, text: Text, context: &mut Context) -> Fallible<String> {
        let (TopLevel { dialect, symbols, .. }, budget) = (&self.0.top_level, context.budget);
        budget.scoped(|| {
            let analysis = self.0.top_level.analyse(text, budget);
            let runnable =
                analysis.as_ref().map_err(Problem::clone).and_then(|it| it.check_runnable(symbols));
            runnable.map_err(|error| {
                with_advice(error, &mut self.review(text, analysis.as_ref(), context))
            })
        })?;
        let tokens = Reader::new(text, *dialect, symbols, budget).spans()?;
        Ok(style::formatted(text, &tokens, *dialect, budget)?)
    }

    fn outline(
        &mut self,
        text: Text,
        place: Option<Span>,
        context: &mut Context,
    ) -> Fallible<Outline> {
        outline::outline(text, place, &self.0.top_level, context.budget)
    }

    fn machine(&self) -> Option<&Machine> {
        Some(&self.0.machine)
    }
}
