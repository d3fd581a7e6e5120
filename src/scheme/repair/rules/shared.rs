//! Mistakes that are the same in both Schemes.

use std::collections::BTreeSet;

use super::prelude::*;
use crate::scheme::hints;

pub const LET: &str = "( let ( « ( $name $operand ) » ) $any )";
const INFIX: &str = "the operator comes first: `(+ a b)`";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("ascii", "a program is written in ASCII")
        .coded(Code::StrayCharacter).finds(AtError(|site| site.in_ascii()))
        .examples(&["（+ 1 2） ⟹ (+ 1 2)"]),
    Rule::translation("square-brackets", "lists are written with `(` and `)`")
        .rewrites(&[("[ ]", "()")]).finds(On("[¦{ $any ]¦}¦)", square_brackets))
        .examples(&["(let ([x 1]) x) ⟹ (let ((x 1)) x)", "(car [1, 2])"]),
    Rule::translation("language-line", "a program has no `#lang` line").rewrites(&[("#lang", "; #lang")])
        .examples(&["#lang racket¶1 ⟹ ; #lang racket¶1"]),
    Rule::translation("list-selector", "the parts of a list are taken with `car` and `cdr`")
        .rewrites(&[
            ("( first¦head¦hd $operand )", "(car $1)"), ("( rest¦tail¦tl $operand )", "(cdr $1)"),
            ("( cadr¦second $operand )", "(car (cdr $1))"), ("( cddr $operand )", "(cdr (cdr $1))"),
            ("( caar $operand )", "(car (car $1))"), ("( cdar $operand )", "(cdr (car $1))"),
            ("( caddr¦third $operand )", "(car (cdr (cdr $1)))"),
        ])
        .examples(&["(cadr '(1 2)) ⟹ (car (cdr '(1 2)))", "(let ((car 1)) (cadr '(1 2)))"]),
    Rule::translation("add-one", "there is no procedure for adding one")
        .rewrites(&[("( add1¦1+ $operand )", "(+ $1 1)")])
        .examples(&["(add1 2) ⟹ (+ 2 1)"]),
    Rule::translation("lambda", "a procedure is made with `lambda`").rewrites(&[("λ¦fn¦fun¦\\", "lambda")])
        .examples(&["((λ (x) x) 1) ⟹ ((lambda (x) x) 1)"]),
    Rule::guess("bare-parameter", "the parameters stand in a list").coded(Code::ForeignSyntax)
        .rewrites(&[("( lambda $name $any )", "(lambda (@1) @2)")])
        .examples(&["((lambda x x) 1) ⤳ ((lambda (x) x) 1)"]),
    Rule::measured("binding-list", "the bindings stand in a list: `(let ((x 1) (y 2)) body)`")
        .coded(Code::ForeignSyntax)
        .rewrites(&[
            ("( $let¦let*¦letrec ( $name $operand ) « ( $unbound $operand ) » $operand )",
             "(@1 ((@2 $3)« (@a $b)») @4)"),
            ("( $let¦let*¦letrec ( « $name $operand » )", "(@1 («(@a $b) »)"),
            ("( $let¦let*¦letrec $name $number $operand )", "(@1 ((@2 $3)) @4)"),
        ])
        .examples(&["(let (a 1 b 2) b) ⟹ (let ((a 1) (b 2)) b)", "(let (a 1) (b 2) b) ⟹ (let ((a 1) (b 2)) b)"]),
    Rule::translation("c-call", "a call is written `(f a b)`").finds(AtError(c_calls))
        .examples(&["cons(1, 2) ⟹ (cons 1 2)", "(lambda (l) car(cdr(l))) ⟹ (lambda (l) (car (cdr l)))", "'f(1 2)"]),
    Rule::translation("infix", INFIX).finds(On("( $operand $+¦-¦*¦=¦==¦<=¦>=¦<¦> $operand « $operand » )", infix))
        .examples(&["(1 + 2) ⟹ (+ 1 2)", "(let ((x 1)) (x + 1)) ⤳ (let ((x 1)) (+ x 1))", "(5 - 1) ⟹ (+ 5 -1)"]),
    Rule::guess("negated-name", "a name cannot have a sign").finds(On("$unbound", negated_name))
        .examples(&["(let ((x 1)) (+ 2 -x)) ⤳ (let ((x 1)) (+ 2 (* -1 x)))"]),
    Rule::guess("grouping", "parentheses make a call; they do not group").coded(Code::MalformedForm)
        .rewrites(&[("( $name ( $number $any ) )", "(@1 @2 @3)")])
        .finds(On("( $operand )", |site, it| {
            let inner = it.parts[0].start;
            require(site.is_tight(inner) && !site.is_name(inner) && !site.is(inner + 1, &["lambda"]))?;
            Some(site.write(it, "$1")?.at(site.cover(it.whole.clone())))
        }))
        .examples(&["(+ (1) 2) ⤳ (+ 1 2)", "(equal? (1 2)) ⤳ (equal? 1 2)"]),
    Rule::measured("missing-quote", "a list of data needs a quote, or it is a call")
        .coded(Code::NotAFunction).finds(On("( $operand « $operand » )", missing_quote))
        .examples(&["(car (1 2)) ⟹ (car '(1 2))", "cons (1 2)"]),
    Rule::measured("misspelt-name", "a name like it is bound").finds(AtError(misspelt_name))
        .examples(&["(let ((total 1)) totla) ⟹ (let ((total 1)) total)", "(caddar 1)", "(let ((x 1)) (+ x-1 2))"]),
];

