//! Building lists, and taking them apart.

use crate::diagnostic::quoted;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{BinaryOp, Expr, ExprId};
use crate::ml::types::Con;
use crate::repair::{Class, Edit};

const LIST: &str = "a list is written `1 :: 2 :: nil`";

pub static RULES: &[Rule] = &[
    Rule::translation("empty-list", "the empty list is written `nil`")
        .rewrites(&[("[ ]", "nil"), ("null¦empty", "nil")])
        .examples(&["1 :: [] ⟹ 1 :: nil"]),
    Rule::translation("list-literal", LIST).finds(NearError(literal)).examples(&[
        "hd [1, (* two *) -2] ⟹ hd (1 :: (* two *) ~2 :: nil)",
        "[1 < 2; true] ⟹ (1 < 2) :: true :: nil",
        "fn xs => xs[0]",
        "[1..5]",
    ]),
    Rule::translation("cons", LIST)
        .rewrites(&[("cons $operand $operand", "$1 :: $2"), ("cons ( $any , $any )", "$1 :: $2")])
        .finds(NearError(single_colon))
        .examples(&["1 : nil ⟹ 1 :: nil", "hd (cons 1 nil) ⟹ hd (1 :: nil)", "def f(x):¶  x"]),
    Rule::translation("empty-test", "the test for the empty list is `l = nil`")
        .rewrites(&[(
            "null¦empty¦isnil¦isNil¦is_nil¦isnull¦isempty¦isEmpty¦is_empty $operand",
            "$1 = nil",
        )])
        .examples(&["fn l => null l ⟹ fn l => l = nil"]),
    Rule::translation("list-selector", "a list's first item is `hd l`, and its rest is `tl l`")
        .rewrites(&[
            ("head¦car¦first $operand", "hd @1"),
            ("tail¦cdr¦rest $operand", "tl @1"),
            ("List.hd", "hd"),
            ("List.tl", "tl"),
        ])
        .examples(&["head (1 :: nil) ⟹ hd (1 :: nil)", "fn hd => head (1 :: nil)"]),
    Rule::measured("missing-nil", "a list ends with `nil`")
        .finds(AtSuspect(|site, id| Vec::from_iter(missing_nil(site, id))))
        .examples(&["1 :: 2 :: 3 ⟹ 1 :: 2 :: 3 :: nil"]),
    Rule::long_shot("item-for-list", "a list is needed, and not one item")
        .finds(AtSuspect(item_for_list))
        .examples(&["tl 3 (* ==> nil *) ⟶ tl (3 :: nil) (* ==> nil *)"]),
    Rule::long_shot("list-for-item", "this need not be put in a list")
        .finds(AtSuspect(|site, id| match site.ast[id] {
            Expr::Binary(BinaryOp::Cons, item, rest, _) if matches!(site.ast[rest], Expr::Nil) => {
                Vec::from_iter(site.rewrite(site.grouped(id), "$1", &[site.ast.ungrouped(item)]))
            }
            _ => Vec::new(),
        }))
        .examples(&["succ (1 :: nil) (* ==> 2 *) ⟶ succ 1 (* ==> 2 *)"]),
    Rule::guess("wrong-constant", "a constant of another type is needed")
        .finds(AtSuspect(wrong_constant))
        .examples(&["if 1 then 2 else 3 ⤳ if true then 2 else 3"]),
    Rule::guess("swapped-cons", "`::` takes an item, and then a list")
        .finds(AtSuspect(swapped_cons))
        .examples(&["fn l => l :: hd l ⤳ fn l => hd l :: l"]),
    Rule::guess("stream-for-list", "a list is built with `::`, and a stream with `:::`")
        .finds(AtSuspect(|site, id| {
            site.reoperate(id, &[("::", "$1 ::: $2"), (":::", "$1 :: $2")])
        }))
        .examples(&["1 ::: nil ⤳ 1 :: nil"]),
];

