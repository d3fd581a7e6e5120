//! What Tab does.

use rustyline::completion::FilenameCompleter;

use super::dialogue::{COMMANDS, Dialogue};

/// How a Tab came to the editor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Typed,
    /// Faster than anyone types, as in a paste that the terminal does not bracket.
    InABurst,
}

/// Where the text to be replaced starts, and what could replace it. That may be just a tab.
pub fn complete(
    dialogue: &Dialogue,
    typed: &str,
    arrival: Arrival,
) -> rustyline::Result<(usize, Vec<String>)> {
    if typed.starts_with(":l") && typed.contains(' ') {
        let (start, files) = FilenameCompleter::new().complete_path(typed, typed.len())?;
        return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
    }
    let is_in_name = |c| dialogue.language.is_in_name(c);
    let (start, mut names) = if typed.starts_with(':') && !typed.contains(char::is_whitespace) {
        (0, COMMANDS.map(String::from).to_vec())
    } else {
        (typed.trim_end_matches(is_in_name).len(), dialogue.session.names())
    };
    let word = &typed[start..];
    names.retain(|name| name.starts_with(word));
    // In a burst, a word is finished unless it can be nothing but the start of one name.
    let is_finished = || {
        let earlier = [dialogue.pending(), &typed[..start]];
        let mut earlier = earlier
            .into_iter()
            .flat_map(|text| text.split(|c| !is_in_name(c)))
            .filter(|word| !word.is_empty());
        let is_bound_here =
            earlier.clone().next_back().is_some_and(|before| BINDERS.contains(&before));
        is_bound_here
            || word.len() < 3
            || !matches!(&names[..], [only] if only != word)
            || earlier.any(|other| other == word)
    };
    if word.is_empty() || (arrival == Arrival::InABurst && is_finished()) {
        return Ok((typed.len(), vec!["\t".into()]));
    }
    Ok((start, names))
}

const BINDERS: [&str; 9] =
    ["let", "rec", "and", "fn", "val", "def", "define", "defmacro", "lambda"];
