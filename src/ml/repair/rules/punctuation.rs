//! Keywords and brackets that are missing, astray or one too many.

use super::control::{closing_word, form_before};
use super::prelude::*;
use crate::ml::layout::outdented;

/// How many places are tried for one token.
const PLACES: usize = 24;

/// Most of these rules reword the parser's complaint.
const fn rule(name: &'static str, words: &'static str, find: fn(&Site) -> Found) -> Rule {
    Rule::measured(name, words).coded(Code::UnexpectedToken).finds(AtSyntaxError(find))
}

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    rule("missing-closer", "a `)` or an `end` is missing", missing_closer).coded(Code::Unclosed)
        .examples(&[
            "let x = 1 in x ⟹ let x = 1 in x end", "2 * (1 + 2 * 3 - 4 ⤳ 2 * (1 + 2 * 3 - 4)",
            "let a = 1 in¶  let b = a in¶    print b;¶  a¶end ⟹ let a = 1 in¶  let b = a in¶    print b end;¶  a¶end",
        ]),
    rule("missing-keyword", "a part of a form lacks its keyword", missing_keyword)
        .examples(&["if true 1 else 2 ⟹ if true then 1 else 2"]),
    rule("missing-opener", "a form lacks its first word", missing_opener)
        .examples(&["x = 1 in x end ⟹ let x = 1 in x end", "lt x = 1 in x end"]),
    rule("missing-else", "`if` always has an `else`; to do nothing, write `else ()`", missing_else)
        .examples(&["if true then print 1 ⟹ if true then print 1 else ()", "if true then 1"]),
    rule("wrong-keyword", "another word belongs here", wrong_keyword)
        .examples(&["if true do 1 else 2 ⟹ if true then 1 else 2"]),
    rule("surplus-closer", "a `)` or an `end` closes nothing", surplus_closer)
        .examples(&["let x = 1 in x end end ⟹ let x = 1 in x end", "1 +¶) 2 ⤳ 1 +¶ 2"]),
    Rule::translation("last-semicolon", "`;` goes between expressions, not after the last one")
        .coded(Code::UnexpectedToken).finds(AtSyntaxError(last_semicolon))
        .examples(&["(print 1; 2;) ⟹ (print 1; 2)"]),
    Rule::measured("doubled-token", "a word is written twice")
        .coded(Code::UnexpectedToken).finds(Near("", |site, it| doubled_token(site, it.whole.start)))
        .examples(&["if true then then 1 else 2 ⟹ if true then 1 else 2", "succ 1 1 ⤳ succ 1", "fn x => x x"]),
    rule("swapped-tokens", "two words are the wrong way round", swapped_tokens)
        .examples(&["fn => x x + 1 ⟹ fn x => x + 1", "let f = 1 in = 2 3 end ⤳ let f = 1 in 2 = 3 end"]),
    Rule::guess("stray-token", "a word does not belong here")
        .coded(Code::UnexpectedToken).finds(AtSyntaxError(stray_token))
        .examples(&["if true then 1 else 2, ⤳ if true then 1 else 2"]),
];

/// A form that is open, and the token that it waits for.
#[derive(Clone, Copy)]
struct Open {
    start: usize,
    awaited: &'static str,
}

/// The forms that are open at the error, and the innermost one after each token before it.
fn open_forms(site: &Site) -> (Vec<Open>, Vec<Option<Open>>) {
    let (mut open, mut innermost) = (Vec::<Open>::new(), Vec::new());
    for at in 0..site.error {
        let (word, kind) = (site.word(at), site.kind(at));
        let continued =
            open.pop_if(|it| kind != Kind::Name && it.awaited == word || kind == Kind::And);
        let is_in_case = continued.is_some_and(|it| site.word(it.start) == "case");
        let awaited = match kind {
            Kind::Open => ")",
            Kind::Let | Kind::And => "=",
            Kind::Infix(BinaryOp::Equal) if continued.is_some() => "in",
            Kind::In => "end",
            Kind::If => "then",
            Kind::Then => "else",
            Kind::While => "do",
            Kind::Case => "of",
            Kind::Of | Kind::Bar | Kind::Fn => "=>",
            Kind::Arrow if is_in_case && !site.mentions(at.saturating_sub(4)..at, "|") => "|",
            Kind::Rec if site.word_before(at) != "let" => "=>",
            _ => "",
        };
        let start = continued.map_or(at, |form| form.start);
        open.extend((!awaited.is_empty()).then_some(Open { start, awaited }));
        innermost.push(open.last().copied());
    }
    (open, innermost)
}

