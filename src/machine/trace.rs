//! The profile that `benches/fuse` reads from standard error. Only its build has this module.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::forward::Forwarded;
use super::fuse::successor;
use super::{Instruction, Op, Pc};

type Part = (Op, Forwarded);

thread_local! {
    static SLICES: Cell<u64> = const { Cell::new(0) };
}

/// The straight paths in one call of `execute`, and how often each was taken.
#[derive(Default)]
pub struct Trace {
    counts: BTreeMap<Vec<[u8; 2]>, (Vec<Part>, u64)>,
    path: Vec<Part>,
    expected: Option<Pc>,
}

impl Trace {
    /// A loop with no branch taken would make one endless path.
    const LONGEST_PATH: usize = 48;
    /// A prime, so as not to keep step with a program's own rhythm.
    const ONE_SLICE_IN: u64 = 61;

    pub fn sample() -> Option<Self> {
        SLICES.replace(SLICES.get() + 1).is_multiple_of(Self::ONE_SLICE_IN).then(Self::default)
    }

    pub fn record(&mut self, instruction: &Instruction, pc: Pc) {
        if self.expected != Some(pc) || self.path.len() == Self::LONGEST_PATH {
            self.end_path();
        }
        self.path.push((instruction.op, Forwarded::of(instruction)));
        self.expected = successor(instruction, pc);
    }

    fn end_path(&mut self) {
        let path = std::mem::take(&mut self.path);
        let key = path.iter().map(|&(op, inputs)| [op as u8, inputs as u8]).collect();
        self.counts.entry(key).or_insert((path, 0)).1 += 1;
    }
}

impl Drop for Trace {
    fn drop(&mut self) {
        self.end_path();
        for (path, count) in self.counts.values().filter(|(path, _)| !path.is_empty()) {
            let ops: Vec<_> =
                path.iter().map(|(op, inputs)| format!("{op:?}/{inputs:?}")).collect();
            eprintln!("trace {count} {}", ops.join(" "));
        }
    }
}
