//! What standard Scheme has, and Scheme3110 lacks.

use super::prelude::*;
use super::shared::{LET, sequential};

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("define", "a procedure is defined with `(define f (lambda (x) body))`")
        .finds(On("( define¦defun¦def", definition))
        .examples(&["(define (f n) ; one¶  n)¶(f 2) ⟹ (define f (lambda (n) ; one¶  n))¶(f 2)", "(define (f) 1)"]),
    Rule::translation("keyword", "a name is defined with `define`, and assigned with `set!`")
        .rewrites(&[("def¦defvar", "define"), ("set¦setq", "set!")])
        .examples(&["(def x 1)¶(setq x 2) ⟹ (define x 1)¶(set! x 2)"]),
    Rule::translation("comma", "items have only blanks between them").finds(On(",", comma))
        .examples(&["(+ 1, 2) ⟹ (+ 1 2)", "(+ 1,000) ⤳ (+ 1 000)"]),
    Rule::translation("comparison", "the only comparison is `equal?`")
        .rewrites(&[
            ("( null?¦empty?¦null¦nil? $operand )", "(equal? $1 '())"), ("( zero? $operand )", "(equal? $1 0)"),
            ("( =¦==¦equal¦equals? $operand $operand )", "(equal? $1 $2)"),
        ])
        .finds(On("eq?¦eqv?¦eq « $operand » )", identity))
        .examples(&[
            "(null? '()) ⟹ (equal? '() '())", "(eq? 'a 'b) ⟹ (equal? 'a 'b)", "(eq? '(1) '(1)) ⤳ (equal? '(1) '(1))",
        ]),
    Rule::translation("minus", "Scheme3110 has no `-`; add a negative number")
        .rewrites(&[
            ("( sub1 $operand )", "(+ $1 -1)"), ("( - $operand )", "(* -1 $1)"),
            ("( - $operand « $number » )", "(+ $1« -@a»)"), ("( - $operand « $operand » )", "(+ $1« (* -1 $a)»)"),
        ])
        .examples(&["(- 5 1) ⟹ (+ 5 -1)", "(- 5 (+ 1 2) course) ⟹ (+ 5 (* -1 (+ 1 2)) (* -1 course))"]),
    Rule::translation("truth-value", "the truth values are `#t` and `#f`")
        .rewrites(&[("true¦#true", "#t"), ("false¦#false", "#f")])
        .examples(&["(if true 1 2) ⟹ (if #t 1 2)"]),
    Rule::translation("empty-list", "the empty list is written `'()`").rewrites(&[("null¦empty", "'()")])
        .finds(On("()¦nil¦t", lisp_constant))
        .examples(&["(cons 1 nil) ⟹ (cons 1 '())", "(if nil 1 2) ⤳ (if #f 1 2)", "(cons 1()) ⤳ (cons 1'())"]),
    Rule::translation("logic", "Scheme3110 has no `and`, `or` or `not`; use `if`")
        .rewrites(&[("( not $operand )", "(if $1 #f #t)"), ("( and « $operand » $operand )", "«(if $a »$1« #f)»")])
        .finds(On("( or « $operand » )", disjunction))
        .examples(&[
            "(and 1 2) ⟹ (if 1 2 #f)", "(or 5 2) ⟹ (if 5 5 2)",
            "(or (car '(5)) 2) ⟹ (let ((v1 (car '(5)))) (if v1 v1 2))",
        ]),
    Rule::translation("begin", "Scheme3110 has no `begin`; the body of a `let` is a sequence")
        .finds(On("( begin¦progn $any )", |site, it| site.write(it, &format!("(let (({} 0)) @1)", site.fresh("_")))))
        .examples(&["(begin 1 2) ⟹ (let ((_ 0)) 1 2)"]),
    Rule::translation("if", "`if` has just a condition and both branches")
        .rewrites(&[
            ("( if $operand then $operand else $operand )", "(if $1 $2 $3)"),
            ("( if $operand $operand else $operand )", "(if $1 $2 $3)"),
            ("( if¦when $operand ( set! $any ) )", "(if $1 (set! @2) '())"),
        ])
        .examples(&["(if #t then 1 else 2) ⟹ (if #t 1 2)"]),
    Rule::translation("cond", "Scheme3110 has no `cond`; use `if`")
        .rewrites(&[("( cond « ( $operand $operand ) » ( else¦#t¦t¦'t $operand ) )", "«(if $a $b »$1«)»")])
        .finds(On("( cond « ( $operand $operand ) » )", |site, it| Some(site.write(it, "«(if $a $b »'()«)»")?.lossy())))
        .examples(&["(cond (#f 1) (else 2)) ⟹ (if #f 1 2)", "(cond (#f 1) (1 2)) ⤳ (if #f 1 (if 1 2 '()))"]),
    Rule::translation("list", "Scheme3110 has no `list`; use `cons` or a quotation")
        .rewrites(&[("( list « $operand » )", "«(cons $a »'()«)»")])
        .examples(&["(list 1 2) ⟹ (cons 1 (cons 2 '()))"]),
    Rule::translation("named-let", "Scheme3110 has no named `let`; use `letrec`")
        .finds(On("( let $name ( « ( $name $operand ) » ) $any )", |site, it| {
            // The first values would come into the scope of the name.
            require(!site.mentions(it.parts[0].end..it.parts[1].start, site.word(it.parts[0].start)))?;
            site.write(it, "(letrec ((@1 (lambda («@a ») @2))) (@1« @b»))")
        }))
        .examples(&["(let go ((i 3)) i) ⟹ (letrec ((go (lambda (i) i))) (go 3))"]),
    Rule::translation("sequential-let", "the values of a `let` cannot see its names; those of `let*` can")
        .coded(Code::UnboundName).finds(On(LET, |site, it| sequential(site, it, "(let* («(@a @b) ») @1)")))
        .examples(&["(let ((a 1) (b a)) b) ⟹ (let* ((a 1) (b a)) b)"]),
    Rule::translation("recursive-let", "a procedure in a `let` cannot call itself; one in `letrec` can")
        .coded(Code::UnboundName)
        .finds(On("( let¦let* ( ( $name ( lambda $any ) ) ) $any )", |site, it| {
            require(site.word(it.parts[0].start) == site.word(site.error) && it.parts[1].contains(&site.error))?;
            Some(Edit::replace(site.span(it.whole.start + 1), "letrec").at(site.here()))
        }))
        .examples(&["(let ((f (lambda (n) (if n (f #f) 1)))) (f 1)) ⟹ \
                     (letrec ((f (lambda (n) (if n (f #f) 1)))) (f 1))"]),
    Rule::translation("later-definition", "a procedure sees only the names that are defined before it")
        .coded(Code::UnboundName).finds(AtError(later_definition))
        .examples(&[
            "(define f (lambda (x) (g x)))¶(define g (lambda (x) x))¶(f 1) ⟹ \
             (define g (lambda (x) x))¶(define f (lambda (x) (g x)))¶(f 1)",
        ]),
];

