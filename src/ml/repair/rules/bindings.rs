//! `let`, as other languages have it.

use super::functions::{can_stop, translated_head};
use super::prelude::*;

const BINDING: &str = "a binding is written `let x = 1 in … end`";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("binding-keyword", BINDING)
        .rewrites(&[
            ("let val¦var¦const¦mut $name", "let @1"), ("let val rec", "let rec"), ("letrec", "let rec"),
            ("val¦var¦const $name =", "let @1 ="), ("and rec $name =", "and @1 ="),
        ])
        .examples(&["let val x = 1 in x end ⟹ let x = 1 in x end"]),
    Rule::translation("binding-type", "types are inferred, never written")
        .rewrites(&[("let $name : $any =", "let @1 =")])
        .examples(&["let x : int = 1 in x end ⟹ let x = 1 in x end"]),
    Rule::translation("binding-statement", BINDING).finds(Near("let¦val¦fun¦;;", statement))
        .examples(&[
            "let x = 1;;¶x + x;; ⟹ let x = 1 in¶x + x end",
            "let x = 1¶let y = 2;¶x + y ⟹ let x = 1 in¶let y = 2 in¶x + y end end",
            "let a = 1 in¶let b = 2¶let c = 3 in¶a + b + c end end end",
            "let x = 1; x + x ⟹ let x = 1 in x + x end",
            "val x = 1;¶fun f n = n;¶f x ⟹ let x = 1 in¶let rec f = fn n => n in¶f x end end",
        ]),
    Rule::translation("several-bindings", "each binding has a `let … in … end` of its own")
        .finds(Near("and¦,¦val¦fun", next_binding))
        .examples(&[
            "let x = 1 and y = 2 in x + y end ⟹ let x = 1 in let y = 2 in x + y end end",
            "let val a = 1¶val b = a¶in b end ⟹ let a = 1 in¶let b = a¶in b end end",
            "fn a => fn b => let a = b and b = a in a - b end",
        ]),
    Rule::translation("mutual-recursion", "only `let rec` can bind several names with `and`")
        .finds(Near("and", |site, it| mutual_recursion(site, it.whole.start)))
        .examples(&["let f = fn n => g n and g = fn n => f n in 1 end ⟹ \
                     let rec f = fn n => g n and g = fn n => f n in 1 end"]),
    Rule::translation("missing-rec", "a plain `let` cannot see its own name")
        .coded(Code::UnboundName).finds(AtUnboundName(missing_rec))
        .examples(&[
            "let f = fn n => n = 0 orelse f (n - 1) in f end ⟹ let f = rec f => fn n => n = 0 orelse f (n - 1) in f end",
            "let f = fn n => f n in f end ⤳ let f = rec f => fn n => f n in f end",
        ]),
    Rule::translation("nameless-rec", "`rec` needs a name and an arrow: `rec f => fn x => …`")
        .rewrites(&[("let $name = rec fn", "let @1 = rec @1 => fn"), ("fn rec $name => fn", "rec @1 => fn")])
        .examples(&["let f = rec fn n => f n in f end ⟹ let f = rec f => fn n => f n in f end", "fn rec n => n + 1"]),
];

/// The `let` whose definitions go on up to this token.
pub fn let_before(site: &Site, end: usize) -> Option<usize> {
    let mut lets = (0..end).rev().take(400).filter(|&at| site.word(at) == "let");
    lets.find(|&at| site.reach(at + 1, &[]) >= end && site.reach(at + 1, &[site.word(end)]) == end)
}

/// Makes a `let` of the definition that starts at this token.
fn as_let(site: &Site, at: usize) -> Option<Edit> {
    match site.word(at) {
        "let" => Some(Edit::new([])),
        "fun" => translated_head(site, at),
        word => Some(Edit::replace(site.span(at), if word == "," { " let" } else { "let" })),
    }
}

