//! The fixed programs: those that are written out, and those that are derived from the rules.

mod binders;
mod constructors;
mod line;
mod premises;
mod store;

use std::sync::OnceLock;

use super::case::Case;
use super::oracle::Oracle;
use super::variation::Variation;
use crate::language::Edition;
use line::{Line, lines};
pub use premises::TOPIC as PREMISES;

/// The rule whose programs are evaluated by need.
pub const BY_NEED: &str = "O-BY-NEED";
const POLYMORPHISM: &str = "O-POLYMORPHISM";

const REQUIRED: &str = include_str!("required.txt");
const OPTIONAL: &str = include_str!("optional.txt");

pub struct Suite {
    pub required: Vec<Case>,
    pub optional: Vec<Case>,
}

fn required_lines() -> impl Iterator<Item = Line> {
    let derived = [premises::lines(), constructors::lines(), binders::lines(), store::lines()];
    lines(REQUIRED).chain(derived.into_iter().flatten())
}

impl Suite {
    /// It is made once, however many interpreters are graded.
    pub fn of(oracle: &Oracle) -> &'static Self {
        static BY_EDITION: [OnceLock<Suite>; 2] = [const { OnceLock::new() }; 2];
        BY_EDITION[usize::from(oracle.edition() == Edition::V4_2)].get_or_init(|| Self::new(oracle))
    }

    fn new(oracle: &Oracle) -> Self {
        let settled = |line: Line| Some(line.label(oracle.settled(&line.program)?));
        let open = |line: Line| {
            let case = oracle.open(&line.program, |options| options.lazy(line.rule == BY_NEED))?;
            Some(line.label(case))
        };
        let needs_a_bonus = |case: &Case| {
            Variation::within(oracle.edition()).iter().any(|it| it.disturbs(oracle, case))
        };
        let (bonus, required): (Vec<_>, _) =
            required_lines().filter_map(settled).partition(needs_a_bonus);
        let bonus = bonus.into_iter().map(|case| Case { rule: POLYMORPHISM, ..case });
        Self { required, optional: lines(OPTIONAL).filter_map(open).chain(bonus).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_every_program_is_settled() {
        for oracle in [Edition::V5_0, Edition::V4_2].map(Oracle::new) {
            let Suite { required, optional } = Suite::of(&oracle);
            for Line { program, .. } in required_lines().chain(lines(OPTIONAL)) {
                let is_kept = required.iter().chain(optional).any(|case| case.program == program);
                assert!(is_kept, "{program}");
            }
        }
    }

    /// The grader knows what a program gives under each variation, but not under two at once.
    #[test]
    fn slow_no_program_is_disturbed_by_two_variations() {
        let oracle = &Oracle::new(Edition::V5_0);
        for case in &Suite::of(oracle).required {
            let mut all = Variation::ALL.to_vec();
            all.retain(|variation| variation.disturbs(oracle, case));
            let is_hidden = all == [Variation::ReferenceAddress] && case.rule != "R-LINE";
            assert!(all.len() < 2 && !is_hidden, "{}: {all:?}", case.program);
        }
    }

    #[test]
    fn every_rule_of_the_specification_has_a_program_that_uses_it() {
        let spec = include_str!("../../../spec/simpl.md").split("## Extensions").next().unwrap();
        let table = spec.lines().filter(|line| line.starts_with('|'));
        let words = table.flat_map(|line| line.split([' ', ',']));
        let is_rule = |word: &&str| {
            word.get(1..2) == Some("-") && word.starts_with(|c: char| c.is_ascii_uppercase())
        };
        for rule in words.filter(is_rule) {
            assert!(required_lines().any(|line| line.rule == rule), "{rule}");
        }
        assert!(required_lines().all(|line| spec.contains(line.rule)));
    }
}
