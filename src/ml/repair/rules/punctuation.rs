//! Keywords and brackets that are missing, astray or one too many.

use super::control::closing_word;
use crate::diagnostic::{Change, Code, quoted};
use crate::ml::layout::outdented;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{BinaryOp, Kind};
use crate::ml::types::Con;
use crate::repair::{Class, Edit};

/// How many places are tried for one token.
const PLACES: usize = 24;

pub static RULES: &[Rule] = &[
    Rule::measured("missing-closer", "a `)` or an `end` is missing")
        .coded(Code::Unclosed)
        .finds(AtSyntaxError(missing_closer))
        .examples(&[
            "let x = 1 in x ⟹ let x = 1 in x end",
            "let a = 1 in¶  let b = a in¶    print b;¶  a¶end ⟹ let a = 1 in¶  let b = a in¶    print b end;¶  a¶end",
            "2 * (1 + 2 * 3 - 4 ⤳ 2 * (1 + 2 * 3 - 4)",
        ]),
    Rule::measured("missing-keyword", "a part of a form lacks its keyword")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(missing_keyword))
        .examples(&["if true 1 else 2 ⟹ if true then 1 else 2"]),
    Rule::measured("missing-opener", "a form lacks its first word")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(missing_opener))
        .examples(&["x = 1 in x end ⟹ let x = 1 in x end", "lt x = 1 in x end"]),
    Rule::measured("missing-else", "`if` always has an `else`; to do nothing, write `else ()`")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(missing_else))
        .examples(&["if true then print 1 ⟹ if true then print 1 else ()", "if true then 1"]),
    Rule::measured("wrong-keyword", "another word belongs here")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(wrong_keyword))
        .examples(&["if true do 1 else 2 ⟹ if true then 1 else 2"]),
    Rule::measured("surplus-closer", "a `)` or an `end` closes nothing")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(surplus_closer))
        .examples(&["let x = 1 in x end end ⟹ let x = 1 in x end"]),
    Rule::translation("last-semicolon", "`;` goes between expressions, not after the last one")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(|site| Vec::from_iter(last_semicolon(site))))
        .examples(&["(print 1; 2;) ⟹ (print 1; 2)"]),
    Rule::measured("doubled-token", "a word is written twice")
        .coded(Code::UnexpectedToken)
        .finds(NearError(doubled_token))
        .examples(&["if true then then 1 else 2 ⟹ if true then 1 else 2", "succ 1 1 ⤳ succ 1", "fn x => x x"]),
    Rule::measured("swapped-tokens", "two words are the wrong way round")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(swapped_tokens))
        .examples(&["fn => x x + 1 ⟹ fn x => x + 1"]),
    Rule::guess("stray-token", "a word does not belong here")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(stray_token))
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
            Kind::Of | Kind::Bar | Kind::Fn => Some("=>"),
            Kind::Arrow
                if continued.is_some_and(|it| site.word(it.start) == "case")
                    && !site.mentions(at.saturating_sub(4)..at, "|") =>
            {
                Some("|")
            }
            Kind::Rec if at == 0 || site.kind(at - 1) != Kind::Let => Some("=>"),
            _ => None,
        };
        let start = continued.map_or(at, |form| form.start);
        open.extend(awaited.map(|awaited| Open { start, awaited }));
        innermost.push(open.last().copied());
    }
    (open, innermost)
}

