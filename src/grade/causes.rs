//! Telling which failures have one cause. Only their programs and answers can show it.

use indexmap::IndexSet;

use super::case::{Case, Features, Miss, Outcome, is_hang};
use super::suite::PREMISES;

pub struct Cause {
    pub smallest: Miss,
    /// What the suite says of the smallest program, if that still holds.
    pub topic: Option<&'static str>,
    pub programs: usize,
    /// The small programs that show it: the suite's, and those that were shrunk.
    witnesses: Vec<Miss>,
}

pub struct Causes<'a> {
    all: Vec<Cause>,
    passed: Vec<&'a Case>,
    failed: Vec<&'a Case>,
}

impl<'a> Causes<'a> {
    pub fn new(passed: Vec<&'a Case>, failed: Vec<&'a Case>) -> Self {
        Self { all: Vec::new(), passed, failed }
    }

    fn find(&self, explains: impl Fn(&Miss) -> bool) -> Option<usize> {
        self.all.iter().position(|cause| cause.witnesses.iter().any(&explains))
    }

    /// The cause that accounts for a failure, as it stands.
    pub fn evident(&self, miss: &Miss) -> Option<usize> {
        let Case { topic, features, .. } = &miss.case;
        let is_within = |known: &Miss| known.case.features.is_subset(features);
        // A checker that is both too lax and too strict on one topic has two faults.
        let is_of_the_topic = |known: &Miss| {
            let symptoms = [known.symptom(), miss.symptom()];
            known.case.topic == *topic
                && (symptoms[0] == symptoms[1] || !symptoms.iter().any(|it| it.is_of_types()))
        };
        // One program of a topic may fail by another cause, and must not take the rest with it.
        let has_the_topic = |cause: &Cause| {
            let is_wide = cause.topic == *topic || topic.is_some_and(|it| self.mostly_fails_on(it));
            let mut known = cause.witnesses.iter().filter(|known| is_of_the_topic(known));
            topic.is_some() && known.any(|known| is_wide || known.case.rule == miss.case.rule)
        };
        (self.all.iter().position(has_the_topic))
            .or_else(|| self.find(|known| has_one_sign(known, miss)))
            .or_else(|| {
                self.find(|known| {
                    is_within(known)
                        && self.mostly_fails(|it| known.case.features.is_subset(&it.features))
                })
            })
            // The suite shows a fault better than a random program does.
            .or_else(|| self.find(|known| topic.is_none() && is_within(known)))
    }

    /// The cause of a failure that has been shrunk, so that all its features matter. It may be new.
    pub fn place(&mut self, mut small: Miss) -> usize {
        small.case.topic = self.topic_of(&small);
        let Case { topic, ref features, .. } = small.case;
        // A topic that mostly fails has a fault of its own, whatever its programs look like. So may
        // any topic about types, as all its small programs look alike.
        let stands_alone =
            topic.is_some_and(|topic| self.mostly_fails_on(topic) || small.symptom().is_of_types());
        let is_alike = |known: &Miss| {
            let theirs = &known.case.features;
            known.symptom() == small.symptom()
                && (!stands_alone && (theirs.is_subset(features) || features.is_subset(theirs))
                    || self.always_fails(&(theirs & features)))
        };
        let index = self.evident(&small).or_else(|| self.find(is_alike)).unwrap_or(self.all.len());
        if index == self.all.len() {
            let smallest = small.clone();
            self.all.push(Cause { smallest, topic, programs: 0, witnesses: Vec::new() });
        }
        self.all[index].witnesses.push(small);
        index
    }

    pub fn include(&mut self, index: usize, miss: &Miss) {
        let cause = &mut self.all[index];
        cause.programs += 1;
        cause.witnesses.extend(miss.case.topic.map(|_| miss.clone()));
    }

