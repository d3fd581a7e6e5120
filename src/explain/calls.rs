//! A record of a program's calls, in any language.

use std::collections::{BTreeMap, VecDeque};

use super::excerpt::{FIRST_LINES, LAST_LINES};
use super::{Report, Row, Section};
use crate::diagnostic::{Fallible, Problem};
use crate::text::{Span, Text};

/// How many of the calls that never returned a long record keeps, beside its two ends.
const OPEN_CALLS: usize = 40;
/// Beyond this, the depth is written as a number.
const MOST_INDENTED: usize = 24;

/// Where a call stands in the function that makes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Tail,
    Inner,
}

#[derive(Clone)]
struct Line {
    number: usize,
    depth: usize,
    /// Empty on the line of a result.
    call: String,
    result: Option<String>,
    position: Position,
    span: Span,
}

#[derive(Default)]
pub struct Calls {
    /// The first lines, and then the latest.
    lines: VecDeque<Line>,
    /// The calls that have led here, with those that a tail call has replaced.
    path: Vec<Line>,
    depths: Vec<u32>,
    written: usize,
}

impl Calls {
    pub fn enter(&mut self, call: String, position: Position, span: Span) {
        let depth = self.path.last().map_or(0, |line| line.depth)
            + usize::from(position == Position::Inner);
        let line = Line { number: self.written, depth, call, result: None, position, span };
        self.depths.push(depth as u32);
        self.path.push(line.clone());
        self.write(line);
    }

    /// Ends the latest inner call, and its tail calls.
    pub fn leave(&mut self, result: String) {
        let Some(start) = self.path.iter().rposition(|line| line.position == Position::Inner)
        else {
            return;
        };
        let Line { depth, span, .. } = self.path[start];
        self.path.truncate(start);
        self.depths.push(depth as u32 - 1);
        let result = Some(result);
        match self.lines.back_mut() {
            Some(line) if line.depth == depth && line.result.is_none() => line.result = result,
            _ => self.write(Line {
                number: self.written,
                depth,
                call: String::new(),
                result,
                position: Position::Inner,
                span,
            }),
        }
    }

    fn write(&mut self, line: Line) {
        if self.lines.len() == FIRST_LINES + LAST_LINES {
            self.lines.remove(FIRST_LINES);
        }
        self.lines.push_back(line);
        self.written += 1;
    }

    /// The calls that have led here, from the latest.
    pub fn path(&self) -> impl ExactSizeIterator<Item = &str> {
        self.path.iter().rev().map(|line| &*line.call)
    }

    /// The outcome is `None` if the run was too long to follow. Its error goes to `fail`.
    pub fn finish<T>(
        self,
        outcome: Fallible<Option<T>>,
        text: Text,
        fail: impl FnOnce(Problem),
    ) -> Report {
        match outcome.map_err(fail) {
            Ok(None) => self.unfinished_report(text),
            _ => self.report(text),
        }
    }

    /// For a program that has ended, by itself or by an error.
    fn report(self, text: Text) -> Report {
        let failing = self.path.last().map(|line| line.number);
        let open = self.path.iter().rev().take(OPEN_CALLS);
        let lines: BTreeMap<_, _> =
            open.chain(&self.lines).map(|line| (line.number, line)).collect();
        let (mut rows, mut next) = (Vec::new(), 0);
        for (number, line) in lines {
            rows.extend((next < number).then(|| Row::gap(number - next)));
            rows.push(Row { fails: failing == Some(number), ..line.row(text) });
            next = number + 1;
        }
        let conclusion = match self.depths.iter().max() {
            None => "There are no calls, so the deepest stack is 0.".into(),
            Some(depth) => format!("deepest stack: {depth}"),
        };
        Report {
            sections: vec![Section { rows, ..Section::default() }],
            conclusion,
            depths: self.depths,
        }
    }

    fn unfinished_report(mut self, text: Text) -> Report {
        self.path.clear();
        let mut report = self.report(text);
        report.conclusion.insert_str(0, "The record is cut here, before the program's end.\n");
        report
    }
}

impl Line {
    fn row(&self, text: Text) -> Row {
        let indent = "  ".repeat(self.depth.clamp(1, MOST_INDENTED) - 1);
        let depth = (self.depth > MOST_INDENTED).then(|| format!("[{}]", self.depth));
        let call = Some(self.call.clone()).filter(|call| !call.is_empty());
        let result = self.result.as_ref().map(|result| format!("= {result}"));
        let words: Vec<_> = [depth, call, result].into_iter().flatten().collect();
        let mark = (self.position == Position::Tail).then(|| "tail".into());
        Row {
            cells: [indent + &words.join(" ")].into_iter().chain(mark).collect(),
            range: text.whole().contains(self.span).then(|| text.range(self.span)),
            fails: false,
        }
    }
}
