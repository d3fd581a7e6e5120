//! MP5's exceptions, definitions and macros, which are values like any other.

use crate::diagnostic::Code;
use crate::limits::Limited;
use crate::machine::{Heap, Kind, Objects, Piece, Printer, Word};
use crate::text::Span;

/// A cons of an `Exception` and what it is about, and the place where it arose.
pub const EXCEPTION: Kind = Kind::custom(0);
/// A name and a value.
pub const DEFINITION: Kind = Kind::custom(1);
/// A closure from the operands' text to the expansion.
pub const MACRO: Kind = Kind::custom(2);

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

/// For each `Exception`: the text before what it is about, the text after it, and its code.
const MESSAGES: [(&str, &str, Code); 8] = [
    ("Symbol ", " has no value.", Code::UnboundName),
    ("Not a cons cell: ", "", Code::WrongValue),
    ("`", "` is a unary operator.", Code::ArgumentCount),
    ("Must use only `SymExp` for parameter names.", "", Code::MalformedForm),
    ("Cannot `unquote` more than `quasiquote`.", "", Code::MalformedForm),
    ("Not an integer: ", "", Code::WrongValue),
    ("Cannot `unquote` this value: ", "", Code::WrongValue),
    ("A `let` binding must be a name and an expression: ", "", Code::MalformedForm),
];

/// A span's length fits in this many bits, so that the whole span fits in an integer.
const LENGTH_BITS: u32 = 27;

impl Exception {
    /// `subject` is `Word::MISSING` if the message names none.
    pub fn raise(self, subject: Word, span: Span, heap: &mut Heap) -> Limited<Word> {
        let content = heap.cons(Word::wrapping_int(self as i64), subject)?;
        let place = i64::from(span.start) << LENGTH_BITS | i64::from(span.end - span.start);
        heap.record(EXCEPTION, content, Word::wrapping_int(place))
    }

    /// Like `raise`, but a subject that is an exception already is passed on.
    pub fn raise_or_pass(self, subject: Word, span: Span, heap: &mut Heap) -> Limited<Word> {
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

/// The text before what an exception is about, that value if there is one, and the text after it.
pub fn message(objects: Objects, exception: Word) -> (&'static str, Option<Word>, &'static str) {
    let (which, subject) = objects.halves(objects.field(exception, 1));
    let (before, after, _) = MESSAGES[which.as_int().unwrap_or_default() as usize];
    (before, Some(subject).filter(|&subject| subject != Word::MISSING), after)
}

pub fn code(objects: Objects, exception: Word) -> Code {
    let (which, _) = objects.halves(objects.field(exception, 1));
    MESSAGES[which.as_int().unwrap_or_default() as usize].2
}

pub fn print_record(record: Word, out: &mut Printer) {
    let first = out.objects.field(record, 1);
    match out.objects.kind(record) {
        Some(DEFINITION) => out.then([Piece::Value(first)]),
        Some(EXCEPTION) => {
            let (before, subject, after) = message(out.objects, record);
            out.then([
                Piece::Text("*** Scheme-Exception: "),
                Piece::Text(before),
                subject.map_or(Piece::Text(""), Piece::Value),
                Piece::Text(after),
                Piece::Text(" ***"),
            ]);
        }
        _ => out.write("*macro*"),
    }
}
