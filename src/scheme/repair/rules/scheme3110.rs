//! What standard Scheme has, and Scheme3110 lacks.

use super::shared::{clauses, let_parts, needs_sequence};
use crate::diagnostic::{Change, Code, quoted};
use crate::repair::{Class, Edit};
use crate::scheme::repair::site::{Finder::*, List, Rule, Site};

pub static RULES: &[Rule] = &[
    Rule::translation("define", "a procedure is defined with `(define f (lambda (x) body))`")
        .rewrites(&[
            ("( define ( $name $any ) $any )", "(define @1 (lambda (@2) @3))"),
            ("( define¦defun¦def $name ( $any ) $any )", "(define @1 (lambda (@2) @3))"),
        ])
        .examples(&["(define (f n) ; one¶  n)¶(f 2) ⟹ (define f (lambda (n) ; one¶  n))¶(f 2)"]),
    Rule::translation("keyword", "a name is defined with `define`, and assigned with `set!`")
        .rewrites(&[("def¦defvar", "define"), ("set¦setq", "set!")])
        .examples(&["(def x 1)¶(setq x 2) ⟹ (define x 1)¶(set! x 2)"]),
    Rule::translation("comma", "items have only blanks between them")
        .finds(AtError(|site| {
            let edit = Edit::replace(site.span(site.error), if site.is_tight(site.error + 1) { " " } else { "" });
            let is_c_call = site.starts().get(1).is_some_and(|&open| site.is_tight(open) && site.operand(open - 1) == Some(open));
            Vec::from_iter((site.word(site.error) == "," && site.is_tight(site.error) && !is_c_call).then_some(edit))
        }))
        .examples(&["(+ 1, 2) ⟹ (+ 1 2)"]),
    Rule::translation("comparison", "the only comparison is `equal?`")
        .rewrites(&[
            ("( null?¦empty?¦null¦nil? $operand )", "(equal? $1 '())"),
            ("( zero? $operand )", "(equal? $1 0)"),
            ("( =¦==¦equal¦equals? $operand $operand )", "(equal? $1 $2)"),
        ])
        .finds(AtList(identity))
        .examples(&["(null? '()) ⟹ (equal? '() '())", "(eq? 'a 'b) ⟹ (equal? 'a 'b)", "(eq? '(1) '(1)) ⤳ (equal? '(1) '(1))"]),
    Rule::translation("minus", "Scheme3110 has no `-`; add a negative number")
        .rewrites(&[("( sub1 $operand )", "(+ $1 -1)"), ("( - $operand )", "(* -1 $1)")])
        .finds(AtList(minus))
        .examples(&["(- 5 1 course) ⟹ (+ 5 -1 (* -1 course))"]),
    Rule::translation("truth-value", "the truth values are `#t` and `#f`")
        .rewrites(&[("true¦#true", "#t"), ("false¦#false", "#f")])
        .examples(&["(if true 1 2) ⟹ (if #t 1 2)"]),
    Rule::translation("empty-list", "the empty list is written `'()`")
        .rewrites(&[("( )", "'()"), ("null¦empty", "'()")])
        .finds(AtError(lisp_constant))
        .examples(&["(cons 1 nil) ⟹ (cons 1 '())", "(if nil 1 2) ⤳ (if #f 1 2)"]),
    Rule::translation("logic", "Scheme3110 has no `and`, `or` or `not`; use `if`")
        .rewrites(&[("( not $operand )", "(if $1 #f #t)")])
        .finds(AtList(logic))
        .examples(&[
            "(and 1 2) ⟹ (if 1 2 #f)",
            "(or 5 2) ⟹ (if 5 5 2)",
            "(or (car '(5)) 2) ⟹ (let ((v1 (car '(5)))) (if v1 v1 2))",
        ]),
    Rule::translation("begin", "Scheme3110 has no `begin`; the body of a `let` is a sequence")
        .finds(AtList(|site, list| {
            let body = list.operands.first()?.start..list.operands.last()?.end;
            let template = format!("(let (({} 0)) @1)", site.fresh("_"));
            site.rewrite(list, &template, &[body]).filter(|_| matches!(list.keyword, "begin" | "progn"))
        }))
        .examples(&["(begin 1 2) ⟹ (let ((_ 0)) 1 2)"]),
    Rule::translation("if", "`if` has just a condition and both branches")
        .rewrites(&[
            ("( if $operand then $operand else $operand )", "(if $1 $2 $3)"),
            ("( if $operand $operand else $operand )", "(if $1 $2 $3)"),
            ("( if $operand ( set! $any ) )", "(if $1 (set! @2) '())"),
            ("( when $operand ( set! $any ) )", "(if $1 (set! @2) '())"),
        ])
        .examples(&["(if #t then 1 else 2) ⟹ (if #t 1 2)"]),
    Rule::translation("cond", "Scheme3110 has no `cond`; use `if`")
        .finds(AtList(cond))
        .examples(&["(cond (#f 1) (else 2)) ⟹ (if #f 1 2)", "(cond (#f 1) (1 2)) ⤳ (if #f 1 (if 1 2 '()))"]),
    Rule::translation("list", "Scheme3110 has no `list`; use `cons` or a quotation")
        .finds(AtList(|site, list| {
            let template = (1..=list.operands.len()).rfold("'()".into(), |rest: String, at| format!("(cons ${at} {rest})"));
            site.rewrite(list, &template, &list.operands).filter(|_| list.keyword == "list")
        }))
        .examples(&["(list 1 2) ⟹ (cons 1 (cons 2 '()))"]),
    Rule::translation("named-let", "Scheme3110 has no named `let`; use `letrec`")
        .finds(AtList(named_let))
        .examples(&["(let go ((i 3)) i) ⟹ (letrec ((go (lambda (i) i))) (go 3))"]),
    Rule::translation("sequential-let", "the values of a `let` cannot see its names; those of `let*` can")
        .coded(Code::UnboundName)
        .finds(AtList(|site, list| {
            let edit = Edit::replace(site.cover(list.head.clone()), "let*").at(site.span(site.error));
            needs_sequence(site, list).map(|_| edit)
        }))
        .examples(&["(let ((a 1) (b a)) b) ⟹ (let* ((a 1) (b a)) b)"]),
    Rule::translation("recursive-let", "a procedure in a `let` cannot call itself; one in `letrec` can")
        .coded(Code::UnboundName)
        .finds(AtList(|site, list| {
            let [name, value, _] = &let_parts(site, &list.operands)?[..] else { return None };
            let is_recursive = site.word(name.start) == site.word(site.error) && value.contains(&site.error);
            let edit = Edit::replace(site.cover(list.head.clone()), "letrec").at(site.span(site.error));
            (list.keyword.starts_with("let") && is_recursive && site.word(value.start + 1) == "lambda").then_some(edit)
        }))
        .examples(&["(let ((f (lambda (n) (if n (f #f) 1)))) (f #t)) ⟹ (letrec ((f (lambda (n) (if n (f #f) 1)))) (f #t))"]),
    Rule::translation("later-definition", "a procedure sees only the names that are defined before it")
        .coded(Code::UnboundName)
        .finds(AtError(later_definition))
        .examples(&[
            "(define f (lambda (x) (g x)))¶(define g (lambda (x) x))¶(f 1) ⟹ (define g (lambda (x) x))¶(define f (lambda (x) (g x)))¶(f 1)",
        ]),
];

