//! Brackets that are missing, astray or too many, with the indentation as evidence.

use std::ops::Range;

use crate::diagnostic::{Change, Code};
use crate::repair::{Class, Edit, Tokens};
use crate::scheme::repair::site::{Finder::*, Rule, Site};

/// How many places are tried for one bracket.
const PLACES: usize = 40;

pub static RULES: &[Rule] = &[
    Rule::measured("unclosed-list", "a `)` is missing, or a `(` is one too many")
        .coded(Code::Unclosed)
        .finds(AtError(unclosed))
        .examples(&["(let ((x 1))¶  (* x x)¶(+ 1 2) ⟹ (let ((x 1))¶  (* x x))¶(+ 1 2)"]),
    Rule::measured("unopened-list", "a `(` is missing, or a `)` is one too many")
        .coded(Code::UnexpectedToken)
        .finds(AtError(unopened))
        .examples(&["(car '(1 2))) ⟹ (car '(1 2))"]),
    Rule::guess("misplaced-bracket", "a `)` is in the wrong place")
        .coded(Code::Unclosed)
        .finds(AtError(misplaced_bracket))
        .examples(&["(if (equal? 1 2¶    3¶    4)) ⤳ (if (equal? 1 2)¶    3¶    4)"]),
];

/// The tokens that start a line at a column which does not fit the list that they are in.
pub fn misplaced(tokens: &Tokens) -> Vec<usize> {
    let (text, mut found) = (tokens.text, Vec::new());
    // Each open list, and one that has just closed, by its line's indentation and whether it starts that.
    let (mut open, mut closed) = (Vec::new(), None);
    for at in 0..tokens.end() {
        let span = tokens.span(at);
        if text.starts_line(span) && tokens.class(at) != Class::Close {
            let column = text.column(span);
            let is_outside = open.last().is_some_and(|&(list, _)| column <= list);
            if is_outside || closed.is_some_and(|(list, starts_line)| starts_line && column > list)
            {
                found.push(at);
            }
        }
        closed = None;
        match tokens.class(at) {
            Class::Open => open.push((text.indentation(span), text.starts_line(span))),
            Class::Close => closed = open.pop(),
            _ => {}
        }
    }
    found
}

/// The error's top-level form, by the indentation.
fn form(site: &Site) -> Range<usize> {
    let is_top =
        |&at: &usize| site.text.column(site.span(at)) == 0 && site.class(at) == Class::Open;
    let start = (0..=site.error).rev().find(is_top).unwrap_or(0);
    start..(site.error + 1..site.end()).find(is_top).unwrap_or(site.end())
}

/// The last tokens before the first line that looks wrong, and the last of the whole form.
fn places(site: &Site) -> impl Iterator<Item = usize> + Clone + use<> {
    let Range { start, end } = form(site);
    let suspicious =
        misplaced(site).into_iter().find(|&at| at > start).map_or(end, |at| at.min(end));
    (start..suspicious).rev().take(PLACES).chain((start..end).rev().take(PLACES))
}

/// Brackets are miscounted where they pile up. Elsewhere, one may stand in the place of a word.
fn closes_the_line(site: &Site, at: usize) -> bool {
    let last = (at..site.end()).find(|&it| site.ends_line(it) || site.word(it + 1) != ")");
    last.is_some_and(|it| site.ends_line(it))
}

fn unclosed(site: &Site) -> Vec<Edit> {
    if site.findings.is_read || site.class(site.error) != Class::Open {
        return Vec::new();
    }
    let count = |range: Range<usize>, class| range.filter(|&at| site.class(at) == class).count();
    let lack = |range: Range<usize>| {
        count(range.clone(), Class::Open).saturating_sub(count(range, Class::Close))
    };
    let closers = ")".repeat(lack(form(site)).min(lack(0..site.end())).max(1));
    let repaired = |at: usize| match site.class(at) {
        Class::Prefix => None,
        Class::Open if at == site.error && site.word(at + 1) != "(" => None,
        Class::Open => Some(site.deletion(at).costing(1).sure_if(site.word(at + 1) == "(")),
        _ => Some(site.insertion(at, &closers).sure_if(
            closes_the_line(site, at) && (site.word(at) == ")" || site.word(at.max(1) - 1) != ")"),
        )),
    };
    places(site).filter_map(repaired).collect()
}

fn unopened(site: &Site) -> Vec<Edit> {
    if site.findings.is_read || site.word(site.error) != ")" {
        return Vec::new();
    }
    let repaired = |at: usize| match site.word(at) {
        ")" => Some(
            site.deletion(at)
                .sure_if(closes_the_line(site, at) && at > 0 && site.word(at - 1) == ")"),
        ),
        _ if site.is_name(at) && (at == 0 || site.class(at - 1) != Class::Open) => Some(
            Edit::new(vec![Change::before(site.span(at), "(")])
                .saying("`(` is missing")
                .costing(1)
                .sure_if(site.text.starts_line(site.span(at))),
        ),
        _ => None,
    };
    [site.error].into_iter().chain(places(site)).filter_map(repaired).collect()
}

/// One bracket that has slipped past the end of a line, or stops short of it.
fn misplaced_bracket(site: &Site) -> Vec<Edit> {
    let (form, is_close) = (form(site), |&at: &usize| site.word(at) == ")");
    let is_of_a_list = site.findings.is_read && site.class(site.error) == Class::Open;
    let Some(last) = form.rev().find(is_close).filter(|_| is_of_a_list) else { return Vec::new() };
    let moved = |from: usize, to| {
        Edit::new(vec![site.removal(from..from + 1), Change::after(site.span(to), ")")])
    };
    let ends = places(site).filter(|&at| site.ends_line(at) && at < last);
    ends.flat_map(|at| [Some(moved(last, at)), is_close(&at).then(|| moved(at, last))])
        .flatten()
        .collect()
}
