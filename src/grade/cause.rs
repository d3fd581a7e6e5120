//! The failures that seem to come from one fault.

use indexmap::IndexSet;

use super::case::{Case, Features, Miss};

pub struct Cause {
    pub smallest: Miss,
    /// What the suite says of the smallest program, if that holds of the whole cause.
    pub topic: Option<&'static str>,
    pub programs: usize,
    /// The small programs that show it: the suite's, and those that were shrunk.
    pub witnesses: Vec<Miss>,
}

impl Cause {
    pub fn new(smallest: Miss) -> Self {
        Self { topic: smallest.case.topic, smallest, programs: 0, witnesses: Vec::new() }
    }

    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.witnesses.iter().map(|miss| &miss.case)
    }

    pub fn joined(self, other: Self) -> Self {
        let rank = |it: &Self| (it.topic.is_none(), it.smallest.case.tokens);
        let (mut kept, other) =
            if rank(&other) < rank(&self) { (other, self) } else { (self, other) };
        kept.programs += other.programs;
        kept.witnesses.extend(other.witnesses);
        kept
    }

    /// The simplest program that a wide fault fails says little about it.
    pub fn drop_a_minor_topic(&mut self) {
        const LEAST_SHARE: usize = 8;
        let own = self.cases().filter(|case| case.topic == self.topic).count();
        self.topic.take_if(|_| own * LEAST_SHARE < self.witnesses.len());
    }

    pub fn shared_features(&self) -> Features {
        let first = self.smallest.case.features.clone();
        self.cases().fold(first, |shared, case| &shared & &case.features)
    }

    /// The rules under which the suite's programs fail: those of its topic, or else those that
    /// all its programs use.
    pub fn named_rules(&self) -> IndexSet<&'static str> {
        let shared = self.shared_features();
        let is_apt = |case: &&Case| match self.topic {
            Some(_) => case.topic == self.topic,
            None => shared.contains(case.rule),
        };
        let cases = [&self.smallest.case].into_iter().chain(self.cases());
        cases.filter(is_apt).map(|case| case.rule).collect()
    }
}
