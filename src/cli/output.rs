//! Where events go: to the two output streams.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use similar::TextDiff;
use simpl::{Colour, Diagnostic, Error, ErrorKind, Event, Interrupter, Source};

use super::visible::visible;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Result = 0,
    Error = 1,
    WrongCall = 2,
}

/// Results go to standard output, and explanations to standard error.
pub struct Output {
    status: Status,
    /// Stops the program once nobody reads what it prints.
    interrupter: Interrupter,
    write_error: Option<io::Error>,
    /// How many more errors of a script are drawn. Each has its line on standard output anyway.
    errors_left: Option<usize>,
    has_drawn: bool,
}

impl Output {
    pub fn new(interrupter: Interrupter) -> Self {
        Self {
            status: Status::Result,
            interrupter,
            write_error: None,
            errors_left: None,
            has_drawn: false,
        }
    }

    pub fn for_one_file(self) -> Self {
        Self { errors_left: Some(Diagnostic::MOST_SHOWN), ..self }
    }

    pub fn show(&mut self, event: Event) {
        match event {
            Event::Printed(line) => self.line(line),
            Event::Answer(answer) => self.line(answer.text()),
            Event::Failure(error) => self.fail(&error),
            Event::Remark(error) => self.diagnose(&error),
            Event::Warning(warning) => self.draw(&warning),
            _ => {}
        }
    }

    pub fn line(&mut self, line: impl Display) {
        self.emit(|stream| writeln!(stream, "{line}"));
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.emit(|stream| stream.write_all(bytes).and_then(|()| stream.flush()));
    }

    fn emit(&mut self, write: impl FnOnce(&mut io::StdoutLock) -> io::Result<()>) {
        self.has_drawn = false;
        if self.write_error.is_none() {
            self.write_error = write(&mut io::stdout().lock()).err();
        }
        if self.is_closed() {
            self.interrupter.interrupt();
        }
    }

    pub fn fail(&mut self, error: &Error) {
        if !self.is_closed() {
            self.line(error.verdict());
            self.diagnose(error);
            self.note(Status::Error);
        }
    }

    pub fn diagnose(&mut self, error: &Error) {
        match &mut self.errors_left {
            Some(0) => return,
            Some(left) => *left -= 1,
            None => {}
        }
        self.has_drawn = false;
        error.diagnostics().iter().for_each(|diagnostic| self.draw(diagnostic));
        if self.errors_left == Some(0) {
            aside(format_args!("note: only {} errors are explained", Diagnostic::MOST_SHOWN));
        }
    }

    pub fn draw(&mut self, diagnostic: &Diagnostic) {
        let mut stream = anstream::stderr();
        let is_plain = stream.current_choice() == anstream::ColorChoice::Never;
        let text = diagnostic.render(if is_plain { Colour::Never } else { Colour::Always });
        let gap = if std::mem::replace(&mut self.has_drawn, true) { "\n" } else { "" };
        let _ = stream.write_all(format!("{gap}{text}\n").as_bytes());
    }

    pub fn note(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    pub fn is_closed(&self) -> bool {
        self.write_error.is_some()
    }

    /// A reader that has had enough, such as `head`, is no error.
    pub fn finish(self) -> Result<Status> {
        match self.write_error {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(error).context("cannot write the output")
            }
            _ => Ok(self.status),
        }
    }
}

/// Another program's lines, to show under a message.
#[derive(Debug)]
pub struct Quoted(pub Vec<String>);

impl Display for Quoted {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0.join("\n"))
    }
}

/// An error's message, in lines that are safe to show.
pub fn message(error: &anyhow::Error) -> Vec<String> {
    let Some(Quoted(lines)) = error.downcast_ref() else {
        return vec![visible(&format!("{error:#}"))];
    };
    let quoted = lines.iter().map(|line| format!("  | {line}"));
    [error.root_cause().to_string()].into_iter().chain(quoted).map(|line| visible(&line)).collect()
}

/// There is nowhere to report a failure to write to standard error.
pub fn aside(text: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{text}");
}

pub fn complain(error: &anyhow::Error) {
    aside(format_args!("simpl: {}", message(error).join("\n")));
}

/// Asking a language for what it does not offer is a wrong call, and no fault of the program.
pub fn refuse_if_unsupported(error: Option<&Error>) -> Result<()> {
    match error {
        Some(error) if error.kind() == ErrorKind::Unsupported => bail!("{}", error.message()),
        _ => Ok(()),
    }
}

/// In the form that `patch` reads, unless the program has control characters to be spelt out.
pub fn difference(old: &Source, new: &str) -> String {
    let lines = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old.text(), new);
    let text = lines.unified_diff().context_radius(1).header(old.name(), old.name()).to_string();
    let is_kept = |c: char| !c.is_control() || matches!(c, '\n' | '\r' | '\t');
    text.chars().map(|c| if is_kept(c) { c.into() } else { visible(&c.to_string()) }).collect()
}
