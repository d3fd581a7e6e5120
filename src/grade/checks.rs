//! What must hold of shrinking, for the fuzzer.

use std::num::NonZeroUsize;

use super::case::Miss;
use super::habits::Habits;
use super::interpreter::{Function, Interpreter, Patience};
use super::oracle::Oracle;
use super::runs::Runs;
use super::shrink::Shrinker;
use crate::language::{Edition, Engine, Options};
use crate::ml::generate::{Choices, RandomProgram, Repertoire};
use crate::session::Session;

/// A faulty interpreter reads the first as the second.
const MISREADINGS: [(&str, &str); 8] = [
    (" - ", " + "),
    (" < ", " <= "),
    (" orelse ", " andalso "),
    ("fst", "snd"),
    ("hd", "tl"),
    ("true", "false"),
    (" := ", " = "),
    ("let ", "lot "),
];

/// What is left of a failing program is no longer, and fails in the same way.
pub fn shrinking_keeps_the_failure(bytes: &[u8]) {
    let mut choices = Choices::new(bytes);
    let ((right, wrong), allowance) = (choices.pick(&MISREADINGS), 1 + choices.below(40));
    let student = Function(|program: &str| answer(&program.replace(right, wrong)));
    let program = RandomProgram::of_depth(&mut choices, Repertoire::Specification, 3).to_string();
    let oracle = &Oracle::new(Edition::default());
    let Some(case) = oracle.settled(&program) else { return };
    let large = Miss { reply: student.run(&program, Patience::Full), case };
    if large.case.is_met_by(&large.reply) {
        return;
    }
    let habits = &Habits::recognise(oracle, &[], &[]);
    let runs = &Runs::new(&student, NonZeroUsize::MIN);
    let small = Shrinker { habits, runs, allowance }.shrink(large.clone());
    let small = small.expect("a function is never abandoned");
    let shown = &small.case.program;
    assert!(small.case.tokens <= large.case.tokens, "{program}\n{shown}");
    assert!(small.symptom() == large.symptom(), "{program}\n{shown}");
    assert_eq!(small.reply, student.run(shown, Patience::Full), "{shown}");
    assert_eq!(small.case.expected, answer(shown), "{shown}");
    assert!(!small.reply.is(&small.case.expected), "{shown}");
}

fn answer(program: &str) -> String {
    let options = Options::new().strict(true).engine(Engine::Reference).max_steps(1_000_000);
    let result = Session::new(options).run(program);
    result.map_or_else(|error| error.verdict().into(), |value| value.to_string())
}
