//! The commands of a script. `spec/calculus.md` defines them.

use rustc_hash::FxHashMap;

use super::cycle::with_cycle;
use super::parser::{Command, Parser, Test, end_of_broken_command, keywords, lexemes};
use super::term::{Calculus, Operation, Term};
use super::warnings::Script;
use crate::diagnostic::{Code, ErrorKind, Fallible, Problem};
use crate::explain::{Explanation, Stage};
use crate::language::{Comments, Context, Entry, Facts, Frontend, Mode, Phase, Type};
use crate::limits::{Budget, Length};
use crate::machine::Machine;
use crate::repair::{Repairs, Request, search};
use crate::text::characters::printable;
use crate::text::{Span, Text};

/// How many reduction steps `explain eval` shows of one `normalize`, and how much of each term.
const SHOWN_STEPS: usize = 100;
const SHOWN_LENGTH: Length = Length::Shortened(400);
/// How far `explain eval` goes on after those, to find what `it` becomes.
const EXPLAINED_STEPS: u64 = 10_000_000;

#[derive(Default)]
pub struct Calculator {
    bindings: Bindings,
    /// The names of the sources whose `load` is under way.
    loading: Vec<String>,
}

#[derive(Clone, Default)]
struct Bindings {
    /// Each calculus has names of its own.
    terms: [FxHashMap<String, Term>; 3],
    /// The calculus of the latest `it`.
    latest: Option<Calculus>,
    bytes: usize,
}

/// What a command has to show.
enum Outcome<'a> {
    Bind(&'a str, Term),
    Ok,
}

/// What a command prints. It ends with the term, if there is one.
struct Line {
    text: String,
    value_start: usize,
}

impl Bindings {
    fn get(&self, calculus: Calculus, name: &str) -> Option<&Term> {
        self.terms[calculus as usize].get(name)
    }

    fn bind(&mut self, name: &str, term: Term) {
        self.latest = if name == "it" { Some(term.calculus) } else { self.latest };
        self.bytes += term.arena.bytes();
        let hidden = self.terms[term.calculus as usize].insert(name.into(), term);
        self.bytes -= hidden.map_or(0, |hidden| hidden.arena.bytes());
    }
}

impl Calculator {
    fn with_script<T>(&self, budget: &Budget, work: impl FnOnce(&mut Script) -> T) -> T {
        let all = [Calculus::Lambda, Calculus::Ski, Calculus::Dyn];
        let home = &|name: &str| {
            all.into_iter().find(|&calculus| self.bindings.get(calculus, name).is_some())
        };
        work(&mut Script { budget, home })
    }