/// Among unknown words, it is more likely Python's or part of a type.
fn single_colon(site: &Site, at: usize) -> Option<Edit> {
    let is_on_the_line = |&it: &usize| site.text.share_a_line(site.span(it), site.span(at));
    let is_known = |it| site.class(it) != Class::Unknown;
    (site.word(at) == ":" && !site.ends_line(at)).then_some(())?;
    let is_clear = (at.saturating_sub(8)..at + 8).filter(is_on_the_line).all(is_known);
    Some(Edit::replace(site.span(at), "::").sure_if(is_clear))
}

fn literal(site: &Site, open: usize) -> Option<Edit> {
    let items = (site.word(open) == "[").then(|| site.items(open, &[",", ";"]))??;
    let whole = open..site.operand(open)?;
    let is_function = || site.node_at(open - 1..open).and_then(|id| site.arity(id)).is_some();
    if whole.clone().any(|at| site.spells(at, "..").is_some()) {
        return Some(Edit::remark(
            site.cover(whole),
            "there are no ranges; build the list with a function",
        ));
    } else if items.len() == 1
        && site.is_tight(open)
        && site.follows_operand(open)
        && !is_function()
    {
        let list = quoted(site.word(open - 1));
        let words = format!("a list has no index; take {list} apart with `hd` and `tl`");
        return Some(Edit::remark(site.cover(whole), words));
    }
    let template: String = (1..=items.len()).map(|number| format!("${number} :: ")).collect();
    site.fill(whole, &(template + "nil"), &items).filter(|_| !items.is_empty())
}

/// Whether `nil` or `0` was meant is left to the model.
fn wrong_constant(site: &Site, id: ExprId) -> Vec<Edit> {
    const MIXED_UP: [(&str, &str); 6] =
        [("()", "nil"), ("nil", "()"), ("nil", "0"), ("0", "nil"), ("0", "false"), ("1", "true")];
    let (own, span) = (site.tokens_of(id), site.ast.span(id));
    let replaced = |&(old, new): &(&str, &str)| {
        let edit =
            Edit::replace(span, new).saying(format!("`{old}` and `{new}` have different types"));
        edit.lossy().only_if(own.start == site.error && !matches!(new, "nil" | "0"))
    };
    MIXED_UP.iter().filter(|(old, _)| *old == site.text.at(span)).map(replaced).collect()
}

/// It is sure after a row of literals.
fn missing_nil(site: &Site, id: ExprId) -> Option<Edit> {
    let Expr::Binary(BinaryOp::Cons, _, last, _) = site.ast[id] else { return None };
    let is_literal = matches!(site.ast[last], Expr::Integer(_) | Expr::Boolean(_));
    let is_row = is_literal && site.word_before(site.tokens_of(id).start) == "::";
    let edit = Edit::after(site.ast.span(last), " :: nil").at(site.ast.span(id));
    let edit = edit.sure_if(is_row).only_if(is_literal || site.definition(last).is_some());
    (!matches!(site.ast[last], Expr::Binary(BinaryOp::Cons, ..))).then_some(edit)
}

fn item_for_list(site: &Site, id: ExprId) -> Vec<Edit> {
    let own = site.tokens_of(id);
    let is_last = site.word_before(own.start) == "::" && site.word(own.end) != "::";
    let is_form = site.is(own.start, &["let", "if", "case", "fn", "rec", "nil"]);
    Vec::from_iter(site.rewrite(id, "$1 :: nil", &[id]).filter(|_| !is_last && !is_form))
}

/// After a call, what was wanted is more likely the item at the end.
fn swapped_cons(site: &Site, id: ExprId) -> Vec<Edit> {
    let Expr::Binary(BinaryOp::Cons, head, tail, _) = site.ast[id] else { return Vec::new() };
    let is_likely = matches!(site.ast[head], Expr::Name(_)) && site.types[tail] != Con::List;
    Vec::from_iter(site.rewrite(id, "$2 :: $1", &[head, tail]).map(|it| it.only_if(is_likely)))
}
