//! What must hold of `explain steps`, and of what is said of a stopped run.

use serde_json::Value;
use simpl::{ErrorKind, Format, Options, RandomProgram, Repertoire, Session, Source, Stage};

use super::Case;
use super::input::split;

/// How many of a run's programs are run again, at even distances.
const SAMPLES: usize = 24;

pub fn steps(options: &Options, text: &str) -> Value {
    let source = Source::new("text", text);
    let (json, _) = Session::new(options.clone()).explain(&source, Stage::Steps, Format::Json);
    serde_json::from_str(&json).unwrap()
}

/// The readable result or the verdict, and the printed lines. `None` at a limit.
fn result(options: &Options, text: &str) -> Option<(String, String)> {
    let mut session = Session::new(options.clone().max_steps(20_000).max_memory(32 << 20));
    let line = match session.run(text) {
        // A step can make the type more general.
        Ok(value) => value.pretty().split(" : ").next()?.into(),
        Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => return None,
        Err(error) => error.verdict().into(),
    };
    Some((line, session.take_output()))
}

pub fn each_step_keeps_the_result(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let repertoires = [Repertoire::Everything, Repertoire::Pure, Repertoire::Specification];
    let repertoire = choices.pick(&repertoires);
    let options = Options::new().strict(repertoire == Repertoire::Specification);
    let options = options.lazy(choices.one_in(4)).int32(choices.one_in(4));
    assert_steps_keep_the_result(&options, &RandomProgram::new(body, repertoire).to_string())
}

pub fn assert_steps_keep_the_result(options: &Options, text: &str) -> Case {
    let Some((expected, printed)) = result(options, text) else { return Case::Skipped };
    let view = steps(options, text);
    if view["outcome"] == "cut" {
        return Case::Skipped;
    }
    let outcome = if expected == "runtime error" { "error" } else { "value" };
    assert_eq!(view["outcome"], outcome, "{text}");
    let steps = view["steps"].as_array().unwrap();
    let without_cells = Vec::from_iter(steps.iter().filter(|step| step["cells"][0].is_null()));
    let samples = without_cells.iter().rev().step_by(without_cells.len() / SAMPLES + 1);
    for program in samples.map(|step| step["program"].as_str().unwrap()) {
        let given = result(options, program).map(|(line, _)| line);
        assert!(given.as_ref().is_none_or(|it| *it == expected), "{text}\n{program}\n{given:?}");
    }
    // With cells, what is printed is the evidence.
    let is_whole = steps.last().is_some_and(|last| last["number"] == steps.len() - 1);
    let lines = Vec::from_iter(steps.iter().filter_map(|step| step["printed"].as_str()));
    if is_whole && lines.iter().all(|line| !line.ends_with('…')) {
        assert_eq!(lines, Vec::from_iter(printed.lines()), "{text}");
    }
    Case::Checked
}

/// One token is replaced, so that many programs have no type.
pub fn a_witness_gets_stuck_and_a_typed_program_does_not(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let text = RandomProgram::new(body, Repertoire::Everything).to_string().replacen(
        choices.pick(&[" 1 ", "true", "nil", " + ", "!"]),
        choices.pick(&[" nil ", " hd ", " 1 ", " :: ", " "]),
        1,
    );
    let options = Options::new().lazy(choices.one_in(4)).max_memory(256 << 20);
    let is_stuck = steps(&options, &text)["outcome"] == "stuck";
    match Session::new(options).check(&text) {
        Ok(_) => assert!(!is_stuck, "{text}"),
        Err(error) if error.kind() == ErrorKind::Type => {
            let mut notes = error.diagnostics().iter().flat_map(|it| it.notes());
            assert!(is_stuck || !notes.any(|note| note.contains("would reach")), "{text}");
        }
        Err(_) => return Case::Skipped,
    }
    Case::Checked
}

/// A program that ends is stopped early, and must not be said never to end.
pub fn no_program_that_ends_is_accused(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let text = RandomProgram::new(body, Repertoire::Everything).to_string();
    let options = Options::new().lazy(choices.one_in(4));
    let options_with_a_limit = options.clone().max_steps(choices.pick(&[0, 1, 3, 10, 50]));
    let stopped = Session::new(options_with_a_limit.explain_stops(true)).run(&text).err();
    let Some(stop) = stopped.filter(|error| matches!(error.kind(), ErrorKind::Limit(_))) else {
        return Case::Skipped;
    };
    let is_accused = stop.diagnostics()[0].notes().any(|note| note.contains("never ends"));
    assert!(!is_accused || result(&options, &text).is_none(), "{text}");
    Case::Checked
}
