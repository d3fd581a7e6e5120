//! The session: one language's front end, driven under the user's options and limits.

mod history;
mod languages;
mod review;
#[cfg(test)]
mod rule_tests;
mod run;
mod wrong_language;

use std::cell::Cell;
use std::{fmt, io};

use crate::diagnostic::{Error, ErrorKind, Fallible, Monitor, Problem, SourceMap};
use crate::explain::{Explanation, Format, Stage};
use crate::language::{
    Answer, Context, Entry, Event, Facts, Frontend, Language, Loader, Mode, Options, Outline,
    Stats, Type, Value, Wanted, unsupported,
};
use crate::limits::{Budget, Interrupter};
use crate::text::{Source, Text};

use history::History;
pub use review::{Repair, RepairOptions, Review};
use run::Run;

/// An interpreter with its options, its limits and the bindings made so far.
///
/// ```
/// use simpl::{ErrorKind, Limit, Options, Session};
///
/// let mut session = Session::new(Options::new().max_steps(10_000));
/// assert_eq!(session.enter("let x = 20")?, "val x = 20 : int");
/// assert_eq!(session.run("2 * x + 2")?.as_int(), Some(42));
///
/// let error = session.run("while true do ()").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit(Limit::Steps));
/// # Ok::<(), simpl::Error>(())
/// ```
pub struct Session {
    options: Options,
    frontend: Box<dyn Frontend>,
    sources: SourceMap,
    interrupter: Interrupter,
    history: History,
    loader: Option<Loader>,
    stats: Stats,
    output: String,
}

/// What diagnostics call a text that was given without a name.
const UNNAMED: &str = "<input>";

impl Session {
    /// Starts a session with nothing bound.
    pub fn new(options: Options) -> Self {
        Self {
            frontend: (options.language.facts().start)(&options),
            options,
            sources: SourceMap::default(),
            interrupter: Interrupter::default(),
            history: History::default(),
            loader: None,
            stats: Stats::default(),
            output: String::new(),
        }
    }

    /// Runs a program, and gives the value of its last phrase or its first error.
    pub fn run(&mut self, program: &str) -> Result<Value, Error> {
        let mut value = None;
        self.gather(program, Mode::Program, |answer| value = answer.value)?;
        value.ok_or_else(|| Error::new(Problem::syntax("the program is empty"), &self.sources))
    }

    /// Runs REPL entries, and gives the line that the last one prints or the first error.
    pub fn enter(&mut self, entries: &str) -> Result<String, Error> {
        let mut line = String::new();
        self.gather(entries, Mode::Entry, |answer| answer.text().clone_into(&mut line))?;
        Ok(line)
    }

    /// Gives a SimPL program's principal type, and changes nothing.
    pub fn check(&mut self, program: &str) -> Result<Type, Error> {
        self.check_source(&Source::new(UNNAMED, program))
    }

    /// [`Session::check`] for a named text.
    pub fn check_source(&mut self, source: &Source) -> Result<Type, Error> {
        let language = self.options.language;
        self.read(source, &mut |_| (), |frontend, text, context| {
            let untyped =
                || unsupported(format!("{} has no types to check", language.facts().title));
            if language != Language::Simpl {
                return Err(untyped());
            }
            frontend.check(text, context)?.ok_or_else(untyped)
        })
    }

    /// A SimPL or Scheme program in the one style. Only its white space changes.
    ///
    /// ```
    /// let source = simpl::Source::new("f.spl", "fn x=>x+  1");
    /// assert_eq!(simpl::Session::default().format(&source)?, "fn x => x + 1\n");
    /// # Ok::<(), simpl::Error>(())
    /// ```
    pub fn format(&mut self, source: &Source) -> Result<String, Error> {
        self.read(source, &mut |_| (), |frontend, text, context| frontend.format(text, context))
    }

    /// With the start of the text's spans.
    pub(crate) fn outline(
        &mut self,
        source: &Source,
        offset: Option<usize>,
    ) -> Result<(Outline, u32), Error> {
        self.read(source, &mut |_| (), |frontend, text, context| {
            let place = offset.map(|at| at.min(text.content.len())).map(|at| text.span(at..at + 1));
            Ok((frontend.outline(text, place, context)?, text.whole().start))
        })
    }

