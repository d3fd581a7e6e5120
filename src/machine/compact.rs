//! The major collection: mark, then slide the live words down.
//!
//! Copying would need twice the live data. Sliding needs two bits per word, so a program can use
//! nearly all of its memory limit.

use super::memory::extend_zeroed;
use super::{Heap, Marker, Roots, Word};
use crate::limits::Limited;

impl Heap {
    /// The nursery must be empty. Nothing moves unless that frees more than `tolerated` words.
    pub(super) fn compact(
        &mut self,
        roots: &mut (impl Roots + ?Sized),
        tolerated: usize,
    ) -> Limited<()> {
        let words = &mut self.words[..self.old_top];
        let mut marker = Marker::new(words)?;
        roots.mark(&mut marker)?;
        if marker.marked_words() + tolerated >= self.old_top - self.nursery {
            return Ok(());
        }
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
