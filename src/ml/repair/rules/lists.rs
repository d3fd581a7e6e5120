//! Building lists, and taking them apart.

use super::prelude::*;

pub const LIST: &str = "a list is written `1 :: 2 :: nil`";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("empty-list", "the empty list is written `nil`")
        .rewrites(&[("[ ]", "nil"), ("null¦empty", "nil")])
        .examples(&["1 :: [] ⟹ 1 :: nil"]),
    Rule::translation("list-literal", LIST).finds(Near("[ « $expr ,¦; » $expr ]¦;]¦,]", literal))
        .examples(&[
            "hd [1, (* two *) -2] ⟹ hd (1 :: (* two *) ~2 :: nil)", "[1 < 2; true;] ⟹ (1 < 2) :: true :: nil",
            "[1, 2; 3, 4] ⟹ (1, 2) :: (3, 4) :: nil", "[1 2] ⤳ 1 :: 2 :: nil", "fn xs => xs[0]", "[1..5]",
        ]),
    Rule::translation("cons", LIST).finds(Near(":", single_colon))
        .rewrites(&[("cons $operand $operand", "$1 :: $2"), ("cons ( $any , $any )", "$1 :: $2")])
        .examples(&["1 : nil ⟹ 1 :: nil", "hd (cons 1 nil) ⟹ hd (1 :: nil)", "def f(x):¶  x"]),
    Rule::translation("empty-test", "the test for the empty list is `l = nil`")
        .rewrites(&[("null¦empty¦isnil¦isNil¦is_nil¦isnull¦isempty¦isEmpty¦is_empty $operand", "$1 = nil")])
        .examples(&["fn l => null l ⟹ fn l => l = nil"]),
    Rule::translation("list-selector", "a list's first item is `hd l`, and its rest is `tl l`")
        .rewrites(&[
            ("head¦car¦first $operand", "hd @1"), ("List.hd", "hd"),
            ("tail¦cdr¦rest $operand", "tl @1"), ("List.tl", "tl"),
        ])
        .finds(Near("head¦tail", |site, it| {
            let edit = site.write(it, if site.word(it.whole.start) == "head" { "shd" } else { "stl" })?;
            site.mentions(0..site.end(), ":::").then(|| edit.saying("a stream is taken apart with `shd` and `stl`"))
        }))
        .examples(&[
            "head (1 :: nil) ⟹ hd (1 :: nil)", "head (rec s => 1 ::: s) ⟹ shd (rec s => 1 ::: s)",
            "fn hd => head (1 :: nil)",
        ]),
    Rule::measured("missing-nil", "a list ends with `nil`").finds(AtSuspect(missing_nil))
        .examples(&["1 :: 2 :: 3 ⟹ 1 :: 2 :: 3 :: nil"]),
    Rule::long_shot("item-for-list", "a list is needed, and not one item").finds(AtSuspect(item_for_list))
        .examples(&["tl 3 (* ==> nil *) ⟶ tl (3 :: nil) (* ==> nil *)"]),
    Rule::long_shot("list-for-item", "this need not be put in a list")
        .finds(AtSuspect(|site, id| {
            let (item, _) = cons(site, id).filter(|&(_, rest)| matches!(site.ast[rest], Expr::Nil))?;
            Some(vec![site.rewrite(site.ast.grouped(id), "$1", &[site.ast.ungrouped(item)])?])
        }))
        .examples(&["succ (1 :: nil) (* ==> 2 *) ⟶ succ 1 (* ==> 2 *)"]),
    Rule::guess("wrong-constant", "a constant of another type is needed").finds(AtSuspect(wrong_constant))
        .examples(&["if 1 then 2 else 3 ⤳ if true then 2 else 3"]),
    Rule::guess("swapped-cons", "`::` takes an item, and then a list").finds(AtSuspect(swapped_cons))
        .examples(&["fn l => l :: hd l ⤳ fn l => hd l :: l", "let l = 1 :: nil in hd (l :: 3) end"]),
    Rule::guess("stream-for-list", "a list is built with `::`, and a stream with `:::`")
        .finds(AtSuspect(|site, id| site.reoperate(id, &[("::", "$1 ::: $2"), (":::", "$1 :: $2")])))
        .examples(&["1 ::: nil ⤳ 1 :: nil"]),
];

fn cons(site: &Site, id: ExprId) -> Option<(ExprId, ExprId)> {
    let Expr::Binary(BinaryOp::Cons, head, tail, _) = site.ast[id] else { return None };
    Some((head, tail))
}

