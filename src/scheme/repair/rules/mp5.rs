//! What standard Scheme has, and MP5 lacks.

use super::shared::{clauses, let_parts, needs_sequence};
use crate::diagnostic::Code;
use crate::repair::{Class, Edit};
use crate::scheme::repair::site::{Finder::*, List, Rule, Site};

pub static RULES: &[Rule] = &[
    Rule::translation("define", "a procedure is defined with `(define f (x) body)`")
        .rewrites(&[
            ("( define ( $name $any ) $operand )", "(define @1 (@2) $3)"),
            ("( define ( $name ) $operand )", "(define @1 () $2)"),
            ("( define¦def $name ( lambda $operand $operand ) )", "(define @1 @2 $3)"),
            ("( def¦defun $name $operand $operand )", "(define @1 @2 $3)"),
            ("( define $name $name $operand )", "(define @1 (@2) $3)"),
            ("( define $name $name $name $operand )", "(define @1 (@2 @3) $4)"),
        ])
        .examples(&["(define (f x) x) ⟹ (define f (x) x)"]),
    Rule::translation("defmacro", "a macro is defined with `(defmacro m (x) body)`")
        .rewrites(&[("( defmacro ( $name $any ) $operand )", "(defmacro @1 (@2) $3)")])
        .examples(&["(defmacro (m x) x) ⟹ (defmacro m (x) x)"]),
    Rule::translation("def", "a value is defined with `(def x value)`")
        .finds(AtList(|site, list| {
            let [name, value] = &list.operands[..] else { return None };
            let is_value = list.keyword == "define"
                && site.is_name(name.start)
                && site.word(value.start + 1) != "lambda";
            site.rewrite(list, "(def @1 $2)", &list.operands).filter(|_| is_value)
        }))
        .examples(&["(define x 1) ⟹ (def x 1)"]),
    Rule::translation("if", "MP5 has no `if`; use `cond`")
        .rewrites(&[
            ("( if $operand $operand $operand )", "(cond ($1 $2 't $3))"),
            ("( if $operand $operand )", "(cond ($1 $2))"),
        ])
        .examples(&["(if (< 1 2) 3 4) ⟹ (cond ((< 1 2) 3 't 4))"]),
    Rule::translation(
        "cond",
        "`cond` takes one list of conditions and results in turn: `(cond (c a 't b))`",
    )
    .finds(AtList(|site, list| {
        let (parts, has_else) = clauses(site, list)?;
        (site.items(&list.operands[0]) != parts).then_some(())?;
        let item =
            |at| if has_else && at + 1 == parts.len() { "'t".into() } else { format!("${at}") };
        site.rewrite(
            list,
            &format!("(cond ({}))", Vec::from_iter((1..=parts.len()).map(item)).join(" ")),
            &parts,
        )
    }))
    .examples(&["(cond ((< 1 2) 3) (else 4)) ⟹ (cond ((< 1 2) 3 't 4))"]),
    Rule::translation("let-star", "MP5 has no `let*`; put one `let` inside another")
        .finds(AtList(|site, list| {
            nested(site, list, &let_parts(site, &list.operands).filter(|_| list.keyword == "let*")?)
        }))
        .examples(&["(let* ((a 1) (b a)) b) ⟹ (let ((a 1)) (let ((b a)) b))"]),
    Rule::translation(
        "sequential-let",
        "the values of a `let` cannot see its names; put one `let` inside another",
    )
    .coded(Code::UnboundName)
    .finds(AtList(|site, list| {
        Some(nested(site, list, &needs_sequence(site, list)?)?.at(site.span(site.error)))
    }))
    .examples(&["(let ((a 1) (b a)) b) ⟹ (let ((a 1)) (let ((b a)) b))"]),
    Rule::translation(
        "comparison",
        "integers are compared with `=` and `!=`, and other values with `eq?`",
    )
    .rewrites(&[
        ("( null?¦empty?¦null¦nil? $operand )", "(eq? $1 'nil)"),
        ("( zero? $operand )", "(= $1 0)"),
        ("equal?¦eqv?¦eq¦equal", "eq?"),
        ("==", "="),
        ("/=¦<>", "!="),
    ])
    .examples(&["(null? 1) ⟹ (eq? 1 'nil)"]),
    Rule::translation("negative-number", "MP5 has no negative literals and no `sub1`; subtract")
        .rewrites(&[("( sub1 $operand )", "(- $1 1)")])
        .finds(AtError(|site| {
            let digits =
                site.word(site.error).strip_prefix('-').filter(|it| it.parse::<u64>().is_ok());
            Vec::from_iter(
                digits.and_then(|it| {
                    site.fill(site.error..site.error + 1, &format!("(- 0 {it})"), &[])
                }),
            )
        }))
        .examples(&["(+ -1 2) ⟹ (+ (- 0 1) 2)"]),
    Rule::translation(
        "truth-value",
        "truth is written `'t`, and falsehood and the empty list `'nil`",
    )
    .finds(AtError(|site| Vec::from_iter(truth_value(site))))
    .examples(&["(not #f) ⟹ (not 'nil)", "'(#t #f) ⟹ '(t nil)"]),
    Rule::guess("lone-minus", "to negate, subtract from 0")
        .rewrites(&[("( - $operand )", "(- 0 $1)")])
        .examples(&["(- 5) ⤳ (- 0 5)"]),
    Rule::translation("underscore", "a name in MP5 has no `_`")
        .finds(AtError(|site| {
            let word = site.word(site.error);
            Vec::from_iter(word.contains('_').then(|| site.renaming(word, &word.replace('_', "-"))))
        }))
        .examples(&["(def a_b 1)¶a_b ⟹ (def a-b 1)¶a-b", "(def a-b 1)¶(def a_b 2)¶a-b"]),
];

fn nested(site: &Site, list: &List, parts: &[std::ops::Range<usize>]) -> Option<Edit> {
    let inside = |body: String, at: usize| format!("(let ((@{at} ${})) {body})", at + 1);
    site.rewrite(
        list,
        &(1..parts.len()).step_by(2).rfold(format!("@{}", parts.len()), inside),
        parts,
    )
}

/// A quasiquotation may be data or a macro's code.
fn truth_value(site: &Site) -> Option<Edit> {
    let symbol = match site.word(site.error) {
        _ if site.class(site.error) == Class::Bound => return None,
        "#t" | "t" | "true" | "else" | "otherwise" => "t",
        "#f" | "nil" | "false" | "null" | "empty" => "nil",
        _ => return None,
    };
    let quote = if site.quotation() == Some("'") { "" } else { "'" };
    let edit = Edit::replace(site.span(site.error), format!("{quote}{symbol}"));
    Some(edit.sure_if(site.quotation() != Some("`")))
}