/// The tokens after which the word that the parser waits for could go, each with its form.
fn places(site: &Site) -> Vec<(usize, Open)> {
    let (open, innermost) = open_forms(site);
    let Some(&form) = open.last() else { return Vec::new() };
    let place = |at: usize| {
        let is_break =
            site.ends_line(at) || !site.kind(at + 1).starts_operand() && site.word(at + 1) != ",";
        let is_in_statement =
            matches!(site.kind(at + 1), Kind::Infix(op) if op != BinaryOp::Sequence);
        let fits =
            site.kind(at).ends_operand() && (form.awaited != "end" || is_break && !is_in_statement);
        Some((at, innermost[at].filter(|inner| fits && inner.awaited == form.awaited)?))
    };
    let before = |end| (form.start..end).rev().filter_map(place);
    // Where the indentation falls back, the author thought that the form had ended.
    let lines = outdented(site.ast).into_iter().filter(|&at| form.start < at && at <= site.error);
    let likely =
        before(site.error).take(1).chain(lines.take(4).flat_map(|line| before(line).take(3)));
    likely.chain(before(site.error).take(PLACES)).collect()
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

fn missing_closer(site: &Site) -> Vec<Edit> {
    let places = places(site).into_iter().filter(|(_, form)| is_closer(form.awaited));
    let mut found = Vec::from_iter(places.map(|place| insertion(site, place)));
    let open = open_forms(site).0;
    let unclosed = open.iter().rev().take_while(|form| form.awaited != site.word(site.error));
    let closers = Vec::from_iter(unclosed.map(|form| form.awaited));
    if closers.len() > 1 && closers.iter().all(|word| is_closer(word)) {
        found.push(site.insertion(site.error - 1, &closers.join(" ").replace(" )", ")")));
    }
    // Or else a `(` is one too many.
    let brackets = open.iter().rev().take_while(|form| form.awaited == ")").take(PLACES);
    found.extend(brackets.map(|form| {
        site.deletion(form.start).costing(1).sure_if(site.word(form.start + 1) == "(")
    }));
    found
}

fn missing_keyword(site: &Site) -> Vec<Edit> {
    let places = places(site).into_iter().filter(|(_, form)| !is_closer(form.awaited));
    places.map(|place| insertion(site, place)).collect()
}

/// OCaml's `if` without `else` ends at a `;`.
fn missing_else(site: &Site) -> Vec<Edit> {
    let completed = |(at, form): (usize, Open)| {
        let ends_here = at + 1 == site.error || site.word(at + 1) == ";";
        (form.awaited == "else" && ends_here).then_some(())?;
        let (whole, end) = (site.cover(form.start..at + 1), site.span(at).just_after());
        let changes = match site.word(at + 1) {
            ";" => Change::around(whole, "(", " else ())"),
            _ => vec![Change::replace(end, " else ()")],
        };
        Some(Edit::new(changes).at(end))
    };
    places(site).into_iter().filter_map(completed).collect()
}

/// An operand may have been written for a keyword. That is too unlikely to be offered, but where it
/// works, it is no longer sure that the keyword was just left out.
fn in_place_of(site: &Site, at: usize, keyword: &str) -> Option<Edit> {
    let is_operand = site.operand(at) == Some(at + 1) || site.class(at) == Class::Prefix;
    is_operand.then(|| site.replacement(at, keyword.trim()).lossy().only_if(false))
}

fn wrong_keyword(site: &Site) -> Vec<Edit> {
    let (error, places) = (site.error, places(site));
    let semicolons =
        places.iter().filter(|(at, form)| site.word(at + 1) == ";" && !is_closer(form.awaited));
    let mut found =
        Vec::from_iter(semicolons.map(|(at, form)| site.replacement(at + 1, form.awaited)));
    let is_word = !site.kind(error).starts_operand() && error < site.end();
    let awaited = open_forms(site).0.pop().filter(|_| is_word);
    found.extend(awaited.map(|form| site.replacement(error, form.awaited)));
    let others = places.iter().filter(|(_, form)| form.awaited != "end");
    found.extend(
        others
            .flat_map(|&(at, form)| [at, at + 1].map(|it| in_place_of(site, it, form.awaited)))
            .flatten(),
    );
    if site.kind(error) == Kind::Arrow {
        found.push(site.replacement(error, ">=").sure_if(false));
    }
    found
}

fn missing_opener(site: &Site) -> Vec<Edit> {
    let (error, kind) = (site.error, site.kind(site.error));
    let opener = match kind {
        Kind::Close | Kind::Comma => "(",
        Kind::In => "let ",
        Kind::Then => "if ",
        Kind::Do => "while ",
        Kind::Arrow => "fn ",
        Kind::Of => "case ",
        _ => return Vec::new(),
    };
    let is_start =
        |at: usize| !site.follows_operand(at) && (at == 0 || site.class(at - 1) != Class::Prefix);
    let is_place = |&at: &usize| {
        let fits = match kind {
            Kind::Close | Kind::Comma => true,
            Kind::In => site.word(at + 1) == "=" || site.kind(at) == Kind::Rec,
            Kind::Arrow => at + 1 == error,
            _ => !site.follows_operand(at),
        };
        site.kind(at).starts_operand() && fits
    };
    let opened = |at: usize, opener: &str| {
        let edit = Edit::new(vec![Change::before(site.span(at), opener)]);
        edit.saying(format!("`{}` is missing", opener.trim()))
            .sure_if(is_start(at) || opener == "(" && site.follows_operand(at))
    };
    let openers = if kind == Kind::Arrow { vec![opener, "rec "] } else { vec![opener] };
    let places = (0..error).rev().take(400).filter(is_place).take(PLACES);
    let mut found = Vec::new();
    for (at, opener) in places.flat_map(|at| openers.iter().map(move |&opener| (at, opener))) {
        found.push(opened(at, opener));
        found.extend((at.saturating_sub(1)..=at).filter_map(|it| in_place_of(site, it, opener)));
    }
    found
}

/// A closer too many takes the place of the next one, and so on, so the last is the one noticed.
fn surplus_closer(site: &Site) -> Vec<Edit> {
    let near = site.error.saturating_sub(PLACES)..=site.error;
    let Some(stray) = near.map(|at| site.word(at)).rfind(|word| is_closer(word)) else {
        return Vec::new();
    };
    let edits = |at| {
        let ends_a_form = (stray == "end").then(|| closing_word(site, at, &["if", "while"]));
        // In the middle of a line, it may stand in the place of an operand.
        let is_piled = is_closer(site.word_before(at)) || site.text.starts_line(site.span(at));
        ends_a_form.flatten().into_iter().chain([site.deletion(at).sure_if(is_piled)])
    };
    (0..=site.error)
        .rev()
        .filter(|&at| site.word(at) == stray)
        .take(PLACES)
        .flat_map(edits)
        .collect()
}

fn last_semicolon(site: &Site) -> Option<Edit> {
    let at = site.error.checked_sub(1).filter(|&at| site.word(at) == ";")?;
    let is_last = site.error == site.end() || site.is(site.error, &[")", "end", "else", "in", "|"]);
    // A gap after it looks more like an expression that is left out.
    let gap = site.text.between(site.span(at), site.span(site.error));
    let is_gap =
        gap.matches('\n').count() > 1 || gap == "  " || gap == " " && site.word(site.error) == ")";
    is_last.then(|| Edit::new(vec![site.removal(at..at + 1)]).at(site.span(at)).sure_if(!is_gap))
}

fn doubled_token(site: &Site, at: usize) -> Option<Edit> {
    let is_bracket = site.is(at, &["(", ")", "end"]) || site.kind(at) == Kind::Foreign;
    let is_doubled = site.word(at) == site.word(at + 1) && !is_bracket && !site.is_tight(at + 1);
    // Between two operators, an operand may be missing.
    let edit = is_doubled
        .then(|| site.deletion(at + 1).sure_if(!matches!(site.kind(at), Kind::Infix(_))))?;
    let second = site.node_at(at + 1..at + 2);
    let edit = match second.filter(|_| site.analysis.syntax_errors.problems().is_empty()) {
        // `x x` is meant as it stands.
        Some(operand) => edit.lossy().only_if(site.types[operand] != Con::Arrow),
        None => edit,
    };
    Some(edit.saying(format!("{} is written twice", quoted(site.word(at)))))
}

fn swapped_tokens(site: &Site) -> Vec<Edit> {
    let swapped = |at: usize| {
        let changes = [(at, at + 1), (at + 1, at)]
            .map(|(old, new)| Change::replace(site.span(old), site.word(new)));
        let words =
            format!("{} must come before {}", quoted(site.word(at + 1)), quoted(site.word(at)));
        let space = site.is_tight(at + 1).then(|| Change::after(site.span(at), " "));
        Edit::new(changes.into())
            .and(space)
            .at(site.cover(at..at + 2))
            .saying(words)
            .costing(1)
            .sure_if(site.word(site.error) != "," && site.word(at) != "let")
    };
    (site.error.saturating_sub(2)..(site.error + 1).min(site.end().max(1) - 1))
        .map(swapped)
        .collect()
}

/// An operator or an operand is more often a sign that something else is missing.
fn stray_token(site: &Site) -> Vec<Edit> {
    let deleted = |at: usize| {
        let is_mark =
            matches!(site.kind(at), Kind::Comma | Kind::Bar | Kind::In | Kind::Then | Kind::Do)
                || site.word(at) == ";";
        let is_at_an_edge =
            site.follows_operand(at) && !site.kind(at + 1).starts_operand() || site.word(at) == "|";
        site.deletion(at)
            .lossy()
            .costing(Edit::MARGIN + 1)
            .only_if(is_mark && is_at_an_edge || !site.word(at).is_ascii())
    };
    (site.error.saturating_sub(1)..(site.error + 1).min(site.end())).rev().map(deleted).collect()
}
