//! Structural equality, without recursion.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Kind, Objects, Tag, Word};
use crate::limits::{Budget, Limited};

impl Objects<'_> {
    /// Cells and closures are equal only to themselves; all else is compared by its contents.
    pub fn equal(self, a: Word, b: Word, budget: &Budget) -> Limited<bool> {
        self.equal_where(a, b, budget, |a, b| (a == b).then_some(true))
    }

    /// Like `equal`, but `decide` has the first say on every two words that are compared.
    pub fn equal_where(
        self,
        a: Word,
        b: Word,
        budget: &Budget,
        decide: impl Fn(Word, Word) -> Option<bool>,
    ) -> Limited<bool> {
        let mut pending = SmallVec::<[(Word, Word); 16]>::new();
        let mut next = Some((a, b));
        let mut visits = 0;
        let mut seen = FxHashSet::default();
        budget.scoped(|| {
            while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
                match decide(a, b) {
                    Some(true) => continue,
                    Some(false) => return Ok(false),
                    None => budget.tick()?,
                }
                // More visits than words proves sharing, which can make the walk exponential.
                visits += 1;
                if visits > self.0.len() {
                    if !seen.insert((a, b)) {
                        continue;
                    }
                    budget.charge(2 * size_of::<(Word, Word)>())?;
                }
                match a.tag().filter(|&tag| b.is(tag)) {
                    Some(Tag::Cons | Tag::Pair) => {
                        let (a, b) = (self.halves(a), self.halves(b));
                        next = Some((a.1, b.1));
                        // A list of plain items needs no stack.
                        if decide(a.0, b.0) != Some(true) {
                            pending.extend(next.replace((a.0, b.0)));
                        }
                    }
                    Some(Tag::Record) if self.kind(a) == Some(Kind::BIG) => {
                        if self.words(a) != self.words(b) {
                            return Ok(false);
                        }
                    }
                    Some(Tag::Record) if self.header(a) == self.header(b) => {
                        let fields = (1..self.header(a).size()).rev();
                        pending.extend(fields.map(|at| (self.field(a, at), self.field(b, at))));
                    }
                    _ => return Ok(false),
                }
            }
            Ok(true)
        })
    }
}
