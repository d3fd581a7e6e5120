//! Brackets that are missing, astray or too many, with the indentation as evidence.

use crate::diagnostic::{Change, Code};
use crate::repair::Candidate;
use crate::repair::tokens::{Class, Tokens};

/// How many places are tried for one bracket.
const PLACES: usize = 40;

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

pub fn candidates(tokens: &Tokens, error: usize, is_balanced: bool) -> Vec<Candidate> {
    let count = |class| (0..tokens.end()).filter(|&at| tokens.class(at) == class).count();
    let (opening, closing) = (count(Class::Open), count(Class::Close));
    // The top-level form, by the indentation.
    let is_top =
        |&at: &usize| tokens.text.column(tokens.span(at)) == 0 && tokens.class(at) == Class::Open;
    let start = (0..=error).rev().find(is_top).unwrap_or(0);
    let suspicious = misplaced(tokens).into_iter().find(|&at| at > start);
    let form_end = (error + 1..tokens.end()).find(is_top).unwrap_or(tokens.end());
    let end = suspicious.filter(|_| !is_balanced).map_or(form_end, |at| at.min(form_end));
    let mut places: Vec<_> = (start..end).rev().take(PLACES).collect();
    places.extend((start..form_end).rev().take(PLACES));
    let ends_datum = |&at: &usize| !matches!(tokens.class(at), Class::Open | Class::Prefix);
    let is_close = |&at: &usize| tokens.word(at) == ")";
    let mut found = Vec::new();
    if is_balanced {
        // One bracket that has slipped past the end of a line, or stops short of it.
        let last = (start..form_end)
            .rfind(is_close)
            .filter(|_| suspicious.is_some_and(|at| at < form_end));
        for (at, last) in places
            .into_iter()
            .filter(|&at| tokens.ends_line(at))
            .filter_map(|at| Some((at, last.filter(|&last| at < last)?)))
        {
            let moved = |changes| {
                Candidate::guess(changes).saying(Code::Unclosed, "a `)` is in the wrong place")
            };
            found.push(moved(vec![
                Change::after(tokens.span(at), ")"),
                tokens.removal(last..last + 1),
            ]));
            found.extend(is_close(&at).then(|| {
                moved(vec![tokens.removal(at..at + 1), Change::after(tokens.span(last), ")")])
            }));
        }
    } else if tokens.class(error) == Class::Open {
        let depth = |range: std::ops::Range<usize>| {
            range
                .map(|at| {
                    i32::from(tokens.class(at) == Class::Open)
                        - i32::from(tokens.class(at) == Class::Close)
                })
                .sum::<i32>()
        };
        let closers = ")"
            .repeat(depth(start..form_end).clamp(1, opening.saturating_sub(closing).max(1) as i32)
                as usize);
        found.extend(
            places.iter().copied().filter(ends_datum).map(|at| tokens.insertion(at, &closers)),
        );
        found.extend(
            places
                .iter()
                .filter(|&&at| tokens.word(at) == "(" && tokens.word(at + 1) == "(")
                .map(|&at| tokens.deletion(at)),
        );
    } else if is_close(&error) {
        found.extend(
            [error]
                .into_iter()
                .chain(places.iter().copied())
                .filter(is_close)
                .map(|at| tokens.deletion(at)),
        );
        let opened = |&at: &usize| {
            Candidate::guess(vec![Change::before(tokens.span(at), "(")])
                .saying(Code::UnexpectedToken, "`(` is missing")
        };
        found.extend(
            places
                .iter()
                .filter(|&&at| {
                    tokens.is_name(at) && (at == 0 || tokens.class(at - 1) != Class::Open)
                })
                .map(opened),
        );
    }
    found
}
