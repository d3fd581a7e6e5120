//! Predicting hangs, each of which costs as much time as dozens of other runs.

use super::case::{Case, Features};

/// From this many hangs on, a program is passed over if it merely resembles one that hung.
const WARY: usize = 8;
/// After this many, nothing more is run.
const MOST: usize = 16;

#[derive(Default)]
pub struct Hangs {
    hung: Vec<Features>,
    ended: Vec<Features>,
    /// What programs that hung have in common, and no program that ended has.
    signals: Vec<Features>,
}

impl Hangs {
    pub fn note_end(&mut self, case: &Case) {
        self.signals.retain(|signal| !signal.is_subset(&case.features));
        self.ended.push(case.features.clone());
    }

    pub fn note_hang(&mut self, case: &Case) {
        self.hung.push(case.features.clone());
        for other in &self.hung {
            let common: Features = other & &case.features;
            if !self.ended.iter().any(|ended| common.is_subset(ended)) {
                self.signals.push(common);
            }
        }
    }

    pub fn predicts(&self, case: &Case) -> bool {
        let mut signals =
            self.signals.iter().chain(self.hung.iter().filter(|_| self.hung.len() >= WARY));
        self.hung.len() >= MOST || signals.any(|signal| signal.is_subset(&case.features))
    }
}
