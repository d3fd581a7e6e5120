//! MP5's exceptions, definitions and macros, which are values like any other.

use crate::machine::{Heap, Kind, Objects, Piece, Printer, Word};
use crate::source::{Fallible, Span};

/// A cons of an `Exception` and what it is about, and the place where it arose.
pub const EXCEPTION: Kind = Kind::custom(0);
/// A name and a value.
pub const DEFINITION: Kind = Kind::custom(1);
/// A closure from the operands' text to the expansion.
pub const MACRO: Kind = Kind::custom(2);

pub const OPENING: &str = "*** Scheme-Exception: ";
pub const CLOSING: &str = " ***";

#[derive(Clone, Copy)]
pub enum Exception {
    NoValue,
    NotACons,
    NotUnary,
    BadParameter,
    StrayUnquote,
    NotAnInteger,
    NotCode,
    BadBinding,
}

/// For each `Exception`: the text before what it is about, and the text after it.
const MESSAGES: [(&str, &str); 8] = [
    ("Symbol ", " has no value."),
    ("Not a cons cell: ", ""),
    ("`", "` is a unary operator."),
    ("Must use only `SymExp` for parameter names.", ""),
    ("Cannot `unquote` more than `quasiquote`.", ""),
    ("Not an integer: ", ""),
    ("Cannot `unquote` this value: ", ""),
    ("A `let` binding must be a name and an expression: ", ""),
];

/// A span's length fits in this many bits, so that the whole span fits in an integer.
const LENGTH_BITS: u32 = 27;

impl Exception {
    /// `subject` is `Word::MISSING` if the message names none.
    pub fn raise(self, subject: Word, span: Span, heap: &mut Heap) -> Fallible<Word> {
        let content = heap.cons(Word::wrapping_int(self as i64), subject)?;
        let place = i64::from(span.start) << LENGTH_BITS | i64::from(span.end - span.start);
        heap.record(EXCEPTION, content, Word::wrapping_int(place))
    }

    /// Like `raise`, but a subject that is an exception already is passed on.
    pub fn raise_or_pass(self, subject: Word, span: Span, heap: &mut Heap) -> Fallible<Word> {
        if heap.objects().kind(subject) == Some(EXCEPTION) {
            Ok(subject)
        } else {
            self.raise(subject, span, heap)
        }
    }
}

pub fn origin(objects: Objects, exception: Word) -> Span {
    let place = objects.field(exception, 2).as_int().unwrap_or_default();
    let start = (place >> LENGTH_BITS) as u32;
    Span { start, end: start + (place & ((1 << LENGTH_BITS) - 1)) as u32 }
}

pub fn print_record(record: Word, out: &mut Printer) {
    let first = out.objects.field(record, 1);
    match out.objects.kind(record) {
        Some(DEFINITION) => out.then([Piece::Value(first)]),
        Some(EXCEPTION) => {
            let (exception, subject) = out.objects.halves(first);
            let (before, after) = MESSAGES[exception.as_int().unwrap_or_default() as usize];
            let subject =
                if subject == Word::MISSING { Piece::Text("") } else { Piece::Value(subject) };
            out.then([
                Piece::Text(OPENING),
                Piece::Text(before),
                subject,
                Piece::Text(after),
                Piece::Text(CLOSING),
            ]);
        }
        _ => out.write("*macro*"),
    }
}
