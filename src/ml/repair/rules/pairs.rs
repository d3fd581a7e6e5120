//! Pairs, and the tuples of other languages.

use crate::diagnostic::{Change, Code};
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::Kind;
use crate::repair::Edit;

pub static RULES: &[Rule] = &[
    Rule::translation("pair-selector", "the parts of a pair are `fst p` and `snd p`")
        .rewrites(&[
            ("first¦#1 $operand", "fst $1"),
            ("second $operand", "snd $1"),
            ("$name .fst¦.first", "fst $1"),
            ("$name .snd¦.second", "snd $1"),
        ])
        .finds(NearError(second_part))
        .examples(&["fn p => succ p.fst ⟹ fn p => succ (fst p)", "#2 (1, 2) ⟹ snd (1, 2)", "#2 (1, 2, 3)"]),
    Rule::translation("pair-binding", "only a name can be bound; take a pair apart with `fst` and `snd`")
        .finds(NearError(binding))
        .examples(&[
            "let (a, b) = (1, 2) in a end ⟹ let p = (1, 2) in let a = fst p in let b = snd p in a end end end",
            "let fst = fn x => 0 in let (a, b) = (1, 2) in a end end",
        ]),
    Rule::translation("tuple", "there are only pairs: `(a, (b, c))`")
        .finds(AtSyntaxError(tuple))
        .examples(&["(1, 2, 3) ⟹ (1, (2, 3))", "fst (fst (1, 2, 3)) ⤳ fst (fst ((1, 2), 3))"]),
    Rule::guess("bare-pair", "a pair needs parentheses: `(a, b)`")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(|site| Vec::from_iter(bare_pair(site))))
        .examples(&["fn a => fn b => a, b ⤳ fn a => fn b => (a, b)"]),
];

/// For the names of a tuple: a name for the whole, the `let`s that take it apart, and their `end`s.
pub fn unpacking(site: &Site, names: &[&str]) -> Option<(String, String, String)> {
    if let [name] = names {
        return Some((name.to_string(), String::new(), String::new()));
    }
    // Each name is bound before the next part is selected.
    let is_shadowed = |word| (site.is_bound)(word) || names.contains(&word);
    (!is_shadowed("fst") && !is_shadowed("snd")).then_some(())?;
    let (pair, mut lets) = (site.fresh("p"), String::new());
    let mut rest = pair.clone();
    for (at, name) in names.iter().enumerate() {
        let operand = if at == 0 { rest.clone() } else { format!("({rest})") };
        let value = if at + 1 == names.len() { rest } else { format!("fst {operand}") };
        lets += &format!(" let {name} = {value} in");
        rest = format!("snd {operand}");
    }
    Some((pair, lets, " end".repeat(names.len())))
}

/// `let (a, b) = e in`
fn binding(site: &Site, keyword: usize) -> Option<Edit> {
    let equals = (keyword + 1..keyword + 16)
        .find(|&at| site.word(keyword) == "let" && site.word(at) == "=")?;
    let start = keyword + 1 + usize::from(site.is(keyword + 1, &["val"]));
    let inside =
        if site.operand(start) == Some(equals) { start + 1..equals - 1 } else { start..equals };
    let fits = |(index, at)| {
        if index % 2 == 0 { site.kind(at) == Kind::Name } else { site.word(at) == "," }
    };
    (inside.len() > 2 && inside.len() % 2 == 1 && inside.clone().enumerate().all(fits))
        .then_some(())?;
    let (pair, lets, ends) =
        unpacking(site, &Vec::from_iter(inside.step_by(2).map(|at| site.word(at))))?;
    let body = Some(site.reach(equals + 1, &[])).filter(|&at| site.word(at) == "in")?;
    let last = site.span(site.reach(body + 1, &[]) - 1);
    let others = [Change::after(site.span(body), lets), Change::after(last, ends)];
    Some(Edit::replace(site.cover(keyword + 1..equals), pair).and(others))
}

/// `(a, b, c)` is nested pairs, or else the arguments of a curried function.
fn tuple(site: &Site) -> Vec<Edit> {
    let is_around =
        |&at: &usize| site.word(at) == "(" && site.operand(at).is_some_and(|end| end > site.error);
    let open =
        (0..site.error).rev().take(400).find(is_around).filter(|_| site.word(site.error) == ",");
    let Some((open, items)) =
        open.and_then(|open| Some((open, site.items(open, &[","])?))).filter(|it| it.1.len() > 2)
    else {
        return Vec::new();
    };
    let holes = || (1..=items.len()).map(|number| format!("@{number}"));
    let written = |template: Option<String>| {
        site.fill(open..items[items.len() - 1].end + 1, &template?, &items)
    };
    let right = written(holes().rev().reduce(|rest, item| format!("({item}, {rest})")));
    let left = written(holes().reduce(|rest, item| format!("({rest}, {item})")));
    let left = left.map(|edit| edit.saying("there are only pairs: `((a, b), c)`"));
    let arguments: String = (2..=items.len() + 1).map(|number| format!(" ${number}")).collect();
    let call = open.checked_sub(1).filter(|_| site.follows_operand(open)).and_then(|callee| {
        let parts = Vec::from_iter(std::iter::once(callee..open).chain(items.iter().cloned()));
        site.fill(callee..site.operand(open)?, &format!("@1{arguments}"), &parts)
    });
    let call = call.map(|edit| edit.saying("arguments follow each other: `f a b c`"));
    right
        .into_iter()
        .chain([call, left].into_iter().flatten().map(|it| it.sure_if(false).costing(Edit::MARGIN)))
        .collect()
}

/// The smallest pair that the comma can make.
fn bare_pair(site: &Site) -> Option<Edit> {
    let is_start = |&at: &usize| site.starts_expression(at) && site.reach(at, &[]) == site.error;
    let start =
        (0..site.error).rev().take(400).find(is_start).filter(|_| site.word(site.error) == ",")?;
    let whole = site.cover(start..site.reach(site.error + 1, &[";"]));
    Some(Edit::new(Change::around(whole, "(", ")")).at(site.span(site.error)))
}

/// SML's `#2` of a triple is not `snd` of the pairs that stand for it.
fn second_part(site: &Site, at: usize) -> Option<Edit> {
    (site.word(at) == "#" && site.is_tight(at + 1) && site.kind(at + 1) == Kind::Integer)
        .then_some(())?;
    let parts =
        |open| site.items(open, &[","]).filter(|_| site.word(open) == "(").unwrap_or_default();
    let is_triple = |open| {
        parts(open).len() > 2 || parts(open).get(1).is_some_and(|it| parts(it.start).len() > 1)
    };
    let words = "there are only pairs; the parts of `(a, (b, c))` are reached with `fst` and `snd`";
    match site.word(at + 1) {
        "1" => None,
        "2" if !(0..site.end()).filter(|&it| site.word(it) == "(").any(is_triple) => {
            let end = site.operand(at + 2)?;
            site.fill(at..end, "snd $1", std::slice::from_ref(&(at + 2..end)))
        }
        _ => Some(Edit::remark(site.span(at), words)),
    }
}
