//! Calls with the wrong arguments.

use crate::diagnostic::Change;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{Expr, ExprId};
use crate::ml::types::Con;
use crate::repair::Edit;

pub static RULES: &[Rule] = &[
    Rule::measured("tupled-arguments", "this function takes its arguments one by one")
        .finds(AtSuspect(|site, id| {
            reargue(site, id, |site, argument| match *site.ast.bare(argument) {
                Expr::Pair(first, second) => Some(vec![first, second]),
                _ => None,
            })
        }))
        .examples(&["let f = fn a => fn b => a + b in f (1, 2) end ⟹ let f = fn a => fn b => a + b in f 1 2 end"]),
    Rule::measured("grouped-arguments", "parentheses make one argument of these")
        .finds(AtSuspect(|site, id| {
            reargue(site, id, |site, argument| {
                let (first, others) = site.ast.call(site.ast.ungrouped(argument));
                (!others.is_empty()).then(|| [vec![first], others].concat())
            })
        }))
        .examples(&["let f = fn a => fn b => a + b in f (1 2) end ⟹ let f = fn a => fn b => a + b in f 1 2 end"]),
    Rule::guess("curried-arguments", "this function takes a pair")
        .finds(AtSuspect(curried))
        .examples(&["fst 1 2 ⤳ fst (1, 2)", "fst (1 2) ⤳ fst (1, 2)"]),
    Rule::guess("missing-argument", "an argument is missing").finds(AtSuspect(missing_argument)).examples(&[
        "rec f => fn a => fn b => 1 + f (not b) + a ⤳ rec f => fn a => fn b => 1 + f a (not b) + a",
        "let f = fn _ => 1 in f + 1 end ⤳ let f = fn _ => 1 in f () + 1 end",
    ]),
    Rule::long_shot("surplus-argument", "there is an argument too many")
        .finds(AtSuspect(surplus_argument))
        .examples(&["succ 1 true (* ==> 2 *) ⤳ succ 1 (* ==> 2 *)"]),
    Rule::long_shot("surplus-call", "this needs no call")
        .finds(AtSuspect(surplus_call))
        .examples(&["1 + hd 2 (* ==> 3 *) ⤳ 1 + 2 (* ==> 3 *)"]),
    Rule::long_shot("swapped-arguments", "these go the other way round").finds(AtSuspect(swapped)).examples(&[
        "stake (rec s => 1 ::: s) 0 (* ==> nil *) ⟶ stake 0 (rec s => 1 ::: s) (* ==> nil *)",
    ]),
];

/// The call with other arguments.
fn called(site: &Site, call: ExprId, arguments: &[ExprId]) -> Option<Edit> {
    let template =
        Vec::from_iter((1..=arguments.len() + 1).map(|number| format!("${number}"))).join(" ");
    site.rewrite(call, &template, &[&[site.ast.call(call).0], arguments].concat())
}

/// Each way to put several arguments in the place of one. It is sure if they are then just enough.
fn reargue(site: &Site, id: ExprId, parts: fn(&Site, ExprId) -> Option<Vec<ExprId>>) -> Vec<Edit> {
    let Some((function, all)) = site.call(id) else { return Vec::new() };
    let spread = |at: usize| {
        let arguments = [&all[..at], &parts(site, all[at])?, &all[at + 1..]].concat();
        let (inner, given) = site.ast.call(site.ast.ungrouped(all[at]));
        let is_a_call = site.arity(inner).is_some_and(|arity| arity >= given.len());
        Some(
            called(site, id, &arguments)?
                .only_if(site.arity(function) == Some(arguments.len()) && !is_a_call),
        )
    };
    (0..all.len()).filter_map(spread).collect()
}

fn curried(site: &Site, id: ExprId) -> Vec<Edit> {
    let Some((function, arguments)) = site.call(id) else { return Vec::new() };
    let comma = Edit::after(site.ast.span(function), ",").at(site.ast.span(id));
    let comma = (site.grouped(id) != id).then(|| {
        comma
            .saying("a pair has a `,` between its parts")
            .only_if(site.arity(function).is_none() && site.types[function] != Con::Arrow)
    });
    let paired = |two: &[ExprId]| {
        let parts = [two[0], two[1]].map(|it| site.tokens_of(site.ast.ungrouped(it)));
        let whole = site.tokens_of(two[0]).start..site.tokens_of(two[1]).end;
        Some(
            site.fill(whole, "(@1, @2)", &parts)?
                .at(site.ast.span(id))
                .only_if(site.arity(function) == Some(arguments.len() - 1)),
        )
    };
    arguments.windows(2).filter_map(paired).chain(comma).collect()
}

