//! The proof that a run never ends: a frame that has not returned is in a state that it was in
//! before. A program has no input, so it will do the same again.

use crate::machine::{Frame, Machine};

/// The largest state that is kept, and how many words are looked at in all.
const MOST_WORDS: usize = 20_000;
const EFFORT: usize = 4_000_000;

/// Brent's method: one state is kept, for twice as long as the one before.
#[derive(Default)]
pub struct Repetition {
    kept: Option<(Frame, Vec<u64>)>,
    /// How many visits the kept state has had, and how many it may have.
    visits: usize,
    patience: usize,
    spent: usize,
    pub is_proved: bool,
}

impl Repetition {
    /// Says that the frames above this one have returned.
    pub fn forget_above(&mut self, lasting: Frame) {
        self.kept.take_if(|(frame, _)| *frame > lasting);
    }

    pub fn visit(&mut self, machine: &Machine, frame: Frame) {
        if self.is_proved || self.spent > EFFORT {
            return;
        }
        self.visits += 1;
        if let Some((_, kept)) = &self.kept {
            let mut state = machine.caller_state();
            let alike = kept.iter().take_while(|&&word| state.next() == Some(word)).count();
            self.is_proved = alike == kept.len() && state.next().is_none();
            self.spent += alike;
            if self.visits <= self.patience {
                return;
            }
            self.patience = 2 * self.patience + 1;
        }
        let state = Vec::from_iter(machine.caller_state().take(MOST_WORDS));
        (self.spent, self.visits) = (self.spent + state.len(), 0);
        self.kept = (state.len() < MOST_WORDS).then_some((frame, state));
    }
}
