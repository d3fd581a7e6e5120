//! Pairs, and the tuples of other languages.

use super::lists::LIST;
use super::prelude::*;

const PARTS: &str = "the parts of a pair are `fst p` and `snd p`";
const TRIPLE: &str = "( $expr , $expr , « $expr , » $expr )";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("pair-selector", PARTS)
        .rewrites(&[("first¦#1 $operand", "fst $1"), ("second $operand", "snd $1")])
        .finds(Near("#2¦#3¦#4 $operand", later_part))
        .examples(&["#2 (1, 2) ⟹ snd (1, 2)", "#2 (1, 2, 3)"]),
    Rule::translation("pair-field", PARTS).finds(Near("$name .", fields))
        .examples(&["fn p => succ p.fst ⟹ fn p => succ (fst p)", "fn p => p.first.second ⟹ fn p => snd (fst p)"]),
    Rule::translation("pair-binding", "only a name can be bound; take a pair apart with `fst` and `snd`")
        .finds(Near("let", |site, it| binding(site, it.whole.end)))
        .examples(&[
            "let (a, b) = (1, 2) in a end ⟹ let p = (1, 2) in let a = fst p in let b = snd p in a end end end",
            "let fst = fn x => 0 in let (a, b) = (1, 2) in a end end",
        ]),
    Rule::translation("tuple", "there are only pairs: `(a, (b, c))`").finds(AtSyntaxError(tuple))
        .examples(&["(1, 2, 3) ⟹ (1, (2, 3))", "fst (fst (1, 2, 3)) ⤳ fst (fst ((1, 2), 3))",
                    "snd (1, 2, 3) ⤳ snd (1, (2, 3))", "hd (1, 2, 3) ⤳ hd (1 :: 2 :: 3 :: nil)"]),
    Rule::guess("bare-pair", "a pair needs parentheses: `(a, b)`")
        .coded(Code::UnexpectedToken).finds(AtSyntaxError(bare_pair))
        .examples(&["fn a => fn b => a, b ⤳ fn a => fn b => (a, b)"]),
];

/// For the names of a tuple: a name for the whole, the `let`s that take it apart, and their `end`s.
pub fn unpacking(site: &Site, names: &[&str]) -> Option<(String, String, String)> {
    let (last, others) = names.split_last()?;
    if others.is_empty() {
        return Some((last.to_string(), String::new(), String::new()));
    }
    // Each name is bound before the next part is selected.
    require(["fst", "snd"].iter().all(|word| !(site.is_bound)(word) && !names.contains(word)))?;
    let (mut rest, mut lets) = (site.fresh("p"), String::new());
    for name in others {
        let operand = if lets.is_empty() { rest } else { format!("({rest})") };
        lets += &format!(" let {name} = fst {operand} in");
        rest = format!("snd {operand}");
    }
    Some((site.fresh("p"), format!("{lets} let {last} = {rest} in"), " end".repeat(names.len())))
}

/// `let (a, b) = e in`, from after the `let`.
fn binding(site: &Site, start: usize) -> Option<Edit> {
    let patterns =
        ["( « $name , » $name ) =", "« $name , » $name =", "val ( « $name , » $name ) ="];
    let Match { whole, parts, rounds } = patterns.iter().find_map(|it| site.matching(start, it))?;
    let names = Vec::from_iter(rounds.concat().iter().chain(&parts).map(|it| site.word(it.start)));
    let ((pair, lets, ends), body) = (unpacking(site, &names)?, site.reach(whole.end, &[]));
    require(names.len() > 1 && site.word(body) == "in")?;
    let others =
        [Change::after(site.span(body), lets), Change::after(site.last_from(body + 1), ends)];
    Some(Edit::replace(site.cover(start..whole.end - 1), pair).and(others))
}

/// `(a, b, c)` is nested pairs, or else the arguments of a curried function, or a list.
fn tuple(site: &Site) -> Found {
    let open = site.nearest(|at| site.word(at) == "(" && site.operand(at) > Some(site.error))?;
    let found = site.matching(open, TRIPLE).filter(|_| site.word(site.error) == ",")?;
    let left = site.write(&found, "«(»((@1, @2)«, @a)», @3)");
    let left = left.map(|edit| edit.saying("there are only pairs: `((a, b), c)`"));
    let call = site.matching(open.max(1) - 1, &format!("$name {TRIPLE}"));
    let call = call.and_then(|it| site.write(&it, "@1 $2 $3« $a» $4"));
    let call = call.map(|edit| edit.saying("arguments follow each other: `f a b c`"));
    let list = site.write(&found, "$1 :: $2 :: «$a :: »$3 :: nil").map(|it| it.saying(LIST));
    let others = [call, left, list].into_iter().flatten();
    let others = others.map(|it| it.sure_if(false).costing(Edit::MARGIN));
    // The `snd` of nested pairs is all the rest, and not the second.
    let is_nested = (0..site.end()).any(|at| site.matching(at, "fst¦snd ( snd").is_some());
    let right = site.write(&found, "(@1, (@2, «(@a, »@3«)»))");
    let right = right.map(|it| it.sure_if(is_nested || site.places("snd").is_empty()));
    Some(right.into_iter().chain(others).collect())
}

/// The smallest pair that the comma can make.
fn bare_pair(site: &Site) -> Found {
    require(site.word(site.error) == ",")?;
    let start =
        site.nearest(|at| site.starts_expression(at) && site.reach(at, &[]) == site.error)?;
    let whole = site.cover(start..site.reach(site.error + 1, &[";"]));
    Some(vec![Edit::new(Change::around(whole, "(", ")")).at(site.here())])
}

/// A chain is translated as a whole, since its last field is the outermost call.
fn fields(site: &Site, found: &Match) -> Option<Edit> {
    let (start, mut template) = (found.whole.start, String::from("$1"));
    let mut end = start + 1;
    while let Some(field) = site.matching(end, ".fst¦.first¦.snd¦.second") {
        let selector = if site.word(end + 1).starts_with('f') { "fst" } else { "snd" };
        template = format!("({selector} {template})");
        end = field.whole.end;
    }
    require(end > start + 1 && site.word_before(start) != ".")?;
    site.write(&Match::of(start..end, start..start + 1), &template[1..template.len() - 1])
}

/// SML's `#2` of a triple is not `snd` of the pairs that stand for it.
fn later_part(site: &Site, found: &Match) -> Option<Edit> {
    let is_triple = |at| site.matching(at, ", $expr ,").or(site.matching(at, ", ( $expr ,"));
    if site.word(found.whole.start + 1) == "2" && (0..site.end()).find_map(is_triple).is_none() {
        return site.write(found, "snd $1");
    }
    let words = "there are only pairs; the parts of `(a, (b, c))` are reached with `fst` and `snd`";
    Some(Edit::remark(site.span(found.whole.start), words))
}