/// The tokens after which the word that the parser waits for could go, each with its form.
fn places(site: &Site) -> Vec<(usize, Open)> {
    let (open, innermost) = open_forms(site);
    let Some(&form) = open.last() else { return Vec::new() };
    let place = |at: usize| {
        let next = site.kind(at + 1);
        let goes_on = next.starts_operand() || matches!(next, Kind::Comma | Kind::Infix(_));
        let ends_statement = site.ends_line(at) || !goes_on || site.word(at + 1) == ";";
        let fits = site.kind(at).ends_operand() && (form.awaited != "end" || ends_statement);
        Some((at, innermost[at].filter(|inner| fits && inner.awaited == form.awaited)?))
    };
    let before = |end| (form.start..end).rev().filter_map(place);
    // Where the indentation falls back, the author thought that the form had ended.
    let lines = outdented(&site.ast).into_iter().filter(|&at| form.start < at && at <= site.error);
    let likely = lines.take(4).flat_map(|line| before(line).take(3));
    before(site.error).take(1).chain(likely).chain(before(site.error).take(PLACES)).collect()
}

fn insertion(site: &Site, (at, form): (usize, Open)) -> Edit {
    let (mut edit, start) = (site.insertion(at, form.awaited), site.span(form.start));
    let is_block = site.text.starts_line(start) && !site.text.share_a_line(start, site.span(at));
    if form.awaited == "end" && is_block && site.ends_line(at) {
        edit.changes[0].text = format!("\n{}end", site.text.line_before(start));
    }
    // A `()` that is no argument may be a `(` in the place of an operand, and the `)` after that.
    let is_split = form.awaited == ")" && site.kind(at) == Kind::Unit && !site.follows_operand(at);
    edit.sure_if(!is_split).labelling(start, format!("for this {}", quoted(site.word(form.start))))
}

fn is_closer(word: &str) -> bool {
    matches!(word, ")" | "end")
}

fn missing_closer(site: &Site) -> Found {
    let places = places(site).into_iter().filter(|(_, form)| is_closer(form.awaited));
    let mut found = Vec::from_iter(places.map(|place| insertion(site, place)));
    let (open, _) = open_forms(site);
    let unclosed = open.iter().rev().take_while(|form| form.awaited != site.word(site.error));
    let closers = Vec::from_iter(unclosed.map(|form| form.awaited));
    if closers.len() > 1 && closers.iter().all(|word| is_closer(word)) {
        found.push(site.insertion(site.error - 1, &closers.join(" ").replace(" )", ")")));
    }
    // Or else a `(` is one too many.
    for Open { start, .. } in open.iter().rev().take_while(|it| it.awaited == ")").take(PLACES) {
        found.push(site.deletion(*start).costing(1).sure_if(site.word(start + 1) == "("));
    }
    Some(found)
}

fn missing_keyword(site: &Site) -> Found {
    let places = places(site).into_iter().filter(|(_, form)| !is_closer(form.awaited));
    Some(places.map(|place| insertion(site, place)).collect())
}

/// OCaml's `if` without `else` ends at a `;`. This is a measured rule and no translation, because an
/// `else` that is merely misplaced looks the same.
fn missing_else(site: &Site) -> Found {
    let completed = |(at, form): (usize, Open)| match (form.awaited, site.word(at + 1)) {
        ("else", ";") => {
            let whole = site.cover(form_before(site, form.start + 1, "fi")?..at + 1);
            Some(Edit::new(Change::around(whole, "(", " else ())")).at(whole.just_after()))
        }
        ("else", next) if at + 1 == site.error || next == "else" => {
            Some(Edit::after(site.span(at), " else ()"))
        }
        _ => None,
    };
    Some(places(site).into_iter().filter_map(completed).collect())
}

/// An operand may have been written for a keyword. That is too unlikely to be offered, but where it
/// works, it is no longer sure that the keyword was just left out.
fn in_place_of(site: &Site, at: usize, keyword: &str) -> Option<Edit> {
    let is_operand = site.operand(at) == Some(at + 1) || site.class(at) == Class::Prefix;
    is_operand.then(|| site.replacement(at, keyword.trim()).lossy().only_if(false))
}

fn wrong_keyword(site: &Site) -> Found {
    let (error, kind, mut found) = (site.error, site.kind(site.error), Vec::new());
    for (at, Open { awaited, .. }) in places(site).into_iter().filter(|it| it.1.awaited != "end") {
        let is_semicolon = site.word(at + 1) == ";" && awaited != ")";
        let replaced = site.replacement(at + 1, awaited).sure_if(awaited != "else");
        found.extend(is_semicolon.then_some(replaced));
        found.extend((at..=at + 1).filter_map(|it| in_place_of(site, it, awaited)));
    }
    let innermost =
        open_forms(site).0.pop().filter(|_| !kind.starts_operand() && !site.is(error, &["", "."]));
    found.extend(innermost.map(|form| site.replacement(error, form.awaited)));
    found.extend((kind == Kind::Arrow).then(|| site.replacement(error, ">=").sure_if(false)));
    Some(found)
}

