//! `explain calls`. The code is compiled with calls to the host, which keeps the record.
//!
//! Each operand is put between `AWAIT` and `RESUME`. The first procedure that starts in between is
//! an inner call, and any later one has replaced it.

use super::notation::SchemeNotation;
use crate::explain::{Calls, Position, one_line};
use crate::limits::{Budget, Length, Limited};
use crate::machine::{Objects, Printer, Service, Word};
use crate::scheme::syntax::Symbol;
use crate::text::Span;

pub const AWAIT: Service = Service(100);
/// With the operand's value.
pub const RESUME: Service = Service(101);
/// With the list of the procedure's name and arguments.
pub const START: Service = Service(102);

/// How many calls are followed.
pub const EXPLAINED_STEPS: u64 = 200_000;

#[derive(Default)]
pub struct Tracer {
    pub calls: Calls,
    /// For each operand under way, the position of the next call.
    awaited: Vec<Position>,
}

/// What a procedure is shown as when it has no name.
pub const NAMELESS: Symbol = Symbol::LAMBDA;

impl Tracer {
    /// Says whether the service is one of its own.
    pub fn serve(
        &mut self,
        service: Service,
        arguments: &[Word],
        span: Span,
        (objects, notation): (Objects, &SchemeNotation),
        budget: &Budget,
    ) -> Limited<bool> {
        match (service, arguments) {
            (AWAIT, _) => self.awaited.push(Position::Inner),
            (RESUME, &[value]) => {
                if self.awaited.pop() == Some(Position::Tail) {
                    self.calls.leave(show(objects, value, notation, budget)?);
                }
            }
            (START, &[call]) => {
                let position = self
                    .awaited
                    .last_mut()
                    .map_or(Position::Inner, |next| std::mem::replace(next, Position::Tail));
                self.calls.enter(describe(objects, call, notation, budget)?.1, position, span);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn show(
    objects: Objects,
    word: Word,
    notation: &SchemeNotation,
    budget: &Budget,
) -> Limited<String> {
    Printer::print(objects, word, notation, Length::Shortened(60), budget).map(|it| one_line(&it))
}

/// The procedure's name and the whole call, from the list that `START` is given.
pub fn describe(
    objects: Objects,
    call: Word,
    notation: &SchemeNotation,
    budget: &Budget,
) -> Limited<(String, String)> {
    let mut words = Vec::new();
    for word in objects.items(call).take_while(|&word| word != Word::MISSING) {
        let is_datum =
            objects.as_cons(word).is_some() || notation.dialect.symbol_of(word).is_some();
        let quote = if is_datum && !words.is_empty() { "'" } else { "" };
        words.push(format!("{quote}{}", show(objects, word, notation, budget)?));
    }
    Ok((words.first().cloned().unwrap_or_default(), format!("({})", words.join(" "))))
}
