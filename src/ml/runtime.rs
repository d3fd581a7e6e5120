//! SimPL on the machine: how its values are laid out and printed, and what its faults say.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::failure::{Failure, went_wrong};
use super::probe::Probe;
use crate::diagnostic::Fallible;
use crate::language::{Context, Notations};
use crate::limits::{Budget, Length, Limited};
use crate::machine::{
    Fault, Heap, Host, Kind, Machine, Notation, Piece, Printer, Reply, Service, Tag, Word,
};
use crate::text::Span;

/// A head, and a thunk for the tail.
pub const STREAM: Kind = Kind::custom(0);
/// A thunk. The record keeps `lazy e` apart from what `--lazy` delays by itself.
pub const LAZY: Kind = Kind::custom(1);
pub const LEFT: Kind = Kind::custom(2);
pub const RIGHT: Kind = Kind::custom(3);

pub const PRINT: Service = Service(0);
pub const NEXT_DELAYED: Service = Service(1);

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
    fn value(&self, word: Word, out: &mut Printer) -> Limited<()> {
        use Piece::{Rest, Text, Value};
        let objects = out.objects;
        let either = |official, readable| if *self == Self::Official { official } else { readable };
        let mut prefixed = |name, index| {
            let content = objects.resolved(objects.field(word, index));
            let is_prefixed = content.is(Tag::Cell)
                || objects.is_negative(content)
                || matches!(objects.kind(content), Some(LEFT | RIGHT));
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
        service: Service,
        arguments: &[Word],
        span: Span,
    ) -> Fallible<Reply> {
        if let Some(probe) = Probe::of(service) {
            probe.serve(machine, (span, arguments[0]), &Style::Readable, self.0)?;
            return Ok(Reply::Return(Word::UNIT));
        }
        if service == PRINT {
            return print(machine, arguments[0], self.0).map(|()| Reply::Return(Word::UNIT));
        }
        let budget = self.0.budget;
        budget
            .scoped(|| next_delayed(&mut machine.heap, arguments[0], arguments[1], budget))
            .map(Reply::Return)
            .map_err(Into::into)
    }

    fn fault(&mut self, _: &mut Machine, fault: Fault, span: Span) -> Fallible<Word> {
        let failure = match fault {
            Fault::DivisionByZero => Failure::DivisionByZero,
            Fault::NoHead(_) => Failure::NoHead,
            Fault::NoTail(_) => Failure::NoTail,
            Fault::NeedsItself => Failure::NeedsItself,
            Fault::Abandoned => Failure::Abandoned,
            Fault::NotAnInteger(_) | Fault::NotData(_) => went_wrong(),
        };
        Err(failure.at(span))
    }
}

/// Goes on through a list of a value's parts, and gives what remains from the first delayed one.
///
/// Forcing may have assigned to a reference that was already passed, so the list is empty only
/// when nothing in the `whole` value is delayed.
fn next_delayed(heap: &mut Heap, whole: Word, mut parts: Word, budget: &Budget) -> Limited<Word> {
    let (mut inner, mut seen, mut whole) = (Vec::new(), FxHashSet::default(), Some(whole));
    loop {
        let objects = heap.objects();
        let next = inner.pop().or_else(|| {
            let part;
            (part, parts) = objects.as_cons(parts)?;
            Some(part)
        });
        let Some(part) = next.or_else(|| whole.take()) else { return Ok(Word::NIL) };
        let part = objects.resolved(part);
        if !part.is_pointer() || !seen.insert(part) {
            continue;
        }
        budget.charge(3 * size_of::<Word>())?;
        let field = |index| objects.field(part, index);
        match (part.tag(), objects.kind(part)) {
            (Some(Tag::Cons | Tag::Pair), _) => inner.extend([field(1), field(0)]),
            (Some(Tag::Cell), _) => inner.push(field(0)),
            (_, Some(LEFT | RIGHT)) => inner.push(field(1)),
            (_, Some(Kind::THUNK)) => {
                inner.push(part);
                return inner.into_iter().try_fold(parts, |rest, part| heap.cons(part, rest));
            }
            _ => {}
        }
    }
}

fn print(machine: &Machine, value: Word, context: &mut Context) -> Fallible<()> {
    context.budget.poll()?;
    context.print(Printer::print(
        machine.objects(),
        value,
        &Style::Readable,
        Length::Whole,
        context.budget,
    )?)
}