    /// Parses the next command, with the present bindings substituted, and takes it off the text.
    fn next_command<'a>(
        &self,
        text: &mut Text<'a>,
        context: &mut Context,
    ) -> Fallible<Option<(Command<'a>, Span)>> {
        context.budget.charge(self.bindings.bytes)?;
        let bindings = |calculus, name: &str| self.bindings.get(calculus, name);
        let mut parser = Parser::new(*text, &bindings, context.budget);
        let command = context.timed(Phase::Parse, |_| parser.command())?;
        *text = text.split_at(parser.terminated_length().unwrap_or(text.content.len())).1;
        Ok(command)
    }

    fn perform<'a>(
        &mut self,
        command: Command<'a>,
        span: Span,
        context: &mut Context,
    ) -> Fallible<Outcome<'a>> {
        let mut perform = |term: &Term, operation| {
            let Context { options, budget, .. } = *context;
            let result = context.timed(Phase::Run, |_| term.perform(operation, options, budget));
            let is_explained =
                operation == Operation::Normalise && context.wants_account_of_stops();
            result.map_err(|error| if is_explained { with_cycle(error, term) } else { error })
        };
        let outcome = match command {
            Command::Bind(name, operation, term) => {
                perform(&term, operation).map(|term| Outcome::Bind(name, term))
            }
            Command::Rename(name) => {
                match self.bindings.latest.and_then(|calculus| self.bindings.get(calculus, "it")) {
                    Some(it) => Ok(Outcome::Bind(name, it.clone())),
                    None => Err(Problem::runtime("`it` is not bound yet")),
                }
            }
            Command::Assert(expected, Test::Fails(operation, term)) => {
                match perform(&term, operation) {
                    Err(error) if error.kind() != ErrorKind::Runtime => Err(error),
                    result => assertion(
                        expected,
                        result.is_err(),
                        ["the term reduces without an error", "the term has a runtime error"],
                    ),
                }
            }
            Command::Assert(expected, Test::Equivalent(first, second)) => {
                first.equivalent(&second, context.budget).and_then(|holds| {
                    let shown =
                        |term: &Term| term.print(SHOWN_LENGTH, context.budget).unwrap_or_default();
                    assertion(
                        expected,
                        holds,
                        ["the terms are not α-equivalent", "the terms are α-equivalent"],
                    )
                    .map_err(|error| {
                        error.note(format!(" first: {}\nsecond: {}", shown(&first), shown(&second)))
                    })
                })
            }
            Command::Load(path) => self.load(path, span, context),
        };
        outcome.map_err(|error| error.or_at(span))
    }

    fn load<'a>(&mut self, path: &str, span: Span, context: &mut Context) -> Fallible<Outcome<'a>> {
        let (before, mut failed) = (self.bindings.clone(), Vec::new());
        self.include(path, span, &mut failed, context).inspect_err(|_| self.bindings = before)?;
        if failed.is_empty() {
            return Ok(Outcome::Ok);
        }
        let message = format!("{} of the loaded assertions failed", failed.len());
        let places: String = failed.join(", ").chars().map(printable).collect();
        Err(Problem::new(ErrorKind::Assertion, message)
            .with_verdict(format!("Assertion failed: {places}")))
    }

    /// Runs a file without printing, and adds the place of each assertion that fails to `failed`.
    fn include(
        &mut self,
        path: &str,
        span: Span,
        failed: &mut Vec<String>,
        context: &mut Context,
    ) -> Fallible<()> {
        let refusal = |reason: String| {
            Problem::runtime(format!("cannot load \"{path}\": {reason}"))
                .coded(Code::CannotLoad)
                .at(span, "")
        };
        let from =
            context.sources.locate(span).map_or(String::new(), |(source, _)| source.name().into());
        let loader =
            context.loader.as_mut().ok_or_else(|| refusal("this session has no loader".into()))?;
        let source = loader(path, &from).map_err(|error| refusal(error.to_string()))?;
        if source.name() == from || self.loading.iter().any(|name| name == source.name()) {
            return Err(refusal("it is being loaded already, so this is a cycle".into()));
        }
        let (mut text, budget) = (context.sources.add(&source)?, context.budget);
        budget.poll()?;
        budget.take_steps(1)?;
        budget.scoped(|| {
            let mut parser = Parser::new(text, &|_, _| None, budget);
            std::iter::from_fn(|| parser.command().transpose())
                .try_for_each(|command| command.map(drop))
        })?;
        self.loading.push(from);
        let mut run_next = || {
            let Some((command, span)) = self.next_command(&mut text, context)? else {
                return Ok(None);
            };
            if let Command::Load(path) = command {
                return budget.nested(|| self.include(path, span, failed, context)).map(Some);
            }
            match self.perform(command, span, context) {
                Ok(Outcome::Bind(name, term)) => self.bindings.bind(name, term),
                Ok(Outcome::Ok) => {}
                Err(error)
                    if !matches!(error.kind(), ErrorKind::Assertion | ErrorKind::Runtime) =>
                {
                    return Err(error);
                }
                Err(error) => {
                    let place = context
                        .sources
                        .locate(span)
                        .filter(|_| error.kind() == ErrorKind::Assertion);
                    failed.extend(place.map(|(source, range)| {
                        format!("{}:{}", source.name(), source.position(range.start).line)
                    }));
                    context.remark(error);
                }
            }
            Ok(Some(()))
        };
        let result = std::iter::from_fn(|| budget.scoped(&mut run_next).transpose()).collect();
        self.loading.pop();
        result
    }

    /// A term is bound only once it has been printed.
    fn conclude(
        &mut self,
        outcome: Outcome,
        length: Length,
        context: &mut Context,
    ) -> Fallible<Line> {
        let Outcome::Bind(name, term) = outcome else {
            return Ok(Line { text: "Ok".into(), value_start: 0 });
        };
        let mut text = context.timed(Phase::Print, |context| term.print(length, context.budget))?;
        let opening = format!("val {name} = {} ", term.calculus.tag());
        text.insert_str(0, &opening);
        self.bindings.bind(name, term);
        Ok(Line { text, value_start: opening.len() })
    }

    fn explain_command(
        &mut self,
        command: Command,
        span: Span,
        out: &mut String,
        context: &mut Context,
    ) -> Fallible<()> {
        let budget = context.budget;
        if let Command::Bind(_, Operation::Normalise, term) = &command {
            *out += &format!("  {}\n", term.print(SHOWN_LENGTH, budget)?);
            let mut term = term.clone();
            for shown in 0.. {
                let Some(next) = budget.scoped(|| term.step(budget))? else { break };
                if shown == SHOWN_STEPS {
                    *out += &format!("… cut after {SHOWN_STEPS} steps\n");
                    if let Some(stuck) = stuck_form(next, budget)? {
                        *out += &format!("→ {}\n", stuck.print(SHOWN_LENGTH, budget)?);
                    }
                    break;
                }
                *out += &format!("→ {}\n", next.print(SHOWN_LENGTH, budget)?);
                term = next;
            }
        }
        *out +=
            &match budget.within_steps(EXPLAINED_STEPS, || self.perform(command, span, context))? {
                Some(outcome) => self.conclude(outcome, SHOWN_LENGTH, context)?.text,
                None => format!("no normal form within {EXPLAINED_STEPS} steps"),
            };
        Ok(())
    }
}