    /// Works on a text that binds nothing, and that the session therefore need not keep.
    fn read<T>(
        &mut self,
        source: &Source,
        sink: &mut dyn FnMut(Event),
        work: impl FnOnce(&mut dyn Frontend, Text, &mut Context) -> Fallible<T>,
    ) -> Result<T, Error> {
        let known = self.sources.len();
        let result = self.with_context(Wanted::Text, sink, |frontend, context| {
            work(frontend, context.sources.add(source)?, context)
        });
        let result = result.map_err(|error| Error::new(error, &self.sources));
        self.sources.truncate(known);
        result
    }

    /// Takes what `print` has written during [`Session::run`] and [`Session::enter`].
    ///
    /// ```
    /// let mut session = simpl::Session::default();
    /// session.run("print 1; print (true :: nil)")?;
    /// assert_eq!(session.take_output(), "1\n[true]\n");
    /// # Ok::<(), simpl::Error>(())
    /// ```
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// Runs a text as a file is run, and reports each line and error as it comes.
    pub fn execute(&mut self, source: &Source, mut sink: impl FnMut(Event)) {
        self.drive(source, Mode::Program, Wanted::Text, &mut sink);
    }

    /// [`Session::execute`] as the session's last act. Scheme3110 runs faster for knowing that no
    /// later text can redefine a name or call `eval`.
    pub fn finish(mut self, source: &Source, mut sink: impl FnMut(Event)) -> Stats {
        self.drive(source, Mode::LastProgram, Wanted::Text, &mut sink);
        self.stats()
    }

    /// [`Session::finish`], but with a line for each phrase in any language, as in a script. Each
    /// event comes with the offset at which its phrase ends.
    ///
    /// ```
    /// use simpl::{Language, Options, Session, Source};
    ///
    /// let (mut ends, source) = (Vec::new(), Source::new("two.scm", "(+ 1 2) 'a"));
    /// Session::new(Options::new().language(Language::Scheme3110))
    ///     .finish_by_phrase(&source, |end, _| ends.push(end));
    /// assert_eq!(ends, [7, 10]);
    /// ```
    pub fn finish_by_phrase(
        mut self,
        source: &Source,
        mut sink: impl FnMut(usize, Event),
    ) -> Stats {
        let end = Cell::new(0);
        self.run_source(source, Wanted::Text, &mut |event| sink(end.get(), event), |run, text| {
            run.entries(text, Mode::Program, &end)
        });
        self.stats()
    }

    /// Runs a text as REPL input: entry by entry, each under the full limits.
    pub fn interact(&mut self, source: &Source, mut sink: impl FnMut(Event)) {
        self.drive(source, Mode::Entry, Wanted::Text, &mut sink);
    }

    /// Finds where the first entry of a REPL's pending input ends.
    ///
    /// ```
    /// use simpl::{Entry, Session};
    ///
    /// let session = Session::default();
    /// assert_eq!(session.next_entry("let x = 1 in\n"), Entry::Unfinished);
    /// assert_eq!(session.next_entry("1 + 2\n3\n"), Entry::Complete(6));
    /// ```
    pub fn next_entry(&self, pending: &str) -> Entry {
        let budget = Budget::new(self.options.limits, Interrupter::default());
        self.frontend.next_entry(Text::detached(pending), &budget)
    }

    /// The names and keywords that an entry could use, in order.
    pub fn names(&self) -> Vec<String> {
        let mut names = self.frontend.names();
        names.extend((self.options.language.facts().keywords)().into_iter().map(String::from));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Shows one stage of a program, and gives the program's error if it has one.
    ///
    /// A faulty program's derivation is shown up to the rule that fails. Where there is nothing to
    /// show, plain text is empty. An HTML or LaTeX page has the error in it.
    ///
    /// ```
    /// use simpl::{Format, Session, Source, Stage};
    ///
    /// let source = Source::new("sum.spl", "1 + 2");
    /// let (tree, error) = Session::default().explain(&source, Stage::Eval, Format::Text);
    /// assert_eq!(tree, "E-ADD  1 + 2 ⇓ 3\n├ E-INT  1 ⇓ 1\n└ E-INT  2 ⇓ 2\n");
    /// assert!(error.is_none());
    /// ```
    pub fn explain(
        &mut self,
        source: &Source,
        stage: Stage,
        format: Format,
    ) -> (String, Option<Error>) {
        let mut failure = None;
        let mut sink = |event| {
            if let Event::Failure(error) = event {
                failure.get_or_insert(error);
            }
        };
        let explanation = self.read(source, &mut sink, |frontend, text, context| {
            let Facts { views, title, .. } = context.options.language.facts();
            if !views.contains(&stage) {
                let names = Vec::from_iter(views.iter().map(|view| format!("`{}`", view.name())));
                let names = match &names[..] {
                    [] => "nothing".into(),
                    [only] => format!("only {only}"),
                    [most @ .., last] => format!("only {} and {last}", most.join(", ")),
                };
                return Err(unsupported(format!("{names} can be explained for {title}")));
            }
            if format == Format::Json && stage != Stage::Steps {
                return Err(unsupported(format!(
                    "only `{}` can be written as JSON",
                    Stage::Steps.name()
                )));
            }
            frontend.explain(text, stage, context)
        });
        let (explanation, error) = match explanation {
            Ok(explanation) => (explanation, failure),
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                return (String::new(), Some(error));
            }
            Err(error) => (Explanation::Listing(String::new()), Some(error)),
        };
        (explanation.render(format, source, error.as_ref()), error)
    }

