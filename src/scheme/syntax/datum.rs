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

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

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

#[derive(Clone, Default)]
pub struct Tree(Vec<(Datum, Span)>);

impl Index<Id> for Tree {
    type Output = Datum;

    fn index(&self, id: Id) -> &Datum {
        &self.0[id.index()].0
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
        self.0[id.index()].1
    }

    pub fn symbol(&self, id: Id) -> Option<Symbol> {
        if let Datum::Symbol(symbol) = self[id] { Some(symbol) } else { None }
    }

    /// The symbol that a form starts with.
    pub fn head(&self, id: Id) -> Option<Symbol> {
        if let Datum::Cons(first, _) = self[id] { self.symbol(first) } else { None }
    }

    /// A list without its first item.
    pub fn rest(&self, id: Id) -> Id {
        if let Datum::Cons(_, rest) = self[id] { rest } else { id }
    }

    /// The length of a proper list.
    pub fn length(&self, mut id: Id) -> Option<usize> {
        let mut length = 0;
        while let Datum::Cons(_, rest) = self[id] {
            (id, length) = (rest, length + 1);
        }
        matches!(self[id], Datum::Empty).then_some(length)
    }

    /// The items of a list, up to any dot. Another datum has none.
    pub fn parts(&self, mut id: Id) -> Items {
        let mut items = Items::new();
        while let Datum::Cons(item, rest) = self[id] {
            items.push(item);
            id = rest;
        }
        items
    }

    /// The items of a proper list.
    pub fn items(&self, id: Id) -> Option<Items> {
        self.length(id).map(|_| self.parts(id))
    }

    pub fn symbols_within(&self, id: Id) -> impl Iterator<Item = Symbol> {
        self.within(id).filter_map(|part| self.symbol(part))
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
