//! Telling which failures have one cause. Only their programs and answers can show it.

use super::case::{Case, Miss, Outcome, is_hang};
use super::cause::Cause;
use super::spectrum::Spectrum;
use super::suite::PREMISES;

pub struct Causes<'a> {
    all: Vec<Cause>,
    spectrum: Spectrum<'a>,
}

impl<'a> Causes<'a> {
    pub fn new(spectrum: Spectrum<'a>) -> Self {
        Self { all: Vec::new(), spectrum }
    }

    fn find(&self, explains: impl Fn(&Miss) -> bool) -> Option<usize> {
        self.all.iter().position(|cause| cause.witnesses.iter().any(&explains))
    }

    /// The cause that accounts for a failure, as it stands.
    pub fn evident(&self, miss: &Miss) -> Option<usize> {
        let is_within = |known: &Miss| known.case.features.is_subset(&miss.case.features);
        let is_typical = |known: &Miss| self.spectrum.mostly_fails_with(&known.case.features);
        (self.all.iter().position(|cause| self.holds_the_topic(cause, miss)))
            .or_else(|| self.find(|known| has_one_sign(known, miss)))
            .or_else(|| self.find(|known| is_within(known) && is_typical(known)))
            // The suite shows a fault better than a random program does.
            .or_else(|| self.find(|known| miss.case.topic.is_none() && is_within(known)))
    }

    fn holds_the_topic(&self, cause: &Cause, miss: &Miss) -> bool {
        let Case { topic, ref features, .. } = miss.case;
        let is_wide = cause.topic == topic || self.spectrum.mostly_fails_on(topic);
        let is_kin = |known: &Miss| {
            let symptoms = [known.symptom(), miss.symptom()];
            known.case.topic == topic
                // A checker that is both too lax and too strict on one topic has two faults.
                && (symptoms[0] == symptoms[1] || !symptoms.iter().any(|it| it.is_of_types()))
                // One program of a topic may fail by another cause, and takes no others with it.
                && (is_wide || known.case.features.is_subset(features))
        };
        topic.is_some() && cause.witnesses.iter().any(is_kin)
    }

    /// The cause of a failure that has been shrunk, so that all its features matter. It may be new.
    pub fn place(&mut self, mut small: Miss) -> usize {
        self.spectrum.relabel(&mut small.case);
        small.case.topic.take_if(|_| is_hang(&small.reply));
        let Case { topic, ref features, .. } = small.case;
        // A topic that mostly fails has a fault of its own, whatever its programs look like. So may
        // any topic about types, as all its small programs look alike.
        let stands_alone = self.spectrum.mostly_fails_on(topic)
            || (topic.is_some() && small.symptom().is_of_types());
        let is_alike = |known: &Miss| {
            let theirs = &known.case.features;
            let is_nested = theirs.is_subset(features) || features.is_subset(theirs);
            known.symptom() == small.symptom()
                && ((is_nested && !stands_alone)
                    || self.spectrum.always_fails_with(&(theirs & features)))
        };
        let index = self.evident(&small).or_else(|| self.find(is_alike)).unwrap_or_else(|| {
            self.all.push(Cause::new(small.clone()));
            self.all.len() - 1
        });
        self.all[index].witnesses.push(small);
        index
    }

    pub fn include(&mut self, index: usize, miss: &Miss) {
        let cause = &mut self.all[index];
        cause.programs += 1;
        cause.witnesses.extend(miss.case.topic.map(|_| miss.clone()));
    }

    pub fn finish(mut self) -> Vec<Cause> {
        while let Some([earlier, later]) = self.two_that_are_one() {
            let later = self.all.remove(later);
            let mut whole = self.all.remove(earlier).joined(later);
            whole.topic.take_if(|it| *it != PREMISES && !self.spectrum.mostly_fails_on(Some(it)));
            self.all.insert(earlier, whole);
        }
        self.all.iter_mut().for_each(Cause::drop_a_minor_topic);
        self.all
    }

    fn two_that_are_one(&self) -> Option<[usize; 2]> {
        let mut pairs = (0..self.all.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        pairs.find(|pair| {
            let [a, b] = pair.map(|index| &self.all[index]);
            self.follows(a, b) || self.follows(b, a)
        })
    }

    /// Programs about one part of the type checker use the others too, so a faulty typing rule
    /// also fails a few programs of other topics.
    fn follows(&self, effect: &Cause, cause: &Cause) -> bool {
        let (symptom, shared) = (cause.smallest.symptom(), effect.shared_features());
        // The rules of a topic that mostly fails are not each at fault.
        let is_topical =
            cause.topic != Some(PREMISES) && self.spectrum.mostly_fails_on(cause.topic);
        let mut faulty = cause
            .cases()
            .filter(|it| names_its_rule(it) && !(is_topical && it.topic == cause.topic));
        let is_unexplained = effect.cases().all(|case| case.topic.is_none());
        symptom.is_of_types()
            && effect.smallest.symptom() == symptom
            && (is_unexplained || faulty.any(|case| shared.contains(case.rule)))
            && !self.spectrum.mostly_fails_on(effect.topic)
    }
}

/// Nearly every program has a function and a call, so few of them say much about those rules.
fn names_its_rule(case: &Case) -> bool {
    case.features.contains(case.rule)
        && (case.topic == Some(PREMISES) || !["T-FN", "T-APP"].contains(&case.rule))
}

/// Whether the replies themselves point to one cause.
fn has_one_sign(known: &Miss, miss: &Miss) -> bool {
    (is_hang(&known.reply) && is_hang(&miss.reply))
        || misprint(miss).is_some_and(|it| misprint(known) == Some(it))
        // Any type error that slips through may end in the same failed cast.
        || (crash(miss).is_some_and(|it| crash(known) == Some(it))
            && !(known.case.outcome.is_static() && miss.case.outcome.is_static()))
}

/// The exception that took the place of an answer.
fn crash(miss: &Miss) -> Option<&str> {
    miss.reply.complaint().filter(|_| Outcome::of(&miss.reply) == Outcome::Other)
}

/// The one mark that is wrong in an answer, as in `~5` for `-5`, and what it should be.
fn misprint(Miss { case, reply }: &Miss) -> Option<(char, char)> {
    let answer = reply.answer().filter(|answer| answer.len() == case.expected.len())?;
    let mut differences = answer.chars().zip(case.expected.chars()).filter(|(a, b)| a != b);
    let first =
        differences.next().filter(|(a, b)| a.is_ascii_punctuation() && b.is_ascii_punctuation())?;
    differences.all(|other| other == first).then_some(first)
}
