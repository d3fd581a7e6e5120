//! Keywords and brackets that are missing, astray or one too many.

use super::foreign::closing_word;
use super::tokens::reach;
use crate::diagnostic::{Change, Code};
use crate::ml::layout::outdented;
use crate::ml::syntax::{Ast, BinaryOp, Kind};
use crate::repair::tokens::{Class, Tokens};
use crate::repair::{Candidate, EditKind};

/// How many places are tried for one token.
const PLACES: usize = 24;

/// A form that is open, and the token that it waits for.
#[derive(Clone, Copy)]
struct Open {
    start: usize,
    awaited: &'static str,
}

pub fn candidates(ast: &Ast, tokens: &Tokens, error: usize) -> Vec<Candidate> {
    let (open, innermost) = open_forms(ast, tokens, error);
    let mut found = Vec::new();
    if let Some(&form) = open.last() {
        found.extend(close_all(tokens, &open, error));
        found.extend(missing(ast, tokens, form, &innermost, error));
        if !ast.tokens[error].kind.starts_operand()
            && error < tokens.end()
            && tokens.word(error) != ")"
        {
            found.push(tokens.replacement(error, form.awaited));
        }
    }
    found.extend(surplus(ast, tokens, error));
    found.extend(unopened(ast, tokens, error));
    found.extend(operators(ast, tokens, error));
    found
}

/// The forms that are open at the error, and the innermost one after each token before it.
fn open_forms(ast: &Ast, tokens: &Tokens, error: usize) -> (Vec<Open>, Vec<Option<Open>>) {
    let (mut open, mut innermost) = (Vec::<Open>::new(), Vec::new());
    for at in 0..error {
        let (word, kind) = (tokens.word(at), ast.tokens[at].kind);
        let continued =
            open.pop_if(|form| kind != Kind::Name && (form.awaited == word || kind == Kind::And));
        let awaited = match kind {
            Kind::Open => Some(")"),
            Kind::Let | Kind::And => Some("="),
            Kind::Infix(BinaryOp::Equal) if continued.is_some() => Some("in"),
            Kind::In => Some("end"),
            Kind::If => Some("then"),
            Kind::Then => Some("else"),
            Kind::While => Some("do"),
            Kind::Case => Some("of"),
            Kind::Of => Some("|"),
            Kind::Fn => Some("=>"),
            Kind::Rec if at == 0 || ast.tokens[at - 1].kind != Kind::Let => Some("=>"),
            _ => None,
        };
        open.extend(
            awaited.map(|awaited| Open { start: continued.map_or(at, |form| form.start), awaited }),
        );
        innermost.push(open.last().copied());
    }
    (open, innermost)
}

/// Closes several forms, up to the one that waits for the token at the error.
fn close_all(tokens: &Tokens, open: &[Open], error: usize) -> Option<Candidate> {
    let unclosed = open.iter().rev().take_while(|form| form.awaited != tokens.word(error));
    let closer = |form: &Open| match form.awaited {
        "else" => Some(" else ()"),
        "end" => Some(" end"),
        ")" => Some(")"),
        _ => None,
    };
    let closers = unclosed.map(closer).collect::<Option<Vec<_>>>().filter(|all| all.len() > 1)?;
    Some(tokens.insertion(error - 1, closers.concat().trim_start()))
}

fn missing(
    ast: &Ast,
    tokens: &Tokens,
    form: Open,
    innermost: &[Option<Open>],
    error: usize,
) -> Vec<Candidate> {
    let word = form.awaited;
    let is_place = |&at: &usize| {
        let is_break = tokens.ends_line(at)
            || !ast.tokens[at + 1].kind.starts_operand() && tokens.word(at + 1) != ",";
        let is_in_statement =
            matches!(ast.tokens[at + 1].kind, Kind::Infix(op) if op != BinaryOp::Sequence);
        ast.tokens[at].kind.ends_operand()
            && innermost[at].is_some_and(|inner| inner.awaited == word)
            && (word != "end" || is_break && !is_in_statement)
    };
    // Where the indentation falls back, the author thought that the form had ended.
    let mut places: Vec<_> = (form.start..error).rev().filter(is_place).take(PLACES).collect();
    for line in outdented(ast).into_iter().filter(|&at| form.start < at && at <= error).take(4) {
        places.splice(
            1.min(places.len())..1.min(places.len()),
            (form.start..line).rev().filter(is_place).take(3),
        );
    }
    let mut found = Vec::new();
    for at in places {
        let start = tokens.span(innermost[at].map_or(form.start, |inner| inner.start));
        let is_before_statement = tokens.word(at + 1) == ";";
        let mut candidate = tokens.insertion(at, word);
        if word == "end"
            && tokens.ends_line(at)
            && tokens.text.starts_line(start)
            && !tokens.text.share_a_line(start, tokens.span(at))
        {
            candidate.changes[0].text = format!("\n{}end", tokens.text.line_before(start));
        }
        if is_before_statement && word != "end" && word != ")" && word != "else" {
            found.push(tokens.replacement(at + 1, word));
        }
        if word == "in"
            && error == tokens.end()
            && (is_before_statement || tokens.ends_line(at) && at + 1 < error)
        {
            let gap =
                tokens.span(at).just_after().to(tokens.span(at + usize::from(is_before_statement)));
            let changes =
                vec![Change::replace(gap, " in"), Change::after(tokens.span(error), " end")];
            found.push(
                Candidate::guess(changes)
                    .saying(Code::UnexpectedToken, "a binding is written `let x = 1 in … end`"),
            );
        }
        if word == "else" && (at + 1 == error || is_before_statement) {
            let changes = match is_before_statement {
                true => {
                    vec![Change::before(start, "("), Change::after(tokens.span(at), " else ())")]
                }
                false => vec![Change::after(tokens.span(at), " else ()")],
            };
            let advice = "`if` always has an `else`; to do nothing, write `else ()`";
            found.push(
                Candidate::guess(changes)
                    .at(tokens.span(at).just_after())
                    .saying(Code::UnexpectedToken, advice),
            );
        }
        found.push(candidate.opened_at(start));
    }
    if word == ")" && tokens.word(form.start + 1) != "(" {
        found.push(tokens.deletion(form.start).costing(1));
    }
    found
}