/// For a [`LET`] whose error is at a name that it binds before the value that has the error.
pub fn sequential(site: &Site, found: &Match, template: &str) -> Option<Edit> {
    let (rounds, mut uses) = (&found.rounds, Vec::new());
    for (index, round) in rounds.iter().enumerate() {
        let is_earlier =
            |&at: &_| rounds[..index].iter().any(|it| site.word(it[0].start) == site.word(at));
        uses.extend(round[1].clone().filter(is_earlier));
    }
    // A name that is bound outside as well would change its meaning.
    let is_unbound =
        |&at: &_| site.findings.problems.iter().any(|it| it.span() == Some(site.span(at)));
    require(uses.contains(&site.error) && uses.iter().all(is_unbound))?;
    Some(site.write(found, template)?.at(site.here()))
}

/// A nest of calls is translated as a whole, since a part of it may pass for Scheme.
fn c_calls(site: &Site) -> Found {
    let (starts, keywords) = (site.starts(), site.top_level.dialect.keywords());
    let is_call = |&name: &usize| {
        let is_keyword = keywords.iter().any(|it| it.known_spelling() == site.word(name));
        let is_open = site.word(name + 1) == "(" && site.is_tight(name + 1);
        let is_name = site.is_name(name) && site.word_before(name) != "'";
        is_name && is_open && (!is_keyword || site.word(name) == "cons")
    };
    let nest = |name: usize| {
        let (end, mut changes) = (site.operand(name + 1)?, Vec::new());
        for at in name..end {
            let call = is_call(&at).then(|| format!("({} ", site.word(at)));
            changes.extend(call.map(|new| Change::replace(site.cover(at..at + 2), new)));
            changes.extend(site.is(at, &[","]).then(|| site.removal(at)));
        }
        // In `(f(a, b))`, the call has its brackets already.
        if site.word_before(name) == "(" && site.word(end) == ")" {
            changes.extend([name - 1, end].map(|at| Change::replace(site.span(at), "")));
        }
        Some(Edit::new(changes).at(site.cover(name..end)))
    };
    let outermost = starts.iter().map(|start| start.saturating_sub(1)).rfind(is_call);
    let items = starts.iter().take(2).flat_map(|&it| site.operands(it + 1)).map(|item| item.start);
    let names = outermost
        .map_or_else(|| items.chain([site.error]).filter(is_call).collect(), |it| vec![it]);
    Some(names.into_iter().filter_map(nest).collect())
}

