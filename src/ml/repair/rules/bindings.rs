//! `let`, as other languages have it.

use crate::diagnostic::{Change, Code, quoted};
use crate::ml::builtin::Builtin;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{Expr, ExprId, Kind};
use crate::repair::Edit;

const BINDING: &str = "a binding is written `let x = 1 in … end`";

pub static RULES: &[Rule] = &[
    Rule::translation("binding-keyword", BINDING)
        .rewrites(&[
            ("let val¦var¦const¦mut $name", "let @1"),
            ("let val rec", "let rec"),
            ("letrec", "let rec"),
            ("val¦var¦const $name =", "let @1 ="),
        ])
        .examples(&["let val x = 1 in x end ⟹ let x = 1 in x end"]),
    Rule::translation("binding-type", "types are inferred, never written")
        .rewrites(&[("let $name : $any =", "let @1 =")])
        .examples(&["let x : int = 1 in x end ⟹ let x = 1 in x end"]),
    Rule::translation("binding-statement", BINDING).finds(AtToken(statement)).examples(&[
        "let x = 1;;¶x + x;; ⟹ let x = 1 in¶x + x end",
        "let x = 1; x + x ⟹ let x = 1 in x + x end",
    ]),
    Rule::translation("several-bindings", "each binding has a `let … in … end` of its own")
        .finds(AtToken(next_binding))
        .examples(&[
            "let x = 1 and y = 2 in x + y end ⟹ let x = 1 in let y = 2 in x + y end end",
            "let val a = 1¶val b = a¶in b end ⟹ let a = 1 in¶let b = a¶in b end end",
            "fn a => fn b => let a = b and b = a in a - b end",
        ]),
    Rule::translation("mutual-recursion", "only `let rec` can bind several names with `and`")
        .finds(AtToken(mutual_recursion))
        .examples(&[
            "let f = fn n => g n and g = fn n => f n in 1 end ⟹ let rec f = fn n => g n and g = fn n => f n in 1 end",
        ]),
    Rule::translation("missing-rec", "a plain `let` cannot see its own name")
        .coded(Code::UnboundName)
        .finds(AtName(|site, id| Vec::from_iter(missing_rec(site, id))))
        .examples(&["let f = fn n => f n in f end ⟹ let f = rec f => fn n => f n in f end"]),
    Rule::translation("nameless-rec", "`rec` needs a name and an arrow: `rec f => fn x => …`")
        .rewrites(&[("let $name = rec fn", "let @1 = rec @1 => fn"), ("fn rec $name =>", "rec @1 =>")])
        .examples(&["let f = rec fn n => f n in f end ⟹ let f = rec f => fn n => f n in f end"]),
];

/// The `let` whose definitions go on up to this token.
pub fn let_before(site: &Site, end: usize) -> Option<usize> {
    let is_it = |&at: &usize| {
        site.word(at) == "let"
            && site.reach(at + 1, &[]) >= end
            && site.reach(at + 1, &[site.word(end)]) == end
    };
    (0..end).rev().take(400).find(is_it)
}

/// Whether a name means anything apart from the definition of it whose name is at this token.
pub fn is_bound_elsewhere(site: &Site, name: usize) -> bool {
    let (ast, word) = (site.ast, site.word(name));
    let is_other =
        |it| ast.spelling_of(it) == word && ast.place_of(it).start < site.span(name).start;
    ast.binders().any(is_other)
        || Builtin::named(word).is_some()
        || site.analysis.inputs.globals.find(word).is_some()
}

