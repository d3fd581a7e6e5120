//! What an evaluation asked of the interpreter.

use std::collections::BTreeSet;

use num_bigint::BigInt;

#[derive(Default)]
pub struct Coverage {
    pub rules: BTreeSet<&'static str>,
    /// The height of the derivation.
    pub deepest: usize,
    pub passes_32_bits: bool,
    /// How many references were made.
    pub cells: usize,
    depth: usize,
}

impl Coverage {
    pub(super) fn enter(&mut self) {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    pub(super) fn compute(&mut self, integer: &BigInt) {
        self.passes_32_bits |= integer.bits() > 31;
    }
}
