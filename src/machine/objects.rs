//! Reading the heap.

use rustc_hash::FxHashMap;

use super::{Header, Kind, Tag, ThunkState, Word};
use crate::limits::{Budget, Limited};

/// A read-only view of a heap, or of an exported copy of part of one.
#[derive(Clone, Copy)]
pub struct Objects<'a>(pub &'a [u64]);

impl<'a> Objects<'a> {
    /// A word of an object. Where there is a header, it is word 0.
    #[inline]
    pub fn field(self, object: Word, index: usize) -> Word {
        Word(self.0[object.address() + index])
    }

    #[inline]
    pub fn header(self, object: Word) -> Header {
        Header(self.field(object, 0).0)
    }

    #[inline]
    pub fn kind(self, word: Word) -> Option<Kind> {
        word.is(Tag::Record).then(|| self.header(word).kind())
    }

    /// The two halves of a cons or a pair.
    #[inline]
    pub fn halves(self, word: Word) -> (Word, Word) {
        (self.field(word, 0), self.field(word, 1))
    }

    pub fn as_cons(self, word: Word) -> Option<(Word, Word)> {
        word.is(Tag::Cons).then(|| self.halves(word))
    }

    /// The value of a thunk that has been forced; any other word as it is.
    pub fn resolved(self, word: Word) -> Word {
        let is_done =
            self.kind(word) == Some(Kind::THUNK) && self.field(word, 1) == ThunkState::Done.word();
        if is_done { self.field(word, 2) } else { word }
    }

    /// The items of a list, up to whatever ends it.
    pub fn items(self, mut list: Word) -> impl Iterator<Item = Word> {
        std::iter::from_fn(move || {
            let (head, tail) = self.as_cons(self.resolved(list))?;
            list = tail;
            Some(head)
        })
    }

    /// `None` for a list that leads back into itself, as one that is evaluated by need can.
    pub fn length(self, list: Word) -> Option<usize> {
        Some(self.items(list).take(self.0.len()).count()).filter(|&length| length < self.0.len())
    }

    pub(super) fn words(self, object: Word) -> &'a [u64] {
        let address = object.address();
        &self.0[address..address + object.object_size(self.0[address])]
    }

    /// Copies a value out, with its sharing, but without what its closures have captured.
    pub fn export(self, root: Word, budget: &Budget) -> Limited<(Vec<u64>, Word)> {
        let mut copy = vec![root.0];
        let mut moved = FxHashMap::default();
        let mut next = 0;
        while let Some(&bits) = copy.get(next) {
            let word = Word(bits);
            if word.is_pointer() {
                let end = copy.len();
                let address = *moved.entry(word).or_insert(end);
                if address == end {
                    let words = self.words(word);
                    budget.charge(size_of_val(words))?;
                    copy.extend(if word.is(Tag::Closure) { &words[..1] } else { words });
                }
                copy[next] = word.moved_to(address).0;
            }
            next += word.stride();
        }
        let root = Word(copy[0]);
        Ok((copy, root))
    }
}
