//! The REPL's loop and its `:` commands, whether the input is a terminal or a pipe.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use simpl::{Entry, Event, Language, Session, Source};

use super::arguments::Settings;
use super::output::{Output, Status, complain};
use super::{editor, files, pipe};

/// How much of a value a terminal shows.
const LONGEST_VALUE: usize = 1000;

pub const COMMANDS: [&str; 4] = [":help", ":load", ":quit", ":type"];
const HELP: &str = "\
:type EXPRESSION   show a SimPL expression's type, without running it
:load FILE         run a file, and keep what it binds
:help              show this
:quit              leave; so does Ctrl-D

An entry goes on over lines until it is complete. In SimPL, `let x = 1` without `in` binds x for
later entries. Tab completes names. Ctrl-C stops a running entry, and keeps the bindings.";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Terminal,
    Pipe,
}

/// What is known of the input that follows the pending text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookahead {
    /// More may be on its way, and could continue the last entry.
    Expected,
    /// None is ready, so an entry that is complete should run.
    Paused,
    Ended,
}

pub struct Repl {
    pub session: Session,
    pub output: Output,
    pub language: Language,
    input: Input,
    /// Where the pending text starts in the whole input.
    line: usize,
    column: usize,
}

pub fn run(settings: &Settings) -> Result<Status> {
    let language = settings.language(None);
    let input = if io::stdin().is_terminal() { Input::Terminal } else { Input::Pipe };
    let options = settings.options(language).pretty(true);
    let session = files::session(if io::stdout().is_terminal() {
        options.shorten(LONGEST_VALUE)
    } else {
        options
    });
    let (interrupter, output) = (session.interrupter(), Output::new(session.interrupter()));
    ctrlc::set_handler(move || interrupter.interrupt()).context("cannot handle Ctrl-C")?;
    let mut repl = Repl { session, output, language, input, line: 1, column: 1 };
    match input {
        Input::Terminal => editor::read(&mut repl)?,
        Input::Pipe => pipe::read(&mut repl)?,
    }
    if settings.stats {
        repl.output.aside(repl.session.stats());
    }
    repl.output.finish()
}

impl Repl {
    /// Runs the complete entries at the start of `pending`, and takes them off it.
    pub fn consume(&mut self, pending: &mut String, lookahead: Lookahead) -> ControlFlow<()> {
        let mut rest = pending.as_str();
        while let Some((entry, length)) = self.next(rest, lookahead) {
            let text;
            (text, rest) = rest.split_at(length);
            match entry {
                Some(Entry::Quit) => return ControlFlow::Break(()),
                Some(Entry::Blank) => {}
                Some(_) => {
                    let source = self.source(text);
                    self.session
                        .interact(&source, |event| show(&mut self.output, self.input, event));
                }
                None => self.command(text)?,
            }
            self.advance(text);
            if self.output.is_closed() {
                return ControlFlow::Break(());
            }
        }
        pending.drain(..pending.len() - rest.len());
        ControlFlow::Continue(())
    }

    /// Whether typed text would leave an entry unfinished.
    pub fn is_unfinished(&self, mut text: &str) -> bool {
        while let Some((_, length)) = self.next(text, Lookahead::Paused) {
            text = &text[length..];
        }
        !text.is_empty()
    }

    /// What is ready to be taken off the text, and its length. `None` in place of an entry is a command.
    fn next(&self, text: &str, lookahead: Lookahead) -> Option<(Option<Entry>, usize)> {
        let first_line = text.split_inclusive('\n').next()?;
        if is_command(first_line) {
            return Some((None, first_line.len()));
        }
        if first_line.trim().is_empty() {
            return Some((Some(Entry::Blank), first_line.len()));
        }
        let entry = self.session.next_entry(text);
        let extent = if let Entry::Complete(length) = entry { &text[..length] } else { text };
        // A command ends an entry before it. Inside a comment it is none, and the entry is unfinished there.
        let line_ends = extent
            .split_inclusive('\n')
            .scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)));
        for (start, _) in line_ends.filter(|(_, line)| is_command(line)) {
            let before = self.session.next_entry(&text[..start]);
            if before != Entry::Unfinished {
                return Some((
                    Some(before),
                    if let Entry::Complete(length) = before { length } else { start },
                ));
            }
        }
        match (entry, lookahead) {
            (Entry::Unfinished | Entry::Extensible, Lookahead::Expected)
            | (Entry::Unfinished, Lookahead::Paused) => None,
            _ => Some((Some(entry), extent.len())),
        }
    }

    /// On a terminal, each entry's lines count from 1.
    fn source(&self, text: &str) -> Source {
        match self.input {
            Input::Terminal => Source::new("<repl>", text),
            Input::Pipe => {
                Source::new(files::STANDARD_INPUT, text).starting_at(self.line, self.column)
            }
        }
    }

    fn advance(&mut self, text: &str) {
        for c in text.chars() {
            (self.line, self.column) =
                if c == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
    }

    fn command(&mut self, line: &str) -> ControlFlow<()> {
        let (name, argument) =
            line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let result = match COMMANDS.into_iter().find(|command| command.starts_with(name)) {
            Some(":quit") => return ControlFlow::Break(()),
            Some(":help") => {
                self.output.line(HELP);
                Ok(())
            }
            Some(":type") => self.show_type(&line.replacen(name, &" ".repeat(name.len()), 1)),
            Some(_) if argument.is_empty() => Err(anyhow!("`:load` needs a file")),
            Some(_) => self.load(Path::new(argument.trim().trim_matches('"'))),
            None => Err(anyhow!("there is no command `{name}`; `:help` lists them")),
        };
        if let Err(error) = result {
            complain(&error);
            self.output.note(if self.input == Input::Pipe {
                Status::Error
            } else {
                Status::Result
            });
        }
        ControlFlow::Continue(())
    }

    fn show_type(&mut self, expression: &str) -> Result<()> {
        let result = self.session.check_source(&self.source(expression));
        super::refuse_if_unsupported(result.as_ref().err())?;
        match result {
            Ok(ty) => self.output.line(ty),
            Err(error) => show(&mut self.output, self.input, Event::Failure(error)),
        }
        Ok(())
    }

    /// A file that is a SimPL program runs as one, wherever its lines break. Any other is entries.
    fn load(&mut self, path: &Path) -> Result<()> {
        let source = files::read_file(path)?;
        let sink = |event| show(&mut self.output, self.input, event);
        match self.session.check_source(&source) {
            Ok(_) => self.session.execute(&source, sink),
            Err(_) => self.session.interact(&source, sink),
        }
        Ok(())
    }
}

fn is_command(line: &str) -> bool {
    line.trim_start()
        .strip_prefix(':')
        .is_some_and(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// On a terminal the diagnostic says it all, and a mistake is no reason for the session to fail.
fn show(output: &mut Output, input: Input, event: Event) {
    match event {
        Event::Failure(error) if input == Input::Terminal => {
            let is_plain =
                matches!(error.verdict(), "syntax error" | "type error" | "runtime error");
            if !is_plain || !io::stdout().is_terminal() {
                output.line(error.verdict());
            }
            output.diagnose(&error);
        }
        event => output.show(event),
    }
}
