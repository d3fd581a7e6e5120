//! What standard Scheme has, and MP5 lacks.

use super::prelude::*;
use super::shared::{LET, sequential};

const NESTED: &str = "«(let ((@a $b)) »@1«)»";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("define", "a procedure is defined with `(define f (x) body)`")
        .rewrites(&[
            ("( define¦def $name ( lambda $operand $operand ) )", "(define @1 @2 $3)"),
            ("( def¦defun $name $operand $operand )", "(define @1 @2 $3)"),
            ("( define $name $name « $name » $operand )", "(define @1 (@2« @a») $3)"),
        ])
        // If it is only an operand, it is more likely a parameter, and the name is missing.
        .finds(On("( define ( $name « $name » ) $operand )", |site, it| {
            let is_operand = |at| site.word(at) == site.word(it.parts[0].start) && site.word_before(at) != "(";
            let is_called = !it.rounds.is_empty() && site.is_called(it.parts[0].start);
            Some(site.write(it, "(define @1 («@a ») $2)")?.only_if(is_called || !it.parts[1].clone().any(is_operand)))
        }))
        .examples(&[
            "(define (f x) x) ⟹ (define f (x) x)", "(define (f) 1)¶(f) ⟹ (define f () 1)¶(f)", "(define (a b) a)",
            "(define g (l) l)¶(define (l) (car l))",
        ]),
    Rule::translation("defmacro", "a macro is defined with `(defmacro m (x) body)`")
        .rewrites(&[("( defmacro ( $name $any ) $operand )", "(defmacro @1 (@2) $3)")])
        .examples(&["(defmacro (m x) x) ⟹ (defmacro m (x) x)"]),
    Rule::translation("def", "a value is defined with `(def x value)`").finds(On("( define $name $operand )", def))
        .examples(&["(define x 1) ⟹ (def x 1)", "(define f (x))¶(f 1)", "(define f (x) (define x x))"]),
    Rule::translation("if", "MP5 has no `if`; use `cond`")
        .rewrites(&[
            ("( if $operand $operand $operand )", "(cond ($1 $2 't $3))"),
            ("( if $operand $operand )", "(cond ($1 $2))"),
        ])
        .examples(&["(if (< 1 2) 3 4) ⟹ (cond ((< 1 2) 3 't 4))", "(if 1 2¶  3) ⟹ (cond (1 2¶  't 3))"]),
    Rule::translation("cond", "`cond` takes one list of conditions and results in turn: `(cond (c a 't b))`")
        .rewrites(&[
            ("( cond « ( $operand $operand ) » ( else¦#t¦t $operand ) )", "(cond («$a $b »'t $1))"),
            ("( cond « ( $operand $operand ) » ( $operand $operand ) )", "(cond («$a $b »$1 $2))"),
            ("( cond ( « ( $operand $operand ) » ( else¦#t¦t¦'t $operand ) ) )", "(cond («$a $b »'t $1))"),
            ("( cond « $operand $operand » else¦#t¦t¦'t $operand )", "(cond («$a $b »'t $1))"),
        ])
        .examples(&["(cond ((< 1 2) 3) (else 4)) ⟹ (cond ((< 1 2) 3 't 4))", "(cond 1 2 't 3) ⟹ (cond (1 2 't 3))"]),
    Rule::translation("let-star", "MP5 has no `let*`; put one `let` inside another")
        .rewrites(&[("( let* ( « ( $name $operand ) » ) $operand )", NESTED)])
        .examples(&["(let* ((a 1) (b a)) b) ⟹ (let ((a 1)) (let ((b a)) b))"]),
    Rule::translation("sequential-let", "the values of a `let` cannot see its names; put one `let` inside another")
        .coded(Code::UnboundName).finds(On(LET, |site, it| sequential(site, it, NESTED)))
        .examples(&["(let ((a 1) (b a)) b) ⟹ (let ((a 1)) (let ((b a)) b))"]),
    Rule::translation("empty-test", "the test for the empty list is `(eq? l 'nil)`")
        .rewrites(&[("( null?¦empty?¦null¦nil? $operand )", "(eq? $1 'nil)")])
        .examples(&["(null? 1) ⟹ (eq? 1 'nil)", "(if (null 1) 2 3) ⟹ (cond ((eq? 1 'nil) 2 't 3))"]),
    Rule::translation("comparison", "integers are compared with `=` and `!=`, and other values with `eq?`")
        .rewrites(&[("( zero? $operand )", "(= $1 0)"), ("equal?¦eqv?¦eq¦equal", "eq?"), ("==", "="), ("/=¦<>", "!=")])
        .examples(&["(zero? 1) ⟹ (= 1 0)"]),
    Rule::translation("negative-number", "MP5 has no negative literals and no `sub1`; subtract")
        .rewrites(&[("( sub1 $operand )", "(- $1 1)")])
        .finds(On("$name", |site, it| {
            site.write(it, &format!("(- 0 {})", site.word(site.error).strip_prefix('-')?.parse::<u64>().ok()?))
        }))
        .examples(&["(+ -1 2) ⟹ (+ (- 0 1) 2)"]),
    Rule::translation("truth-value", "truth is written `'t`, and falsehood and the empty list `'nil`")
        .finds(On("#t¦t¦true¦else¦otherwise¦#f¦nil¦false¦null¦empty", truth_value))
        .examples(&["(not #f) ⟹ (not 'nil)", "'(#t #f) ⟹ '(t nil)", "(cond ('t t 1)) ⤳ (cond ('t 't 1))", "(t 8)"]),
    Rule::guess("lone-minus", "to negate, subtract from 0").rewrites(&[("( - $operand )", "(- 0 $1)")])
        .examples(&["(- 5) ⤳ (- 0 5)"]),
    Rule::translation("underscore", "a name in MP5 has no `_`")
        .finds(On("$name", |site, _| {
            let word = site.word(site.error);
            word.contains('_').then(|| site.renaming(word, &word.replace('_', "-")))
        }))
        .examples(&["(def a_b 1)¶a_b ⟹ (def a-b 1)¶a-b", "(def a-b 1)¶(def a_b 2)¶a-b"]),
];

/// If the name is called, the list after it may be the parameters of a body that is missing.
fn def(site: &Site, found: &Match) -> Option<Edit> {
    let (name, head) = (found.parts[0].start, found.parts[1].start + 1);
    let is_procedure = site.is_called(name) && site.matching(head - 1, "( $unbound").is_some();
    let is_outermost = site.starts().last() == Some(&found.whole.start);
    Some(site.write(found, "(def @1 $2)")?.only_if(is_outermost && !is_procedure))
}

/// A quasiquotation may be data or a macro's code, and an odd `cond` has another mistake.
fn truth_value(site: &Site, _: &Match) -> Option<Edit> {
    let (span, is_true) = (site.here(), ["#t", "t", "true", "else", "otherwise"]);
    let is_called = site.word_before(site.error) == "(" && site.quotation().is_none();
    require(!is_called || site.word_before(site.error - 1) == "cond")?;
    let symbol = if site.is(site.error, &is_true) { "t" } else { "nil" };
    let quote = if site.quotation() == Some("'") { "" } else { "'" };
    let is_odd = site.findings.oddities.iter().any(|it| it.contains(span));
    let edit = Edit::replace(span, format!("{quote}{symbol}"));
    Some(edit.sure_if(site.quotation() != Some("`") && !is_odd))
}