    /// Lets calculus scripts `load` others. Without a loader, they cannot.
    ///
    /// The loader gets the path as the script wrote it, and the name of the loading [`Source`].
    /// Sources with the same name count as the same file, when it comes to refusing a cycle.
    pub fn set_loader(
        &mut self,
        loader: impl FnMut(&str, &str) -> io::Result<Source> + Send + 'static,
    ) {
        self.loader = Some(Box::new(loader));
    }

    /// A handle that stops whatever this session is running.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// A handle that tells where this session's running program is.
    pub fn monitor(&self) -> Monitor {
        Monitor { interrupter: self.interrupter(), sources: self.sources.clone() }
    }

    /// What the session has used so far.
    pub fn stats(&self) -> Stats {
        let stats = self.stats.clone();
        if let Some(machine) = self.frontend.machine() {
            stats.with_machine(machine)
        } else {
            stats
        }
    }

    fn gather(
        &mut self,
        text: &str,
        mode: Mode,
        mut on_answer: impl FnMut(Answer),
    ) -> Result<(), Error> {
        let (mut output, mut failure) = (self.take_output(), None);
        self.drive(
            &Source::new(UNNAMED, text),
            mode,
            Wanted::TextAndValue,
            &mut |event| match event {
                Event::Printed(line) => output.extend([line.as_str(), "\n"]),
                Event::Answer(answer) => on_answer(answer),
                Event::Failure(error) => _ = failure.get_or_insert(error),
                Event::Remark(_) | Event::Warning(_) => {}
            },
        );
        self.output = output;
        failure.map_or(Ok(()), Err)
    }

    fn drive(&mut self, source: &Source, mode: Mode, wanted: Wanted, sink: &mut dyn FnMut(Event)) {
        let mut unexplained = (mode != Mode::Entry).then(|| self.options.clone());
        let sink = &mut |mut event| {
            if let Event::Failure(error) = &mut event
                && let Some(options) = unexplained.take()
            {
                wrong_language::suggest_language(error, source, &options);
            }
            sink(event);
        };
        self.run_source(source, wanted, sink, |run, text| {
            if mode == Mode::Entry || run.context.options.language.has_scripts() {
                run.entries(text, mode, &Cell::new(0))
            } else {
                run.phrase(text, mode)
            }
        });
    }

    fn run_source(
        &mut self,
        source: &Source,
        wanted: Wanted,
        sink: &mut dyn FnMut(Event),
        work: impl FnOnce(&mut Run, Text) -> Fallible<()>,
    ) {
        let mut history = std::mem::take(&mut self.history);
        self.with_context(wanted, sink, |frontend, context| {
            let text = context.sources.add(source).map_err(Problem::from);
            let result =
                text.and_then(|it| work(&mut Run { frontend, history: &mut history, context }, it));
            result.unwrap_or_else(|error| context.fail(error));
        });
        self.history = history;
    }

    fn with_context<T>(
        &mut self,
        wanted: Wanted,
        sink: &mut dyn FnMut(Event),
        work: impl FnOnce(&mut dyn Frontend, &mut Context) -> T,
    ) -> T {
        let budget = &Budget::new(self.options.limits, self.interrupter.clone());
        let Self { options, sources, loader, stats, .. } = self;
        let context = &mut Context::new((options, budget), (sources, loader, stats), wanted, sink);
        let result = work(&mut *self.frontend, context);
        self.stats.steps += budget.steps_taken();
        result
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new(Options::new())
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Session").field("options", &self.options).finish_non_exhaustive()
    }
}
