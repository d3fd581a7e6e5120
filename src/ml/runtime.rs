//! SimPL on the machine: how its values are laid out and printed, and what its faults say.

use std::sync::Arc;

use crate::frontend::{Context, Notations};
use crate::machine::{
    Fault, Host, Kind, Length, Machine, Notation, Piece, Printer, Reply, Service, Tag, Word,
};
use crate::source::{Diagnostic, Fallible, Span};

/// A head, and a thunk for the tail.
pub const STREAM: Kind = Kind::custom(0);
/// A thunk. The record keeps `lazy e` apart from what `--lazy` delays by itself.
pub const LAZY: Kind = Kind::custom(1);
pub const LEFT: Kind = Kind::custom(2);
pub const RIGHT: Kind = Kind::custom(3);

/// The only host function.
pub const PRINT: Service = Service(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// The specification's: `pair@list@2@true`.
    Official,
    /// `([1, 2], true)`.
    Readable,
}

pub fn notations() -> Notations {
    Notations { official: Arc::new(Style::Official), readable: Arc::new(Style::Readable) }
}

impl Notation for Style {
    fn value(&self, word: Word, out: &mut Printer) -> Fallible<()> {
        use Piece::{Rest, Text, Value};
        let objects = out.objects;
        let either = |official, readable| if *self == Self::Official { official } else { readable };
        let mut prefixed = |name, index| {
            let content = objects.resolved(objects.field(word, index));
            let is_prefixed =
                content.is(Tag::Cell) || matches!(objects.kind(content), Some(LEFT | RIGHT));
            let (open, close) = if is_prefixed { (" (", ")") } else { (" ", "") };
            out.then([
                Text(name),
                Text(either("@", open)),
                Value(content),
                Text(either("", close)),
            ]);
        };
        match (word.tag(), objects.kind(word)) {
            (Some(Tag::Cell), _) => prefixed("ref", 0),
            (_, Some(LEFT)) => prefixed("inl", 1),
            (_, Some(RIGHT)) => prefixed("inr", 1),
            (Some(Tag::Pair), _) => {
                let (first, second) = objects.halves(word);
                out.write(either("pair@", "("));
                out.then([
                    Value(first),
                    Text(either("@", ", ")),
                    Value(second),
                    Text(either("", ")")),
                ]);
            }
            (Some(Tag::Cons), _) if *self == Self::Official => {
                out.write("list@");
                out.write_length(word)?;
            }
            (Some(Tag::Cons), _) => {
                let (head, tail) = objects.halves(word);
                out.then([Text("["), Value(head), Rest(tail)]);
            }
            (Some(Tag::Closure), _) => out.write("fun"),
            (_, Some(STREAM)) => out.write("stream"),
            (_, Some(LAZY)) => out.write("lazy"),
            (_, Some(Kind::THUNK)) => out.write("<delayed>"),
            _ => match word {
                Word::NIL => out.write(either("nil", "[]")),
                Word::UNIT => out.write(either("unit", "()")),
                Word::TRUE | Word::FALSE => out.write(word == Word::TRUE),
                _ => out.write_integer(word)?,
            },
        }
        Ok(())
    }

    fn rest(&self, tail: Word, out: &mut Printer) {
        match out.objects.as_cons(tail) {
            Some((head, tail)) => {
                out.then([Piece::Text(", "), Piece::Value(head), Piece::Rest(tail)])
            }
            None => out.write(if tail == Word::NIL { "]" } else { ", …]" }),
        }
    }
}

pub struct Services<'a, 'b>(pub &'a mut Context<'b>);

impl Host for Services<'_, '_> {
    fn call(
        &mut self,
        machine: &mut Machine,
        _: Service,
        arguments: &[Word],
        _: Span,
    ) -> Fallible<Reply> {
        print(machine, arguments[0], self.0).map(|()| Reply::Return(Word::UNIT))
    }

    fn fault(&mut self, _: &mut Machine, fault: Fault, span: Span) -> Fallible<Word> {
        Err(failure(fault, span))
    }
}

pub fn print(machine: &Machine, value: Word, context: &mut Context) -> Fallible<()> {
    context.budget.poll()?;
    context.print(Printer::print(
        machine.objects(),
        value,
        &Style::Readable,
        Length::Whole,
        context.budget,
    )?)
}

pub fn failure(fault: Fault, span: Span) -> Diagnostic {
    let (message, label) = match fault {
        Fault::DivisionByZero => ("division by zero", "the right operand is 0"),
        Fault::NoHead(_) => ("`hd` of an empty list", "the list is `nil`"),
        Fault::NoTail(_) => ("`tl` of an empty list", "the list is `nil`"),
        Fault::NeedsItself => {
            ("a delayed value needs itself", "it is still being computed when this asks for it")
        }
        Fault::NotAnInteger(_) | Fault::NotData(_) => {
            unreachable!("a well-typed program cannot go wrong")
        }
    };
    Diagnostic::runtime(message).at(span, label)
}
