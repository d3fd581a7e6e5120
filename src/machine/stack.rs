//! The stack of return continuations. A callee's frame starts where its caller's live values end.

use super::memory::extend_zeroed;
use super::{Note, Pc, Reg, Word};
use crate::limits::{Limited, Stop};

/// How many slots the registers of one frame can name.
pub const WINDOW: usize = 256;

/// Slot 0 of a frame: where to resume, where the result goes, and how far back the caller is.
#[derive(Clone, Copy)]
pub struct Link(pub u64);

impl Link {
    /// Set by a collection on its way down. While a frame lives, the frames under it cannot
    /// change, so the next minor collection can stop here.
    const SCANNED: u64 = 1 << 24;
    /// Set by `inspect::visit`. A new call writes a link without it.
    pub const VISITED: u64 = 1 << 25;
    pub const OUTERMOST: Self = Self::new(Reg(1), Reg(1), Pc::HALT);

    pub const fn new(frame: Reg, result: Reg, resume: Pc) -> Self {
        Self((resume.0 as u64) << 32 | (result.0 as u64) << 8 | frame.0 as u64)
    }

    #[inline(always)]
    pub fn distance(self) -> usize {
        usize::from(self.0 as u8)
    }

    #[inline(always)]
    pub fn result(self) -> Reg {
        Reg((self.0 >> 8) as u8)
    }

    #[inline(always)]
    pub fn resume(self) -> Pc {
        Pc((self.0 >> 32) as u32)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    SinceLastCollection,
    All,
}

pub struct Stack {
    pub slots: Vec<u64>,
    /// The running frame, or 0 when the machine is idle.
    pub base: usize,
    pub pc: Pc,
    pub peak: usize,
}

impl Stack {
    const INITIAL: usize = 4 * WINDOW;

    pub fn new() -> Self {
        Self { slots: vec![0; Self::INITIAL], base: 0, pc: Pc::HALT, peak: Self::INITIAL }
    }

    pub fn get(&self, reg: Reg) -> Word {
        Word(self.slots[self.base + usize::from(reg.0)])
    }

    pub fn set(&mut self, reg: Reg, word: Word) {
        self.slots[self.base + usize::from(reg.0)] = word.0;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }

    /// Makes sure that any call from the running frame has its window. Says whether it grew.
    pub fn make_room(&mut self) -> Limited<bool> {
        let is_short = self.slots.len() < self.base + 2 * WINDOW;
        if is_short {
            u32::try_from(self.base + 4 * WINDOW).map_err(|_| Stop::refused())?;
            let step = self.slots.len().min(8 << 10);
            extend_zeroed(&mut self.slots, self.base + 2 * WINDOW + step)?;
            self.peak = self.peak.max(self.slots.len());
        }
        Ok(is_short)
    }

    /// Gives back the memory of frames that have returned, if it is more than `spare` bytes.
    pub fn trim(&mut self, spare: usize) {
        let needed = self.base + Self::INITIAL;
        if self.slots.len() > needed + spare / size_of::<Word>() {
            self.slots.truncate(needed);
            self.slots.shrink_to_fit();
        }
    }

    pub fn pop_frame(&mut self, result: Word) {
        let link = Link(self.slots[self.base]);
        (self.base, self.pc) = (self.base - link.distance(), link.resume());
        self.set(link.result(), result);
    }

    /// Each frame's base and position, from the running one down.
    pub fn frames(&self) -> impl Iterator<Item = (usize, Pc)> {
        let caller = |&(base, _): &(usize, Pc)| {
            let link = Link(self.slots[base]);
            (base > 0).then(|| (base - link.distance(), link.resume()))
        };
        std::iter::successors(Some((self.base, self.pc)), caller).take_while(|&(base, _)| base > 0)
    }

    /// Visits the live registers of each frame.
    #[inline]
    pub fn visit(&mut self, notes: &[Note], depth: Depth, mut visit: impl FnMut(Word) -> Word) {
        let mut base = self.base;
        let mut live = notes[self.pc.0 as usize].live;
        while base > 0 {
            for reg in live.iter() {
                let slot = &mut self.slots[base + usize::from(reg.0)];
                *slot = visit(Word(*slot)).0;
            }
            let link = Link(self.slots[base]);
            if link.0 & Link::SCANNED != 0 && depth == Depth::SinceLastCollection {
                break;
            }
            self.slots[base] |= Link::SCANNED;
            base -= link.distance();
            live = notes[link.resume().0 as usize].live.without(link.result());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Depth, Note, Reg, Stack};

    #[test]
    fn a_minor_collection_does_not_scan_old_frames_again() {
        // A hundred frames of two slots, each with one live register.
        let notes = [Note { live: [Reg(1)].into_iter().collect(), ..Note::default() }];
        let mut stack = Stack { base: 200, ..Stack::new() };
        (2..=200).step_by(2).for_each(|base| stack.slots[base] = 2);
        let mut visits = |depth| {
            let mut count = 0;
            stack.visit(&notes, depth, |word| {
                count += 1;
                word
            });
            count
        };
        let depths = [Depth::SinceLastCollection, Depth::SinceLastCollection, Depth::All];
        assert_eq!(depths.map(&mut visits), [100, 1, 100]);
    }
}
