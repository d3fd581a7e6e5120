//! Each language does what its record of facts says.

use simpl::{Comments, ErrorKind, Format, Language, Options, Session, Source, Stage};

fn session(language: Language) -> Session {
    Session::new(Options::new().language(language))
}

#[test]
fn a_comment_changes_no_answer() {
    for &language in Language::ALL {
        let comment = match language.comments() {
            Comments::Line(mark) => format!("{mark} ) ( {mark}\n"),
            Comments::Nested(open, close) => format!("{open} ) {open} ( {close} {close} "),
            other => panic!("{other:?} needs a case here"),
        };
        let plain = session(language).enter(language.sample()).unwrap();
        assert_ne!(plain, "");
        assert_eq!(session(language).enter(&(comment + language.sample())).unwrap(), plain);
    }
}

#[test]
fn a_language_has_just_the_views_that_it_lists() {
    for &language in Language::ALL {
        for &stage in Stage::ALL {
            let source = Source::new("sample", language.sample());
            let (text, error) = session(language).explain(&source, stage, Format::Text);
            let expected = (!language.views().contains(&stage)).then_some(ErrorKind::Unsupported);
            assert_eq!(error.map(|error| error.kind()), expected, "{language:?} {stage:?}");
            assert_eq!(text.is_empty(), expected.is_some(), "{language:?} {stage:?}");
        }
    }
}

#[test]
fn a_language_is_formatted_if_it_says_so() {
    for &language in Language::ALL {
        let formatted = session(language).format(&Source::new("sample", language.sample()));
        assert_eq!(formatted.is_ok(), language.has_formatter(), "{language:?}");
    }
}

#[test]
fn no_two_languages_share_an_extension() {
    for &language in Language::ALL {
        assert_eq!(Language::from_extension(&language.extension().to_uppercase()), Some(language));
    }
}
