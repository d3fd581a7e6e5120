//! Types as ML writes them.

use rustc_hash::FxHashMap;

use super::table::{Con, Table, Ty, too_large};
use crate::source::{Fallible, show_bytes};

/// Gives variables their letters, by first appearance over all the types that it writes.
pub struct Namer {
    letters: FxHashMap<Ty, usize>,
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
        Self { letters: FxHashMap::default(), marks_weak: true }
    }

    /// For types in the middle of an inference.
    pub fn for_messages() -> Self {
        Self { marks_weak: false, ..Self::for_results() }
    }

    pub fn whole(&mut self, table: &mut Table, ty: Ty) -> Fallible<String> {
        let text = self.shortened(table, ty, Self::LONGEST);
        if text.ends_with('…') {
            Err(too_large(format!("{} of text", show_bytes(Self::LONGEST))))
        } else {
            Ok(text)
        }
    }

    pub fn shortened(&mut self, table: &mut Table, ty: Ty, longest: usize) -> String {
        let mut out = String::new();
        let mut pending = vec![Piece::Type(ty, Tightness::Arrow)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => out += text,
                Piece::Type(ty, context) => self.start(table, ty, context, &mut out, &mut pending),
            }
            if out.len() > longest {
                out.truncate(longest);
                return out + "…";
            }
        }
        out
    }

    fn start(
        &mut self,
        table: &mut Table,
        ty: Ty,
        context: Tightness,
        out: &mut String,
        pending: &mut Vec<Piece>,
    ) {
        let (ty, node) = table.look(ty);
        let (text, own) = match node.con {
            Con::Variable => {
                let count = self.letters.len();
                let number = *self.letters.entry(ty).or_insert(count);
                *out += if node.marks.equality { "''" } else { "'" };
                out.extend((self.marks_weak && !node.is_generic()).then_some('_'));
                out.push(char::from(b'a' + (number % 26) as u8));
                return out.extend((number >= 26).then(|| (number / 26).to_string()));
            }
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
}