fn definition(site: &Site, found: &Match) -> Option<Edit> {
    let patterns = ["( define ( $name $any ) $any )", "( define¦defun¦def $name ( $any ) $any )"];
    let start = found.whole.start;
    let remark = |words| (site.error == start).then(|| Edit::remark(site.here(), words));
    if site.starts().last() != Some(&start) {
        return remark("`define` can only stand at the top level; use `let` or `letrec`");
    } else if site.matching(start, "( define ( $name )").is_some() {
        return remark("a procedure needs a parameter: `(define f (lambda (_) body))`");
    }
    let found = patterns.iter().find_map(|it| site.matching(start, it))?;
    site.write(&found, "(define @1 (lambda (@2) @3))")
}

fn comma(site: &Site, _: &Match) -> Option<Edit> {
    let is_c_call = |&open: &usize| site.is_tight(open) && site.operand(open - 1) == Some(open);
    require(site.is_tight(site.error) && !site.starts().get(1).is_some_and(is_c_call))?;
    let is_thousands = site.is_tight(site.error + 1)
        && site.matching(site.error - 1, "$number , $number").is_some();
    Some(Edit::new([site.removal(site.error)]).at(site.here()).sure_if(!is_thousands))
}

/// `eq?` tells equal lists apart, so it is `equal?` only beside a literal.
fn identity(site: &Site, found: &Match) -> Option<Edit> {
    let is_quoted = |at| ["' $name", "'()"].iter().any(|it| site.matching(at, it).is_some());
    let is_literal = |at| site.class(at) == Class::Constant || is_quoted(at);
    let edit = site.write(found, "equal?« @a»)")?.at(site.here());
    Some(edit.sure_if(found.rounds.iter().any(|it| is_literal(it[0].start))))
}

