//! Making, reading and assigning references.

use super::prelude::*;

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("assignment", "assignment is written `r := !r + 1`")
        .rewrites(&[("<-¦=:", ":=")]).finds(Near("", |site, it| update(site, it.whole.start)))
        .examples(&[
            "let x = ref 1 in x <- 2 end ⟹ let x = ref 1 in x := 2 end",
            "fn x => x -= 1 + 1 ⟹ fn x => x := !x - (1 + 1)",
            "let x = ref 6 in x /= 2 end ⟹ let x = ref 6 in x := !x / 2 end",
            "fn x => (x++; !x) ⟹ fn x => (x := !x + 1; !x)", "fn x => print (x++) ⤳ fn x => print (x := !x + 1)",
        ]),
    Rule::measured("missing-dereference", "`!` reads a reference").finds(AtSuspect(missing_dereference))
        .examples(&["let r = ref 1 in r + 1 end ⟹ let r = ref 1 in !r + 1 end", "fn r => !r + !(ref r) ⤳ fn r => !r + !(ref !r)"]),
    Rule::measured("missing-ref", "only a reference can change").finds(AtSuspect(missing_ref))
        .examples(&[
            "let n = 0 in n := !n + 1 end ⟹ let n = ref 0 in n := !n + 1 end", "let n = 0 in !n end",
            "let n = 0 in n += 1; n end ⤳ let n = ref 0 in n := !n + 1; n end",
        ]),
    Rule::measured("equals-for-assignment", "`=` compares, and `:=` assigns").finds(AtSuspect(equals_for_assignment))
        .examples(&["let r = ref 1 in r = !r + 1; r end ⟹ let r = ref 1 in r := !r + 1; r end", "int x = 1; 2"]),
    Rule::guess("assignment-for-equals", "`:=` assigns, and `=` compares")
        .finds(AtSuspect(|site, id| site.reoperate(id, &[(":=", "!$1 = $2"), (":=", "$1 = $2")])))
        .examples(&["let r = ref 1 in if r := 1 then 2 else 3 end ⤳ let r = ref 1 in if !r = 1 then 2 else 3 end"]),
    Rule::guess("negation-sign", "a truth value is negated with `not`")
        .finds(AtSuspect(|site, id| {
            let call = site.tokens_of(site.ast.calls(id).last().unwrap_or(id));
            require(matches!(site.ast[id], Expr::Unary(UnaryOp::Deref | UnaryOp::Negate, _)))?;
            Some(vec![site.write(&Match::of(call.clone(), call.start + 1..call.end), "not $1")?])
        }))
        .examples(&["!(1 < 2) ⤳ not (1 < 2)", "!iszero(3) ⤳ not (iszero(3))"]),
    Rule::guess("surplus-prefix", "only a reference is made with `ref` and read with `!`")
        .finds(AtSuspect(|site, id| {
            let is_assigned = site.word_before(site.tokens_of(id).start) == ":=";
            site.reoperate(id, if is_assigned { &[("!", "$1"), ("ref", "$1")] } else { &[("!", "$1")] })
        }))
        .examples(&["let n = 0 in !n + 1 end ⤳ let n = 0 in n + 1 end"]),
    Rule::guess("missing-force", "`force` gives the value of a `lazy`")
        .finds(AtSuspect(|site, id| {
            Some(vec![site.rewrite(id, "force $1", &[id]).filter(|_| site.types[id] == Con::Lazy)?])
        }))
        .examples(&["let x = lazy 1 in x + 1 end ⤳ let x = lazy 1 in force x + 1 end"]),
];

/// The left side of the `:=` that an expression is one side of.
fn assigned(site: &Site, id: ExprId) -> Option<ExprId> {
    let outer = &site.ast[site.ast.parent(id)?];
    matches!(outer, Expr::Binary(BinaryOp::Assign, ..)).then(|| outer.children()[0])
}

/// A whole side of `:=`, or the operand of `ref`, may as well be the wrong name.
fn missing_dereference(site: &Site, id: ExprId) -> Found {
    let ast = &site.ast;
    let is_parameter = matches!(ast.target(id), Target::Local(it) if ast.value_of(it).is_none());
    let is_cell = site.types[id] == Con::Ref || is_parameter && site.mentions(0..site.end(), ":=");
    require(is_cell && matches!(ast[id], Expr::Name(_) | Expr::Apply(..)))?;
    let is_stored =
        assigned(site, id).is_some() || site.word_before(site.tokens_of(id).start) == "ref";
    Some(vec![site.rewrite(id, "!$1", &[id])?.sure_if(!is_stored)])
}

/// `x += e`, `x++` and `++x`, as statements.
fn update(site: &Site, at: usize) -> Option<Edit> {
    let patterns = ["$name +=¦-=¦*=¦/=¦%= $expr", "$name ++¦--", "++¦-- $name"];
    let found = patterns.iter().find_map(|pattern| site.matching(at, pattern))?;
    let sign = &site.word(at + usize::from(site.is_name(at)))[..1];
    require(!site.follows_operand(at) && site.word_before(at) != "!")?;
    require(found.whole.end == site.reach(at, &[";"]))?;
    let amount = if found.parts.len() > 1 { "$2" } else { "1" };
    // In C, `x++` also has a value.
    let is_dropped =
        site.word(found.whole.end) == ";" && !["=", ":="].contains(&site.word_before(at));
    let is_clear =
        amount != "1" || is_dropped || [";", "do", "then"].contains(&site.word_before(at));
    Some(site.write(&found, &format!("$1 := !$1 {sign} {amount}"))?.sure_if(is_clear))
}

/// It is sure only for a name that is assigned to.
fn missing_ref(site: &Site, id: ExprId) -> Found {
    let (ast, value) = (&site.ast, site.ast.grouped(id));
    let binder = ast.binders().find(|&binder| ast.value_of(binder) == Some(value))?;
    let is_assigned = |name| assigned(site, name) == Some(name);
    require(site.types[id] != Con::Ref && ast.uses(binder).any(is_assigned))?;
    // As a result, the name would give the reference, where its content was meant.
    let is_result =
        |it| site.matching(site.tokens_of(it).start - 1, ";¦then¦else $name end¦)¦else").is_some();
    Some(vec![site.rewrite(value, "ref $1", &[value])?.sure_if(!ast.uses(binder).any(is_result))])
}

fn equals_for_assignment(site: &Site, id: ExprId) -> Found {
    let Expr::Binary(BinaryOp::Equal, left, value, _) = site.ast[id] else { return None };
    let cell = if let Expr::Unary(UnaryOp::Deref, cell) = site.ast[left] { cell } else { left };
    // In C's `int x = 1`, the first word is not bound, and has been left out.
    require(!matches!(site.ast[site.ast.call(cell).0], Expr::Hole))?;
    Some(vec![site.rewrite(id, "$1 := $2", &[cell, value])?])
}
