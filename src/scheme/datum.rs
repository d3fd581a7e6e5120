//! Code as data: the tree that the reader builds, and its way to the heap and back.

use std::ops::Index;

use num_bigint::BigInt;
use smallvec::SmallVec;

use super::{Dialect, Symbol};
use crate::limits::{Budget, Limited};
use crate::machine::{Objects, Word};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(u32);

#[derive(Clone)]
pub enum Datum {
    /// A small integer or a boolean.
    Literal(Word),
    Big(Box<BigInt>),
    Symbol(Symbol),
    Empty,
    Cons(Id, Id),
}

pub type Items = SmallVec<[Id; 4]>;

#[derive(Default)]
pub struct Tree(Vec<(Datum, Span)>);

impl Index<Id> for Tree {
    type Output = Datum;

    fn index(&self, id: Id) -> &Datum {
        &self.0[id.0 as usize].0
    }
}

impl Tree {
    pub fn add(&mut self, datum: Datum, span: Span, budget: &Budget) -> Limited<Id> {
        budget.charge(size_of::<(Datum, Span)>())?;
        self.0.push((datum, span));
        Ok(Id(self.0.len() as u32 - 1))
    }

    pub fn add_list(
        &mut self,
        items: &[Id],
        tail: Option<Id>,
        span: Span,
        budget: &Budget,
    ) -> Limited<Id> {
        let end = tail.map_or_else(|| self.add(Datum::Empty, span, budget), Ok)?;
        items
            .iter()
            .rev()
            .try_fold(end, |rest, &item| self.add(Datum::Cons(item, rest), span, budget))
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn span(&self, id: Id) -> Span {
        self.0[id.0 as usize].1
    }

    pub fn symbol(&self, id: Id) -> Option<Symbol> {
        if let Datum::Symbol(symbol) = self[id] { Some(symbol) } else { None }
    }

    /// The symbol that a form starts with.
    pub fn head(&self, id: Id) -> Option<Symbol> {
        if let Datum::Cons(first, _) = self[id] { self.symbol(first) } else { None }
    }

    pub fn second(&self, id: Id) -> Option<Id> {
        let Datum::Cons(_, rest) = self[id] else { return None };
        if let Datum::Cons(second, _) = self[rest] { Some(second) } else { None }
    }

    /// A top-level form in a tree of its own. Its data lie together, and it is the last of them.
    pub fn extract(&self, form: Id) -> (Self, Id) {
        let first = self.within(form).map(|part| part.0).min().unwrap_or(form.0);
        let moved = |id: Id| Id(id.0.saturating_sub(first));
        let data =
            self.0[first as usize..=form.0 as usize].iter().map(|(datum, span)| match *datum {
                Datum::Cons(head, tail) => (Datum::Cons(moved(head), moved(tail)), *span),
                _ => (datum.clone(), *span),
            });
        (Self(data.collect()), moved(form))
    }

    /// The items of a proper list.
    pub fn items(&self, mut id: Id) -> Option<Items> {
        let mut items = Items::new();
        while let Datum::Cons(item, rest) = self[id] {
            items.push(item);
            id = rest;
        }
        matches!(self[id], Datum::Empty).then_some(items)
    }

    /// A datum and all in it, in the order of the text.
    pub fn within(&self, id: Id) -> impl Iterator<Item = Id> {
        let mut pending = vec![id];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            if let Datum::Cons(head, tail) = self[id] {
                pending.extend([tail, head]);
            }
            Some(id)
        })
    }

    /// The code that a value stands for, all of it placed at `span`. `None` if it is not code.
    pub fn unquote(
        &mut self,
        dialect: Dialect,
        objects: Objects,
        mut word: Word,
        span: Span,
        budget: &Budget,
    ) -> Limited<Option<Id>> {
        let mut items = Items::new();
        while let Some((head, tail)) = objects.as_cons(word) {
            let Some(item) =
                budget.nested(|| self.unquote(dialect, objects, head, span, budget))?
            else {
                return Ok(None);
            };
            items.push(item);
            word = tail;
        }
        let last = match dialect.symbol_of(word) {
            _ if word == Word::NIL && (dialect == Dialect::Scheme3110 || !items.is_empty()) => {
                Datum::Empty
            }
            _ if dialect == Dialect::Mp5 && !items.is_empty() => return Ok(None),
            Some(symbol) => Datum::Symbol(symbol),
            None if !word.is_pointer() && !word.is_procedure() => Datum::Literal(word),
            None => match objects.integer(word) {
                Some(big) => {
                    budget.charge(big.bits() as usize / 8).map(|()| Datum::Big(Box::new(big)))?
                }
                None => return Ok(None),
            },
        };
        let last = self.add(last, span, budget)?;
        self.add_list(&items, Some(last), span, budget).map(Some)
    }
}
