//! Choices, loops and blocks, and where they end.

use super::prelude::*;
use crate::ml::layout::open_parts;

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("else-if", "another condition is written `else if`").rewrites(&[("elif¦elsif¦elseif", "else if")])
        .examples(&["if true then 1 elif false then 2 else 3 ⟹ if true then 1 else if false then 2 else 3"]),
    Rule::translation("conditional-operator", "a choice is written `if c then a else b`")
        .finds(Near("? $expr : $expr", conditional_operator))
        .examples(&["fn x => x < 0 ? 1 : x + 2 ⟹ fn x => if x < 0 then 1 else x + 2"]),
    Rule::translation("block", "expressions are grouped with `(` and `)`")
        .rewrites(&[("begin $any end", "(@1)"), ("{ $any }", "(@1)")])
        .examples(&["begin 1 + 2 end * 3 ⟹ (1 + 2) * 3"]),
    Rule::translation("braced-form", "the forms are `while c do body` and `if c then a else b`")
        .rewrites(&[
            ("while $operand { $any }", "while $1 do (@2)"),
            ("if $operand { $any } else { $any }", "if $1 then (@2) else (@3)"),
        ])
        .examples(&["while (false) { print 1 }; 2 ⟹ (while (false) do (print 1)); 2"]),
    Rule::translation("closing-word", "`if` and `while` take no closing word")
        .finds(Near("done¦od¦endwhile¦fi¦endif", |site, Match { whole, .. }| {
            closing_word(site, whole.start, if site.is(whole.start, &["fi", "endif"]) { &["if"] } else { &["while"] })
        }))
        .examples(&["while false do print 1 done; 2 ⟹ (while false do print 1); 2"]),
    Rule::translation("match", "a match is written `case l of nil => a | h :: t => b`")
        .rewrites(&[
            ("match¦case $any with¦of |", "case @1 of"), ("match¦case $any with", "case @1 of"),
            ("match $any with $any ->", "case @1 of @2 =>"), ("match $any with | $any ->", "case @1 of @2 =>"),
        ])
        .examples(&["fn l => match l with [] -> 0 | h :: t -> h ⟹ fn l => case l of nil => 0 | h :: t => h"]),
    Rule::translation("pattern", "a pattern is `nil`, `h :: t`, `inl x` or `inr x`")
        .rewrites(&[
            ("| _ =>¦->", "| _ :: _ =>"), ("| _ =>¦->", "| nil =>"), ("( $name ::¦: $name ) =>¦->", "@1 :: @2 =>"),
            ("Left¦Inl", "inl"), ("Right¦Inr", "inr"),
        ])
        .examples(&["case nil of nil => 0 | _ => 1 ⟹ case nil of nil => 0 | _ :: _ => 1"]),
    Rule::measured("swallowed-statement", "parentheses must end the form before the `;`").finds(AtSuspect(swallowed))
        .examples(&["while false do print 1; 2 ⟹ (while false do print 1); 2"]),
    Rule::measured("missing-semicolon", "`;` goes between statements")
        .coded(Code::UnexpectedToken).finds(Near("", |site, it| missing_semicolon(site, it.whole.start)))
        .examples(&[
            "fn x =>¶  x := 1¶  x := 2 ⟹ fn x =>¶  x := 1;¶  x := 2",
            "while false do¶  print 1¶print 2 ⤳ while false do¶  print 1;¶print 2",
        ]),
];

fn conditional_operator(site: &Site, Match { whole, parts, .. }: &Match) -> Option<Edit> {
    let is_free =
        |&it: &_| site.starts_expression(it) || ["(", ",", ":"].contains(&site.word_before(it));
    let mut starts = (0..whole.start).rev().take(100).filter(is_free);
    let start = starts.find(|&it| site.reach(it, &["?"]) == whole.start)?;
    require(!site.mentions(parts[0].clone(), "?"))?;
    let parts = [start..whole.start, parts[0].clone(), parts[1].clone()];
    site.write(&Match::new(start..whole.end, parts), "if $1 then $2 else $3")
}

/// The word that ends a form in a language that has such words.
pub fn closing_word(site: &Site, closer: usize, openers: &[&str]) -> Option<Edit> {
    let (mut depth, mut inner) = (0_usize, 0_usize);
    for at in (0..closer).rev().take(1000) {
        match site.word(at) {
            ")" | "end" => depth += 1,
            "(" | "let" => depth = depth.checked_sub(1)?,
            "if" if site.word_before(at) == "else" => {}
            word if depth == 0 && word == site.word(closer) => inner += 1,
            word if depth > 0 || !openers.contains(&word) => {}
            _ if inner > 0 => inner -= 1,
            word => {
                let edit = site.write(&Match::of(at..closer + 1, at..closer), "$1")?;
                let words = format!("`{word}` takes no closing word");
                return Some(edit.at(site.span(closer)).saying(words));
            }
        }
    }
    None
}

/// Ends a form at a `;` between it and the fault.
fn swallowed(site: &Site, fault: ExprId) -> Found {
    require(site.tokens_of(fault).start == site.error)?;
    let (ast, is_sequence) =
        (&site.ast, |id| matches!(site.ast[id], Expr::Binary(BinaryOp::Sequence, ..)));
    // The last statements that could end a form, as far as they have been met on the way out.
    let (mut ends, mut inner, mut found) = (Vec::new(), fault, Vec::new());
    for form in ast.ancestors(fault).take(32) {
        if ast.span(form).end != ast.span(inner).end {
            ends.clear();
        } else if is_sequence(inner) && !is_sequence(form) {
            ends.extend(ast.statements(inner).into_iter().rev().skip(1).take(8));
        }
        let keyword = site.word_before(site.tokens_of(inner).start);
        for &last in ends.iter().filter(|_| open_parts(&ast[form]).last() == Some(&inner)) {
            let edit = Edit::new(Change::around(ast.span(form).to(ast.span(last)), "(", ")"));
            let words = format!("`{keyword}` reaches over `;` unless parentheses end it");
            found.push(edit.at(ast.span(fault)).saying(words));
        }
        inner = form;
    }
    Some(found)
}

/// A line that starts further left is probably meant to end a loop or a branch as well.
fn missing_semicolon(site: &Site, at: usize) -> Option<Edit> {
    require(site.follows_operand(at + 1) && site.kind(at + 1).starts_operand())?;
    let margin = site.ends_line(at).then(|| site.text.indentation(site.span(at)))?;
    let is_aligned = (margin..=margin + 1).contains(&site.text.column(site.span(at + 1)));
    Some(site.insertion(at, ";").sure_if(is_aligned))
}
