//! Making, reading and assigning references.

use crate::ml::analysis::Target;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{BinaryOp, Expr, ExprId, UnaryOp};
use crate::ml::types::Con;
use crate::repair::Edit;

pub static RULES: &[Rule] = &[
    Rule::translation("assignment", "assignment is written `r := !r + 1`")
        .rewrites(&[("<-", ":=")])
        .finds(NearError(update))
        .examples(&[
            "let x = ref 1 in x <- 2 end ⟹ let x = ref 1 in x := 2 end",
            "fn x => x -= 1 + 1 ⟹ fn x => x := !x - (1 + 1)",
            "let x = ref 6 in x /= 2 end ⟹ let x = ref 6 in x := !x / 2 end",
            "fn x => (x++; !x) ⟹ fn x => (x := !x + 1; !x)",
        ]),
    Rule::measured("missing-dereference", "`!` reads a reference")
        .finds(AtSuspect(|site, id| Vec::from_iter(missing_dereference(site, id))))
        .examples(&["let r = ref 1 in r + 1 end ⟹ let r = ref 1 in !r + 1 end"]),
    Rule::measured("missing-ref", "only a reference can change").finds(AtSuspect(missing_ref)).examples(&[
        "let n = 0 in n := !n + 1 end ⟹ let n = ref 0 in n := !n + 1 end",
        "let n = 0 in !n end",
    ]),
    Rule::measured("equals-for-assignment", "`=` compares, and `:=` assigns")
        .finds(AtSuspect(equals_for_assignment))
        .examples(&["let r = ref 1 in r = !r + 1; r end ⟹ let r = ref 1 in r := !r + 1; r end"]),
    Rule::guess("assignment-for-equals", "`:=` assigns, and `=` compares")
        .finds(AtSuspect(|site, id| site.reoperate(id, &[(":=", "!$1 = $2"), (":=", "$1 = $2")])))
.examples(&["let r = ref 1 in if r := 1 then 2 else 3 end ⤳ let r = ref 1 in if !r = 1 then 2 else 3 end"]),
    Rule::guess("negation-sign", "a truth value is negated with `not`")
        .finds(AtSuspect(|site, id| site.reoperate(id, &[("!", "not $1"), ("~", "not $1")])))
.examples(&["!(1 < 2) ⤳ not (1 < 2)"]),
    Rule::guess("surplus-prefix", "only a reference is made with `ref` and read with `!`")
        .finds(AtSuspect(surplus_prefix))
.examples(&["let n = 0 in !n + 1 end ⤳ let n = 0 in n + 1 end"]),
    Rule::guess("missing-force", "`force` gives the value of a `lazy`")
        .finds(AtSuspect(|site, id| {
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

/// Whether the tokens show that a name is a reference's.
pub fn is_cell(site: &Site, name: usize) -> bool {
    let shows_it =
        |at| site.word_before(at) == "!" || site.word(at + 1) == ":=" || site.word(at + 2) == "ref";
    site.is_name(name) && (0..site.end()).any(|at| site.word(at) == site.word(name) && shows_it(at))
}

/// `x += e`, `x++` and `++x`, as statements.
fn update(site: &Site, at: usize) -> Option<Edit> {
    let (name, operator) = if site.is_name(at) { (at, at + 1) } else { (at + 2, at) };
    let spelt = |it: &'static str| Some((it, site.spells(operator, it)?));
    let (operator, start) =
        ["+=", "-=", "*=", "/=", "%=", "++", "--"].into_iter().find_map(spelt)?;
    let (end, sign) = (site.reach(at, &[";"]), &operator[..1]);
    let amount = match operator {
        "++" | "--" => Some("1").filter(|_| end == at + 3),
        _ => {
            Some("$2").filter(|_| name == at && start < end && (sign != "/" || is_cell(site, name)))
        }
    };
    let template = format!("$1 := !$1 {sign} {}", amount?);
    let edit = site.fill(at..end, &template, &[name..name + 1, start..end]);
    edit.filter(|_| site.is_name(name) && !site.follows_operand(at) && site.word_before(at) != "!")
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

fn surplus_prefix(site: &Site, id: ExprId) -> Vec<Edit> {
    let is_assigned = site.word_before(site.tokens_of(id).start) == ":=";
    site.reoperate(id, if is_assigned { &[("!", "$1"), ("ref", "$1")] } else { &[("!", "$1")] })
}
