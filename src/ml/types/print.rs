//! Types as ML writes them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Con, Node, Table, Ty, too_large};
use crate::limits::{Limited, show_bytes};

/// Gives variables their letters, by first appearance over all the types that it writes.
#[derive(Default)]
pub struct Namer {
    letters: FxHashMap<Ty, usize>,
    taken: FxHashSet<usize>,
    /// Every letter before this one is taken.
    next: usize,
    /// Once a weak variable has been met: the letters of those in earlier results.
    earlier: Option<FxHashMap<Ty, usize>>,
    marks_weak: bool,
}

enum Piece {
    Text(&'static str),
    /// A type, and the loosest operator that it may show without parentheses.
    Type(Ty, Tightness),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Arrow,
    Sum,
    Pair,
    Postfix,
}

impl Namer {
    /// Sharing lets a small type have an astronomically long text.
    pub const LONGEST: usize = 4 << 20;

    /// For finished types, in which a variable that is not generalised is weak.
    pub fn for_results() -> Self {
        Self { marks_weak: true, ..Self::default() }
    }

    /// For types in the middle of an inference.
    pub fn for_messages() -> Self {
        Self::default()
    }

    pub fn whole(&mut self, table: &mut Table, ty: Ty) -> Limited<String> {
        let text = self.shortened(table, ty, Self::LONGEST);
        if text.ends_with('…') {
            Err(too_large(format!("{} of text", show_bytes(Self::LONGEST))))
        } else {
            Ok(text)
        }
    }

    pub fn shortened(&mut self, table: &mut Table, ty: Ty, longest: usize) -> String {
        let text = self.write(table, ty, longest);
        if self.taken.len() == self.letters.len() {
            return text;
        }
        // A letter went to a generic variable before its weak owner was met.
        self.letters.retain(|&variable, _| !table.look(variable).1.is_generic());
        (self.taken, self.next) = (self.letters.values().copied().collect(), 0);
        self.write(table, ty, longest)
    }

    fn write(&mut self, table: &mut Table, ty: Ty, longest: usize) -> String {
        write(ty, longest, |ty| match table.look(ty) {
            (ty, node) if node.con == Con::Variable => Shape::Variable(self.name(table, ty, node)),
            (_, node) => Shape::Built(node),
        })
    }

    fn free_letter(&mut self) -> usize {
        while self.taken.contains(&self.next) {
            self.next += 1;
        }
        self.next
    }

    /// A weak variable keeps its letter for the whole session, and no other gets the same.
    fn weak_letter(&mut self, table: &mut Table, ty: Ty) -> usize {
        let earlier = self.earlier.get_or_insert_with(|| {
            let shown = table.weak_letters.clone().into_iter().rev();
            shown.map(|(variable, number)| (table.look(variable).0, number)).collect()
        });
        earlier.get(&ty).copied().unwrap_or_else(|| {
            let unused = table.weak_letters.last().map_or(0, |&(_, last)| last + 1);
            let mut number = self.free_letter().max(unused);
            while self.taken.contains(&number) {
                number += 1;
            }
            table.weak_letters.push((ty, number));
            number
        })
    }

    fn name(&mut self, table: &mut Table, ty: Ty, node: Node) -> String {
        let is_weak = self.marks_weak && !node.is_generic();
        let number = match self.letters.get(&ty) {
            Some(&number) => number,
            None if is_weak => self.weak_letter(table, ty),
            None => self.free_letter(),
        };
        self.letters.insert(ty, number);
        self.taken.insert(number);
        let mut name = String::from(if node.marks.equality { "''" } else { "'" });
        name.extend(is_weak.then_some('_'));
        name.push(char::from(b'a' + (number % 26) as u8));
        name.extend((number >= 26).then(|| (number / 26).to_string()));
        name
    }
}

pub enum Shape {
    Variable(String),
    Built(Node),
}

pub fn write(ty: Ty, longest: usize, mut shape: impl FnMut(Ty) -> Shape) -> String {
    let mut out = String::new();
    let mut pending = vec![Piece::Type(ty, Tightness::Arrow)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => out += text,
            Piece::Type(ty, context) => match shape(ty) {
                Shape::Variable(name) => out += &name,
                Shape::Built(node) => start(node, context, &mut out, &mut pending),
            },
        }
        if out.len() > longest {
            out.truncate(longest);
            return out + "…";
        }
    }
    out
}

fn start(node: Node, context: Tightness, out: &mut String, pending: &mut Vec<Piece>) {
    let (text, own) = match node.con {
        Con::Variable | Con::Error => ("_", Tightness::Postfix),
        Con::Int => ("int", Tightness::Postfix),
        Con::Bool => ("bool", Tightness::Postfix),
        Con::Unit => ("unit", Tightness::Postfix),
        Con::List => (" list", Tightness::Postfix),
        Con::Ref => (" ref", Tightness::Postfix),
        Con::Stream => (" stream", Tightness::Postfix),
        Con::Lazy => (" lazy", Tightness::Postfix),
        Con::Pair => (" * ", Tightness::Pair),
        Con::Sum => (" + ", Tightness::Sum),
        Con::Arrow => (" -> ", Tightness::Arrow),
    };
    if own < context {
        out.push('(');
        pending.push(Piece::Text(")"));
    }
    let (left, right) = match own {
        Tightness::Arrow => (Tightness::Sum, Tightness::Arrow),
        Tightness::Sum => (Tightness::Pair, Tightness::Pair),
        Tightness::Pair | Tightness::Postfix => (Tightness::Postfix, Tightness::Postfix),
    };
    pending.extend(node.parts().get(1).map(|&part| Piece::Type(part, right)));
    pending.push(Piece::Text(text));
    pending.extend(node.parts().first().map(|&part| Piece::Type(part, left)));
}
