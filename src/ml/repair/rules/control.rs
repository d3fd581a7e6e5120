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
    Rule::translation("block", "expressions are grouped with `(` and `)`").finds(Near("begin¦{ $any end¦}", block))
        .examples(&["begin 1 + 2 end * 3 ⟹ (1 + 2) * 3", "while false do {()}; 2 ⟹ (while false do (())); 2", "{1, 2}"]),
    Rule::translation("braced-form", "the forms are `while c do body` and `if c then a else b`")
        .rewrites(&[
            ("while $operand { $any }", "while $1 do (@2)"),
            ("if $operand { $any } else { $any }", "if $1 then (@2) else (@3)"),
            ("if $operand { $any } else", "if @1 then (@2) else"), ("if $operand { $any }", "if $1 then (@2) else ()"),
        ])
        .examples(&["while (false) { print 1; }; 2 ⟹ (while (false) do (print 1)); 2"]),
    Rule::translation("closing-word", "`if` and `while` take no closing word")
        .finds(Near("done¦od¦endwhile¦fi¦endif", |site, it| closing_word(site, it.whole.start)))
        .examples(&["while false do print 1 done; 2 ⟹ (while false do print 1); 2"]),
    Rule::translation("match", "a match is written `case l of nil => a | h :: t => b`")
        .rewrites(&[
            ("match¦case $any with¦of |", "case @1 of"), ("match¦case¦switch $any with¦of", "case @1 of"),
            ("match $any with $any ->", "case @1 of @2 =>"), ("match $any with | $any ->", "case @1 of @2 =>"),
        ])
        .examples(&["fn l => match l with [] -> 0 | h :: t -> h ⟹ fn l => case l of nil => 0 | h :: t => h"]),
    Rule::translation("pattern", "a pattern is `nil`, `h :: t`, `inl x` or `inr x`")
        .rewrites(&[
            ("| _ =>¦->", "| _ :: _ =>"), ("| _ =>¦->", "| nil =>"), ("( $name ::¦: $name ) =>¦->", "@1 :: @2 =>"),
            ("Left¦Inl", "inl"), ("Right¦Inr", "inr"), ("$inl¦inr ( $name ) =>", "@1 @2 =>"),
            ("[ $name |¦:: $name ] =>", "@1 :: @2 =>"),
        ])
        .examples(&["case nil of nil => 0 | _ => 1 ⟹ case nil of nil => 0 | _ :: _ => 1"]),
    Rule::measured("swallowed-statement", "parentheses must end the form before the `;`").finds(AtSuspect(swallowed))
        .examples(&[
            "while false do print 1; 2 ⟹ (while false do print 1); 2",
            "if true then 1 else 2 :: nil ⤳ (if true then 1 else 2) :: nil",
        ]),
    Rule::measured("missing-semicolon", "`;` goes between statements")
        .coded(Code::UnexpectedToken).finds(Near("", |site, it| missing_semicolon(site, it.whole.start)))
        .examples(&[
            "fn x =>¶  x := 1¶  x := 2 ⟹ fn x =>¶  x := 1;¶  x := 2",
            "while false do¶  print 1¶print 2 ⟹ (while false do¶  print 1);¶print 2",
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

/// The start of the `if` or `while` that goes on up to a token, and that `closer` would end.
pub fn form_before(site: &Site, end: usize, closer: &str) -> Option<usize> {
    let openers: &[_] = match closer {
        "fi" | "endif" => &["if"],
        "end" => &["if", "while"],
        _ => &["while"],
    };
    let (mut depth, mut inner) = (0_usize, 0_usize);
    for at in (0..end).rev().take(1000) {
        match site.word(at) {
            ")" | "end" => depth += 1,
            "(" | "let" => depth = depth.checked_sub(1)?,
            "if" if site.word_before(at) == "else" => {}
            word if depth == 0 && word == closer => inner += 1,
            word if depth > 0 || !openers.contains(&word) => {}
            _ if inner > 0 => inner -= 1,
            _ => return Some(at),
        }
    }
    None
}

pub fn closing_word(site: &Site, closer: usize) -> Option<Edit> {
    let start = form_before(site, closer, site.word(closer))?;
    let edit = site.write(&Match::of(start..closer + 1, start..closer), "$1")?;
    Some(edit.at(site.span(closer)).saying(format!("`{}` takes no closing word", site.word(start))))
}

/// As the last part of a form, it ends that too. With commas, it is an array.
fn block(site: &Site, found @ Match { whole, .. }: &Match) -> Option<Edit> {
    require(
        site.word(site.reach(whole.start + 1, &[])) != "," && !site.follows_operand(whole.start),
    )?;
    let edit = site.write(found, "(@1)")?;
    let start = match (site.word_before(whole.start), site.word(whole.end)) {
        ("do", ";") => form_before(site, whole.start, "done")?,
        ("else", ";") => form_before(site, whole.start, "fi")?,
        _ => return Some(edit),
    };
    Some(edit.and(Change::around(site.cover(start..whole.end), "(", ")")))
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
        } else if let (Expr::If(..), &Expr::Binary(_, left, ..)) = (&ast[form], &ast[inner]) {
            ends.push(left);
        }
        let keyword = site.word_before(site.tokens_of(inner).start);
        for &last in ends.iter().filter(|_| open_parts(&ast[form]).last() == Some(&inner)) {
            let edit = Edit::new(Change::around(ast.span(form).to(ast.span(last)), "(", ")"));
            let operator = site.word(site.tokens_of(last).end);
            let words = format!("`{keyword}` reaches over `{operator}` unless parentheses end it");
            found.push(edit.at(ast.span(fault)).saying(words).sure_if(operator == ";"));
        }
        inner = form;
    }
    Some(found)
}

/// The line follows the statement that starts in its column, and ends any form that this is.
fn missing_semicolon(site: &Site, at: usize) -> Option<Edit> {
    require(site.follows_operand(at + 1) && site.kind(at + 1).starts_operand())?;
    let column = site.ends_line(at).then(|| site.text.column(site.span(at + 1)))?;
    let is_head = |&it: &usize| {
        let is_inner = site.is(it, &["then", "else", "do", ")", "end"]);
        site.text.starts_line(site.span(it))
            && site.text.column(site.span(it)) <= column
            && !is_inner
    };
    let (head, mut edit) = ((0..=at).rev().take(400).find(is_head)?, site.insertion(at, ";"));
    if site.is(head, &["if", "while"]) && site.reach(head, &[]) > at {
        edit.changes = Change::around(site.cover(head..at + 1), "(", ");");
    }
    Some(edit.sure_if(column - site.text.column(site.span(head)) <= 1))
}