/// `eq?` tells equal lists apart, so it is `equal?` only beside a literal.
fn identity(site: &Site, list: &List) -> Option<Edit> {
    if matches!(list.keyword, "<" | ">" | "<=" | ">=") && list.head.start == site.error {
        return Some(Edit::remark(site.span(site.error), "the only comparison is `equal?`"));
    }
    let is_quoted_atom =
        |at| site.word(at) == "'" && (site.is_name(at + 1) || site.word(at + 2) == ")");
    let is_literal = |at| site.class(at) == Class::Constant || is_quoted_atom(at);
    let edit = site.fill(list.head.clone(), "equal?", &[])?;
    let edit = edit.sure_if(list.operands.iter().any(|it| is_literal(it.start)));
    matches!(list.keyword, "eq?" | "eqv?" | "eq").then_some(edit)
}

fn minus(site: &Site, list: &List) -> Option<Edit> {
    (list.keyword == "-" && list.operands.len() > 1).then_some(())?;
    let term = |at: usize| match site.source(list.operands[at - 1].clone()).parse::<i64>() {
        Ok(number) => format!(" {}", number.wrapping_neg()),
        Err(_) => format!(" (* -1 ${at})"),
    };
    site.rewrite(
        list,
        &format!("(+ $1{})", (2..=list.operands.len()).map(term).collect::<String>()),
        &list.operands,
    )
}

/// In Lisp, `nil` is false as well as empty.
fn lisp_constant(site: &Site) -> Vec<Edit> {
    let around = site.starts().get(1).and_then(|&open| site.list(open));
    let is_list = around.as_ref().is_some_and(|it| matches!(it.keyword, "cons" | "equal?"));
    let is_test = around.is_some_and(|it| it.keyword == "if" && it.head.end == site.error);
    let truth = |word| {
        Edit::replace(site.span(site.error), word)
            .saying("the truth values are `#t` and `#f`")
            .sure_if(false)
    };
    match site.word(site.error) {
        _ if site.class(site.error) == Class::Bound => Vec::new(),
        "nil" if is_test => vec![truth("#f")],
        "nil" => vec![Edit::replace(site.span(site.error), "'()").sure_if(is_list)],
        "t" => vec![truth("#t")],
        _ => Vec::new(),
    }
}

