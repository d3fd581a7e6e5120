//! Calls with the wrong arguments.

use super::prelude::*;

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::measured("tupled-arguments", "this function takes its arguments one by one")
        .finds(AtSuspect(|site, id| spread(site, id, |site, argument| {
            matches!(site.ast[argument], Expr::Pair(..)).then(|| site.ast[argument].children().to_vec())
        })))
        .examples(&["let f = fn a => fn b => a + b in f (1, 2) end ⟹ let f = fn a => fn b => a + b in f 1 2 end"]),
    Rule::measured("grouped-arguments", "parentheses make one argument of these")
        .finds(AtSuspect(|site, id| spread(site, id, |site, argument| Some(pieces(site.ast.call(argument))))))
        .examples(&["let f = fn a => fn b => a + b in f (1 2) end ⟹ let f = fn a => fn b => a + b in f 1 2 end"]),
    Rule::guess("curried-arguments", "this function takes a pair").finds(AtSuspect(curried))
        .examples(&["fst 1 2 ⤳ fst (1, 2)", "fst (1 2) ⤳ fst (1, 2)"]),
    Rule::guess("missing-argument", "an argument is missing").finds(AtSuspect(missing_argument))
        .examples(&[
            "rec f => fn a => fn b => 1 + f (not b) + a ⤳ rec f => fn a => fn b => 1 + f a (not b) + a",
            "let f = fn _ => 1 in f + 1 end ⤳ let f = fn _ => 1 in f () + 1 end",
        ]),
    Rule::long_shot("surplus-argument", "there is an argument too many").finds(AtSuspect(surplus_argument))
        .examples(&["succ 1 true (* ==> 2 *) ⤳ succ 1 (* ==> 2 *)"]),
    Rule::long_shot("surplus-call", "this needs no call").finds(AtSuspect(surplus_call))
        .examples(&["1 + hd 2 (* ==> 3 *) ⤳ 1 + 2 (* ==> 3 *)"]),
    Rule::long_shot("swapped-arguments", "these go the other way round").finds(AtSuspect(swapped))
        .examples(&["stake (rec s => 1 ::: s) 0 (* ==> nil *) ⟶ stake 0 (rec s => 1 ::: s) (* ==> nil *)"]),
];

fn pieces((function, arguments): (ExprId, Vec<ExprId>)) -> Vec<ExprId> {
    [vec![function], arguments].concat()
}

/// The call with other arguments in the place of one.
fn called(site: &Site, call: ExprId, at: usize, others: &[ExprId]) -> Option<Edit> {
    let (function, mut arguments) = site.ast.call(call);
    arguments.splice(at..=at, others.iter().copied());
    let arguments = arguments.into_iter().map(|it| site.tokens_of(it));
    let found = site.match_of(call, &[function]).repeating(arguments);
    Some(site.write(&found, "$1« $a»")?.at(site.ast.span(call)))
}

/// Each way to put several arguments in the place of one. It is sure if they are then just enough.
fn spread(site: &Site, id: ExprId, parts: fn(&Site, ExprId) -> Option<Vec<ExprId>>) -> Found {
    let (ast, (function, all)) = (&site.ast, site.call(id)?);
    let edit = |at: usize| {
        let parts = parts(site, ast.ungrouped(all[at])).filter(|it| it.len() > 1)?;
        let (inner, given) = ast.call(ast.ungrouped(all[at]));
        let is_a_call = ast.takes(inner).is_some_and(|arity| arity >= given.len());
        let is_enough = ast.takes(function) == Some(all.len() + parts.len() - 1);
        Some(called(site, id, at, &parts)?.only_if(is_enough && !is_a_call))
    };
    Some((0..all.len()).filter_map(edit).collect())
}

