//! Any bytes give a result, or an error that is located and safe to show.

use simpl::{
    Colour, Diagnostic, Error, ErrorKind, Event, Format, Language, Session, Source, Stage,
};

use super::Case;
use super::input::Input;

const FORMATS: [Format; 5] =
    [Format::Text, Format::Html, Format::Latex, Format::HtmlFragment, Format::Json];

/// The bytes are run as a file, or one stage of them is explained.
pub fn any_file_ends_cleanly(language: Language, bytes: &[u8]) -> Case {
    let Input { options, mut choices, body, .. } = Input::new(bytes);
    let mut session = Session::new(options.language(language));
    let source = Source::from_bytes("file", body);
    if choices.one_in(2) {
        let (_, error) = session.explain(&source, choices.pick(Stage::ALL), choices.pick(&FORMATS));
        error.iter().for_each(assert_is_clear);
    } else {
        session.finish(&source, inspect);
    }
    Case::Checked
}

/// Each line is typed into one session.
pub fn any_entries_end_cleanly(bytes: &[u8]) -> Case {
    let Input { options, body: lines, .. } = Input::new(bytes);
    let mut session = Session::new(options);
    let mut before = bindings(&mut session);
    for line in lines.split(|&byte| byte == b'\n') {
        // `#restart` runs without an event.
        let mut has_run = line.contains(&b'#');
        session.interact(&Source::from_bytes("entry", line), |event| {
            has_run |= !matches!(&event, Event::Failure(error)
                if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Type));
            inspect(event);
        });
        let after = bindings(&mut session);
        assert!(has_run || after == before, "a refused entry left a trace");
        before = after;
    }
    Case::Checked
}

/// The names in scope, with the types of the short ones: those are the fuzzer's own.
fn bindings(session: &mut Session) -> Vec<(Option<simpl::Type>, String)> {
    let names = session.names().into_iter();
    names
        .map(|name| ((name.len() < 2).then(|| session.check(&name).ok()).flatten(), name))
        .collect()
}

fn inspect(event: Event) {
    match event {
        Event::Failure(error) | Event::Remark(error) => assert_is_clear(&error),
        Event::Warning(warning) => assert_can_be_shown(&warning),
        _ => {}
    }
}

pub fn assert_is_clear(error: &Error) {
    error.diagnostics().iter().for_each(assert_can_be_shown);
    let is_in_the_text = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Type);
    assert!(error.span().is_some() || !is_in_the_text, "{error}");
}

pub fn assert_can_be_shown(diagnostic: &Diagnostic) {
    let text = diagnostic.render(Colour::Never);
    assert!(!text.chars().any(|c| c.is_control() && !"\n\t".contains(c)), "{text:?}");
    assert!(!diagnostic.message().is_empty());
    for label in diagnostic.labels().iter().chain(diagnostic.edits()) {
        assert!(label.origin().text().get(label.span()).is_some(), "{text}");
    }
    let edits = diagnostic.edits();
    assert!(edits.windows(2).all(|two| two[0].span().end <= two[1].span().start), "{text}");
}
