//! The major collection: mark, then slide the live words down.
//!
//! Copying would need twice the live data. Sliding needs two bits per word, so a program can use
//! nearly all of its memory limit.

use super::heap::{Roots, extend_zeroed};
use super::{Header, Heap, Pc, Tag, Word};
use crate::limits::{Limited, Stop};

impl Heap {
    /// The nursery must be empty.
    pub(super) fn compact(&mut self, roots: &mut (impl Roots + ?Sized)) -> Limited<()> {
        let words = &mut self.words[..self.old_top];
        let mut marker = Marker::new(words)?;
        roots.mark(&mut marker)?;
        let plan = Plan::new(marker.marks, self.nursery)?;
        roots.visit_all(|root| plan.relocate(root));

        let mut top = self.nursery;
        let mut raw_end = 0;
        for (chunk, &marks) in plan.marks.iter().enumerate() {
            let mut marks = marks;
            while marks != 0 {
                let address = chunk * 64 + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                let mut word = Word(words[address]);
                if address >= raw_end {
                    raw_end = address + word.stride();
                    word = plan.relocate(word);
                }
                words[top] = word.0;
                top += 1;
            }
        }
        self.old_top = top;
        Ok(())
    }
}

pub struct Marker<'a> {
    words: &'a [u64],
    /// One bit for each word of each live object.
    marks: Vec<u64>,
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

/// Where each live word goes: after as many words as are marked before it.
struct Plan {
    marks: Vec<u64>,
    /// The new address of the first live word of each chunk of 64.
    starts: Vec<u64>,
}

impl Plan {
    fn new(marks: Vec<u64>, first_address: usize) -> Limited<Self> {
        let mut starts = Vec::new();
        extend_zeroed(&mut starts, marks.len())?;
        let mut address = first_address as u64;
        for (start, marks) in starts.iter_mut().zip(&marks) {
            *start = address;
            address += u64::from(marks.count_ones());
        }
        Ok(Self { marks, starts })
    }

    #[inline(always)]
    fn relocate(&self, word: Word) -> Word {
        if !word.is_pointer() {
            return word;
        }
        let (chunk, bit) = (word.address() / 64, word.address() % 64);
        let before = (self.marks[chunk] & ((1 << bit) - 1)).count_ones();
        word.moved_to(self.starts[chunk] as usize + before as usize)
    }
}
