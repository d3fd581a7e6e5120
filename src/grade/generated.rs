//! The seeded programs.

use rustc_hash::FxHashSet;

use super::case::{Case, Outcome};
use super::habits::Habits;
use super::oracle::Oracle;
use crate::ml::generate::{Choices, RandomProgram, Repertoire, Tree, altered, broken, untyped};

#[derive(Clone, Copy)]
enum Recipe {
    Typed,
    Altered(Outcome),
    Untyped(Outcome),
    Broken,
}

const ROUND: [Recipe; 10] = [
    Recipe::Typed,
    Recipe::Altered(Outcome::TypeError),
    Recipe::Typed,
    Recipe::Untyped(Outcome::Value),
    Recipe::Typed,
    Recipe::Altered(Outcome::RuntimeError),
    Recipe::Typed,
    Recipe::Untyped(Outcome::TypeError),
    Recipe::Typed,
    Recipe::Broken,
];

pub fn cases(habits: &Habits, seed: u64, count: usize) -> Vec<Case> {
    const ATTEMPTS: usize = 1000;
    let (mut seeds, mut seen) = (fastrand::Rng::with_seed(seed), FxHashSet::default());
    let mut bytes = [0; 1024];
    let recipes = ROUND.into_iter().cycle().take(count);
    let case = |recipe: Recipe| {
        // A program that a variation rules out is replaced, and the others stay as they are.
        let mut random = seeds.fork();
        (0..ATTEMPTS).find_map(|_| {
            random.fill(&mut bytes);
            let case = recipe.attempt(&mut Choices::new(&bytes), habits)?;
            seen.insert(case.program.clone()).then_some(case)
        })
    };
    recipes.filter_map(case).collect()
}

impl Recipe {
    fn attempt(self, choices: &mut Choices, habits: &Habits) -> Option<Case> {
        let mut typed = |depths: &[usize]| -> Tree {
            let depth = choices.pick(depths);
            RandomProgram::of_depth(choices, Repertoire::Specification, depth).into_tree()
        };
        let (program, outcome, lengths) = match self {
            Self::Typed => (typed(&[2, 3, 3, 4]).to_string(), Outcome::Value, 20..400),
            Self::Altered(outcome) => {
                let tree = typed(&[2, 3]);
                (altered(choices, &tree).to_string(), outcome, 10..120)
            }
            Self::Untyped(outcome) => (untyped(choices, &[], 5).to_string(), outcome, 10..30),
            // It has no tree to shrink, so it starts small.
            Self::Broken => {
                let tree = typed(&[1, 2]);
                (broken(choices, &tree)?, Outcome::SyntaxError, 3..15)
            }
        };
        let case = habits.undisturbed(&program)?;
        let rule = match outcome {
            Outcome::SyntaxError => "G-SYNTAX",
            Outcome::TypeError => "G-TYPES",
            Outcome::RuntimeError => "G-FAILURES",
            _ => "G-VALUES",
        };
        let is_fit = case.outcome == outcome && lengths.contains(&case.tokens);
        (is_fit && !rests_on_associativity(&case, habits.oracle)).then_some(Case { rule, ..case })
    }
}

/// The course's parser finds no fault in `a = f x = b`, which it reads as `(a = f) x = b`.
fn rests_on_associativity(case: &Case, oracle: &Oracle) -> bool {
    case.outcome == Outcome::SyntaxError && {
        let operators = [" := ", " <> ", " <= ", " >= ", " < ", " > "];
        let plain = operators.iter().fold(case.program.clone(), |text, op| text.replace(op, " + "));
        plain.matches(" = ").count() > plain.matches("let ").count() + 1
            || oracle.settled(&plain).is_none_or(|plain| plain.outcome != Outcome::SyntaxError)
    }
}
