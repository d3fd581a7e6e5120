//! Texts as an editor holds them: oddly spaced, or half written.

use simpl::{Language, RandomProgram, Repertoire};

use super::choices::Choices;
use super::scheme;

/// A generated program, cut at places where white space may go.
pub fn words(language: Language, bytes: &[u8]) -> Vec<String> {
    let text = match language {
        Language::Scheme3110 | Language::Mp5 => {
            scheme::generate(&mut Choices::new(bytes), language).join(" ")
        }
        _ => RandomProgram::new(bytes, Repertoire::Everything).to_string(),
    };
    let text = text.replace("()", "\0").replace('(', "( ").replace(')', " )").replace('\0', "()");
    text.split_whitespace().map(String::from).collect()
}

/// The bytes as they are, or else a small generated program with a few words changed.
pub fn faulty(choices: &mut Choices, language: Language, bytes: &[u8]) -> String {
    const FOR_THE_PROGRAM: usize = 48;
    if choices.below(4) == 0 {
        return String::from_utf8_lossy(bytes).into();
    }
    let (edit, program) = bytes.split_at(bytes.len().min(4));
    let mut words = words(language, &program[..program.len().min(FOR_THE_PROGRAM)]);
    let mut edit = Choices::new(edit);
    let (start, length) = (edit.below(words.len()), edit.pick(&[1, 1, 1, 0, 3, 100_000]));
    let new = edit.pick(&["", "", "(", ")", "é", "let", "==", "fun", "[]", "true", "lamda"]);
    words.splice(start..words.len().min(start + length), [new.into()]);
    words.join(" ")
}

pub fn with_odd_spacing(choices: &mut Choices, language: Language, words: &[String]) -> String {
    let (mut text, odds) = (String::new(), choices.pick(&[3, 10, 60]));
    for word in words {
        text += word;
        text += " ";
        while choices.one_in(odds) {
            let remark =
                choices.pick(&["x", "x", "é", "漢", "\t"]).repeat(choices.pick(&[1, 8, 45, 90]));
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
