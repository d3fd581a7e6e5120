//! Files as people save them.

use simpl::{Colour, Event, Language, Options, Session, Source};

/// In each text, `#` stands in a comment, and `7` at line 3, column 3.
const PROGRAMS: [(Language, &str, &str); 4] = [
    (Language::Simpl, "(* # *)\nlet x = 1 in\nx+7 end\n", "8"),
    (Language::Scheme3110, "; #\n(+ 1\n  7)\n", "8"),
    (Language::Mp5, "; #\n(+ 1\n  7)\n", "8"),
    (Language::Calculus, "(* # *)\nnormalize dyn\n1+7;\n", "val it = dyn 8"),
];

fn variants(text: &str) -> Vec<Vec<u8>> {
    let comment = |bytes: &[u8]| {
        let (before, after) = text.split_once('#').unwrap();
        [before.as_bytes(), bytes, after.as_bytes()].concat()
    };
    let marked = format!("\u{feff}{text}");
    let texts = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().into(),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}"),
        text.replace(' ', "\u{3000}"),
    ];
    let mut variants = texts.map(String::into_bytes).to_vec();
    variants.extend([
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        comment(b"\xd7\xa2\xca\xcd"),
        comment(b"caf\xe9"),
        marked.into_bytes(),
    ]);
    variants
}

fn first_event(language: Language, bytes: &[u8]) -> Event {
    let mut events = Vec::new();
    let session = Session::new(Options::new().language(language));
    session.finish(&Source::from_bytes("file", bytes), |event| events.push(event));
    events.retain(|event| !matches!(event, Event::Remark(_)));
    events.swap_remove(0)
}

#[test]
fn every_variant_gives_the_clean_result() {
    for (language, text, expected) in PROGRAMS {
        for bytes in variants(text) {
            match first_event(language, &bytes) {
                Event::Answer(answer) => assert_eq!(answer.text(), expected),
                other => panic!("{bytes:?}: {other:?}"),
            }
        }
    }
}

#[test]
fn every_variant_gives_the_true_position() {
    for (language, text, _) in PROGRAMS {
        for bytes in variants(&text.replace('7', "\u{1}")) {
            let Event::Failure(error) = first_event(language, &bytes) else { panic!("{bytes:?}") };
            let position = error.position().unwrap();
            assert_eq!((position.line, position.column), (3, 3), "{bytes:?}");
        }
    }
}

#[test]
fn wide_and_curly_punctuation_is_named_with_its_ascii_form() {
    for (language, text, _) in PROGRAMS {
        for (typed, meant) in [("（", "`(`"), ("；", "`;`"), ("’", "`'`")] {
            let event = first_event(language, text.replace('7', typed).as_bytes());
            let Event::Failure(error) = event else { panic!("{event:?}") };
            let text = error.render(Colour::Never);
            assert!(text.contains(&format!("`{typed}`")) && text.contains(meant), "{text}");
        }
    }
}

#[test]
fn control_characters_stay_out_of_diagnostics() {
    let error = simpl::run("(* \x1b[2J \x07 \u{9b} \u{202e} *) 1 + true").unwrap_err();
    let text = error.render(Colour::Never);
    assert!(text.contains("1 + true") && !text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']));
}

#[test]
fn a_guess_does_not_change_the_code() {
    let mut files = vec![
        b"(* Gr\xfc\xdfe *) 1 +\xa0succ 1".to_vec(),
        b"(* \xe4\xf6\xfc\xdf *) ();\xa0\xa01 +\xa0succ 1".to_vec(),
        b"(* \x81\x40 *) 1 +\xa1\xa1succ 1".to_vec(),
        b"1 +\xa1\xa1succ 1".to_vec(),
        b"(* \x93\xfa\x96\x7b *) 1 +\x81\x40succ 1".to_vec(),
        b"(* \0 *) 1 + 2".to_vec(),
    ];
    for text in ["\u{3000}1 + 2", "\u{a0}1 + 2", "3", "(* 汉字汉字汉字汉字 *) 3"] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
    }
    for bytes in files {
        let event = first_event(Language::Simpl, &bytes);
        assert!(
            matches!(&event, Event::Answer(answer) if answer.text() == "3"),
            "{bytes:?}: {event:?}"
        );
    }
}

#[test]
fn errors_far_into_a_text_are_placed() {
    let (mut places, text) = (Vec::new(), "; é\n(+ 1 2) x\n".repeat(3000));
    Session::new(Options::new().language(Language::Mp5)).finish(
        &Source::new("file", &text),
        |event| {
            if let Event::Failure(error) = event {
                places.extend(error.position().map(|at| (at.line, at.column)));
            }
        },
    );
    assert!(places.into_iter().eq((1..=3000).map(|form| (2 * form, 9))));
}
