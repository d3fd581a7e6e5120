//! Foreseeing hangs, each of which costs as much time as dozens of other runs.

use super::case::{Case, Traits};

/// From this many hangs on, a program is passed over if it merely resembles one that hung.
const WARY: usize = 8;
/// After this many, nothing more is run.
const MOST: usize = 16;

#[derive(Default)]
pub struct Hangs {
    hung: Vec<Traits>,
    ended: Vec<Traits>,
    /// What programs that hung have in common, and no program that ended has.
    omens: Vec<Traits>,
}

impl Hangs {
    pub fn note_end(&mut self, case: &Case) {
        self.omens.retain(|omen| !omen.is_subset(&case.traits));
        self.ended.push(case.traits.clone());
    }

    pub fn note_hang(&mut self, case: &Case) {
        self.hung.push(case.traits.clone());
        for other in &self.hung {
            let common: Traits = other & &case.traits;
            if !self.ended.iter().any(|ended| common.is_subset(ended)) {
                self.omens.push(common);
            }
        }
    }

    pub fn foresees(&self, case: &Case) -> bool {
        let signs = self.omens.iter().chain(self.hung.iter().filter(|_| self.hung.len() >= WARY));
        self.hung.len() >= MOST || signs.into_iter().any(|sign| sign.is_subset(&case.traits))
    }
}
