//! Which rules of a large derivation to show: the path to its failure, and then the small parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

pub const MOST_SHOWN: usize = 500;
/// How many rules stay at each end of a long path.
const PATH_END: usize = 24;
/// How many other premises a rule on that path shows.
const BESIDE_PATH: usize = 4;

#[derive(Clone, Copy)]
pub enum Choice {
    Shown,
    /// It stands for so many rules of the path.
    Gap(usize),
}

/// By the order in which the rules are entered.
pub type Chosen = FxHashMap<usize, Choice>;

/// `size` counts the rules of a rule's tree. `failing` is the path from the root, if it fails.
pub fn choose(size: impl Fn(usize) -> usize, failing: &[usize]) -> Chosen {
    let size = &size;
    let premises = |rule: usize| {
        let within = move |next: usize| (next < rule + size(rule)).then_some(next);
        std::iter::successors(within(rule + 1), move |&premise| within(premise + size(premise)))
    };
    let (mut chosen, mut folded) = (Chosen::default(), BinaryHeap::new());
    let gap = if failing.len() > 3 * PATH_END { PATH_END..failing.len() - PATH_END } else { 0..0 };
    let mut show = |chosen: &mut Chosen, rule| {
        chosen.insert(rule, Choice::Shown);
        folded.push(Reverse((size(rule), rule)));
    };
    if failing.is_empty() {
        show(&mut chosen, 0);
    }
    for (depth, &rule) in failing.iter().enumerate() {
        if !gap.contains(&depth) {
            chosen.insert(rule, Choice::Shown);
            let others = premises(rule).filter(|premise| Some(premise) != failing.get(depth + 1));
            others.take(BESIDE_PATH).for_each(|premise| show(&mut chosen, premise));
        } else if depth == gap.start {
            chosen.insert(rule, Choice::Gap(gap.len()));
        }
    }
    while let Some(Reverse((whole, rule))) = folded.pop() {
        // Half of a long success would only stand between the reader and the failure.
        let needs =
            if failing.is_empty() { premises(rule).take(BESIDE_PATH).count() } else { whole - 1 };
        let room = MOST_SHOWN - chosen.len();
        for premise in premises(rule).take(if needs <= room { room } else { 0 }) {
            chosen.insert(premise, Choice::Shown);
            folded.push(Reverse((size(premise), premise)));
        }
    }
    chosen
}
