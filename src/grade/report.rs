//! What a grading found.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

use super::case::{Case, Miss, Outcome};
use super::causes::Cause;
use super::interpreter::Reply;
use super::rule::RuleKind;
use super::suite::BY_NEED;
use crate::explain::Stage;

/// The result of a grading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// One for each cause, the required ones first.
    pub failures: Vec<Failure>,
    /// The required programs, by rule. The generated ones are under names that start with `G-`.
    pub rules: Vec<Tally>,
    /// The optional programs, by feature.
    pub features: Vec<Tally>,
    /// The programs whose answer changed when they were run again. If there are any, the rest of
    /// the report comes from running one program at a time.
    pub flaky: Vec<Flake>,
}

/// A program that failed, and then got another answer. Only a failure that repeats costs a mark.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flake {
    /// The program.
    pub program: String,
    /// The wrong reply.
    pub first: Reply,
    /// The reply when it was run again, alone.
    pub second: Reply,
    /// Whether programs were already running one at a time.
    pub was_alone: bool,
}

/// How the programs for one rule fared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The rule's name.
    pub rule: &'static str,
    /// How many got the right answer.
    pub passed: usize,
    /// How many did not.
    pub failed: usize,
    /// How many were not run, because programs like them had hung.
    pub skipped: usize,
}

/// The smallest program found that shows one fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Whether the specification settles the answer.
    pub required: bool,
    /// What the program is about.
    pub topic: &'static str,
    /// The program.
    pub program: String,
    /// The right answer.
    pub expected: String,
    /// The interpreter's.
    pub actual: Reply,
    /// The rules involved, the likeliest first. There is at least one.
    pub rules: Vec<&'static str>,
    /// How many of the failed programs seem to have this cause.
    pub programs: usize,
    /// The view that derives the right answer.
    pub stage: Stage,
    /// Whether that answer is the one under evaluation by need.
    pub by_need: bool,
}

/// Why there is no report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The interpreter gave this reply to the program `1`.
    Mute(Reply),
    /// The reason in a [`Reply::Abandoned`].
    Abandoned(String),
}

impl Report {
    /// Whether every required program got the right answer.
    pub fn is_pass(&self) -> bool {
        self.rules.iter().all(Tally::is_full)
    }

    /// The sum over the required programs.
    pub fn required(&self) -> Tally {
        Tally::sum(&self.rules)
    }

    /// The sum over the optional programs.
    pub fn optional(&self) -> Tally {
        Tally::sum(&self.features)
    }
}

impl Tally {
    /// How many programs there are.
    pub fn total(&self) -> usize {
        self.passed + self.failed + self.skipped
    }

    /// Whether all passed.
    pub fn is_full(&self) -> bool {
        self.passed == self.total()
    }

    fn sum(all: &[Self]) -> Self {
        let sum = |count: fn(&Self) -> usize| all.iter().map(count).sum();
        Self {
            rule: "",
            passed: sum(|it| it.passed),
            failed: sum(|it| it.failed),
            skipped: sum(|it| it.skipped),
        }
    }

    pub(super) fn by_rule(cases: &[Case], replies: &[Option<Reply>]) -> Vec<Self> {
        let mut rows = IndexMap::new();
        for (case, reply) in cases.iter().zip(replies) {
            let row = rows.entry(case.rule).or_insert(Self { rule: case.rule, ..Self::default() });
            match reply {
                Some(reply) if case.is_met_by(reply) => row.passed += 1,
                Some(_) => row.failed += 1,
                None => row.skipped += 1,
            }
        }
        rows.sort_by_cached_key(|rule, _| (RuleKind::of(rule), *rule));
        rows.into_values().collect()
    }
}

impl Failure {
    pub(super) fn optional(case: &Case, reply: &Reply) -> Self {
        Self {
            required: false,
            topic: case.topic.unwrap_or("a generated program"),
            program: case.program.clone(),
            expected: case.expected.clone(),
            actual: reply.clone(),
            rules: vec![case.rule],
            programs: 1,
            stage: match case.outcome {
                Outcome::SyntaxError => Stage::Ast,
                Outcome::TypeError => Stage::Types,
                _ => Stage::Eval,
            },
            by_need: case.rule == BY_NEED,
        }
    }

    pub(super) fn required(cause: &Cause) -> Self {
        let Cause { smallest: miss, labels, programs, .. } = cause;
        const MOST_RULES: usize = 8;
        let Miss { case, reply } = miss;
        let mut failure =
            Self { required: true, programs: *programs, ..Self::optional(case, reply) };
        let kind = match miss.symptom() {
            [Outcome::SyntaxError, _] => RuleKind::Syntax,
            [_, Outcome::SyntaxError] => {
                failure.stage = Stage::Ast;
                RuleKind::Syntax
            }
            [Outcome::TypeError, _] | [_, Outcome::TypeError] => {
                failure.stage = Stage::Types;
                RuleKind::Typing
            }
            _ => RuleKind::Evaluation,
        };
        let used = case
            .features
            .iter()
            .filter(|rule| RuleKind::of(rule) == Some(kind) && !is_family_name(rule, case));
        // The suite's name for a program says more than the rules that any program uses.
        failure.topic = cause.topic().unwrap_or(failure.topic);
        let named =
            labels.iter().filter(|(topic, _)| *topic == failure.topic).map(|(_, rule)| rule);
        let mut all: IndexSet<_> = named.collect();
        all.truncate(MOST_RULES / 2);
        let is_of_the_text =
            |rule| matches!(RuleKind::of(rule), Some(RuleKind::Lexical | RuleKind::Syntax));
        if !all.iter().any(|rule| is_of_the_text(rule)) {
            all.extend(used);
        }
        if !all.is_empty() {
            failure.rules = all.into_iter().take(MOST_RULES).copied().collect();
        }
        if miss.symptom()[1] == Outcome::Hang {
            failure.topic = "a run that does not end";
        }
        failure
    }
}

/// Such as E-COND, where the program also has E-COND1.
fn is_family_name(rule: &str, case: &Case) -> bool {
    case.features.iter().any(|other| matches!(other.strip_prefix(rule), Some("1" | "2")))
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { program, expected, actual, rules, .. } = self;
        write!(f, "`{program}` gives {actual}, not {expected} ({})", rules.join(", "))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Mute(reply) => {
                write!(f, "the program `1` should print 1 as its last line, but got: {reply}")
            }
            Self::Abandoned(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Refusal {}
