//! A program with its right answer. Only what the specification settles becomes a required case.

use std::collections::BTreeSet;

use super::interpreter::Reply;
use crate::diagnostic::ErrorKind;
use crate::language::{Edition, Options};
use crate::ml::generate::Tree;
use crate::ml::oracle::{Evaluation, evaluate, refusal};
use crate::session::Session;

/// An interpreter that recurses on its host's stack, a few frames a level, gets this far anywhere.
const DEEPEST: usize = 48;
const MOST_STEPS: u64 = 5000;

/// What a program has in it, and what comes of it.
pub type Features = BTreeSet<&'static str>;

#[derive(Clone)]
pub struct Case {
    pub program: String,
    pub expected: String,
    pub outcome: Outcome,
    pub tree: Option<Tree>,
    pub tokens: usize,
    pub features: Features,
    /// The row of the table that it counts in.
    pub rule: &'static str,
    /// What the suite says that it is about.
    pub topic: Option<&'static str>,
}

/// The kinds of answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Value,
    SyntaxError,
    TypeError,
    RuntimeError,
    Hang,
    Other,
}

impl Outcome {
    pub fn of(reply: &Reply) -> Self {
        let errors = [Self::SyntaxError, Self::TypeError, Self::RuntimeError];
        let is_value = |answer: &str| {
            let word = answer.split('@').next().unwrap_or_default().trim();
            ["true", "false", "nil", "unit", "fun", "list", "ref", "pair"].contains(&word)
                || word.parse::<f64>().is_ok()
        };
        match reply {
            Reply::TimedOut | Reply::Flooded => Self::Hang,
            _ if reply.answer().is_some_and(is_value) => Self::Value,
            _ => errors.into_iter().find(|error| reply.is(error.name())).unwrap_or(Self::Other),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::SyntaxError => "syntax error",
            Self::TypeError => "type error",
            Self::RuntimeError => "runtime error",
            Self::Value | Self::Hang | Self::Other => "value",
        }
    }
}

pub fn is_hang(reply: &Reply) -> bool {
    Outcome::of(reply) == Outcome::Hang
}

impl Case {
    fn new(program: &str, evaluation: Evaluation) -> Self {
        let Evaluation { answer, tree, tokens, static_rules, coverage } = evaluation;
        let outcome = match answer {
            Ok(_) => Outcome::Value,
            Err(ErrorKind::Syntax) => Outcome::SyntaxError,
            Err(ErrorKind::Type) => Outcome::TypeError,
            Err(_) => Outcome::RuntimeError,
        };
        let features = static_rules.into_iter().chain(coverage.rules).chain([outcome.name()]);
        Self {
            program: program.into(),
            expected: answer.unwrap_or_else(|_| outcome.name().into()),
            outcome,
            tree,
            tokens,
            features: features.filter(|name| !is_everywhere(name)).collect(),
            rule: "",
            topic: None,
        }
    }

    pub fn is_met_by(&self, reply: &Reply) -> bool {
        // The course's own lexer throws an exception at a literal that is too large.
        let is_refused = self.rule == "L-INT"
            && self.outcome == Outcome::SyntaxError
            && !matches!(Outcome::of(reply), Outcome::Value | Outcome::Hang);
        is_refused || reply.is(&self.expected)
    }
}

/// A case, and the wrong reply to it.
#[derive(Clone)]
pub struct Miss {
    pub case: Case,
    pub reply: Reply,
}

impl Miss {
    /// Shrinking keeps this, so as not to slide from one fault to another.
    pub fn symptom(&self) -> [Outcome; 2] {
        [self.case.outcome, Outcome::of(&self.reply)]
    }
}

/// The rules for literals, names and brackets tell no program from another.
fn is_everywhere(rule: &str) -> bool {
    let form = rule.get(2..).unwrap_or_default();
    ["INT", "TRUE", "FALSE", "UNIT", "GROUP", "NAME", "NAME2"].contains(&form)
}

pub struct Oracle {
    options: Options,
}

impl Oracle {
    pub fn new(edition: Edition) -> Self {
        Self { options: Options::new().edition(edition) }
    }

    /// `None` if a fair interpreter might answer otherwise.
    pub fn settled(&self, program: &str) -> Option<Case> {
        let strict = self.options.clone().strict(true).max_steps(MOST_STEPS);
        let evaluation = evaluate(program, &strict)?;
        let is_settled = match evaluation.answer {
            Err(kind @ (ErrorKind::Syntax | ErrorKind::Type)) => {
                let lenient = Options { generalises_every_let: true, ..self.options.clone() };
                refusal(program, &lenient) == Some(kind)
            }
            _ => evaluation.coverage.deepest <= DEEPEST && !evaluation.coverage.passes_32_bits,
        };
        is_settled.then(|| confirmed(Case::new(program, evaluation), strict))?
    }

    /// With our own answer, whatever others may do.
    pub fn open(&self, program: &str, vary: impl FnOnce(Options) -> Options) -> Option<Case> {
        let options = vary(self.options.clone());
        confirmed(Case::new(program, evaluate(program, &options)?), options)
    }
}

/// No student is marked by an answer on which the machine and the reference evaluator differ.
fn confirmed(case: Case, options: Options) -> Option<Case> {
    if matches!(case.outcome, Outcome::SyntaxError | Outcome::TypeError) {
        return Some(case);
    }
    let answer = match Session::new(options).run(&case.program) {
        Ok(value) => value.to_string(),
        Err(error) => error.verdict().into(),
    };
    debug_assert_eq!(answer, case.expected, "{}", case.program);
    (answer == case.expected).then_some(case)
}
