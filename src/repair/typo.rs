//! Whether one word is a slip of the fingers for another.

use super::edit::{Edit, require};
use crate::diagnostic::Change;
use crate::text::Span;

/// Puts the word that was meant for the one that is written at these places. If a binder of the one
/// that was meant is `unused`, and outnumbered, then the slip is in that.
///
/// It costs a margin for each letter that is added, dropped, changed or swapped.
pub fn respelling(word: &str, places: &[Span], meant: &str, unused: Option<Span>) -> Option<Edit> {
    let length = word.chars().count().max(meant.chars().count());
    require(word != meant && word.len().abs_diff(meant.len()) <= 3 && length <= 64)?;
    // `-x` and `x-1` are arithmetic.
    let has_sign = |word: &str| !word.starts_with(char::is_alphabetic) || stem(word).ends_with('-');
    let [a, b] = [word, meant].map(|name| name.replace(['_', '-'], "").to_lowercase());
    let slips = strsim::osa_distance(&a, &b);
    require(has_sign(word) == has_sign(meant) && slips <= (length + 2) / 4)?;
    let edit = match unused {
        Some(binder) if places.len() > 1 => Edit::replace(binder, word),
        _ => Edit::new(places.iter().map(|&span| Change::replace(span, meant))),
    };
    let cost = slips as i32 * Edit::MARGIN - i32::from(unused.is_some());
    let is_anagram = (a.clone() + &b).chars().all(|c| a.matches(c).count() == b.matches(c).count());
    // Short names are near many others. `x1` and `x2` differ on purpose, as do `foldl` and `foldr`.
    let is_clear = unused.is_some() || places.len() == 1 && (length > 3 || is_anagram);
    let is_clear = is_clear && (a.len() != b.len() || is_anagram);
    let is_series = a != b && stem(&a) == stem(&b);
    let edit = edit.sure_if(slips <= 1 + length / 8 && is_clear && !is_series);
    Some(edit.at(places[0]).costing(cost).only_if(unused.is_some() || !is_series))
}

fn stem(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
}
