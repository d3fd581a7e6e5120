//! Printing values without recursion. Each language supplies only its notation.

use std::fmt::{Display, Write};

use super::{Objects, Word};
use crate::limits::{Budget, Length, Limited, decimal, too_long};

pub trait Notation {
    /// Writes the start of a value, and schedules its parts.
    fn value(&self, word: Word, out: &mut Printer) -> Limited<()>;
    /// The same for what follows an item of a list, given the list's tail.
    fn rest(&self, tail: Word, out: &mut Printer);
}

#[derive(Clone, Copy)]
pub enum Piece {
    Text(&'static str),
    Value(Word),
    Rest(Word),
}

pub struct Printer<'a> {
    pub objects: Objects<'a>,
    budget: &'a Budget,
    text: String,
    pending: Vec<Piece>,
    counted: usize,
}

impl<'a> Printer<'a> {
    pub fn print(
        objects: Objects<'a>,
        word: Word,
        notation: &dyn Notation,
        length: Length,
        budget: &'a Budget,
    ) -> Limited<String> {
        let pending = vec![Piece::Value(word)];
        let mut out = Self { objects, budget, text: String::new(), pending, counted: 0 };
        budget.scoped(|| {
            while let Some(piece) = out.pending.pop() {
                let before = out.text.len();
                match piece {
                    Piece::Text(text) => out.text += text,
                    Piece::Value(word) => notation.value(objects.resolved(word), &mut out)?,
                    Piece::Rest(tail) => notation.rest(objects.resolved(tail), &mut out),
                }
                if out.text.len() > length.longest() {
                    return length.cut(out.text);
                }
                budget.charge(out.text.len() - before)?;
            }
            Ok(out.text)
        })
    }

    pub fn write(&mut self, text: impl Display) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "{text}");
    }

    pub fn write_integer(&mut self, word: Word) -> Limited<()> {
        if let Some(small) = word.as_int() {
            self.write(small);
        } else if let Some(big) = self.objects.integer(word) {
            decimal::write(&big, &mut self.text, self.budget)?;
        }
        Ok(())
    }

    /// Counting is limited like writing is, as one long list may be shared many times.
    pub fn write_length(&mut self, list: Word) -> Limited<()> {
        let length = self.objects.length(list).ok_or_else(too_long)?;
        self.counted += length;
        if self.counted > self.objects.0.len() + 4 * Length::LIMIT {
            return Err(too_long());
        }
        self.write(length);
        if length > 1000 { self.budget.poll() } else { Ok(()) }
    }

    /// Schedules pieces to come next, in order.
    pub fn then<const N: usize>(&mut self, pieces: [Piece; N]) {
        self.pending.extend(pieces.into_iter().rev());
    }
}