fn missing_opener(site: &Site) -> Found {
    let is_first: fn(&Site, usize) -> bool = |site, at| !site.follows_operand(at);
    let (openers, fits): (&[_], fn(&Site, usize) -> bool) = match site.kind(site.error) {
        Kind::Close | Kind::Comma => (&["("], |_, _| true),
        Kind::In => (&["let "], |site, at| site.word(at + 1) == "=" || site.word(at) == "rec"),
        Kind::Arrow => (&["fn ", "rec "], |site, at| at + 1 == site.error),
        Kind::Then => (&["if "], is_first),
        Kind::Do => (&["while "], is_first),
        Kind::Of => (&["case "], is_first),
        _ => return None,
    };
    let starts = (0..site.error).rev().take(400).filter(|&at| site.kind(at).starts_operand());
    let mut found = Vec::new();
    for at in starts.filter(|&at| fits(site, at)).take(PLACES) {
        let follows_prefix = at > 0 && site.class(at - 1) == Class::Prefix;
        for &opener in openers {
            let edit = Edit::before(site.span(at), opener);
            let edit = edit.sure_if(!follows_prefix && (is_first(site, at) || opener == "("));
            found.push(edit.saying(format!("`{}` is missing", opener.trim())));
            found.extend((at.max(1) - 1..=at).filter_map(|it| in_place_of(site, it, opener)));
        }
    }
    Some(found)
}

/// A closer too many takes the place of the next one, and so on, so the last is the one noticed.
fn surplus_closer(site: &Site) -> Found {
    let near = site.error.saturating_sub(PLACES)..=site.error;
    let stray = near.map(|at| site.word(at)).rfind(|word| is_closer(word))?;
    let edits = |at| {
        let ends_a_form = closing_word(site, at).filter(|_| stray == "end");
        // Beside an operand, it may stand in the place of an operand.
        let is_alone = site.text.starts_line(site.span(at))
            && (site.ends_line(at) || site.operand(at + 1).is_none());
        let is_piled = is_alone || is_closer(site.word_before(at));
        ends_a_form.into_iter().chain([site.deletion(at).sure_if(is_piled)])
    };
    let places = (0..=site.error).rev().filter(|&at| site.word(at) == stray);
    Some(places.take(PLACES).flat_map(edits).collect())
}

fn last_semicolon(site: &Site) -> Found {
    let (at, next) = (site.error.checked_sub(1)?, site.word(site.error));
    require(site.word(at) == ";" && ["", ")", "end", "else", "in", "|"].contains(&next))?;
    // A gap after it looks more like an expression that is left out.
    let gap = site.text.at(site.gap_before(site.error));
    let is_gap = gap.matches('\n').count() > 1 || gap == "  " || gap == " " && next == ")";
    Some(vec![Edit::new([site.removal(at)]).at(site.span(at)).sure_if(!is_gap)])
}

fn doubled_token(site: &Site, at: usize) -> Option<Edit> {
    let is_bracket = site.is(at, &["(", ")", "end"]) || site.kind(at) == Kind::Foreign;
    require(site.word(at) == site.word(at + 1) && !is_bracket && !site.is_tight(at + 1))?;
    let edit = site.deletion(at + 1).saying(format!("{} is written twice", quoted(site.word(at))));
    Some(match site.node_at(at + 1..at + 2).filter(|_| site.analysis.is_parsed()) {
        // `x x` is meant as it stands.
        Some(operand) => edit.lossy().only_if(site.types[operand] != Con::Arrow),
        // Between two operators, an operand may be missing.
        None => edit.sure_if(!matches!(site.kind(at), Kind::Infix(_))),
    })
}

/// Then an operator that is out of place may have been written for that name.
fn has_unused_definition(site: &Site) -> bool {
    let lets =
        (0..site.error).rev().filter(|&at| site.word(at) == "let" && site.word(at + 2) == "=");
    lets.take(8).any(|at| !site.mentions(site.reach(at + 1, &[])..site.end(), site.word(at + 1)))
}

fn swapped_tokens(site: &Site) -> Found {
    let swapped = |at: usize| {
        let [first, second] = [at, at + 1].map(|it| quoted(site.word(it)));
        let space = site.is_tight(at + 1).then(|| Change::after(site.span(at), " "));
        let edit = site.swap([site.span(at), site.span(at + 1)]).and(space).costing(1);
        let is_operator = |it| matches!(site.kind(it), Kind::Infix(_) | Kind::Prefix(_));
        let is_for_a_name = (is_operator(at) || is_operator(at + 1)) && has_unused_definition(site);
        let edit =
            edit.sure_if(site.word(site.error) != "," && site.word(at) != "let" && !is_for_a_name);
        edit.at(site.cover(at..at + 2)).saying(format!("{second} must come before {first}"))
    };
    let places = (site.error.saturating_sub(2)..=site.error).filter(|at| at + 1 < site.end());
    Some(places.map(swapped).collect())
}

/// An operator or an operand is more often a sign that something else is missing.
fn stray_token(site: &Site) -> Found {
    let deleted = |at: usize| {
        let is_at_an_edge = site.follows_operand(at) && !site.kind(at + 1).starts_operand();
        let is_astray = site.is(at, &[",", "in", "then", "do", ";"]) && is_at_an_edge;
        let edit = site.deletion(at).lossy().costing(Edit::MARGIN + 1);
        edit.only_if(is_astray || site.word(at) == "|" || !site.word(at).is_ascii())
    };
    Some((site.error.max(1) - 1..(site.error + 1).min(site.end())).rev().map(deleted).collect())
}