/// Among unknown words, it is more likely Python's or part of a type.
fn single_colon(site: &Site, found: &Match) -> Option<Edit> {
    let (at, span) = (found.whole.start, site.cover(found.whole.clone()));
    let mut near =
        (at.saturating_sub(8)..at + 8).filter(|&it| site.text.share_a_line(site.span(it), span));
    let is_clear = near.all(|it| !site.is_unknown(it));
    (!site.ends_line(at) && site.follows_operand(at))
        .then(|| Edit::replace(span, "::").sure_if(is_clear))
}

fn literal(site: &Site, found: &Match) -> Option<Edit> {
    let (open, span) = (found.whole.start, site.cover(found.whole.clone()));
    let is_function = || site.node_at(open - 1..open).and_then(|id| site.ast.takes(id)).is_some();
    let is_index = found.rounds.is_empty() && site.is_tight(open) && site.follows_operand(open);
    if found.whole.clone().any(|at| site.spells(at, "..").is_some()) {
        return Some(Edit::remark(span, "there are no ranges; build the list with a function"));
    } else if site.is(found.whole.end, &["=>", "->"]) {
        return Some(Edit::remark(span, "the patterns for a list are `nil` and `h :: t`"));
    } else if is_index && !is_function() {
        let words = "there are no indexes; a list has `hd` and `tl`, and a pair `fst` and `snd`";
        return Some(Edit::remark(span, words));
    }
    // OCaml's pairs need no parentheses, and Lisp's items no commas.
    let marks = Vec::from_iter(found.rounds.iter().map(|it| site.word(it[0].end)));
    if marks.contains(&",") && marks.contains(&";") {
        let pairs = site.matching(open, "[ « $expr , $expr ; » $expr , $expr ]¦;]")?;
        return site.write(&pairs, "«(@a, @b) :: »($1, $2) :: nil");
    } else if let Some(row) = site.matching(open, "[ $number $operand « $operand » ]") {
        return Some(site.write(&row, "$1 :: $2 :: «$a :: »nil")?.sure_if(false));
    }
    site.write(found, "«$a :: »$1 :: nil")
}

/// Whether `nil` or `0` was meant is left to the model.
fn wrong_constant(site: &Site, id: ExprId) -> Found {
    const MIXED_UP: [(&str, &str); 6] =
        [("()", "nil"), ("nil", "()"), ("nil", "0"), ("0", "nil"), ("0", "false"), ("1", "true")];
    let (span, is_at_fault) = (site.ast.span(id), site.tokens_of(id).start == site.error);
    let replaced = |&(old, new): &(&str, &str)| {
        let edit =
            Edit::replace(span, new).lossy().only_if(is_at_fault && !matches!(new, "nil" | "0"));
        edit.saying(format!("`{old}` and `{new}` have different types"))
    };
    Some(MIXED_UP.iter().filter(|(old, _)| *old == site.text.at(span)).map(replaced).collect())
}

/// It is sure after a row of literals.
fn missing_nil(site: &Site, id: ExprId) -> Found {
    let (_, last) = cons(site, id).filter(|&(_, last)| cons(site, last).is_none())?;
    let is_literal = matches!(site.ast[last], Expr::Integer(_) | Expr::Boolean(_));
    let is_row = is_literal && site.word_before(site.tokens_of(id).start) == "::";
    let edit = Edit::after(site.ast.span(last), " :: nil").at(site.ast.span(id));
    Some(vec![edit.sure_if(is_row).only_if(is_literal || site.ast.definition(last).is_some())])
}

fn item_for_list(site: &Site, id: ExprId) -> Found {
    let own = site.tokens_of(id);
    let is_last = site.word_before(own.start) == "::" && site.word(own.end) != "::";
    require(!is_last && !site.is(own.start, &["let", "if", "case", "fn", "rec", "nil"]))?;
    Some(vec![site.rewrite(id, "$1 :: nil", &[id])?])
}

/// After a call, or before a constant, what was wanted is more likely the item at the end.
fn swapped_cons(site: &Site, id: ExprId) -> Found {
    let (head, tail) = cons(site, id)?;
    let is_likely = matches!(site.ast[head], Expr::Name(_)) && site.types[tail] != Con::List;
    require(!matches!(site.ast[tail], Expr::Integer(_) | Expr::Boolean(_)))?;
    Some(vec![site.rewrite(id, "$2 :: $1", &[head, tail])?.only_if(is_likely)])
}
