//! Choices, loops and blocks, and where they end.

use crate::diagnostic::{Change, Code, quoted};
use crate::ml::layout::open_parts;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{BinaryOp, Expr, ExprId};
use crate::repair::{Class, Edit};

pub static RULES: &[Rule] = &[
    Rule::translation("else-if", "another condition is written `else if`")
        .rewrites(&[("elif¦elsif¦elseif", "else if")])
        .examples(&[
            "if true then 1 elif false then 2 else 3 ⟹ if true then 1 else if false then 2 else 3",
        ]),
    Rule::translation("conditional-operator", "a choice is written `if c then a else b`")
        .finds(NearError(conditional_operator))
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
        .finds(NearError(|site, at| match site.word(at) {
            _ if site.class(at) != Class::Unknown => None,
            "done" | "od" | "endwhile" => closing_word(site, at, &["while"]),
            "fi" | "endif" => closing_word(site, at, &["if"]),
            _ => None,
        }))
        .examples(&["while false do print 1 done; 2 ⟹ (while false do print 1); 2"]),
    Rule::translation("match", "a match is written `case l of nil => a | h :: t => b`")
        .rewrites(&[
            ("match¦case $any with¦of |", "case @1 of"),
            ("match¦case $any with", "case @1 of"),
            ("match $any with $any ->", "case @1 of @2 =>"),
            ("match $any with | $any ->", "case @1 of @2 =>"),
        ])
        .examples(&[
            "fn l => match l with [] -> 0 | h :: t -> h ⟹ fn l => case l of nil => 0 | h :: t => h",
        ]),
    Rule::translation("pattern", "a pattern is `nil`, `h :: t`, `inl x` or `inr x`")
        .rewrites(&[
            ("| _ =>¦->", "| _ :: _ =>"),
            ("| _ =>¦->", "| nil =>"),
            ("( $name ::¦: $name ) =>¦->", "@1 :: @2 =>"),
            ("Left¦Inl", "inl"),
            ("Right¦Inr", "inr"),
        ])
        .examples(&["case nil of nil => 0 | _ => 1 ⟹ case nil of nil => 0 | _ :: _ => 1"]),
    Rule::measured("swallowed-statement", "parentheses must end the form before the `;`")
        .finds(AtSuspect(swallowed_statement))
        .examples(&["while false do print 1; 2 ⟹ (while false do print 1); 2"]),
    Rule::measured("missing-semicolon", "`;` goes between statements")
        .coded(Code::UnexpectedToken)
        .finds(NearError(missing_semicolon))
        .examples(&[
            "fn x =>¶  x := 1¶  x := 2 ⟹ fn x =>¶  x := 1;¶  x := 2",
            "while false do¶  print 1¶print 2 ⤳ while false do¶  print 1;¶print 2",
        ]),
];

fn conditional_operator(site: &Site, at: usize) -> Option<Edit> {
    (site.word(at) == "?").then_some(())?;
    let is_start = |&it: &usize| {
        let is_free = site.starts_expression(it) || ["(", ",", ":"].contains(&site.word_before(it));
        is_free && site.reach(it, &["?"]) == at
    };
    let (start, colon) = ((0..at).rev().take(100).find(is_start)?, site.reach(at + 1, &[":"]));
    let parts = [start..at, at + 1..colon, colon + 1..site.reach(colon + 1, &[";"])];
    let is_whole =
        site.word(colon) == ":" && !parts[2].is_empty() && !site.mentions(parts[1].clone(), "?");
    is_whole.then(|| site.fill(start..parts[2].end, "if $1 then $2 else $3", &parts))?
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
                let edit = site.fill(at..closer + 1, "$1", std::slice::from_ref(&(at..closer)))?;
                return Some(
                    edit.at(site.span(closer))
                        .saying(format!("{} takes no closing word", quoted(word))),
                );
            }
        }
    }
    None
}

/// Ends a form at a `;` between it and the fault.
fn swallowed_statement(site: &Site, fault: ExprId) -> Vec<Edit> {
    let ast = site.ast;
    let is_sequence = |id| matches!(ast[id], Expr::Binary(BinaryOp::Sequence, ..));
    // The last statements that could end a form, as far as they have been met on the way out.
    let (mut ends, mut inner, mut found) = (Vec::new(), fault, Vec::new());
    for form in site.ancestors(fault).take(32).filter(|_| site.tokens_of(fault).start == site.error)
    {
        if is_sequence(inner) && !is_sequence(form) {
            ends.extend(ast.statements(inner).into_iter().rev().skip(1).take(8));
        }
        if ast.span(form).end != ast.span(inner).end {
            ends.clear();
        }
        let keyword = match ast[form] {
            Expr::If(..) => "else",
            Expr::While(..) => "do",
            _ => "=>",
        };
        for &last in ends.iter().filter(|_| open_parts(&ast[form]).last() == Some(&inner)) {
            let edit = Edit::new(Change::around(ast.span(form).to(ast.span(last)), "(", ")"));
            found.push(
                edit.at(ast.span(fault))
                    .saying(format!("`{keyword}` reaches over `;` unless parentheses end it")),
            );
        }
        inner = form;
    }
    found
}

/// A line that starts further left is probably meant to end a loop or a branch as well.
fn missing_semicolon(site: &Site, at: usize) -> Option<Edit> {
    let is_break =
        site.ends_line(at) && site.follows_operand(at + 1) && site.kind(at + 1).starts_operand();
    let (margin, column) =
        (site.text.indentation(site.span(at)), site.text.column(site.span(at + 1)));
    is_break.then(|| site.insertion(at, ";").sure_if((margin..=margin + 1).contains(&column)))
}
