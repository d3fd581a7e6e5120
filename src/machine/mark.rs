//! Marking all that the roots reach.

use super::memory::extend_zeroed;
use super::{Header, Pc, Tag, Word};
use crate::limits::{Limited, Stop};

pub struct Marker<'a> {
    words: &'a [u64],
    /// One bit for each word of each live object.
    pub(super) marks: Vec<u64>,
    pending: Vec<Word>,
}

impl<'a> Marker<'a> {
    pub(super) fn new(words: &'a [u64]) -> Limited<Self> {
        let mut marker = Self { words, marks: Vec::new(), pending: Vec::new() };
        extend_zeroed(&mut marker.marks, words.len().div_ceil(64)).map(|()| marker)
    }

    pub(super) fn marked_words(&self) -> usize {
        self.marks.iter().map(|marks| marks.count_ones() as usize).sum()
    }

    /// Marks all that `root` reaches, and reports the code of each closure met.
    #[inline]
    pub fn trace(&mut self, root: Word, mut found_code: impl FnMut(Pc)) -> Limited<()> {
        let mut next = Some(root).filter(|root| root.is_pointer());
        while let Some(object) = next.take().or_else(|| self.pending.pop()) {
            let address = object.address();
            if self.marks[address / 64] >> (address % 64) & 1 == 1 {
                continue;
            }
            let first = self.words[address];
            let size = object.object_size(first);
            if size + address % 64 < 64 {
                self.marks[address / 64] |= ((1 << size) - 1) << (address % 64);
            } else {
                (address..address + size).for_each(|at| self.marks[at / 64] |= 1 << (at % 64));
            }
            if object.is(Tag::Closure) {
                found_code(Header(first).entry());
            } else if Word(first).stride() > 1 {
                continue;
            }
            // The head goes before the tail, so that a long list keeps `pending` short.
            for &field in self.words[address..address + size].iter().rev() {
                if Word(field).is_pointer()
                    && let Some(later) = next.replace(Word(field))
                {
                    self.pending.try_reserve(1).map_err(|_| Stop::refused())?;
                    self.pending.push(later);
                }
            }
        }
        Ok(())
    }
}
