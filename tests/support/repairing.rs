//! What must hold of the repairs.

use simpl::{Diagnostic, Error, Language, Review, Session, Source};

use super::input::Input;
use super::robustness::assert_can_be_shown;
use super::{Case, texts};

fn errors(review: &Review) -> &[Diagnostic] {
    review.outcome.as_ref().err().map_or(&[], Error::diagnostics)
}

fn edited(text: &str, diagnostic: &Diagnostic) -> String {
    let mut text = text.to_owned();
    diagnostic.edits().iter().rev().for_each(|edit| text.replace_range(edit.span(), edit.text()));
    text
}

/// `Skipped` if no fix is sure.
pub fn a_sure_fix_removes_its_error(bytes: &[u8]) -> Case {
    let Input { language, options, mut choices, body } = Input::new(bytes);
    let mut session = Session::new(options);
    let source = Source::new("text", &texts::faulty(&mut choices, language, body));
    if choices.one_in(2) {
        all_are_made(&mut session, language, &source)
    } else {
        the_first_is_made(&mut session, &source)
    }
}

/// As an editor does it.
fn the_first_is_made(session: &mut Session, source: &Source) -> Case {
    let before = session.review(source);
    errors(&before).iter().chain(&before.warnings).for_each(assert_can_be_shown);
    // A full list may hide further errors of the kind.
    let is_whole = errors(&before).len() < Diagnostic::MOST_SHOWN;
    // An edit to another edit's text is not shown, so an editor has nothing to make.
    let can_be_made = |it: &&Diagnostic| it.is_sure() && !it.edits().is_empty() && is_whole;
    let Some(first) = errors(&before).first().filter(can_be_made) else {
        return Case::Skipped;
    };
    let text = edited(source.text(), first);
    let after = session.review(&Source::new("text", &text));
    let alike = |review| errors(review).iter().filter(|it| it.message() == first.message()).count();
    assert!(alike(&after) < alike(&before), "{first}\n{}\n{text}", source.text());
    Case::Checked
}

/// As `simpl fix` does it.
fn all_are_made(session: &mut Session, language: Language, source: &Source) -> Case {
    let repair = session.repair(source);
    let (old, new) = (source.text(), repair.source.text());
    repair.mended.iter().chain(errors(&repair.review)).for_each(assert_can_be_shown);
    assert_eq!(repair.mended.is_empty(), old == new, "{old}\n{new}");
    if repair.mended.is_empty() {
        return Case::Skipped;
    }
    // A Scheme text's mistakes may be warnings.
    if language == Language::Simpl {
        let before = session.review(source);
        assert!(!errors(&before).is_empty(), "a correct program was changed: {old}");
        let is_whole = errors(&before).len() < Diagnostic::MOST_SHOWN;
        let is_all_sure = is_whole && errors(&before).iter().all(Diagnostic::is_sure);
        assert!(!is_all_sure || repair.review.outcome.is_ok(), "{old}\n{new}");
    }
    Case::Checked
}
