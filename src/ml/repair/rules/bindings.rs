//! `let`, as other languages have it.

use std::ops::Range;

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
    Rule::translation("binding-statement", BINDING).finds(NearError(statement)).examples(&[
        "let x = 1;;¶x + x;; ⟹ let x = 1 in¶x + x end",
        "let x = 1¶let y = 2;¶x + y ⟹ let x = 1 in¶let y = 2 in¶x + y end end",
        "let a = 1 in¶let b = 2¶let c = 3 in¶a + b + c end end end",
        "let x = 1; x + x ⟹ let x = 1 in x + x end",
    ]),
    Rule::translation("several-bindings", "each binding has a `let … in … end` of its own")
        .finds(NearError(next_binding))
        .examples(&[
            "let x = 1 and y = 2 in x + y end ⟹ let x = 1 in let y = 2 in x + y end end",
            "let val a = 1¶val b = a¶in b end ⟹ let a = 1 in¶let b = a¶in b end end",
            "fn a => fn b => let a = b and b = a in a - b end",
        ]),
    Rule::translation("mutual-recursion", "only `let rec` can bind several names with `and`")
        .finds(NearError(mutual_recursion))
        .examples(&[
            "let f = fn n => g n and g = fn n => f n in 1 end ⟹ let rec f = fn n => g n and g = fn n => f n in 1 end",
        ]),
    Rule::translation("missing-rec", "a plain `let` cannot see its own name")
        .coded(Code::UnboundName)
        .finds(AtUnboundName(|site, id| Vec::from_iter(missing_rec(site, id))))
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

/// `let`s that each end with `;;`, `;` or their line, and hold for the rest of their block.
fn statement(site: &Site, mut at: usize) -> Option<Edit> {
    if site.word(at) == ";;" && at + 1 == site.end() {
        let words = "a program is one expression, and needs no terminator";
        return Some(site.deletion(at).saying(words));
    }
    let (mut changes, mut is_clear) = (Vec::new(), true);
    while let Some(end) = (site.word(at) == "let").then(|| terminator(site, at)).flatten() {
        // On one line, a `;` might as well belong to a function's body.
        let is_doubtful = site.word(end.start) == ";" && !site.ends_line(end.start);
        is_clear &= !(is_doubtful && site.mentions(at..end.start, "=>"));
        let gap = site.span(end.start - 1).just_after().to(site.span(end.end - 1));
        changes.push(Change::replace(gap, " in"));
        at = end.end;
    }
    let count = |word| (0..site.end()).filter(|&it| site.word(it) == word).count();
    // One that has its `end` has only lost its `in`.
    (!changes.is_empty() && count("let") >= count("end") + changes.len()).then_some(())?;
    let ends = " end".repeat(changes.len());
    let last = site.span(site.reach(at, &[";;"]) - 1);
    Some(Edit::new(changes).and([Change::after(last, ends)]).sure_if(is_clear))
}

/// What ends the definition of a `let` without `in`. At the end of a line, that may be nothing.
fn terminator(site: &Site, keyword: usize) -> Option<Range<usize>> {
    let (margin, end) = (site.text.column(site.span(keyword)), site.reach(keyword + 1, &[]));
    let is_next = |&at: &usize| site.ends_line(at - 1) && site.text.column(site.span(at)) <= margin;
    let mark = site.reach(keyword + 1, &[";", ";;"]);
    match (keyword + 1..end).find(is_next) {
        _ if site.word(end) == "in" => None,
        Some(next) => Some(next - usize::from(site.is(next - 1, &[";", ";;"]))..next),
        None => (mark < end).then_some(mark..mark + 1),
    }
}

/// SML's `let val a = 1 val b = 2 in … end`, and OCaml's `and`, whose names do not see each other.
fn next_binding(site: &Site, at: usize) -> Option<Edit> {
    let is_simultaneous = site.is(at, &["and", ","]) && site.is_name(at + 1);
    let is_next =
        site.is(at, &["val", "fun"]) && (site.follows_operand(at) || site.word_before(at) == ";");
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
    let keyword = match site.word(at) {
        "fun" => "let rec",
        "," => " let",
        _ => "let",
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
    let edit = Edit::after(site.span(keyword), " rec").at(site.span(at));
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
