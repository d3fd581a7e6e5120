//! Entries and `:` commands, wherever their text comes from.

use std::io::{self, IsTerminal};
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, anyhow, bail};
use simpl::{Entry, Event, Language, Session, Source};

use crate::cli::arguments::Settings;
use crate::cli::files::{Files, STANDARD_INPUT};
use crate::cli::output::{Output, Status, aside, complain, refuse_if_unsupported};
use crate::cli::status_line;

/// How much of a value a terminal shows.
const LONGEST_VALUE: usize = 1000;

pub const COMMANDS: [&str; 4] = [":help", ":load", ":quit", ":type"];
const HELP: &str = "\
:type EXPRESSION   show a SimPL expression's type, without running it
:load FILE         run a file, and keep what it binds
:help              show this
:quit              leave; so does Ctrl-D

An entry goes on over lines until it is complete. In SimPL, `let x = 1` without
`in` binds x for later entries. Tab completes names. Ctrl-C drops an unfinished
entry or stops a running one, and keeps the bindings.";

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

/// What can be taken off the pending text.
enum Piece {
    Blank,
    Quit,
    Command,
    Entry,
}

pub struct Dialogue {
    pub session: Session,
    pub output: Output,
    pub language: Language,
    files: Files,
    input: Input,
    /// Whole lines, so that a diagnostic can quote them.
    lines: String,
    /// How much of them has been run. The rest is pending.
    done: usize,
    /// The number of the first of them. On a terminal it stays 1.
    first_line: usize,
    /// The entry before, if a line that starts with `and` could go on with it.
    group: String,
    is_interrupted: Arc<AtomicBool>,
}

impl Dialogue {
    pub fn new(input: Input, settings: &Settings) -> Self {
        let (files, language) = (Files::default(), settings.language(None));
        let options = settings.options(language).pretty(true).explain_stops(true);
        let is_seen = io::stdout().is_terminal();
        let session = files.session(if is_seen { options.shorten(LONGEST_VALUE) } else { options });
        Self {
            output: Output::new(session.interrupter()),
            session,
            language,
            files,
            input,
            lines: String::new(),
            done: 0,
            first_line: 1,
            group: String::new(),
            is_interrupted: Arc::default(),
        }
    }

    /// Greets a person. From now on, Ctrl-C stops only the entry, and then calls `after_ctrl_c`.
    pub fn greet(&mut self, after_ctrl_c: impl Fn() + Send + 'static) -> Result<()> {
        let (interrupter, is_interrupted) =
            (self.session.interrupter(), self.is_interrupted.clone());
        let on_ctrl_c = move || {
            is_interrupted.store(true, Ordering::Relaxed);
            interrupter.interrupt();
            after_ctrl_c();
        };
        ctrlc::set_handler(on_ctrl_c).context("cannot handle Ctrl-C")?;
        let version = env!("CARGO_PKG_VERSION");
        self.tell(&format!("simpl {version}. `:help` lists the commands, and `:quit` leaves."));
        Ok(())
    }

    pub fn first_prompt(&self) -> String {
        format!("{}> ", self.language.name())
    }

    pub fn prompt(&self) -> String {
        let first = self.first_prompt();
        if self.pending().is_empty() { first } else { format!("{:>1$}", "...> ", first.len()) }
    }

    pub fn pending(&self) -> &str {
        &self.lines[self.done..]
    }

    pub fn drop_pending(&mut self) {
        self.lines.clear();
        self.done = 0;
    }

    /// Drops what is pending if Ctrl-C was pressed since the last call, and says whether it was.
    pub fn heed_ctrl_c(&mut self) -> bool {
        let was_pressed = self.is_interrupted.swap(false, Ordering::Relaxed);
        if was_pressed {
            self.drop_pending();
        }
        was_pressed
    }

    /// Takes what a person has typed or pasted, up to Enter.
    pub fn hear(&mut self, typed: &str) -> ControlFlow<()> {
        let word = typed.trim().trim_matches(['(', ')', ';']);
        let is_unbound = || {
            !self.pending().contains(word) && !self.session.names().iter().any(|name| name == word)
        };
        // With a bracket to spare, the word is meant for the pending entry.
        let is_alone = typed.matches('(').count() == typed.matches(')').count();
        match (typed.trim(), word) {
            (":quit" | ":q", _) => return ControlFlow::Break(()),
            (":help" | ":h", _) => self.tell(HELP),
            (_, "exit" | "quit") if is_alone && is_unbound() => return ControlFlow::Break(()),
            (_, "help") if is_alone && is_unbound() => self.tell(HELP),
            _ => {
                if self.lines.is_empty() && typed.split_whitespace().next() == Some("and") {
                    self.lines = std::mem::take(&mut self.group);
                }
                return self.consume(&format!("{typed}\n"), Lookahead::Paused);
            }
        }
        ControlFlow::Continue(())
    }

