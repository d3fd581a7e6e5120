//! What a grading found.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

use super::case::{Case, Miss, Outcome, Symptom};
use super::cause::Cause;
use super::habits::Habit;
use super::interpreter::Reply;
use super::rule::{RuleKind, is_of_the_text};
use super::suite::BY_NEED;
use super::variation::Variation;
use crate::explain::Stage;

/// The result of a grading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// One for each cause: the variations, the other required ones, and then the optional ones.
    pub failures: Vec<Failure>,
    /// The required programs, by rule. The generated ones are under names that start with `G-`.
    pub rules: Vec<Tally>,
    /// The optional programs, by feature.
    pub features: Vec<Tally>,
    /// The programs whose answer changed when they were run again. If there are any, the rest of
    /// the report comes from running one program at a time.
    pub flaky: Vec<Flake>,
    /// The variations that the interpreter has, and that cost nothing because they are allowed.
    pub waived: Vec<Variation>,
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
    /// How many are left out of the total. They are like programs that hung, and so were not given
    /// the whole time limit.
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
    /// The variation that this is, if it is one.
    pub variation: Option<Variation>,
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
    /// How many programs passed or failed.
    pub fn total(&self) -> usize {
        self.passed + self.failed
    }

    /// Whether all passed, and none was left out.
    pub fn is_full(&self) -> bool {
        self.failed == 0 && self.skipped == 0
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
    pub(super) fn optional(miss @ Miss { case, reply }: &Miss) -> Self {
        Self {
            required: false,
            topic: case.topic.unwrap_or_default(),
            program: case.program.clone(),
            expected: case.expected.clone(),
            actual: reply.clone(),
            rules: vec![case.rule],
            programs: 1,
            stage: match kind_of_rule(miss.symptom()) {
                RuleKind::Syntax => Stage::Ast,
                RuleKind::Typing => Stage::Types,
                _ => Stage::Eval,
            },
            by_need: case.rule == BY_NEED,
            variation: None,
        }
    }

    pub(super) fn of_habit(Habit { variation, shown_by, .. }: &Habit) -> Option<Self> {
        let rules: IndexSet<_> = shown_by.iter().map(|miss| miss.case.rule).collect();
        Some(Self {
            required: true,
            topic: variation.summary(),
            rules: rules.into_iter().collect(),
            programs: shown_by.len(),
            variation: Some(*variation),
            ..Self::optional(shown_by.first()?)
        })
    }

    pub(super) fn of_cause(cause: &Cause) -> Self {
        const MOST_RULES: usize = 8;
        let Cause { smallest: miss @ Miss { case, .. }, topic, programs, .. } = cause;
        // The suite's names for its programs say more than the rules that any program uses.
        let mut rules = cause.named_rules();
        if !rules.iter().any(|rule| is_of_the_text(rule)) {
            let kind = Some(kind_of_rule(miss.symptom()));
            let is_apt = |rule: &&&str| RuleKind::of(rule) == kind && !is_family_name(rule, case);
            let room = MOST_RULES.saturating_sub(rules.len());
            rules.extend(case.features.iter().filter(is_apt).take(room));
        }
        if rules.is_empty() {
            rules.insert(case.rule);
        }
        Self {
            required: true,
            topic: topic.unwrap_or_else(|| in_words(miss.symptom())),
            rules: rules.into_iter().collect(),
            programs: *programs,
            ..Self::optional(miss)
        }
    }
}

fn kind_of_rule(symptom: Symptom) -> RuleKind {
    match symptom {
        Symptom::Misevaluated(_) => RuleKind::Evaluation,
        _ if symptom.is_of_types() => RuleKind::Typing,
        _ => RuleKind::Syntax,
    }
}

/// The topic of a program that the suite does not speak for.
fn in_words(symptom: Symptom) -> &'static str {
    match symptom {
        Symptom::Accepted(Outcome::SyntaxError) => "a syntax error that is not reported",
        Symptom::Accepted(_) => "a type error that is not reported",
        Symptom::Refused(Outcome::SyntaxError) => "a syntax error where there is none",
        Symptom::Refused(_) => "a type error where there is none",
        Symptom::Misevaluated(Outcome::Hang) => "a run that does not end",
        Symptom::Misevaluated(Outcome::RuntimeError) => "a runtime error where there is none",
        Symptom::Misevaluated(Outcome::Value) => "a wrong value",
        Symptom::Misevaluated(_) => "a run that gives no result",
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