/// In Lisp, `nil` is false as well as empty. Against a word, `()` may be a call's.
fn lisp_constant(site: &Site, found: &Match) -> Option<Edit> {
    let (span, before) = (site.cover(found.whole.clone()), site.word_before(site.error));
    let truth = |it| Edit::replace(span, it).saying("the truth values are `#t` and `#f`");
    let is_list = site.starts().get(1).is_some_and(|open| site.is(open + 1, &["cons", "equal?"]));
    Some(match site.text.at(span) {
        "t" => truth("#t").sure_if(false),
        "nil" if before == "if" => truth("#f").sure_if(false),
        "nil" => Edit::replace(span, "'()").sure_if(is_list),
        _ => Edit::replace(span, "'()").sure_if(!site.is_tight(site.error) || before == "("),
    })
}

/// `or` gives its first true operand itself.
fn disjunction(site: &Site, found: &Match) -> Option<Edit> {
    const TEST: &str = "( equal?¦=¦null?¦zero?¦eq?¦not";
    let found = Match::new(found.whole.clone(), found.rounds.concat());
    let last = Some(found.parts.len()).filter(|it| (1..=9).contains(it))?;
    let test = |at: usize| site.matching(found.parts[at - 1].start, TEST);
    let template = (1..last).rfold(format!("${last}"), |rest, at| match test(at) {
        Some(_) => format!("(if ${at} #t {rest})"),
        None => site.once(&format!("(if ${at} ${at} {rest})"), &found, at),
    });
    site.write(&found, &template)
}

/// Making a procedure has no effect, so its definition can move up, with the comments above it.
fn later_definition(site: &Site) -> Found {
    let (forms, name, at) = (site.operands(0), site.word(site.error), site.here());
    let defines = |it: usize| site.word(it + 1) == "define" && site.mentions(it + 2..it + 3, name);
    let user = forms.iter().find(|form| form.contains(&site.error))?.start;
    let later = forms.iter().find(|it| defines(it.start)).filter(|it| it.start > site.error)?;
    // The start of the line after the token before, or else this token's own.
    let line_above = |token: usize| {
        let (gap, own) = (site.gap_before(token), site.text.range(site.span(token)).start);
        let lines = site.text.at(gap).split_once('\n').filter(|_| token > 0).map_or("", |it| it.1);
        site.text.span(own - lines.len()..own).just_before()
    };
    let is_mutual = site.mentions(later.clone(), site.word(user + 2));
    let advice =
        ["move its definition above this one", "procedures that call each other need `letrec`"];
    let words = format!("{} is defined too late; {}", quoted(name), advice[usize::from(is_mutual)]);
    let whole = line_above(later.start).to(line_above(later.end));
    let copy = Change::before(line_above(user), format!("{}\n", site.text.at(whole).trim()));
    let mut edits = vec![Edit::remark(at, &words)];
    if site.word(later.start + 4) == "lambda" && !is_mutual {
        edits.push(Edit::replace(whole, "").and([copy]).at(at).saying(words));
    }
    let label = |edit: Edit| edit.labelling(site.span(later.start + 2), "it is defined only here");
    Some(edits.into_iter().map(label).collect())
}