/// `or` gives its first true operand itself.
fn logic(site: &Site, list: &List) -> Option<Edit> {
    let (operands, last) = (&list.operands, Some(list.operands.len()).filter(|&it| it > 0)?);
    let is_test = |at: usize| {
        site.is(operands[at - 1].start + 1, &["equal?", "=", "null?", "zero?", "eq?", "not"])
    };
    let template = (1..last).try_rfold(format!("${last}"), |rest, at| match list.keyword {
        "and" => Some(format!("(if ${at} {rest} #f)")),
        "or" if operands[at - 1].len() > 1 && is_test(at) => Some(format!("(if ${at} #t {rest})")),
        "or" => Some(site.once(&format!("(if ${at} ${at} {rest})"), operands, at)),
        _ => None,
    });
    site.rewrite(list, &template?, operands).filter(|_| matches!(list.keyword, "and" | "or"))
}

fn cond(site: &Site, list: &List) -> Option<Edit> {
    let (parts, has_else) = clauses(site, list)?;
    let (last, tests) = if has_else {
        (format!("${}", parts.len()), parts.len() - 2)
    } else {
        ("'()".into(), parts.len())
    };
    let template =
        (1..tests).step_by(2).rfold(last, |rest, at| format!("(if ${at} ${} {rest})", at + 1));
    let edit = site.rewrite(list, &template, &parts)?;
    Some(if has_else { edit } else { edit.lossy() })
}

fn named_let(site: &Site, list: &List) -> Option<Edit> {
    let (name, rest) = list.operands.split_first().filter(|(name, _)| {
        list.keyword == "let" && site.is_name(name.start) && site.word(name.start) != "let"
    })?;
    let mut parts = let_parts(site, rest)?;
    // The first values would come into the scope of the name.
    (!site.mentions(rest[0].clone(), site.word(name.start))).then_some(())?;
    let each = |first| {
        Vec::from_iter((first..parts.len()).step_by(2).map(|at| format!("@{at}"))).join(" ")
    };
    let (body, own) = (parts.len(), parts.len() + 1);
    let template =
        format!("(letrec ((@{own} (lambda ({}) @{body}))) (@{own} {}))", each(1), each(2));
    parts.push(name.clone());
    site.rewrite(list, &template, &parts)
}

/// Making a procedure has no effect, so its definition can move up, with the comments above it.
fn later_definition(site: &Site) -> Vec<Edit> {
    let (forms, name) = (site.operands(0), site.word(site.error));
    let defines = |form: &&std::ops::Range<usize>| {
        site.word(form.start + 1) == "define" && site.mentions(form.start + 2..form.start + 3, name)
    };
    let Some(user) = forms.iter().find(|form| form.contains(&site.error)) else {
        return Vec::new();
    };
    let Some(later) = forms.iter().find(defines).filter(|it| it.start > site.error) else {
        return Vec::new();
    };
    let from_its_line = |at: usize| {
        let gap = if at == 0 { site.text.span(0..0) } else { site.span(at - 1).just_after() }
            .to(site.span(at).just_before());
        let line = site.text.at(gap).find('\n').filter(|_| at > 0).map_or(0, |it| it + 1);
        crate::text::Span { start: gap.start + line as u32, ..gap }
    };
    let (at, whole) = (
        site.span(site.error),
        from_its_line(later.start).to(from_its_line(later.end).just_before()),
    );
    let words = match site.mentions(later.clone(), site.word(user.start + 2)) {
        true => format!(
            "{} is defined too late; procedures that call each other need `letrec`",
            quoted(name)
        ),
        false => {
            format!("{} is defined too late; move its definition above this one", quoted(name))
        }
    };
    let target = if user.start == 0 { site.span(0) } else { from_its_line(user.start) };
    let moved = [
        Change::before(target, format!("{}\n", site.text.at(whole).trim())),
        Change::replace(whole, ""),
    ];
    let is_movable = site.word(later.start + 4) == "lambda"
        && !site.mentions(later.clone(), site.word(user.start + 2));
    let edits = [
        Some(Edit::remark(at, &words)),
        is_movable.then(|| Edit::new(moved.into()).at(at).saying(&words)),
    ];
    edits
        .into_iter()
        .flatten()
        .map(|it| it.labelling(site.span(later.start + 2), "it is defined only here"))
        .collect()
}