    /// Adds lines to the pending text, and runs the entries that are then complete.
    pub fn consume(&mut self, lines: &str, lookahead: Lookahead) -> ControlFlow<()> {
        self.lines += lines;
        let name = if self.input == Input::Pipe { STANDARD_INPUT } else { "<repl>" };
        let source = Source::new(name, &self.lines).starting_at(self.first_line, 1);
        while let Some((piece, length)) = self.next(lookahead) {
            let range = self.done..self.done + length;
            self.done = range.end;
            match piece {
                Piece::Quit => return ControlFlow::Break(()),
                Piece::Blank => {}
                Piece::Command => self.command(&source, range)?,
                Piece::Entry => {
                    let text = &self.lines[range.clone()];
                    let is_group = text.split_whitespace().take(2).eq(["let", "rec"]);
                    self.group = if is_group { text.into() } else { String::new() };
                    self.run(|session, sink| session.interact(&source.part(range), sink));
                }
            }
            if self.output.is_closed() {
                return ControlFlow::Break(());
            }
            if self.is_interrupted.load(Ordering::Relaxed) {
                break;
            }
        }
        let finished = self.lines[..self.done].rfind('\n').map_or(0, |at| at + 1);
        let count = self.lines.drain(..finished).filter(|&c| c == '\n').count();
        self.first_line += if self.input == Input::Pipe { count } else { 0 };
        self.done -= finished;
        ControlFlow::Continue(())
    }

    /// What is ready to be taken off the pending text, and its length.
    fn next(&self, lookahead: Lookahead) -> Option<(Piece, usize)> {
        let text = Some(self.pending()).filter(|text| !text.is_empty())?;
        let first_line = || text.split_inclusive('\n').next().unwrap_or_default().len();
        let start = text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        if is_command(start) {
            return Some((Piece::Command, first_line()));
        }
        if start.starts_with('\n') {
            return Some((Piece::Blank, first_line()));
        }
        let entry = self.session.next_entry(text);
        // A command after comments is no part of an entry.
        let extent = if let Entry::Complete(length) = entry { &text[..length] } else { text };
        let line_starts = extent.match_indices('\n').map(|(at, _)| at + 1);
        let mut commands =
            line_starts.filter(|&at| is_command(extent[at..].trim_start_matches([' ', '\t'])));
        if let Some(at) = commands.find(|&at| self.session.next_entry(&text[..at]) == Entry::Blank)
        {
            return Some((Piece::Blank, at));
        }
        match (entry, lookahead) {
            (Entry::Blank, _) => Some((Piece::Blank, text.len())),
            (Entry::Quit, _) => Some((Piece::Quit, text.len())),
            (Entry::Complete(length), _) => Some((Piece::Entry, length)),
            (_, Lookahead::Expected) | (Entry::Unfinished, Lookahead::Paused) => None,
            _ => Some((Piece::Entry, text.len())),
        }
    }

    fn command(&mut self, source: &Source, range: Range<usize>) -> ControlFlow<()> {
        let line = source.text()[range.clone()].trim_start();
        let (name, argument) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
        let result = match COMMANDS.into_iter().find(|command| command.starts_with(name)) {
            Some(":quit") => return ControlFlow::Break(()),
            Some(":help") => {
                self.tell(HELP);
                Ok(())
            }
            Some(":type") => self.show_type(&source.part(range.end - argument.len()..range.end)),
            Some(_) => self.load(argument.trim()),
            None => Err(anyhow!("there is no command `{name}`; `:help` lists them")),
        };
        if let Err(error) = result {
            complain(&error);
            if self.input == Input::Pipe {
                self.output.note(Status::Error);
            }
        }
        ControlFlow::Continue(())
    }

    /// What is said to a person stays out of a file that standard output goes to.
    fn tell(&mut self, text: &str) {
        if self.input == Input::Terminal && !io::stdout().is_terminal() {
            aside(text);
        } else {
            self.output.line(text);
        }
    }

    fn show_type(&mut self, expression: &Source) -> Result<()> {
        let result = self.session.check_source(expression);
        refuse_if_unsupported(result.as_ref().err())?;
        match result {
            Ok(ty) => self.output.line(ty),
            Err(error) => show(&mut self.output, self.input, Event::Failure(error)),
        }
        Ok(())
    }

    /// A file that is a SimPL program runs as one, wherever its lines break. Any other is entries.
    fn load(&mut self, argument: &str) -> Result<()> {
        let source = self.files.named(&path_of(argument)?)?;
        self.run(|session, sink| match session.check_source(&source) {
            Ok(_) => session.execute(&source, sink),
            Err(_) => session.interact(&source, sink),
        });
        Ok(())
    }

    fn run(&mut self, run: impl FnOnce(&mut Session, &mut dyn FnMut(Event))) {
        let Self { session, output, input, .. } = self;
        let show = |event| show(output, *input, event);
        status_line::during(&session.monitor(), show, |sink| run(session, sink));
    }
}

fn is_command(text: &str) -> bool {
    text.strip_prefix(':').is_some_and(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// The path that a shell would make of the text, unless a file has just that name. On Windows, a
/// backslash escapes nothing.
fn path_of(argument: &str) -> Result<PathBuf> {
    if argument.is_empty() {
        bail!("`:load` needs a file");
    }
    // Completion leaves a quote open.
    let literal = argument.trim_matches(['"', '\'']);
    let is_literal = cfg!(windows) || std::path::Path::new(literal).exists();
    let words = shlex::split(argument).filter(|_| !is_literal);
    let path = PathBuf::from(words.map_or(literal.into(), |words| words.join(" ")));
    Ok(match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) if !path.exists() => home.join(rest),
        _ => path,
    })
}

/// On a terminal the diagnostic says it all, and a mistake is no reason for the session to fail.
fn show(output: &mut Output, input: Input, event: Event) {
    match event {
        Event::Failure(error) if input == Input::Terminal => {
            if error.own_verdict().is_some() || !io::stdout().is_terminal() {
                output.line(error.verdict());
            }
            output.diagnose(&error);
        }
        event => output.show(event),
    }
}
