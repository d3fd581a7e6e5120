//! A value in the form that `print` writes.

use super::class::Class;
use super::state::State;
use super::store::{Cell, Progress};
use super::term::{Shape, Term};
use crate::ml::builtin::Builtin;

impl State<'_, '_> {
    /// It goes as far as a line of the view has room.
    pub fn readable(&self, value: Term) -> String {
        const ROOM: usize = 400;
        enum Piece {
            Text(&'static str),
            Value(Term),
            /// The rest of a list that has begun.
            Rest(Term),
        }
        use Piece::{Rest, Text, Value};
        let (mut text, mut pending) = (String::new(), vec![Value(value)]);
        while let Some(piece) = pending.pop() {
            let (term, is_rest) = match piece {
                _ if text.len() > ROOM => return text + "…",
                Text(piece) => {
                    text += piece;
                    continue;
                }
                Value(term) => (self.resolved(term), false),
                Rest(term) => (self.resolved(term), true),
            };
            let parts = &self.terms[term].parts[..];
            let mut prefixed = |name, content| {
                let content = self.resolved(content);
                let is_prefixed = match self.terms[content].shape {
                    Shape::Integer(number) => self.terms[number] < 0.into(),
                    _ => matches!(
                        Class::of(self.terms, content),
                        Some(Class::Reference | Class::Sum)
                    ),
                };
                pending.extend([Text(if is_prefixed { ")" } else { "" }), Value(content)]);
                format!("{name} {}", if is_prefixed { "(" } else { "" })
            };
            text += &match (self.terms[term].shape, Class::of(self.terms, term)) {
                (Shape::Integer(number), _) => self.terms[number].to_string(),
                (Shape::Boolean(boolean), _) => boolean.to_string(),
                (Shape::Nil, _) => if is_rest { "]" } else { "[]" }.into(),
                (Shape::Location(id), _)
                    if let Cell::Reference(it) = self.store.cells[id.index()] =>
                {
                    prefixed("ref", it)
                }
                (_, Some(Class::Sum)) => {
                    let is_left = self.terms[parts[0]].shape == Shape::Builtin(Builtin::Inl);
                    prefixed(if is_left { "inl" } else { "inr" }, parts[1])
                }
                (_, Some(Class::List)) => {
                    pending.extend([Rest(parts[1]), Value(parts[0])]);
                    if is_rest { ", " } else { "[" }.into()
                }
                (_, Some(Class::Pair)) => {
                    pending.extend([Text(")"), Value(parts[1]), Text(", "), Value(parts[0])]);
                    "(".into()
                }
                (_, Some(Class::Unit)) => "()".into(),
                (_, Some(Class::Stream)) => "stream".into(),
                (_, Some(Class::Lazy)) => "lazy".into(),
                _ => "fun".into(),
            };
        }
        text
    }

    fn resolved(&self, term: Term) -> Term {
        match self.terms[term].shape {
            Shape::Delayed(id) if let Progress::Done(it) = self.store.thunks[id.index()].state => {
                it
            }
            _ => term,
        }
    }
}