/// A `let` that ends with `;;`, `;` or its line, and holds for the rest of its block.
fn statement(site: &Site, at: usize) -> Option<Edit> {
    if site.word(at) == ";;" && at + 1 == site.end() {
        return Some(
            site.deletion(at).saying("a program is one expression, and needs no terminator"),
        );
    }
    let last = site.end().checked_sub(1 + usize::from(site.word(site.end().max(1) - 1) == ";;"))?;
    let lets = (at..last).filter(|&it| site.word(it) == "let").count();
    let ins = (at..last).filter(|&it| site.word(it) == "in").count();
    (site.word(at) == "let" && lets > ins).then_some(())?;
    let starts_next = |&it: &usize| {
        site.text.column(site.span(it)) <= site.text.column(site.span(at)) && site.ends_line(it - 1)
    };
    let next = (at + 1..=last).find(starts_next);
    let end = match next {
        Some(next) if site.is(next - 1, &[";", ";;"]) => next - 1..next,
        Some(next) => next..next,
        None => Some(site.reach(at + 1, &[";", ";;"]))
            .filter(|&it| site.is(it, &[";", ";;"]))
            .map(|it| it..it + 1)?,
    };
    // On one line, the `;` might as well belong to a function's body.
    let is_clear =
        next.is_some() || site.word(end.start) == ";;" || !site.mentions(at..end.start, "=>");
    let last = last.min(site.reach(end.end, &[]) - 1);
    let gap = site.span(end.start - 1).just_after().to(site.span(end.end - 1));
    let edit = Edit::replace(gap, " in").and([Change::after(site.span(last), " end")]);
    Some(edit.sure_if(is_clear))
}

/// SML's `let val a = 1 val b = 2 in … end`, and OCaml's `and`, whose names do not see each other.
fn next_binding(site: &Site, at: usize) -> Option<Edit> {
    let is_simultaneous = site.is(at, &["and", ","]) && site.is_name(at + 1);
    let is_next = site.is(at, &["val", "fun"])
        && (site.follows_operand(at) || at > 1 && site.word(at - 1) == ";");
    (is_simultaneous || is_next).then_some(())?;
    let mut ends = std::iter::successors(Some(at), |&it| Some(site.reach(it + 1, &[])));
    let body = ends
        .find(|&it| it != at && !site.is(it, &["and", ","]))
        .filter(|&it| site.word(it) == "in")?;
    if is_simultaneous {
        let first = let_before(site, at).filter(|&it| site.word(it + 1) != "rec")? + 1;
        if site.mentions(at + 1..body, site.word(first)) {
            let words = format!(
                "only `let rec` has `and`; in a second `let`, {} would be the new one",
                quoted(site.word(first))
            );
            return mutual_recursion(site, at)
                .is_none()
                .then(|| Edit::remark(site.span(at), words));
        }
    }
    let last = at - 1 - usize::from(site.word(at - 1) == ";");
    let keyword = if site.word(at) == "fun" {
        "let rec"
    } else if site.word(at) == "," {
        " let"
    } else {
        "let"
    };
    let others = [
        Change::replace(site.span(last).just_after().to(site.span(at - 1)), " in"),
        Change::after(site.span(site.reach(body + 1, &[]) - 1), " end"),
    ];
    Some(Edit::replace(site.span(at), keyword).and(others))
}

/// It keeps the meaning if the names had none.
fn mutual_recursion(site: &Site, at: usize) -> Option<Edit> {
    let keyword = site.is(at, &["and"]).then(|| let_before(site, at))??;
    let ends = std::iter::successors(Some(keyword), |&it| Some(site.reach(it + 1, &[])));
    let starts = Vec::from_iter(ends.take_while(|&it| it == keyword || site.word(it) == "and"));
    let group = keyword..site.reach(starts.last()? + 1, &[]);
    let is_used =
        |&it: &usize| group.clone().filter(|&at| site.word(at) == site.word(it + 1)).count() > 1;
    let is_new = |&it: &usize| site.kind(it + 1) == Kind::Name && !is_bound_elsewhere(site, it + 1);
    let edit = Edit::new(vec![Change::after(site.span(keyword), " rec")]).at(site.span(at));
    (starts.iter().all(is_new) && starts.iter().any(is_used)).then_some(edit)
}

fn missing_rec(site: &Site, id: ExprId) -> Option<Edit> {
    let (ast, name) = (site.ast, super::names::unbound(site, id)?);
    let (_, value) = ast.being_defined(name, ast.span(id))?;
    let name = ast.spelling(name);
    let edit = Edit::new(vec![Change::before(ast.span(value), format!("rec {name} => "))]);
    let words = format!("a plain `let` cannot see its own name, {}", quoted(name));
    matches!(ast.bare(value), Expr::Fn(..)).then(|| edit.at(ast.span(id)).saying(words))
}
