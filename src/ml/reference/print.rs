//! The two forms of a value in `spec/simpl.md`, "The result line", written apart from the machine's.

use num_bigint::Sign;

use super::state::{State, Suspension, Val, Value};
use crate::limits::{Budget, Length, Limited};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    ResultLine,
    Readable,
}

enum Piece {
    Text(&'static str),
    Value(Val),
}

impl State {
    pub fn print(
        &self,
        whole: Val,
        form: Form,
        length: Length,
        budget: &Budget,
    ) -> Limited<String> {
        let (mut text, mut pending) = (String::new(), vec![Piece::Value(whole)]);
        budget.scoped(|| {
            while let Some(piece) = pending.pop() {
                let before = (text.len(), pending.len());
                match piece {
                    Piece::Text(piece) => text += piece,
                    Piece::Value(value) => {
                        let (start, rest) = self.spell(self.resolved(value), form);
                        text += &start;
                        pending.extend(rest.into_iter().rev());
                    }
                }
                if text.len() > length.longest() {
                    return length.cut(text);
                }
                budget.charge(
                    text.len() - before.0 + (pending.len() - before.1) * size_of::<Piece>(),
                )?;
            }
            Ok(text)
        })
    }

    /// How a value's text starts, and what follows.
    fn spell(&self, value: Val, form: Form) -> (String, Vec<Piece>) {
        let word = |word: &str| (word.to_owned(), Vec::new());
        let prefixed = |name: &str, content| {
            let needs_brackets = match &self[self.resolved(content)] {
                Value::Integer(integer) => integer.sign() == Sign::Minus,
                other => matches!(other, Value::Reference(_) | Value::Left(_) | Value::Right(_)),
            };
            let (open, close) = match form {
                Form::ResultLine => ("@", ""),
                Form::Readable if needs_brackets => (" (", ")"),
                Form::Readable => (" ", ""),
            };
            (format!("{name}{open}"), vec![Piece::Value(content), Piece::Text(close)])
        };
        match (&self[value], form) {
            (Value::Integer(integer), _) => word(&integer.to_string()),
            (Value::Boolean(boolean), _) => word(&boolean.to_string()),
            (Value::Unit, Form::ResultLine) => word("unit"),
            (Value::Unit, Form::Readable) => word("()"),
            (Value::Nil, Form::ResultLine) => word("nil"),
            (Value::Cons(..), Form::ResultLine) => {
                word(&format!("list@{}", self.items(value).count()))
            }
            (Value::Nil | Value::Cons(..), Form::Readable) => {
                let items =
                    self.items(value).flat_map(|item| [Piece::Text(", "), Piece::Value(item)]);
                ("[".into(), items.skip(1).chain([Piece::Text("]")]).collect())
            }
            (&Value::Pair(a, b), Form::ResultLine) => {
                ("pair@".into(), vec![Piece::Value(a), Piece::Text("@"), Piece::Value(b)])
            }
            (&Value::Pair(a, b), Form::Readable) => (
                "(".into(),
                vec![Piece::Value(a), Piece::Text(", "), Piece::Value(b), Piece::Text(")")],
            ),
            (Value::Reference(_), _) => prefixed("ref", self.content(value)),
            (&Value::Left(content), _) => prefixed("inl", content),
            (&Value::Right(content), _) => prefixed("inr", content),
            (
                Value::Closure(..) | Value::Recursion(..) | Value::Builtin(_) | Value::Taking(_),
                _,
            ) => word("fun"),
            (Value::Stream(..), _) => word("stream"),
            (Value::Lazy(_), _) => word("lazy"),
            (Value::Delayed(_), _) => word("<delayed>"),
        }
    }

    fn items(&self, mut list: Val) -> impl Iterator<Item = Val> {
        std::iter::from_fn(move || {
            let Value::Cons(head, tail) = self[self.resolved(list)] else { return None };
            list = tail;
            Some(head)
        })
    }

    pub(super) fn resolved(&self, value: Val) -> Val {
        if let Value::Delayed(Suspension::Done(result)) = self[value] { result } else { value }
    }
}