fn surplus(ast: &Ast, tokens: &Tokens, error: usize) -> Vec<Candidate> {
    let mut found = Vec::new();
    for at in (error.saturating_sub(1)..=error).rev().filter(|&at| at < tokens.end()) {
        let is_doubled = at > 0
            && tokens.word(at - 1) == tokens.word(at)
            && tokens.class(at) == Class::Other
            && ast.tokens[at].kind != Kind::Foreign;
        match ast.tokens[at].kind {
            Kind::Infix(BinaryOp::Sequence)
                if at < error && !ast.tokens[error].kind.starts_operand() =>
            {
                found.push(tokens.deletion(at).saying(
                    Code::UnexpectedToken,
                    "`;` goes between expressions, not after the last one",
                ));
            }
            _ if is_doubled => found.push(tokens.deletion(at)),
            Kind::Foreign | Kind::Infix(_)
                if tokens.word(at).is_ascii() && tokens.word(at) != ";" => {}
            Kind::Foreign | Kind::Comma | Kind::Bar | Kind::In | Kind::Then | Kind::Do => {
                found.push(Candidate { kind: EditKind::Hint, ..tokens.deletion(at) });
            }
            _ => {}
        }
    }
    // A closer too many takes the place of the next one, and so on, so the last is the one noticed.
    let is_closer = |&at: &usize| matches!(ast.tokens[at].kind, Kind::End | Kind::Close);
    let stray =
        Some(error).filter(is_closer).or((error.saturating_sub(PLACES)..error).rfind(is_closer));
    for at in (0..=error)
        .rev()
        .filter(|&at| stray.is_some_and(|stray| tokens.word(at) == tokens.word(stray)))
        .take(PLACES)
    {
        let closes_loop = (tokens.word(at) == "end")
            .then(|| closing_word(tokens, at, &["if", "while"]))
            .flatten();
        found.extend(closes_loop.map(|candidate| Candidate { kind: EditKind::Guess, ..candidate }));
        found.push(tokens.deletion(at));
    }
    found
}

/// A token that belongs to a form which was never begun.
fn unopened(ast: &Ast, tokens: &Tokens, error: usize) -> Vec<Candidate> {
    let kind = |at: usize| ast.tokens[at].kind;
    let opener = match kind(error) {
        Kind::Close | Kind::Comma => "(",
        Kind::In => "let ",
        Kind::Then => "if ",
        Kind::Do => "while ",
        Kind::Arrow => "fn ",
        Kind::Of => "case ",
        _ => return Vec::new(),
    };
    let is_place = |&at: &usize| {
        let starts_expression = at == 0
            || !(kind(at - 1).ends_operand()
                || matches!(kind(at - 1), Kind::Infix(_) | Kind::Prefix(_)));
        let is_fitting = match kind(error) {
            Kind::Close => true,
            Kind::In => tokens.word(at + 1) == "=" || kind(at) == Kind::Rec,
            Kind::Arrow => at + 1 == error,
            _ => starts_expression || tokens.is(at - 1, &[";", "=", ":="]),
        };
        kind(at).starts_operand() && is_fitting
    };
    let opened = |at: usize| {
        let mut changes = vec![Change::before(tokens.span(at), opener)];
        if kind(error) == Kind::Comma {
            changes.push(Change::after(tokens.span(reach(tokens, error + 1, &[";"]) - 1), ")"));
            return Candidate::guess(changes)
                .at(tokens.span(error))
                .saying(Code::UnexpectedToken, "a pair needs parentheses: `(a, b)`");
        }
        Candidate::guess(changes)
            .saying(Code::UnexpectedToken, format!("`{}` is missing", opener.trim()))
    };
    (0..error).rev().take(400).filter(is_place).take(PLACES).map(opened).collect()
}

/// An operator that cannot follow the one before it.
fn operators(ast: &Ast, tokens: &Tokens, error: usize) -> Vec<Candidate> {
    let (mut found, kind) = (Vec::new(), ast.tokens[error].kind);
    let nearby = error.saturating_sub(PLACES)..error;
    if kind == Kind::Arrow {
        found.push(tokens.replacement(error, ">="));
    }
    if kind == Kind::Rec && error > 0 && tokens.word(error - 1) == "fn" {
        found.push(tokens.deletion(error - 1));
    }
    let Kind::Infix(op) = kind else { return found };
    let line_ends =
        nearby.clone().filter(|&at| tokens.ends_line(at) && ast.tokens[at].kind.ends_operand());
    found.extend(line_ends.map(|at| tokens.insertion(at, ";")));
    let is_ordering = |at: usize| tokens.is(at, &["<", "<=", ">", ">="]);
    if error > 1
        && op != BinaryOp::Assign
        && is_ordering(error)
        && let Some(first) = nearby.rev().find(|&at| is_ordering(at))
        && tokens.operand(first + 1) == Some(error)
    {
        let changes = vec![Change::after(
            tokens.span(error - 1),
            format!(" andalso {}", tokens.source(first + 1..error)),
        )];
        found.push(Candidate::guess(changes).at(tokens.span(error)).because("to test both"));
    }
    found
}
