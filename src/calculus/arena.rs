//! Locally nameless terms of all three calculi, as an immutable graph.
//!
//! A node comes after its parts, so many passes are a single loop, and dropping never recurses.

use std::ops::Index;
use std::sync::Arc;

use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use crate::limits::{Budget, Limited, Stop};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Id(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Free(Name),
    /// A de Bruijn index.
    Bound(u32),
    /// The name is only a hint for printing.
    Lambda(Name),
    Number(u32),
    Apply,
    Add,
    S,
    K,
    I,
    Nil,
    Ifz,
    Cons,
    Cond,
    Car,
    Cdr,
    IsNil,
    IsCons,
}

/// The heads that are written as a word.
pub const WORDS: [(&str, Head); 11] = [
    ("S", Head::S),
    ("K", Head::K),
    ("I", Head::I),
    ("nil", Head::Nil),
    ("ifz", Head::Ifz),
    ("cons", Head::Cons),
    ("cond", Head::Cond),
    ("car", Head::Car),
    ("cdr", Head::Cdr),
    ("isnil", Head::IsNil),
    ("iscons", Head::IsCons),
];

impl Head {
    #[inline]
    pub fn arity(self) -> usize {
        match self {
            Self::Free(_)
            | Self::Bound(_)
            | Self::Number(_)
            | Self::S
            | Self::K
            | Self::I
            | Self::Nil => 0,
            Self::Lambda(_) | Self::Car | Self::Cdr | Self::IsNil | Self::IsCons => 1,
            Self::Apply | Self::Add | Self::Cons => 2,
            Self::Ifz | Self::Cond => 3,
        }
    }

    pub fn word(self) -> &'static str {
        WORDS.iter().find(|(_, head)| *head == self).map_or("", |(word, _)| word)
    }
}

#[derive(Clone, Copy)]
pub struct Node {
    pub head: Head,
    /// As many as the head's arity.
    pub parts: [Id; 3],
    /// How many binders outside the node its indices reach. 0 if it is locally closed.
    pub reach: u32,
}

impl Node {
    #[inline]
    pub fn parts(&self) -> &[Id] {
        &self.parts[..self.head.arity()]
    }
}

#[derive(Default)]
pub struct Arena {
    nodes: Vec<Node>,
    pub names: IndexSet<Arc<str>, FxBuildHasher>,
    numbers: Vec<BigInt>,
    number_bytes: usize,
}

impl Index<Id> for Arena {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Arena {
    /// An empty arena in which the names of `other` mean the same.
    pub fn with_names_of(other: &Self) -> Self {
        Self { names: other.names.clone(), ..Self::default() }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// What its nodes and numbers were charged.
    pub fn bytes(&self) -> usize {
        size_of_val(self.nodes.as_slice()) + self.number_bytes
    }

    #[inline]
    pub fn add(&mut self, head: Head, given: &[Id], budget: &Budget) -> Limited<Id> {
        budget.charge(size_of::<Node>())?;
        let inner = given.iter().map(|&part| self[part].reach).max().unwrap_or(0);
        let reach = match head {
            Head::Bound(index) => index + 1,
            Head::Lambda(_) => inner.saturating_sub(1),
            _ => inner,
        };
        let id = Id(u32::try_from(self.nodes.len()).map_err(|_| Stop::refused())?);
        let parts = std::array::from_fn(|at| given.get(at).copied().unwrap_or_default());
        self.nodes.push(Node { head, parts, reach });
        Ok(id)
    }

    pub fn apply(&mut self, function: Id, argument: Id, budget: &Budget) -> Limited<Id> {
        self.add(Head::Apply, &[function, argument], budget)
    }

    /// A node like `id`, but for one part.
    pub fn replace(&mut self, id: Id, place: usize, part: Id, budget: &Budget) -> Limited<Id> {
        let mut node = self[id];
        node.parts[place] = part;
        self.add(node.head, node.parts(), budget)
    }

    pub fn add_number(&mut self, number: BigInt, budget: &Budget) -> Limited<Id> {
        let bytes = size_of::<BigInt>() + number.bits() as usize / 8;
        budget.charge(bytes)?;
        self.number_bytes += bytes;
        self.numbers.push(number);
        self.add(Head::Number(self.numbers.len() as u32 - 1), &[], budget)
    }

    pub fn number(&self, id: Id) -> Option<&BigInt> {
        if let Head::Number(index) = self[id].head {
            Some(&self.numbers[index as usize])
        } else {
            None
        }
    }

    pub fn intern(&mut self, name: &str) -> Name {
        Name(self.names.get_index_of(name).unwrap_or_else(|| self.names.insert_full(name.into()).0)
            as u32)
    }

    pub fn spelling(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    /// Computes something for each node that `root` reaches, from what its parts gave.
    pub fn fold<T: Copy + Default>(
        &self,
        root: Id,
        mut visit: impl FnMut(Id, &[T]) -> Limited<T>,
    ) -> Limited<T> {
        let mut is_reached = vec![false; root.0 as usize + 1];
        is_reached[root.0 as usize] = true;
        for at in (0..is_reached.len()).rev() {
            if is_reached[at] {
                self.nodes[at].parts().iter().for_each(|part| is_reached[part.0 as usize] = true);
            }
        }
        let mut results = vec![T::default(); is_reached.len()];
        for (at, node) in
            self.nodes.iter().enumerate().take(results.len()).filter(|&(at, _)| is_reached[at])
        {
            let parts = node.parts.map(|part| results[part.0 as usize]);
            results[at] = visit(Id(at as u32), &parts[..node.head.arity()])?;
        }
        Ok(results[root.0 as usize])
    }

    /// Copies a term from another arena, with its sharing.
    pub fn import(&mut self, from: &Self, root: Id, budget: &Budget) -> Limited<Id> {
        from.fold(root, |id, parts| {
            let head = match (from[id].head, from.number(id)) {
                (_, Some(number)) => return self.add_number(number.clone(), budget),
                (Head::Free(name), _) => Head::Free(self.intern(from.spelling(name))),
                (Head::Lambda(name), _) => Head::Lambda(self.intern(from.spelling(name))),
                (head, _) => head,
            };
            self.add(head, parts, budget)
        })
    }

    /// Drops all that `root` does not reach, and gives its new id.
    pub fn keep_only(&mut self, root: Id, budget: &Budget) -> Limited<Id> {
        let old = std::mem::take(self);
        let root = self.import(&old, root, budget)?;
        budget.refund(old.bytes());
        Ok(root)
    }
}