/// The term at which a Dyn reduction goes wrong, if it does so soon.
fn stuck_form(mut term: Term, budget: &Budget) -> Fallible<Option<Term>> {
    const FURTHEST: usize = 10_000;
    const MOST_NODES: usize = 5_000_000;
    let mut nodes = 0;
    for _ in 0..if term.calculus == Calculus::Dyn { FURTHEST } else { 0 } {
        nodes += term.arena.size();
        match budget.scoped(|| term.step(budget)) {
            Ok(Some(next)) if nodes < MOST_NODES => term = next,
            Ok(_) => break,
            Err(error) if error.kind() == ErrorKind::Runtime => return Ok(Some(term)),
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

/// `reasons` say why the test does not hold, and why it does.
fn assertion<'a>(expected: bool, holds: bool, reasons: [&str; 2]) -> Fallible<Outcome<'a>> {
    let failure = || {
        Problem::new(ErrorKind::Assertion, reasons[usize::from(holds)])
            .with_verdict("Assertion failed")
    };
    if holds == expected { Ok(Outcome::Ok) } else { Err(failure()) }
}

pub const FACTS: Facts = Facts {
    name: "calculus",
    title: "the calculus language",
    extension: "lam",
    keywords: || keywords().collect(),
    name_marks: "_'",
    comments: Comments::Nested("(*", "*)"),
    views: &[Stage::Eval],
    sample: "lam x;",
    assignment: None,
    has_scripts: true,
    has_formatter: false,
    is_scheme: false,
    start: |_| Box::new(Calculator::default()),
};

impl Frontend for Calculator {
    fn run(&mut self, mut text: Text, _: Mode, context: &mut Context) -> Fallible<()> {
        let whole = text;
        let command =
            self.next_command(&mut text, context).map_err(|error| match error.kind() {
                ErrorKind::Syntax if context.wants_advice() => {
                    self.check(whole, context).err().unwrap_or(error)
                }
                _ => error,
            })?;
        let Some((command, span)) = command else { return Ok(()) };
        if context.wants_warnings()
            && !self.with_script(context.budget, |it| it.warnings(whole).is_empty())
        {
            self.check(whole, context)?;
        }
        let outcome = self.perform(command, span, context)?;
        let line = self
            .conclude(outcome, context.options.length, context)
            .map_err(|error| error.or_at(span))?;
        // Its value in the library is the text of its term, or `Ok`.
        context.answer_text(line.text, line.value_start)
    }

    fn check(&mut self, text: Text, context: &mut Context) -> Fallible<Option<Type>> {
        let Context { options, budget, .. } = *context;
        let problems = self.with_script(budget, |script| {
            let mut problems = script.errors(text)?;
            problems.extend(script.warnings(text));
            let repairs =
                (!problems.is_empty()).then(|| search(script, text, options.effort.into(), budget));
            Fallible::Ok(repairs.flatten().map_or(problems, Repairs::problems))
        })?;
        let (warnings, errors): (Vec<_>, _) = problems.into_iter().partition(Problem::is_warning);
        context.warn(warnings);
        Problem::join(errors).map(|()| None)
    }

    fn repair(&mut self, text: Text, request: Request, context: &mut Context) -> Option<Repairs> {
        self.with_script(context.budget, |script| search(script, text, request, context.budget))
    }

    fn recognises(&mut self, text: Text, context: &mut Context) -> bool {
        let is_correct = self.with_script(context.budget, |script| {
            script.errors(text).is_ok_and(|all| all.is_empty())
        });
        is_correct && lexemes(text).next().is_some()
    }

    fn next_entry(&self, text: Text, budget: &Budget) -> Entry {
        let mut parser = Parser::new(text, &|_, _| None, budget);
        match parser.command() {
            Ok(None) => Entry::Blank,
            Ok(Some(_)) => parser.terminated_length().map_or(Entry::Unfinished, Entry::Complete),
            Err(_) => end_of_broken_command(text).map_or(Entry::Unfinished, Entry::Complete),
        }
    }

    fn names(&self) -> Vec<String> {
        self.bindings.terms.iter().flat_map(FxHashMap::keys).cloned().collect()
    }

    fn explain(
        &mut self,
        mut text: Text,
        _: Stage,
        context: &mut Context,
    ) -> Fallible<Explanation> {
        let (mut out, budget) = (String::new(), context.budget);
        let mut explain_next = || {
            let mut entry;
            (entry, text) = match budget.scoped(|| self.next_entry(text, budget)) {
                Entry::Blank => return Ok(None),
                Entry::Complete(length) => text.split_at(length),
                _ => text.split_at(text.content.len()),
            };
            budget.renew_steps();
            let explained = self.next_command(&mut entry, context).and_then(|next| {
                let Some((command, span)) = next else { return Ok(()) };
                self.explain_command(command, span, &mut out, context).map_err(|e| e.or_at(span))
            });
            if let Err(error) = explained {
                if error.ends_the_run() {
                    return Err(error);
                }
                out += error.verdict();
                context.fail(error);
            }
            out.push('\n');
            Ok(Some(()))
        };
        let result: Fallible<()> =
            std::iter::from_fn(|| budget.scoped(&mut explain_next).transpose()).collect();
        result.unwrap_or_else(|error| context.fail(error));
        Ok(Explanation::Listing(out))
    }

    fn machine(&self) -> Option<&Machine> {
        None
    }
}
