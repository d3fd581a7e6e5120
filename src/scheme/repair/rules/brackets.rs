//! Brackets that are missing or too many, with the indentation as evidence.

use super::prelude::*;

/// How many places are tried for one bracket.
const PLACES: usize = 40;

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::measured("unclosed-list", "a `)` is missing, or a `(` is one too many")
        .coded(Code::Unclosed).finds(AtError(unclosed))
        .examples(&["(* 2¶  (+ 3 4)¶(+ 1 2) ⟹ (* 2¶  (+ 3 4))¶(+ 1 2)", "(+ 1 (* 2 3)4 ⤳ (+ 1 (* 2 3)4)"]),
    Rule::measured("unopened-list", "a `(` is missing, or a `)` is one too many")
        .coded(Code::UnexpectedToken).finds(AtError(unopened))
        .examples(&["(car '(1 2))) ⟹ (car '(1 2))", "(+ 1 (* 2 ))) ⤳ (+ 1 (* 2 ))"]),
];

/// The tokens that start a line at a column which does not fit the list that they are in.
pub fn misplaced(site: &Site) -> Vec<usize> {
    let (text, mut found) = (site.text, Vec::new());
    // Each open list, and one that has just closed, by its line's indentation and whether it starts that.
    let (mut open, mut closed) = (Vec::new(), None);
    for at in 0..site.end() {
        let span = site.span(at);
        if text.starts_line(span) && site.class(at) != Class::Close {
            let column = text.column(span);
            let is_outside = open.last().is_some_and(|&(list, _)| column <= list);
            let is_inside = closed.is_some_and(|(list, starts_line)| starts_line && column > list);
            found.extend((is_outside || is_inside).then_some(at));
        }
        closed = None;
        match site.class(at) {
            Class::Open => open.push((text.indentation(span), text.starts_line(span))),
            Class::Close => closed = open.pop(),
            _ => {}
        }
    }
    found
}

/// The error's top-level form, by the indentation.
fn form(site: &Site) -> Range<usize> {
    let is_top = |&at: &_| site.text.column(site.span(at)) == 0 && site.class(at) == Class::Open;
    let start = (0..=site.error).rev().find(is_top).unwrap_or(0);
    start..(site.error + 1..site.end()).find(is_top).unwrap_or(site.end())
}

/// The last tokens before the first line that looks wrong, and the last of the whole form.
fn places(site: &Site) -> impl Iterator<Item = usize> + use<> {
    let Range { start, end } = form(site);
    let odd = misplaced(site).into_iter().find(|&at| at > start).map_or(end, |at| at.min(end));
    (start..odd).rev().take(PLACES).chain((start..end).rev().take(PLACES))
}

/// Brackets are miscounted where they pile up at the end of a line. Elsewhere, and where the blanks
/// are odd, one may stand in the place of a word.
fn is_piled(site: &Site, at: usize) -> bool {
    let last = (at..site.end()).find(|&it| site.ends_line(it) || site.word(it + 1) != ")");
    let word = (0..=at).rfind(|&it| site.word(it) != ")").unwrap_or(0);
    let is_in_pile = site.word_before(word) == ")" && (site.is_tight(word) || word == at);
    let is_empty = site.word(word) == "(" && site.word_before(word) != "'";
    let is_apart = |&it: &usize| !site.is_tight(it) && !site.text.starts_line(site.span(it));
    let has_gap = site.places(")").into_iter().filter(is_apart).eq([word + 1]);
    last.is_some_and(|it| site.ends_line(it)) && !is_in_pile && !is_empty && !has_gap
}

fn unclosed(site: &Site) -> Found {
    require(!site.findings.is_read && site.class(site.error) == Class::Open)?;
    let closers = ")".repeat(site.unclosed(form(site)).min(site.unclosed(0..site.end())).max(1));
    let repaired = |at: usize| match site.class(at) {
        Class::Prefix => None,
        Class::Open if at == site.error && site.word(at + 1) != "(" => None,
        Class::Open => Some(site.deletion(at).costing(1).sure_if(site.word(at + 1) == "(")),
        _ => Some(site.insertion(at, &closers).sure_if(is_piled(site, at))),
    };
    Some(places(site).filter_map(repaired).collect())
}

fn unopened(site: &Site) -> Found {
    require(!site.findings.is_read && site.word(site.error) == ")")?;
    let repaired = |at: usize| {
        let (span, before) = (site.span(at), site.word_before(at));
        if site.word(at) == ")" {
            return Some(site.deletion(at).sure_if(is_piled(site, at) && before == ")"));
        }
        let edit = Edit::before(span, "(").saying("`(` is missing").costing(1);
        (site.is_name(at) && before != "(").then(|| edit.sure_if(site.text.starts_line(span)))
    };
    Some([site.error].into_iter().chain(places(site)).filter_map(repaired).collect())
}
