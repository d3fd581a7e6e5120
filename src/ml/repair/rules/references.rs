//! Making, reading and assigning references.

use crate::ml::analysis::Target;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{BinaryOp, Expr, ExprId, UnaryOp};
use crate::ml::types::Con;
use crate::repair::Edit;

pub static RULES: &[Rule] = &[
    Rule::translation("assignment", "assignment is written `r := !r + 1`")
        .rewrites(&[("<-", ":=")])
        .finds(AtToken(update))
        .examples(&[
            "let x = ref 1 in x <- 2 end ⟹ let x = ref 1 in x := 2 end",
            "fn x => x -= 1 + 1 ⟹ fn x => x := !x - (1 + 1)",
            "fn x => (x++; !x) ⟹ fn x => (x := !x + 1; !x)",
        ]),
    Rule::measured("missing-dereference", "`!` reads a reference")
        .finds(AtNode(|site, id| Vec::from_iter(missing_dereference(site, id))))
        .examples(&["let r = ref 1 in r + 1 end ⟹ let r = ref 1 in !r + 1 end"]),
    Rule::measured("missing-ref", "only a reference can change").finds(AtNode(missing_ref)).examples(&[
        "let n = 0 in n := !n + 1 end ⟹ let n = ref 0 in n := !n + 1 end",
        "let n = 0 in !n end",
    ]),
    Rule::measured("equals-for-assignment", "`=` compares, and `:=` assigns")
        .finds(AtNode(equals_for_assignment))
        .examples(&["let r = ref 1 in r = !r + 1; r end ⟹ let r = ref 1 in r := !r + 1; r end"]),
    Rule::guess("assignment-for-equals", "`:=` assigns, and `=` compares")
        .finds(AtNode(|site, id| match site.ast[id] {
            Expr::Binary(BinaryOp::Assign, cell, value, _) => {
                ["!$1 = $2", "$1 = $2"].iter().filter_map(|it| site.rewrite(id, it, &[cell, value])).collect()
            }
            _ => Vec::new(),
        }))
        .examples(&["let r = ref 1 in if r := 1 then 2 else 3 end ⤳ let r = ref 1 in if !r = 1 then 2 else 3 end"]),
    Rule::guess("negation-sign", "a truth value is negated with `not`")
        .finds(AtNode(|site, id| match site.ast[id] {
            Expr::Unary(UnaryOp::Deref | UnaryOp::Negate, it) => Vec::from_iter(site.rewrite(id, "not $1", &[it])),
            _ => Vec::new(),
        }))
        .examples(&["!(1 < 2) ⤳ not (1 < 2)"]),
    Rule::guess("surplus-prefix", "only a reference is made with `ref` and read with `!`")
        .finds(AtNode(|site, id| match site.ast[id] {
            Expr::Unary(op @ (UnaryOp::Deref | UnaryOp::Ref), it) if op == UnaryOp::Deref || site.is(site.tokens_of(id).start.max(1) - 1, &[":="]) => {
                Vec::from_iter(site.rewrite(id, "$1", &[it]).map(|edit| edit.costing(1)))
            }
            _ => Vec::new(),
        }))
        .examples(&["let n = 0 in !n + 1 end ⤳ let n = 0 in n + 1 end"]),
    Rule::guess("missing-force", "`force` gives the value of a `lazy`")
        .finds(AtNode(|site, id| {
            Vec::from_iter(site.rewrite(id, "force $1", &[id]).filter(|_| site.types[id] == Con::Lazy))
        }))
        .examples(&["let x = lazy 1 in x + 1 end ⤳ let x = lazy 1 in force x + 1 end"]),
];

/// A whole side of `:=` may as well be the wrong name.
fn missing_dereference(site: &Site, id: ExprId) -> Option<Edit> {
    let is_named = matches!(site.ast[id], Expr::Name(_) | Expr::Apply(..));
    let is_assigned = site
        .parent(id)
        .is_some_and(|it| matches!(site.ast[it], Expr::Binary(BinaryOp::Assign, ..)));
    let is_parameter =
        matches!(site.analysis.names.target(id), Target::Local(it) if site.value_of(it).is_none());
    let is_cell = site.types[id] == Con::Ref || is_parameter && site.mentions(0..site.end(), ":=");
    (is_named && is_cell).then(|| Some(site.rewrite(id, "!$1", &[id])?.sure_if(!is_assigned)))?
}

/// `x += e`, `x++` and `++x`, as statements.
fn update(site: &Site, at: usize) -> Option<Edit> {
    let spelt = |at, words: &[&'static str]| {
        words.iter().find_map(|&it| Some((&it[..1], site.spells(at, it)?)))
    };
    let end = site.reach(at, &[";"]);
    (!site.follows_operand(at)).then_some(())?;
    let name = if site.is_name(at) {
        at
    } else {
        end.checked_sub(1).filter(|&it| it == at + 2 && site.is_name(it))?
    };
    let operator = if name == at { at + 1 } else { at };
    let edit = match spelt(operator, &["+=", "-=", "*=", "%="]).filter(|&(_, start)| start < end) {
        Some((sign, start)) => {
            site.fill(at..end, &format!("$1 := !$1 {sign} $2"), &[name..name + 1, start..end])
        }
        None => {
            let (sign, _) = spelt(operator, &["++", "--"]).filter(|_| end == at + 3)?;
            site.fill(
                at..end,
                &format!("$1 := !$1 {sign} 1"),
                std::slice::from_ref(&(name..name + 1)),
            )
        }
    };
    Some(edit?.at(site.cover(at..end)))
}

/// It is sure only for a name that is assigned to.
fn missing_ref(site: &Site, id: ExprId) -> Vec<Edit> {
    let (ast, value) = (site.ast, site.grouped(id));
    let is_assigned = |name| {
        site.parent(name).is_some_and(
            |it| matches!(ast[it], Expr::Binary(BinaryOp::Assign, cell, ..) if cell == name),
        )
    };
    let binder = ast.binders().find(|&binder| site.value_of(binder) == Some(value));
    let is_variable = binder.is_some_and(|binder| site.uses(binder).any(is_assigned));
    Vec::from_iter(
        site.rewrite(value, "ref $1", &[value])
            .filter(|_| is_variable && site.types[id] != Con::Ref),
    )
}

fn equals_for_assignment(site: &Site, id: ExprId) -> Vec<Edit> {
    let Expr::Binary(BinaryOp::Equal, left, value, _) = site.ast[id] else { return Vec::new() };
    let cell = if let Expr::Unary(UnaryOp::Deref, cell) = site.ast[left] { cell } else { left };
    Vec::from_iter(site.rewrite(id, "$1 := $2", &[cell, value]))
}
