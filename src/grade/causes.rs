//! Telling which failures have one cause. Only their programs and answers can show it.

use super::case::{Case, Features, Miss, Outcome};

pub struct Cause {
    pub smallest: Miss,
    /// The features of the small programs that show it.
    pub signals: Vec<Features>,
    /// The topic and the rule of each of the suite's programs that it fails.
    pub labels: Vec<(&'static str, &'static str)>,
    pub programs: usize,
    /// The topic of the smallest program, if that is one of the suite's.
    own_topic: Option<&'static str>,
}

pub struct Causes<'a> {
    pub all: Vec<Cause>,
    pub passed: Vec<&'a Features>,
    pub failed: Vec<&'a Features>,
}

impl Causes<'_> {
    /// The cause that accounts for a failure, as it stands.
    pub fn evident(&self, miss: &Miss) -> Option<usize> {
        let Case { topic, features, .. } = &miss.case;
        let find = |is_it: &dyn Fn(&Cause) -> bool| self.all.iter().position(is_it);
        find(&|cause| cause.labels.iter().any(|label| Some(label.0) == *topic))
            .or_else(|| {
                find(&|cause| {
                    cause
                        .signals
                        .iter()
                        .any(|signal| signal.is_subset(features) && self.mostly_fails(signal))
                })
            })
            // The suite shows a fault better than a random program does.
            .or_else(|| {
                find(&|cause| {
                    topic.is_none() && cause.signals.iter().any(|signal| signal.is_subset(features))
                })
            })
    }

    /// The cause of a failure that has been shrunk, so that all its features matter.
    pub fn likely(&self, miss: &Miss) -> Option<usize> {
        let features = &miss.case.features;
        let is_alike = |signal: &Features| {
            signal.is_subset(features)
                || features.is_subset(signal)
                || self.always_fails(&(signal & features))
        };
        let is_it = |cause: &Cause| {
            (cause.smallest.symptom() == miss.symptom() && cause.signals.iter().any(is_alike))
                || misprint(miss).is_some_and(|it| misprint(&cause.smallest) == Some(it))
        };
        self.evident(miss).or_else(|| self.all.iter().position(is_it))
    }

    pub fn hang(&self) -> Option<usize> {
        self.all.iter().position(|cause| cause.smallest.symptom()[1] == Outcome::Hang)
    }

    fn mostly_fails(&self, signal: &Features) -> bool {
        let count =
            |all: &[&Features]| all.iter().filter(|features| signal.is_subset(features)).count();
        count(&self.failed) >= count(&self.passed)
    }

    fn always_fails(&self, signal: &Features) -> bool {
        !self.passed.iter().any(|features| signal.is_subset(features))
    }

    pub fn open(&mut self, smallest: Miss) -> usize {
        let (signals, labels) = Default::default();
        self.all.push(Cause { smallest, signals, labels, programs: 0, own_topic: None });
        self.all.len() - 1
    }
}

/// The one mark that is wrong in an answer, as in `~5` for `-5`, and what it should be.
fn misprint(Miss { case, reply }: &Miss) -> Option<(char, char)> {
    let answer = reply.answer().filter(|answer| answer.len() == case.expected.len())?;
    let mut differences = answer.chars().zip(case.expected.chars()).filter(|(a, b)| a != b);
    let first =
        differences.next().filter(|(a, b)| a.is_ascii_punctuation() && b.is_ascii_punctuation())?;
    differences.all(|other| other == first).then_some(first)
}

impl Cause {
    /// What the program that is shown is about, or else most of the others.
    pub fn topic(&self) -> Option<&'static str> {
        let topics = self.labels.iter().map(|label| label.0);
        let count = |topic: &&str| topics.clone().filter(|it| it == topic).count();
        self.own_topic.or_else(|| topics.clone().rev().max_by_key(count))
    }

    pub fn include(&mut self, case: &Case) {
        self.programs += 1;
        if let Some(topic) = case.topic {
            if case.program == self.smallest.case.program {
                self.own_topic.get_or_insert(topic);
            }
            self.labels.push((topic, case.rule));
            self.signals.push(case.features.clone());
        }
    }
}
