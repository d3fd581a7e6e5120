//! Where events go: to the two output streams, or into a transcript.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result};
use simpl::{Colour, Error, ErrorKind, Event, Interrupter, Type};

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
}

impl Output {
    pub fn new(interrupter: Interrupter) -> Self {
        Self { status: Status::Result, interrupter, write_error: None }
    }

    pub fn show(&mut self, event: Event) {
        match event {
            Event::Printed(line) => self.line(line),
            Event::Answer(answer) => self.line(answer.text()),
            Event::Failure(error) => self.fail(&error),
            Event::Remark(error) => self.diagnose(&error),
            _ => {}
        }
    }

    pub fn line(&mut self, line: impl Display) {
        if self.write_error.is_none() {
            self.write_error = writeln!(io::stdout().lock(), "{line}").err();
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

    pub fn diagnose(&self, error: &Error) {
        let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let is_possible = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        self.aside(error.render(if is_wanted && is_possible {
            Colour::Always
        } else {
            Colour::Never
        }));
    }

    /// There is nowhere to report a failure to write to standard error.
    pub fn aside(&self, text: impl Display) {
        let _ = writeln!(io::stderr().lock(), "{text}");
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

pub fn complain(error: &anyhow::Error) {
    let _ = writeln!(io::stderr().lock(), "simpl: {}", harmless(&format!("{error:#}")));
}

/// Text from a file or its name, with any control character spelt out.
pub fn harmless(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().collect() } else { String::from(c) })
        .collect()
}

/// All that a program wrote, kept for a report.
pub struct Transcript {
    /// What standard output would have had, each line with its line feed.
    pub text: String,
    /// Where its last line starts.
    last_line: usize,
    pub ty: Option<Type>,
    pub failures: Vec<Error>,
    interrupter: Interrupter,
    longest: usize,
}

impl Transcript {
    /// A program that prints more than `longest` bytes is stopped.
    pub fn new(interrupter: Interrupter, longest: usize) -> Self {
        Self {
            text: String::new(),
            last_line: 0,
            ty: None,
            failures: Vec::new(),
            interrupter,
            longest,
        }
    }

    pub fn record(&mut self, event: Event) {
        let line = match &event {
            Event::Printed(_) if self.is_overflowing() => return self.interrupter.interrupt(),
            Event::Printed(line) => line,
            Event::Answer(answer) => answer.text(),
            Event::Failure(error) => error.verdict(),
            _ => return,
        };
        self.last_line = self.text.len();
        self.text.extend([line, "\n"]);
        match event {
            Event::Answer(answer) => self.ty = answer.ty().cloned(),
            Event::Failure(error) => self.failures.push(error),
            _ => {}
        }
    }

    fn is_overflowing(&self) -> bool {
        self.text.len() > self.longest / 4
    }

    /// The lines before the last, and the last: the result line.
    pub fn split(&self) -> (&str, &str) {
        self.text.strip_suffix('\n').unwrap_or_default().split_at(self.last_line)
    }

    pub fn status(&self) -> Status {
        if self.failures.is_empty() { Status::Result } else { Status::Error }
    }
}

/// The message of an error in a transcript.
pub fn cause(error: &Error) -> &str {
    match error.kind() {
        ErrorKind::Interrupted => {
            "the program printed more than a quarter of what `--max-memory` allows"
        }
        _ => error.message(),
    }
}
