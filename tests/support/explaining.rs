//! What must hold of the explanations.

use simpl::{
    Engine, ErrorKind, Event, Format, Options, RandomProgram, Repertoire, Session, Source, Stage,
};

use super::Case;
use super::input::split;

/// The printed lines, and then the result line or the error's message. `None` at a limit.
fn lines(options: &Options, text: &str) -> Option<Vec<String>> {
    let mut lines = Vec::new();
    Session::new(options.clone()).execute(&Source::new("text", text), |event| match event {
        Event::Printed(line) => lines.push(Some(line)),
        Event::Answer(answer) => lines.push(Some(answer.text().into())),
        Event::Failure(error) => lines
            .push((!matches!(error.kind(), ErrorKind::Limit(_))).then(|| error.message().into())),
        _ => {}
    });
    lines.into_iter().collect()
}

fn explain(options: &Options, text: &str, stage: Stage) -> String {
    Session::new(options.clone()).explain(&Source::new("text", text), stage, Format::Text).0
}

pub fn the_cps_source_agrees_with_its_program(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let repertoires = [Repertoire::Everything, Repertoire::Pure, Repertoire::Specification];
    let repertoire = choices.pick(&repertoires);
    // The optimiser has targets of its own.
    let options = Options::new().engine(Engine::Reference);
    let options = options.strict(repertoire == Repertoire::Specification);
    let Some(cps) =
        agreeing_cps_source(&options, &RandomProgram::new(body, repertoire).to_string())
    else {
        return Case::Skipped;
    };
    if choices.one_in(4) {
        assert_has_only_tail_calls(&cps);
    }
    Case::Checked
}

/// `None` if the program runs long, or if its CPS has no ML type.
pub fn agreeing_cps_source(options: &Options, text: &str) -> Option<String> {
    let expected = lines(&options.clone().max_steps(5_000).max_memory(8 << 20), text)?;
    let cps = explain(options, text, Stage::CpsSource);
    if cps.starts_with("(* This form has no ML type") {
        return None;
    }
    let options = options.clone().max_steps(20_000_000);
    assert_eq!(lines(&options, &cps), Some(expected), "{text}\n{cps}");
    assert!(cps.split_whitespace().count() < 250 + 12 * text.len(), "{cps}");
    Some(cps)
}

/// Any other call would make a second frame.
pub fn assert_has_only_tail_calls(program: &str) {
    let calls = explain(&Options::new().max_steps(20_000), program, Stage::Calls);
    assert!(calls.ends_with(": 1\n") || calls.ends_with("is 0.\n"), "{program}\n{calls}");
}

/// One token is replaced in most programs, so that many have no type.
pub fn the_constraints_give_the_principal_type(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let text = RandomProgram::new(body, Repertoire::Everything).to_string();
    let text = text.replacen(
        choices.pick(&[" 1 ", "true", "nil"]),
        choices.pick(&[" nil ", " hd ", " 1 "]),
        1,
    );
    let report = explain(&Options::new(), &text, Stage::Constraints);
    let last = report.lines().last().unwrap_or_default();
    match simpl::check(&text) {
        Ok(ty) => assert_eq!(last, format!("principal type: {ty}"), "{text}"),
        Err(error) if error.kind() == ErrorKind::Type => {
            assert!(last.starts_with("no type: "), "{text}\n{report}")
        }
        Err(_) => return Case::Skipped,
    }
    Case::Checked
}
