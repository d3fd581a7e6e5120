//! A program of the suite, before the oracle has given its answer.

use crate::grade::case::Case;
use crate::grade::rule::RuleKind;
use crate::ml::oracle::parse_tree;

pub struct Line {
    topic: &'static str,
    pub rule: &'static str,
    pub program: String,
}

pub fn lines(suite: &'static str) -> impl Iterator<Item = Line> {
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
    /// Puts in the brackets that the course's parser needs, and no others.
    pub fn derived(topic: &'static str, rule: &'static str, text: &str) -> Self {
        let program = parse_tree(text).map_or_else(|| text.into(), |tree| tree.to_string());
        Self { topic, rule, program }
    }

    pub fn label(&self, mut case: Case) -> Case {
        // A fault of the lexer or the parser leaves no mark on the tree.
        if !matches!(RuleKind::of(self.rule), Some(RuleKind::Typing | RuleKind::Evaluation)) {
            case.features.insert(self.rule);
        }
        Case { rule: self.rule, topic: Some(self.topic), ..case }
    }
}
