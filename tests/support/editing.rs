//! What must hold of the formatter and of an editor's queries.

use simpl::ide::Document;
use simpl::{Format, Language, Options, RandomProgram, Repertoire, Session, Source, Stage};

use super::choices::Choices;
use super::properties::{Case, small};
use super::scheme;

/// A generated program, cut at places where white space may go.
fn words(choices: &mut Choices, bytes: &[u8]) -> (Language, Vec<String>) {
    let language =
        choices.pick(&[Language::Simpl, Language::Simpl, Language::Scheme3110, Language::Mp5]);
    let text = match language {
        Language::Simpl => RandomProgram::new(bytes, Repertoire::Everything).to_string(),
        _ => scheme::generate(&mut Choices::new(bytes), language).join(" "),
    };
    let text = text.replace("()", "\0").replace('(', "( ").replace(')', " )").replace('\0', "()");
    (language, text.split_whitespace().map(String::from).collect())
}

fn with_odd_spacing(choices: &mut Choices, language: Language, words: &[String]) -> String {
    let (mut text, odds) = (String::new(), choices.pick(&[3, 10, 60]));
    for word in words {
        text += word;
        text += " ";
        while choices.one_in(odds) {
            let remark = choices.pick(&["x", "é", "漢"]).repeat(choices.pick(&[1, 8, 45, 90]));
            text += &match (choices.below(7), language) {
                (0 | 1, _) => "\n".into(),
                (2, _) => "\n \n\n\t".into(),
                (3, _) => "    ".into(),
                (4, Language::Simpl) => format!("(* {remark}\n   (* b *) *)"),
                (_, Language::Simpl) => format!("(* {remark} *)"),
                _ => format!("; {remark}\n"),
            };
        }
    }
    text
}

pub fn formatting_changes_only_white_space(bytes: &[u8]) -> Case {
    let mut choices = Choices::new(bytes);
    let (language, words) = words(&mut choices, bytes.get(1..).unwrap_or_default());
    let text = with_odd_spacing(&mut choices, language, &words);
    assert!(formats_well(language, &text) == Case::Checked, "{text}");
    Case::Checked
}

/// `Skipped` for a text that cannot be formatted.
pub fn formats_well(language: Language, text: &str) -> Case {
    let (mut session, source) =
        (Session::new(Options::new().language(language)), Source::new("text", text));
    let Ok(once) = session.format(&source) else { return Case::Skipped };
    let (text, formatted) = (source.text(), Source::new("text", &once));
    assert_eq!(session.format(&formatted).unwrap(), once, "{text}");
    let solid = |text: &str| text.replace(|c: char| c.is_whitespace() || !c.is_ascii(), "");
    assert_eq!(solid(text), solid(&once));
    let is_blank = |line: &&str| line.trim().is_empty();
    let paragraphs = |text: &str| {
        Vec::from_iter(text.trim().lines()).split(is_blank).filter(|it| !it.is_empty()).count()
    };
    assert!(!text.is_ascii() || paragraphs(text) == paragraphs(&once), "{text}\n{once}");
    let is_one_piece = |line: &str| {
        !line.starts_with(' ') && (line.starts_with([';', '(']) || !line.contains(' '))
    };
    let is_fit =
        |line: &str| line.chars().count() <= 100 || is_one_piece(line) || text.contains(line);
    assert!(once.lines().all(is_fit), "{once}");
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

/// A generated program with a piece cut out, asked about at some place.
pub fn queries_work_after_any_edit(bytes: &[u8]) -> Case {
    let mut choices = Choices::new(bytes);
    let (language, words) = words(&mut choices, bytes.get(8..).unwrap_or_default());
    let mut text = words.join(" ");
    let (start, length) = (choices.below(text.len()), choices.pick(&[0, 1, 3, 20, 100_000]));
    text.replace_range(
        start..text.len().min(start + length),
        choices.pick(&["", "(", "é", " let "]),
    );
    queries_lie_in_the_text(language, &text, choices.below(text.len() + 2))
}

pub fn queries_lie_in_the_text(language: Language, text: &str, offset: usize) -> Case {
    let document = Document::new(Source::new("text", text), small(language));
    let (Ok(hover), Ok(symbols), Ok(places), Ok(_)) = (
        document.hover(offset),
        document.symbols(),
        document.occurrences(offset),
        document.completions(offset),
    ) else {
        return Case::Skipped;
    };
    let ranges = symbols.into_iter().flat_map(|symbol| [symbol.place, symbol.definition]);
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
