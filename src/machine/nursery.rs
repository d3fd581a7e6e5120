//! The minor collection: Cheney's algorithm copies what survives into the old generation.

use super::heap::Roots;
use super::{Heap, Word};
use crate::limits::Limited;

impl Heap {
    pub(super) fn empty_nursery(&mut self, roots: &mut (impl Roots + ?Sized)) -> Limited<()> {
        self.extend_to(self.old_top + self.young_top)?;
        let mut copier =
            Copier { words: &mut self.words, nursery: self.nursery, top: self.old_top };
        roots.visit_recent(|root| copier.promote(root));
        for address in self.remembered.drain(..) {
            copier.promote_at(address);
        }
        (self.old_top, self.young_top) = (copier.scan(self.old_top), 0);
        Ok(())
    }
}

struct Copier<'a> {
    words: &'a mut [u64],
    nursery: usize,
    top: usize,
}

impl Copier<'_> {
    /// Promotes all that the copies from here on reach. Gives the end of the copies.
    fn scan(self, mut scanned: usize) -> usize {
        // The roots have seen the old one's address, which would keep its fields in memory.
        let mut copier = Copier { ..self };
        while scanned < copier.top {
            scanned += copier.promote_at(scanned).stride();
        }
        copier.top
    }

    #[inline(always)]
    fn promote_at(&mut self, address: usize) -> Word {
        let word = Word(self.words[address]);
        if word.points_below(self.nursery) {
            self.words[address] = self.promote(word).0;
        }
        word
    }

    #[inline(always)]
    fn promote(&mut self, word: Word) -> Word {
        if !word.points_below(self.nursery) {
            return word;
        }
        let (from, to) = (word.address(), self.top);
        let first = self.words[from];
        if Word(first).is_forward() {
            return word.moved_to(Word(first).address());
        }
        let size = word.object_size(first);
        self.words[to] = first;
        match size {
            1 => {}
            2 => self.words[to + 1] = self.words[from + 1],
            3 => self.words.copy_within(from + 1..from + 3, to + 1),
            4 => self.words.copy_within(from + 1..from + 4, to + 1),
            _ => self.words.copy_within(from + 1..from + size, to + 1),
        }
        self.words[from] = Word::forward(to).0;
        self.top += size;
        word.moved_to(to)
    }
}
