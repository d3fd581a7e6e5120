//! What a session lends to a front end for one run, and what comes back through it.

use std::io;

use super::{Engine, Notations, Options, Phase, Stats, Type, Value};
use crate::cps::{self, Program};
use crate::diagnostic::{Diagnostic, Error, Fallible, Problem, SourceMap};
use crate::explain::Stage;
use crate::limits::{Budget, Limit, Limited, Stop, Stopwatch, show_bytes};
use crate::machine::{Notation, Objects, Printer, Unit, Word};
use crate::runaway::Watch;
use crate::text::Source;

/// Something that a running program has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A line that SimPL's `print` wrote.
    Printed(String),
    /// The result of a program, an entry or a phrase of a script.
    Answer(Answer),
    /// A failure in place of an answer. Its line on standard output is [`Error::verdict`].
    Failure(Error),
    /// A failure that has no line of its own, such as one inside a loaded script.
    Remark(Error),
    /// Something that probably does not do what was meant. See [`Options::warnings`].
    Warning(Diagnostic),
}

/// The result of a program, an entry or a phrase of a script.
#[derive(Clone, Debug)]
pub struct Answer {
    text: String,
    ty: Option<Type>,
    pub(crate) value: Option<Value>,
}

impl Answer {
    /// The line that the command line prints.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The type, in SimPL.
    pub fn ty(&self) -> Option<&Type> {
        self.ty.as_ref()
    }
}

/// Gives a script's text from the path in a `load` command and the name of the loading source.
pub type Loader = Box<dyn FnMut(&str, &str) -> io::Result<Source> + Send>;

/// Copying a value out costs time and memory, which the command line need not spend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Text,
    TextAndValue,
}

pub struct Context<'a> {
    pub options: &'a Options,
    pub budget: &'a Budget,
    pub sources: &'a mut SourceMap,
    pub loader: &'a mut Option<Loader>,
    pub stats: &'a mut Stats,
    pub sink: &'a mut dyn FnMut(Event),
    pub wanted: Wanted,
    /// How many bytes `print` has written.
    pub printed: usize,
    /// How many errors and how many warnings have been reported.
    pub failures: usize,
    pub warnings: usize,
    /// Only in a run that repeats a stopped one.
    pub watch: Option<Watch>,
}

impl<'a> Context<'a> {
    pub fn new(
        (options, budget): (&'a Options, &'a Budget),
        (sources, loader, stats): (&'a mut SourceMap, &'a mut Option<Loader>, &'a mut Stats),
        wanted: Wanted,
        sink: &'a mut dyn FnMut(Event),
    ) -> Self {
        let (printed, failures, warnings, watch) = (0, 0, 0, None);
        Self {
            options,
            budget,
            sources,
            loader,
            stats,
            sink,
            wanted,
            printed,
            failures,
            warnings,
            watch,
        }
    }

    pub fn timed<T>(&mut self, phase: Phase, work: impl FnOnce(&mut Self) -> T) -> T {
        let started = Stopwatch::start();
        let result = work(self);
        self.stats.add_time(phase, started.elapsed());
        result
    }

    /// Code that runs only once would not repay the time.
    fn optimise(&mut self, program: &mut Program) -> Limited<()> {
        if self.options.engine != Engine::Optimised || program.runs_once() {
            return Ok(());
        }
        self.timed(Phase::Optimise, |context| cps::optimise(program, context.budget))
    }

    pub fn compile(&mut self, mut program: Program) -> Limited<Unit> {
        self.optimise(&mut program)?;
        self.timed(Phase::Emit, |context| cps::compile(program, context.budget))
    }

    /// The listing for `Stage::Cps` or `Stage::Code`.
    pub fn list(&mut self, mut program: Program, stage: Stage) -> Fallible<String> {
        if stage == Stage::Code {
            return Ok(self.compile(program)?.to_string());
        }
        let transformed = program.to_string();
        if program.runs_once() {
            let remark = "Nothing here runs twice, so the optimiser is skipped.";
            return Ok(format!(
                "== as transformed ==\n{transformed}\n== as optimised ==\n{remark}\n{transformed}"
            ));
        }
        self.optimise(&mut program)?;
        Ok(format!("== as transformed ==\n{transformed}\n== as optimised ==\n{program}"))
    }

    /// Reports an answer's text, and if it is wanted, the value that the text stands for.
    pub fn answer(
        &mut self,
        text: String,
        ty: Option<Type>,
        (objects, word): (Objects, Word),
        notations: impl FnOnce(&str) -> Notations,
    ) -> Fallible<()> {
        let export = || Value::export(objects, word, notations(&text), ty.clone(), self.budget);
        let value = (self.wanted == Wanted::TextAndValue).then(export).transpose()?;
        (self.sink)(Event::Answer(Answer { text, ty, value }));
        Ok(())
    }

    /// For a language without the machine. The answer's value is its text from `value_start` on.
    pub fn answer_text(&mut self, text: String, value_start: usize) -> Fallible<()> {
        let verbatim = |text: &str| Verbatim(text[value_start..].into()).into();
        self.answer(text, None, (Objects(&[]), Word::MISSING), verbatim)
    }

    pub fn print(&mut self, line: String) -> Fallible<()> {
        if let Some(limit) = self.options.max_printed.filter(|&limit| self.printed > limit) {
            let message =
                format!("the program printed more than the {} that can be kept", show_bytes(limit));
            return Err(Stop::limit(Limit::OutputSize, message).into());
        }
        self.printed += line.len() + 1;
        if self.wanted == Wanted::TextAndValue {
            // The session keeps these lines.
            self.budget.charge(line.len() + 1)?;
        }
        (self.sink)(Event::Printed(line));
        Ok(())
    }

    /// Whether a further error of this run would be shown, and so is worth a search for its cause.
    pub fn wants_advice(&self) -> bool {
        self.failures < Diagnostic::MOST_SHOWN && self.watch.is_none()
    }

    pub fn wants_account_of_stops(&self) -> bool {
        self.options.explains_stops && self.wants_advice()
    }

    pub fn wants_warnings(&self) -> bool {
        self.options.warnings && self.warnings < Diagnostic::MOST_SHOWN
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = Problem>) {
        for warning in warnings {
            if self.wants_warnings() {
                self.warnings += 1;
                (self.sink)(Event::Warning(Diagnostic::new(warning, self.sources)));
            }
        }
    }

    pub fn fail(&mut self, error: Problem) {
        self.failures += 1;
        (self.sink)(Event::Failure(Error::new(error, self.sources)));
    }

    pub fn remark(&mut self, error: Problem) {
        (self.sink)(Event::Remark(Error::new(error, self.sources)));
    }
}

struct Verbatim(String);

impl Notation for Verbatim {
    fn value(&self, _: Word, out: &mut Printer) -> Limited<()> {
        out.write(&self.0);
        Ok(())
    }

    fn rest(&self, _: Word, _: &mut Printer) {}
}
