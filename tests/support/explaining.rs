//! What must hold of the explanations.

use simpl::{ErrorKind, Event, Format, Options, RandomProgram, Repertoire, Session, Source, Stage};

use super::choices::Choices;
use super::properties::Case;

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
    let repertoire = Choices::new(bytes).pick(&[Repertoire::Everything, Repertoire::Pure]);
    cps_source_agrees(
        &RandomProgram::new(bytes.get(1..).unwrap_or_default(), repertoire).to_string(),
    )
}

pub fn cps_source_agrees(text: &str) -> Case {
    let is_strict = Session::new(Options::new().strict(true)).check(text).is_ok();
    let options = Options::new().strict(is_strict).max_memory(256 << 20);
    let Some(expected) = lines(&options.clone().max_steps(5_000), text) else {
        return Case::Skipped;
    };
    let cps = explain(&options, text, Stage::CpsSource);
    if cps.starts_with("(* This form has no ML type") {
        return Case::Skipped;
    }
    let options = options.max_steps(20_000_000);
    assert_eq!(lines(&options, &cps), Some(expected), "{text}\n{cps}");
    // A call that is not a tail call would make a second frame.
    let calls = explain(&options.max_steps(20_000), &cps, Stage::Calls);
    assert!(calls.ends_with(": 1\n") || calls.ends_with("is 0.\n"), "{cps}\n{calls}");
    assert!(cps.split_whitespace().count() < 250 + 12 * text.len(), "{cps}");
    Case::Checked
}

/// One token is replaced in most programs, so that many have no type.
pub fn the_constraints_give_the_principal_type(bytes: &[u8]) -> Case {
    let mut choices = Choices::new(bytes);
    let text =
        RandomProgram::new(bytes.get(2..).unwrap_or_default(), Repertoire::Everything).to_string();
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
