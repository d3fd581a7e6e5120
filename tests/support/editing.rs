//! What must hold of the formatter and of an editor's queries.

use simpl::ide::Document;
use simpl::{Format, Language, Options, Session, Source, Stage};

use super::choices::Choices;
use super::input::{Input, split};
use super::robustness::assert_can_be_shown;
use super::{Case, texts};

pub fn formatting_changes_only_white_space(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let language = choices.pick(&[Language::Simpl, Language::Scheme3110, Language::Mp5]);
    if choices.below(4) == 0 {
        return formats_well(language, &String::from_utf8_lossy(body));
    }
    let words = texts::words(language, body);
    let text = texts::with_odd_spacing(&mut Choices::new(body), language, &words);
    assert!(formats_well(language, &text) == Case::Checked, "{text}");
    Case::Checked
}

/// `Skipped` for a text that cannot be formatted.
pub fn formats_well(language: Language, text: &str) -> Case {
    let (mut session, source) =
        (Session::new(Options::new().language(language)), Source::new("text", text));
    let Ok(once) = session.format(&source) else { return Case::Skipped };
    let formatted = Source::new("text", &once);
    assert_eq!(session.format(&formatted).unwrap(), once, "{}", source.text());
    // The end-of-file mark of DOS is a blank.
    let [text, once] = &[source.text(), &once].map(|text| text.replace('\u{1a}', " "));
    let solid = |text: &str| text.replace(|c: char| c.is_whitespace() || !c.is_ascii(), "");
    assert_eq!(solid(text), solid(once));
    let is_blank = |line: &&str| line.trim().is_empty();
    let paragraphs = |text: &str| {
        Vec::from_iter(text.trim().lines()).split(is_blank).filter(|it| !it.is_empty()).count()
    };
    assert!(!text.is_ascii() || paragraphs(text) == paragraphs(once), "{text}\n{once}");
    let has_comment = |line: &str| match language {
        Language::Simpl => line.contains("(*") || line.contains("*)"),
        _ => line.contains(';'),
    };
    let is_fit = |line: &str| {
        line.chars().count() <= 100 || !line.contains(' ') || has_comment(line) || {
            // The inside of a comment has only moved sideways.
            text.contains(line.trim_start())
        }
    };
    assert!(once.lines().all(is_fit), "{once}");
    if text.is_ascii() {
        let starts_with_comment = |line: &&str| {
            line.trim_start().starts_with(if language == Language::Simpl { "(*" } else { ";" })
        };
        let [old, new] = [text, once].map(|it| it.lines().filter(starts_with_comment).count());
        assert_eq!(old, new, "a comment has left its line\n{text}\n{once}");
    }
    let mut tree = |source| match language {
        Language::Simpl => session.explain(source, Stage::Ast, Format::Text).0,
        _ => {
            let quoted = format!("'({}\n)", Source::text(source));
            session.run(&quoted).map(|value| value.to_string()).unwrap_or_default()
        }
    };
    assert_eq!(tree(&source), tree(&formatted), "{once}");
    Case::Checked
}

pub fn queries_work_after_any_edit(bytes: &[u8]) -> Case {
    let Input { language, options, mut choices, body } = Input::new(bytes);
    let text = texts::faulty(&mut choices, language, body);
    let document = Document::new(Source::new("text", &text), options);
    if choices.one_in(8) {
        document.diagnostics().iter().for_each(assert_can_be_shown);
    }
    // It may lie inside a character, or past the end.
    let offset = choices.below(text.len() + 2);
    let (Ok(hover), Ok(symbols), Ok(places), Ok(_)) = (
        document.hover(offset),
        document.symbols(),
        document.occurrences(offset),
        document.completions(offset),
    ) else {
        return Case::Skipped;
    };
    let ranges = symbols.into_iter().flat_map(|symbol| [symbol.place, symbol.definition]);
    let ranges = ranges.chain([document.word_before(offset)]);
    for range in ranges.chain(hover.map(|hover| hover.range)) {
        assert!(text.get(range.clone()).is_some(), "{range:?} {text}");
    }
    assert!(
        places
            .iter()
            .all(|place| text[place.clone()].eq_ignore_ascii_case(&text[places[0].clone()]))
    );
    if let Ok(renamed) = document.rename(offset, "fresh") {
        assert_eq!(renamed.len(), places.len(), "{text}");
    }
    Case::Checked
}
