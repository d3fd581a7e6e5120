//! Roots held by Rust code: a session's bindings, and the constants of code being compiled.

use super::Word;

/// A handle that follows a value through collections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin(u32);

#[derive(Default)]
pub struct Pins {
    words: Vec<Word>,
    free: Vec<Pin>,
    /// Those made since the last collection, which alone can point into the nursery.
    recent: Vec<Pin>,
}

impl Pins {
    pub fn pin(&mut self, word: Word) -> Pin {
        let pin = self.free.pop().unwrap_or_else(|| {
            self.words.push(word);
            Pin(self.words.len() as u32 - 1)
        });
        self.words[pin.0 as usize] = word;
        self.recent.push(pin);
        pin
    }

    pub fn get(&self, pin: Pin) -> Word {
        self.words[pin.0 as usize]
    }

    pub fn release(&mut self, pin: Pin) -> Word {
        self.free.push(pin);
        std::mem::replace(&mut self.words[pin.0 as usize], Word::ZERO)
    }

    pub(super) fn visit_recent(&mut self, mut visit: impl FnMut(Word) -> Word) {
        for pin in self.recent.drain(..) {
            self.words[pin.0 as usize] = visit(self.words[pin.0 as usize]);
        }
    }

    pub(super) fn words(&self) -> impl Iterator<Item = Word> {
        self.words.iter().copied()
    }

    pub(super) fn all(&mut self) -> &mut [Word] {
        &mut self.words
    }
}
