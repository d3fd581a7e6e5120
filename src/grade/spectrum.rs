//! What the programs that passed and those that failed have in them.

use super::case::{Case, Features};

pub struct Spectrum<'a> {
    pub passed: Vec<&'a Case>,
    pub failed: Vec<&'a Case>,
}

impl Spectrum<'_> {
    pub fn mostly_fails_with(&self, features: &Features) -> bool {
        self.mostly_fails(|case| features.is_subset(&case.features))
    }

    pub fn mostly_fails_on(&self, topic: Option<&str>) -> bool {
        topic.is_some() && self.mostly_fails(|case| case.topic == topic)
    }

    fn mostly_fails(&self, is_meant: impl Fn(&Case) -> bool) -> bool {
        let count = |all: &[&Case]| all.iter().filter(|case| is_meant(case)).count();
        count(&self.failed) >= count(&self.passed)
    }

    pub fn always_fails_with(&self, features: &Features) -> bool {
        !self.passed.iter().any(|case| features.is_subset(&case.features))
    }

    fn suite(&self) -> impl Iterator<Item = &Case> + Clone {
        self.failed.iter().chain(&self.passed).copied().filter(|case| case.topic.is_some())
    }

    /// Shrinking may have led to another program of the suite, or cut away what this was about.
    pub fn relabel(&self, shrunk: &mut Case) {
        if let Some(same) = self.suite().find(|case| case.program == shrunk.program) {
            (shrunk.topic, shrunk.rule) = (same.topic, same.rule);
            return;
        }
        let of_topic = self.suite().filter(|case| case.topic == shrunk.topic);
        let is_essential = |feature: &&&str| {
            **feature == shrunk.rule || of_topic.clone().all(|it| it.features.contains(*feature))
        };
        let mut essentials = of_topic.clone().flat_map(|case| &case.features).filter(is_essential);
        if !essentials.all(|feature| shrunk.features.contains(feature)) {
            shrunk.topic = None;
        }
    }
}