    /// Programs about one part of the type checker use the others too, so a faulty typing rule
    /// also fails a few programs of other topics. Those join it here.
    pub fn finish(mut self) -> Vec<Cause> {
        loop {
            let indices = 0..self.all.len();
            let mut pairs = indices.clone().flat_map(|a| indices.clone().map(move |b| (a, b)));
            let Some((a, b)) =
                pairs.find(|&(a, b)| a != b && self.follows(&self.all[b], &self.all[a]))
            else {
                self.all.iter_mut().for_each(Cause::drop_a_minor_topic);
                return self.all;
            };
            let later = self.all.remove(a.max(b));
            let mut whole = self.all.remove(a.min(b)).joined(later);
            whole.topic = whole.topic.filter(|&it| it == PREMISES || self.mostly_fails_on(it));
            self.all.insert(a.min(b), whole);
        }
    }

    fn follows(&self, effect: &Cause, cause: &Cause) -> bool {
        let symptom = cause.smallest.symptom();
        let shared = effect.shared_features();
        // The rules of a topic that mostly fails are not each at fault.
        let is_topical = cause.topic.is_some_and(|it| it != PREMISES && self.mostly_fails_on(it));
        let cases = cause.witnesses.iter().map(|miss| &miss.case);
        let mut faulty =
            cases.filter(|it| names_its_rule(it) && !(is_topical && it.topic == cause.topic));
        let is_unexplained = effect.witnesses.iter().all(|miss| miss.case.topic.is_none());
        symptom.is_of_types()
            && effect.smallest.symptom() == symptom
            && (is_unexplained || faulty.any(|case| shared.contains(case.rule)))
            && !effect.topic.is_some_and(|topic| self.mostly_fails_on(topic))
    }

    /// Shrinking may have cut away what the program was about.
    fn topic_of(&self, Miss { case, reply }: &Miss) -> Option<&'static str> {
        let suite = || self.failed.iter().chain(&self.passed).filter(|it| it.topic.is_some());
        let own = suite().find(|it| it.program == case.program).and_then(|it| it.topic);
        let is_kept = |topic: &&str| {
            let of_topic = || suite().filter(|it| it.topic == Some(topic));
            let is_essential = |feature: &&&str| {
                **feature == case.rule || of_topic().all(|it| it.features.contains(*feature))
            };
            of_topic()
                .flat_map(|it| &it.features)
                .filter(is_essential)
                .all(|it| case.features.contains(it))
        };
        own.or_else(|| case.topic.filter(is_kept)).filter(|_| !is_hang(reply))
    }

    fn mostly_fails(&self, is_meant: impl Fn(&Case) -> bool) -> bool {
        let count = |all: &[&Case]| all.iter().filter(|case| is_meant(case)).count();
        count(&self.failed) >= count(&self.passed)
    }

    fn mostly_fails_on(&self, topic: &str) -> bool {
        self.mostly_fails(|case| case.topic == Some(topic))
    }

    fn always_fails(&self, signal: &Features) -> bool {
        !self.passed.iter().any(|case| signal.is_subset(&case.features))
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

impl Cause {
    fn joined(self, other: Self) -> Self {
        let rank = |it: &Self| (it.topic.is_none(), it.smallest.case.tokens);
        let (mut kept, other) =
            if rank(&other) < rank(&self) { (other, self) } else { (self, other) };
        kept.programs += other.programs;
        kept.witnesses.extend(other.witnesses);
        kept
    }

    /// The simplest program that a wide fault fails says little about it.
    fn drop_a_minor_topic(&mut self) {
        const LEAST_SHARE: usize = 8;
        let own = self.witnesses.iter().filter(|miss| miss.case.topic == self.topic).count();
        self.topic.take_if(|_| own * LEAST_SHARE < self.witnesses.len());
    }

    fn shared_features(&self) -> Features {
        let all = self.witnesses.iter().map(|miss| &miss.case.features);
        all.fold(self.smallest.case.features.clone(), |shared, features| &shared & features)
    }

    /// The rules under which the suite's programs fail: those of its topic, or else those that
    /// all its programs use.
    pub fn named_rules(&self) -> IndexSet<&'static str> {
        let shared = self.shared_features();
        let is_apt = |case: &&Case| match self.topic {
            Some(_) => case.topic == self.topic,
            None => shared.contains(case.rule),
        };
        let cases = self.witnesses.iter().map(|miss| &miss.case);
        [&self.smallest.case].into_iter().chain(cases).filter(is_apt).map(|it| it.rule).collect()
    }
}