fn missing_argument(site: &Site, id: ExprId) -> Vec<Edit> {
    const NEAREST: usize = 6;
    let (ast, (function, arguments)) = (site.ast, site.ast.call(id));
    if site.is_callee(id)
        || !site
            .arity(function)
            .map_or(site.types[id] == Con::Arrow, |arity| arity > arguments.len())
    {
        return Vec::new();
    }
    let takes_nothing = site.arity(function) == Some(1)
        && site.definition(function).is_some_and(
            |it| matches!(*ast.bare(it), Expr::Fn(parameter, _) if site.is_unused(parameter)),
        );
    let names = site.visible(id).take(NEAREST).map(|binder| ast.spelling_of(binder));
    let names = Vec::from_iter(if takes_nothing { vec!["()"] } else { names.collect() });
    let is_operand = site.follows_operand(site.tokens_of(id).start);
    let places = Vec::from_iter([function].into_iter().chain(arguments));
    // A recursive call passes most parameters on as they are.
    let own = site
        .definition(function)
        .filter(|&it| ast.span(it).contains(ast.span(id)) && ast.arity(it) == places.len());
    let parameters = own.into_iter().flat_map(|it| ast.within(it)).filter_map(|it| match ast[it] {
        Expr::Fn(parameter, _) => Some(ast.spelling_of(parameter)),
        _ => None,
    });
    let passed_on = Vec::from_iter(places.iter().copied().zip(parameters));
    let added = |before: ExprId, name: &str| {
        let edit = Edit::after(ast.span(before), format!(" {name}")).at(ast.span(id));
        let edit = if is_operand { edit.and(Change::around(ast.span(id), "(", ")")) } else { edit };
        if takes_nothing { edit } else { edit.lossy().only_if(passed_on.contains(&(before, name))) }
    };
    places
        .iter()
        .rev()
        .flat_map(|&before| names.iter().map(move |name| added(before, name)))
        .collect()
}

fn surplus_argument(site: &Site, id: ExprId) -> Vec<Edit> {
    let call =
        site.call(id).filter(|&(function, _)| matches!(site.ast.bare(function), Expr::Name(_)));
    let is_too_long =
        |(function, all): &(_, Vec<_>)| site.arity(*function).is_none_or(|it| it < all.len());
    let Some((_, all)) = call.filter(is_too_long) else { return Vec::new() };
    let without = |at: usize| called(site, id, &[&all[..at], &all[at + 1..]].concat());
    (0..all.len()).rev().filter_map(without).map(Edit::lossy).collect()
}

fn surplus_call(site: &Site, id: ExprId) -> Vec<Edit> {
    let Some((function, all)) = site.call(id) else { return Vec::new() };
    let is_whole = matches!(site.ast[function], Expr::Name(_))
        && site.arity(function).is_none_or(|arity| arity <= all.len());
    let kept = |&it: &ExprId| site.rewrite(site.grouped(id), "$1", &[site.ast.ungrouped(it)]);
    let is_other = |&&it: &&ExprId| {
        is_whole && site.source(site.tokens_of(it)) != site.source(site.tokens_of(function))
    };
    all.iter().filter(is_other).filter_map(kept).map(Edit::lossy).collect()
}

fn swapped(site: &Site, id: ExprId) -> Vec<Edit> {
    let parts = match site.ast[id] {
        Expr::Pair(first, second) => vec![first, second],
        _ => site.call(id).map_or(Vec::new(), |(function, all)| [vec![function], all].concat()),
    };
    let swap = |a: ExprId, b: ExprId| {
        let change =
            |old, new| Change::replace(site.ast.span(old), site.source(site.tokens_of(new)));
        Edit::new(vec![change(a, b), change(b, a)]).at(site.ast.span(id))
    };
    (0..parts.len())
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .map(|(a, b)| swap(parts[a], parts[b]))
        .collect()
}