fn curried(site: &Site, id: ExprId) -> Found {
    let (ast, (function, arguments)) = (&site.ast, site.call(id)?);
    let paired = |two: &[ExprId]| {
        let whole = site.within(ast.span(two[0]).to(ast.span(two[1])));
        let found = Match::new(whole, [two[0], two[1]].map(|it| site.tokens_of(ast.ungrouped(it))));
        let is_enough = ast.takes(function) == Some(arguments.len() - 1);
        Some(site.write(&found, "(@1, @2)")?.only_if(is_enough))
    };
    let comma = Edit::after(ast.span(function), ",").saying("a pair has a `,` between its parts");
    let comma = comma.only_if(ast.takes(function).is_none() && site.types[function] != Con::Arrow);
    let comma = (ast.grouped(id) != id).then_some(comma);
    let edits = arguments.windows(2).filter_map(paired).chain(comma);
    Some(edits.map(|edit| edit.at(ast.span(id))).collect())
}

fn missing_argument(site: &Site, id: ExprId) -> Found {
    const NEAREST: usize = 6;
    let (ast, places, span) = (&site.ast, pieces(site.ast.call(id)), site.ast.span(id));
    let (takes, definition) = (ast.takes(places[0]), ast.definition(places[0]));
    let is_short = takes.map_or(site.types[id] == Con::Arrow, |arity| arity >= places.len());
    require(is_short && !ast.is_callee(id))?;
    let parameter = |it| if let Expr::Fn(binder, _) = ast[it] { Some(binder) } else { None };
    let added = |before: ExprId, name: &str| {
        let is_operand = site.follows_operand(site.tokens_of(id).start);
        let brackets = Change::around(span, "(", ")").into_iter().filter(|_| is_operand);
        Edit::after(ast.span(before), format!(" {name}")).at(span).and(brackets)
    };
    let first = definition.and_then(|it| parameter(ast.ungrouped(it)));
    if takes == Some(1) && first.is_some_and(|it| ast.is_unused(it)) {
        return Some(vec![added(places[0], "()")]);
    }
    // A recursive call passes most parameters on as they are.
    let own = definition.filter(|&it| ast.span(it).contains(span) && takes == Some(places.len()));
    let parameters = own.into_iter().flat_map(|it| ast.within(it)).filter_map(parameter);
    let passed_on = Vec::from_iter(places.iter().copied().zip(parameters));
    let edit = |at, it| added(at, ast.spelling_of(it)).only_if(passed_on.contains(&(at, it)));
    let edits = |&at| ast.visible(id).take(NEAREST).map(move |it| edit(at, it).lossy());
    Some(places.iter().rev().flat_map(edits).collect())
}

fn surplus_argument(site: &Site, id: ExprId) -> Found {
    let (ast, (function, all)) = (&site.ast, site.call(id)?);
    require(matches!(ast.bare(function), Expr::Name(_)) && ast.takes(function) < Some(all.len()))?;
    Some((0..all.len()).rev().filter_map(|at| called(site, id, at, &[])).map(Edit::lossy).collect())
}

fn surplus_call(site: &Site, id: ExprId) -> Found {
    let (ast, (function, all)) = (&site.ast, site.call(id)?);
    require(matches!(ast[function], Expr::Name(_)) && ast.takes(function) <= Some(all.len()))?;
    // Between a number and a call, an operator is missing.
    require(site.types[function] != Con::Int || ast.takes(all[0]).is_none())?;
    let source = |it| ast.text.at(ast.span(it));
    let others = all.into_iter().filter(|&it| source(it) != source(function));
    let kept = others.filter_map(|it| site.rewrite(ast.grouped(id), "$1", &[ast.ungrouped(it)]));
    Some(kept.map(Edit::lossy).collect())
}

fn swapped(site: &Site, id: ExprId) -> Found {
    let ast = &site.ast;
    let parts = if let Expr::Pair(a, b) = ast[id] { vec![a, b] } else { pieces(site.call(id)?) };
    let pairs = (0..parts.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    Some(pairs.map(|two| site.swap(two.map(|at| ast.span(parts[at]))).at(ast.span(id))).collect())
}
