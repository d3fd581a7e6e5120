//! All that a program wrote, kept for a report.

use simpl::{Diagnostic, Error, Event, Type};

#[derive(Default)]
pub struct Transcript {
    /// What standard output would have had, each line with its line feed.
    pub text: String,
    /// Where its last line starts.
    last_line: usize,
    pub ty: Option<Type>,
    pub failures: Vec<Error>,
    pub warnings: Vec<Diagnostic>,
}

impl Transcript {
    pub fn of_line(line: &str) -> Self {
        Self { text: format!("{line}\n"), ..Self::default() }
    }

    pub fn record(&mut self, event: Event) {
        if let Event::Warning(warning) = event {
            return self.warnings.push(warning);
        }
        let Some(line) = line_of(&event) else { return };
        self.last_line = self.text.len();
        self.text.extend([line, "\n"]);
        match event {
            Event::Answer(answer) => self.ty = answer.ty().cloned(),
            Event::Failure(error) => self.failures.push(error),
            _ => {}
        }
    }

    /// The lines before the last, and the last: the result line.
    pub fn split(&self) -> (&str, &str) {
        self.text.strip_suffix('\n').unwrap_or_default().split_at(self.last_line)
    }
}

/// What an event puts on standard output.
pub fn line_of(event: &Event) -> Option<&str> {
    match event {
        Event::Printed(line) => Some(line),
        Event::Answer(answer) => Some(answer.text()),
        Event::Failure(error) => Some(error.verdict()),
        _ => None,
    }
}
