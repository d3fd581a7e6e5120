//! SimPL's tokens as the search classes them, and how far a form reaches among them.

use rustc_hash::FxHashSet;

use crate::ml::analysis::Analysis;
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{BinaryOp, Kind, Token};
use crate::repair::tokens::{Class, Tokens};

pub fn of<'a>(Analysis { ast, inputs, .. }: &Analysis<'a, '_>) -> Tokens<'a> {
    let places: FxHashSet<_> = ast.binders().map(|binder| ast.place_of(binder)).collect();
    // In `let val x`, the parser has taken `val` for a binder.
    let binds = |pair: &&[Token]| {
        places.contains(&pair[0].span)
            && matches!(pair[1].kind, Kind::Arrow | Kind::Infix(BinaryOp::Equal | BinaryOp::Cons))
    };
    let bound: FxHashSet<_> =
        ast.tokens.windows(2).filter(binds).map(|pair| ast.text.at(pair[0].span)).collect();
    let class = |&Token { kind, span }: &Token| match (kind, ast.text.at(span)) {
        (Kind::Open, _) | (_, "[" | "{") => Class::Open,
        (Kind::Close, _) | (_, "]" | "}") => Class::Close,
        (Kind::Prefix(_), _) => Class::Prefix,
        (_, "_") => Class::Unknown,
        (Kind::Name, word) if bound.contains(word) || inputs.globals.find(word).is_some() => {
            Class::Bound
        }
        (Kind::Name, word) if Builtin::named(word).is_none() => Class::Unknown,
        (Kind::Name | Kind::Integer | Kind::True | Kind::False | Kind::Nil | Kind::Unit, _) => {
            Class::Constant
        }
        _ => Class::Other,
    };
    Tokens {
        text: ast.text,
        all: ast.tokens.iter().map(|token| (class(token), token.span)).collect(),
    }
}

/// The first token from `start` on that closes a form around it, or is one of `enders` outside any
/// inner form.
pub fn reach(tokens: &Tokens, start: usize, enders: &[&str]) -> usize {
    let mut depth = 0_usize;
    let is_end = |&at: &usize| {
        let word = if tokens.class(at) == Class::Bound { "" } else { tokens.word(at) };
        let closes =
            tokens.class(at) == Class::Close || matches!(word, "end" | "else" | "do" | "|");
        if depth == 0
            && (closes
                || matches!(word, "in" | "then" | "of" | "," | "and")
                || enders.contains(&word))
        {
            return true;
        }
        if closes {
            depth -= 1;
        } else if tokens.class(at) == Class::Open || matches!(word, "let" | "if" | "while" | "case")
        {
            depth += 1;
        }
        false
    };
    (start..tokens.end()).find(is_end).unwrap_or(tokens.end())
}

/// The `if` or `while` that a closing word here would end, in a language that has such words.
pub fn opener_before(tokens: &Tokens, closer: usize, openers: &[&str]) -> Option<usize> {
    let (mut depth, mut loops) = (0_usize, 0_usize);
    for at in (0..closer).rev().take(1000) {
        match tokens.word(at) {
            ")" | "end" => depth += 1,
            "(" | "let" => depth = depth.checked_sub(1)?,
            "done" => loops += 1,
            "while" if loops > 0 => loops -= 1,
            "if" if at > 0 && tokens.word(at - 1) == "else" => {}
            word if depth == 0 && openers.contains(&word) => return Some(at),
            _ => {}
        }
    }
    None
}
