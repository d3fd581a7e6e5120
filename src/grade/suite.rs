//! The fixed programs.

use super::case::{Case, Oracle};
use super::rule::RuleKind;

/// The rule whose programs are evaluated by need.
pub const BY_NEED: &str = "O-BY-NEED";

struct Line {
    topic: &'static str,
    rule: &'static str,
    program: String,
}

fn lines(suite: &'static str) -> impl Iterator<Item = Line> {
    let mut topic = "";
    suite.lines().filter(|line| !line.starts_with('#')).filter_map(move |line| {
        let (rule, rest) = line.split_once(' ')?;
        if rule == "==" {
            topic = rest;
            return None;
        }
        Some(Line { topic, rule, program: rest.trim().replace('¶', "\n").replace('→', "\t") })
    })
}

impl Line {
    fn label(&self, mut case: Case) -> Case {
        // A fault of the lexer or the parser leaves no mark on the tree.
        if !matches!(RuleKind::of(self.rule), Some(RuleKind::Typing | RuleKind::Evaluation)) {
            case.features.insert(self.rule);
        }
        Case { rule: self.rule, topic: Some(self.topic), ..case }
    }
}

const REQUIRED: &str = include_str!("required.txt");
const OPTIONAL: &str = include_str!("optional.txt");

pub fn required(oracle: &Oracle) -> Vec<Case> {
    lines(REQUIRED).filter_map(|line| Some(line.label(oracle.settled(&line.program)?))).collect()
}

pub fn optional(oracle: &Oracle) -> Vec<Case> {
    let case =
        |line: &Line| oracle.open(&line.program, |options| options.lazy(line.rule == BY_NEED));
    lines(OPTIONAL).filter_map(|line| Some(line.label(case(&line)?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Edition;

    #[test]
    fn every_program_is_settled_and_short() {
        for oracle in [Edition::V5_0, Edition::V4_2].map(Oracle::new) {
            for Line { program, .. } in lines(REQUIRED) {
                let tokens = oracle.settled(&program).map(|case| case.tokens);
                assert!(tokens.is_some_and(|tokens| tokens < 40), "{program}: {tokens:?}");
            }
            assert_eq!(optional(&oracle).len(), lines(OPTIONAL).count());
        }
    }

    #[test]
    fn every_rule_of_the_specification_has_a_program_that_uses_it() {
        let spec = include_str!("../../spec/simpl.md").split("## Extensions").next().unwrap();
        let table = spec.lines().filter(|line| line.starts_with('|'));
        let words = table.flat_map(|line| line.split([' ', ',']));
        let is_rule = |word: &&str| {
            word.get(1..2) == Some("-") && word.starts_with(|c: char| c.is_ascii_uppercase())
        };
        let cases = required(&Oracle::new(Edition::V5_0));
        for rule in words.filter(is_rule) {
            assert!(cases.iter().any(|case| case.rule == rule), "{rule}");
        }
        assert!(cases.iter().all(|case| spec.contains(case.rule)));
    }
}