/// A variable might hold a procedure that takes the operator.
fn infix(site: &Site, found: &Match) -> Option<Edit> {
    let (first, operator) = (found.parts[0].start, found.parts[1].start);
    let is_c_call = site.is_tight(first - 1) && site.is_name(first - 2);
    require(!site.is(first, &["define", "def"]) && !is_c_call)?;
    if !found.rounds.is_empty() {
        return (site.error == found.whole.start).then(|| Edit::remark(site.here(), INFIX));
    }
    let template = match site.word(operator) {
        "-" if !site.is_mp5() && site.matching(operator + 1, "$number").is_some() => "(+ $1 -@3)",
        "-" if !site.is_mp5() => "(+ $1 (* -1 $3))",
        "=" | "==" if !site.is_mp5() => "(equal? $1 $3)",
        _ => "(@2 $1 $3)",
    };
    // As the first argument of a procedure, an operator is in its place.
    let edit = site.write(found, template).filter(|_| !site.is_procedure(first))?;
    Some(edit.sure_if(site.class(first) != Class::Bound))
}

/// Racket has them around bindings and clauses. Elsewhere they are another language's list.
fn square_brackets(site: &Site, found: &Match) -> Option<Edit> {
    let (first, before) = (found.parts[0].start, site.word_before(found.whole.start));
    let is_clause =
        ["(", ")", "]", "cond"].contains(&before) && site.class(first) != Class::Constant;
    let is_clause = is_clause || site.is(first, &["#t", "#f"]);
    if is_clause && !site.mentions(found.whole.clone(), ",") || site.quotation().is_some() {
        return site.write(found, "(@1)");
    }
    Some(Edit::remark(site.here(), "a list is written `'(1 2)`, or built with `cons`"))
}

fn negated_name(site: &Site, _: &Match) -> Option<Edit> {
    let name = site.word(site.error).strip_prefix('-').filter(|name| (site.is_bound)(name))?;
    let opening = if site.is_mp5() { "(- 0" } else { "(* -1" };
    Some(Edit::replace(site.here(), format!("{opening} {name})")))
}

/// An operand with only literals and unbound letters in it.
fn missing_quote(site: &Site, Match { whole, rounds, .. }: &Match) -> Option<Edit> {
    let is_letter = |at| site.word(at).len() == 1 && site.word(at).starts_with(char::is_alphabetic);
    let is_datum = |at| !site.is_name(at) || site.is_unknown(at) && is_letter(at);
    require(site.starts().last() != Some(&whole.start) && whole.clone().all(is_datum))?;
    let edit = Edit::before(site.span(whole.start), "'").at(site.cover(whole.clone()));
    Some(edit.sure_if(!rounds.is_empty() && !whole.clone().any(is_letter)))
}

fn misspelt_name(site: &Site) -> Found {
    const MOST_GLOBALS: u32 = 2000;
    let (top_level, word) = (site.top_level, site.word(site.error));
    require(site.findings.is_read && site.is_name(site.error))?;
    require(!hints::is_standard(word, top_level.dialect))?;
    let globals = (top_level.globals.now().0 < MOST_GLOBALS).then(|| top_level.globals.current());
    let others = site.findings.bound.iter().chain(top_level.dialect.keywords()).copied();
    let names = globals.into_iter().flatten().map(|(name, _)| name).chain(others);
    let known = BTreeSet::from_iter(names.map(|it| top_level.symbols.spelling(it)));
    let respelt = |known: &str| {
        let places = site.places(known);
        let unused = places.first().filter(|_| places.len() == 1 && (site.is_bound)(known));
        let uses = if unused.is_some() { site.places(word) } else { vec![site.error] };
        let uses = Vec::from_iter(uses.into_iter().map(|at| site.span(at)));
        let edit = respelling(word, &uses, known, unused.map(|&at| site.span(at)))?;
        // MP5 prints the name that it defines, and of two spellings either may be the slip.
        let is_defined = unused.is_some_and(|&at| site.word_before(at).starts_with("def"));
        let is_open = site.is_mp5() && is_defined && uses.len() == 1;
        Some(edit.at(site.here()).sure_if(site.is_unknown(site.error) && !is_open))
    };
    Some(known.iter().filter_map(|it| respelt(it)).collect())
}
