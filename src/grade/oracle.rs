//! The right answers. Only what the specification settles becomes a required case.

use super::case::{Answer, Case, Outcome};
use crate::diagnostic::ErrorKind;
use crate::language::{Edition, Options};
use crate::ml::generate::Tree;
use crate::ml::oracle::{Evaluation, Operand, evaluate, refusal};
use crate::session::Session;

/// An interpreter that recurses on its host's stack, a few frames a level, gets this far anywhere.
const DEEPEST: usize = 60;
const MOST_STEPS: u64 = 200_000;

/// The feature of a program that may set off a collector, and the least that it allocates.
const MANY_CELLS: (&str, usize) = ("many cells", 10);

const LIBRARY: [(&str, &str); 4] =
    [("fst", "P-FST"), ("snd", "P-SND"), ("hd", "P-HD"), ("tl", "P-TL")];

pub struct Oracle {
    options: Options,
}

impl Oracle {
    pub fn new(edition: Edition) -> Self {
        Self { options: Options::new().edition(edition) }
    }

    pub fn edition(&self) -> Edition {
        self.options.edition
    }

    fn strict(&self) -> Options {
        self.options.clone().strict(true).max_steps(MOST_STEPS)
    }

    /// `None` if a fair interpreter might answer otherwise.
    pub fn settled(&self, program: &str) -> Option<Case> {
        let evaluation = evaluate(program, &self.strict(), &[])?;
        let is_settled = match evaluation.answer {
            Err(kind @ (ErrorKind::Syntax | ErrorKind::Type)) => {
                let lenient = Options { generalises_every_let: true, ..self.options.clone() };
                refusal(program, &lenient) == Some(kind)
            }
            _ => evaluation.coverage.deepest <= DEEPEST && !evaluation.coverage.passes_32_bits,
        };
        is_settled.then(|| confirmed(case(program, evaluation), self.strict()))?
    }

    /// With our own answer, whatever others may do.
    pub fn open(&self, program: &str, vary: impl FnOnce(Options) -> Options) -> Option<Case> {
        let options = vary(self.options.clone());
        let delayed = if options.is_lazy() { Operand::ALL } else { &[] };
        confirmed(case(program, evaluate(program, &options, delayed)?), options)
    }

    /// The answer if these operands wait until they are needed.
    pub fn by_need(&self, program: &str, delayed: &'static [Operand]) -> Option<String> {
        Some(case(program, evaluate(program, &self.strict(), delayed)?).expected)
    }

    pub fn by_the_other_edition(&self, program: &str) -> Option<String> {
        let other = if self.edition() == Edition::V4_2 { Edition::V5_0 } else { Edition::V4_2 };
        Some(case(program, evaluate(program, &self.strict().edition(other), &[])?).expected)
    }

    pub fn is_typed(&self, program: &str) -> bool {
        refusal(program, &self.strict()).is_none()
    }
}

fn case(program: &str, evaluation: Evaluation) -> Case {
    let Evaluation { answer, tree, tokens, static_rules, coverage } = evaluation;
    let outcome = match answer {
        Ok(_) => Outcome::Value,
        Err(ErrorKind::Syntax) => Outcome::SyntaxError,
        Err(ErrorKind::Type) => Outcome::TypeError,
        Err(_) => Outcome::RuntimeError,
    };
    let size = (coverage.cells >= MANY_CELLS.1).then_some(MANY_CELLS.0);
    let rules = static_rules.into_iter().chain(coverage.rules).filter(|name| !is_everywhere(name));
    let is_used = |name| tree.iter().flat_map(Tree::nodes).any(|node| node.is_atom(name));
    let library = LIBRARY.into_iter().filter(|(name, _)| is_used(name)).map(|(_, rule)| rule);
    let features = rules.chain(library).chain(size).chain([outcome.name()]).collect();
    // The course's own lexer throws an exception at a literal that is too large.
    let is_too_large = |word: &str| !word.is_empty() && word.parse::<i32>().is_err();
    let overflows = program.split(|c: char| !c.is_ascii_digit()).any(is_too_large);
    Case {
        program: program.into(),
        expected: answer.unwrap_or_else(|_| outcome.name().into()),
        outcome,
        tolerated: if overflows {
            Outcome::STRAY_EXCEPTION.map(Answer::Any).into()
        } else {
            vec![]
        },
        tree,
        tokens,
        features,
        is_deep: coverage.deepest > DEEPEST,
        rule: "",
        topic: None,
    }
}

/// The rules for literals, names and brackets tell no program from another.
fn is_everywhere(rule: &str) -> bool {
    let form = rule.get(2..).unwrap_or_default();
    ["INT", "TRUE", "FALSE", "UNIT", "GROUP", "NAME", "NAME2"].contains(&form)
}

/// No student is marked by an answer on which the machine and the reference evaluator differ.
fn confirmed(case: Case, options: Options) -> Option<Case> {
    if case.outcome.is_static() {
        return Some(case);
    }
    let answer = match Session::new(options).run(&case.program) {
        Ok(value) => value.to_string(),
        Err(error) => error.verdict().into(),
    };
    debug_assert_eq!(answer, case.expected, "{}", case.program);
    (answer == case.expected).then_some(case)
}
