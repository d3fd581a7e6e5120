//! Telling which failures have one cause. Only their programs and answers can show it.

use super::case::{Case, Miss, Outcome, Traits};

pub struct Cause {
    pub smallest: Miss,
    /// The traits of the small programs that show it.
    pub signs: Vec<Traits>,
    /// The topic and the rule of each of the suite's programs that it fails.
    pub labels: Vec<(&'static str, &'static str)>,
    pub programs: usize,
    /// The topic of the smallest program, if that is one of the suite's.
    own_topic: Option<&'static str>,
}

pub struct Causes<'a> {
    pub all: Vec<Cause>,
    pub passed: Vec<&'a Traits>,
    pub failed: Vec<&'a Traits>,
}

impl Causes<'_> {
    /// The cause that accounts for a failure, as it stands.
    pub fn evident(&self, miss: &Miss) -> Option<usize> {
        let Case { topic, traits, .. } = &miss.case;
        let find = |is_it: &dyn Fn(&Cause) -> bool| self.all.iter().position(is_it);
        find(&|cause| cause.labels.iter().any(|label| Some(label.0) == *topic))
            .or_else(|| {
                find(&|cause| {
                    cause.signs.iter().any(|sign| sign.is_subset(traits) && self.mostly_fails(sign))
                })
            })
            // The suite shows a fault better than a random program does.
            .or_else(|| {
                find(&|cause| {
                    topic.is_none() && cause.signs.iter().any(|sign| sign.is_subset(traits))
                })
            })
    }

    /// The cause of a failure that has been shrunk, so that all its traits matter.
    pub fn likely(&self, miss: &Miss) -> Option<usize> {
        let traits = &miss.case.traits;
        let is_alike = |sign: &Traits| {
            sign.is_subset(traits) || traits.is_subset(sign) || self.always_fails(&(sign & traits))
        };
        let is_it = |cause: &Cause| {
            (cause.smallest.symptom() == miss.symptom() && cause.signs.iter().any(is_alike))
                || misprint(miss).is_some_and(|it| misprint(&cause.smallest) == Some(it))
        };
        self.evident(miss).or_else(|| self.all.iter().position(is_it))
    }

    pub fn hang(&self) -> Option<usize> {
        self.all.iter().position(|cause| cause.smallest.symptom()[1] == Outcome::Hang)
    }

    fn mostly_fails(&self, sign: &Traits) -> bool {
        let count = |all: &[&Traits]| all.iter().filter(|traits| sign.is_subset(traits)).count();
        count(&self.failed) >= count(&self.passed)
    }

    fn always_fails(&self, sign: &Traits) -> bool {
        !self.passed.iter().any(|traits| sign.is_subset(traits))
    }

    pub fn open(&mut self, smallest: Miss) -> usize {
        let (signs, labels) = Default::default();
        self.all.push(Cause { smallest, signs, labels, programs: 0, own_topic: None });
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
            self.signs.push(case.traits.clone());
        }
    }
}