/// `let`s that each end with `;;`, `;` or their line, and hold for the rest of their block.
fn statement(site: &Site, found: &Match) -> Option<Edit> {
    let (mut at, mut changes, mut count, mut is_clear) = (found.whole.start, vec![], 0, true);
    if site.word(at) == ";;" && at + 1 == site.end() {
        let words = "a program is one expression, and needs no terminator";
        return Some(site.deletion(at).saying(words));
    }
    while let Some(end) = terminator(site, at) {
        // On one line, a `;` might as well belong to a function's body.
        let is_doubtful = site.word(end.start) == ";" && !site.ends_line(end.start);
        is_clear &= !(is_doubtful && site.mentions(at..end.start, "=>"));
        changes.extend(as_let(site, at)?.changes);
        changes.push(Change::replace(site.gap_before(end.start).to(site.span(end.end - 1)), " in"));
        (at, count) = (end.end, count + 1);
    }
    // One that has its `end` has only lost its `in`.
    let unended = || site.places("let").len().saturating_sub(site.places("end").len());
    require(count > 0 && (site.word(found.whole.start) != "let" || unended() >= count))?;
    let ends = Change::after(site.last_from(at), " end".repeat(count));
    Some(Edit::new(changes).and([ends]).sure_if(is_clear))
}

/// What ends the definition of a `let` without `in`. At the end of a line, that may be nothing.
fn terminator(site: &Site, keyword: usize) -> Option<Range<usize>> {
    let (margin, end) = (site.text.column(site.span(keyword)), site.reach(keyword + 1, &[]));
    require(site.is(keyword, &["let", "val", "fun"]) && site.word(end) != "in")?;
    let is_next = |&at: &usize| site.ends_line(at - 1) && site.text.column(site.span(at)) <= margin;
    match ((keyword + 1..end).find(is_next), site.reach(keyword + 1, &[";", ";;"])) {
        (Some(next), _) => Some(next - usize::from(site.is(next - 1, &[";", ";;"]))..next),
        (None, mark) => (mark < end).then_some(mark..mark + 1),
    }
}

/// SML's `let val a = 1 val b = 2 in … end`, and OCaml's `and`, whose names do not see each other.
fn next_binding(site: &Site, found: &Match) -> Option<Edit> {
    let (at, follows_semicolon) = (found.whole.start, site.word_before(found.whole.start) == ";");
    let mut ends = std::iter::successors(Some(at), |&it| Some(site.reach(it + 1, &[]))).skip(1);
    let body = ends.find(|&it| !site.is(it, &["and", ","])).filter(|&it| site.word(it) == "in")?;
    if site.is(at, &["val", "fun"]) {
        require(site.follows_operand(at) || follows_semicolon)?;
    } else {
        let (keyword, first) = let_before(site, at).map(|it| (it, site.word(it + 1)))?;
        require(first != "rec" && site.is_name(at + 1) && site.mentions(keyword..at, "="))?;
        require(site.word(site.reach(at + 1, &["=", "=>"])) == "=")?;
        if site.mentions(at + 1..body, first) {
            require(mutual_recursion(site, at).is_none())?;
            let words = format!("{} would be the new one", quoted(first));
            let words = format!("only `let rec` has `and`; in a second `let`, {words}");
            return Some(Edit::remark(site.span(at), words));
        }
    }
    let gap = site.gap_before(at - usize::from(follows_semicolon)).to(site.span(at - 1));
    let others = [Change::replace(gap, " in"), Change::after(site.last_from(body + 1), " end")];
    Some(as_let(site, at)?.and(others))
}

/// It keeps the meaning if the names had none.
fn mutual_recursion(site: &Site, at: usize) -> Option<Edit> {
    let keyword = let_before(site, at).filter(|_| site.word(at) == "and")?;
    let ends = std::iter::successors(Some(keyword), |&it| Some(site.reach(it + 1, &[])));
    let starts = Vec::from_iter(ends.take_while(|&it| it == keyword || site.word(it) == "and"));
    let group = keyword..site.reach(starts.last()? + 1, &[]);
    let uses = |name| group.clone().filter(|&at| site.word(at) == site.word(name)).count();
    let is_new = |&it: &usize| site.kind(it + 1) == Kind::Name && !site.is_bound_elsewhere(it + 1);
    require(starts.iter().all(is_new) && starts.iter().any(|it| uses(it + 1) > 1))?;
    Some(Edit::after(site.span(keyword), " rec").at(site.span(at)))
}

fn missing_rec(site: &Site, id: ExprId) -> Found {
    let (ast, name) = (&site.ast, site.word(site.tokens_of(id).start));
    let (_, value) = ast.being_defined(ast.unbound(id)?, ast.span(id))?;
    require(matches!(ast.bare(value), Expr::Fn(..)))?;
    let edit = Edit::before(ast.span(value), format!("rec {name} => "));
    let words = format!("a plain `let` cannot see its own name, {}", quoted(name));
    Some(vec![edit.at(ast.span(id)).saying(words).sure_if(can_stop(site, site.tokens_of(value)))])
}
