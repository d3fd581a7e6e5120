//! Mistakes that are the same in both Schemes.

use std::ops::Range;

use crate::diagnostic::{Change, Code};
use crate::repair::{Class, Edit, Typo};
use crate::scheme::repair::site::{Finder::*, List, Rule, Site};
use crate::scheme::syntax::Dialect;

pub static RULES: &[Rule] = &[
    Rule::translation("ascii", "a program is written in ASCII")
        .coded(Code::StrayCharacter)
        .finds(AtError(|site| Vec::from_iter(site.in_ascii(site.error))))
        .examples(&["（+ 1 2） ⟹ (+ 1 2)"]),
    Rule::translation("square-brackets", "lists are written with `(` and `)`")
        .finds(AtError(|site| Vec::from_iter(square_brackets(site))))
        .examples(&["(let ([x 1]) x) ⟹ (let ((x 1)) x)", "(car [1, 2])"]),
    Rule::translation("language-line", "a program has no `#lang` line")
        .finds(AtError(|site| {
            Vec::from_iter(
                site.is(site.error, &["#lang"])
                    .then(|| Edit::replace(site.span(site.error), "; #lang")),
            )
        }))
        .examples(&["#lang racket¶1 ⟹ ; #lang racket¶1"]),
    Rule::translation("list-selector", "the parts of a list are taken with `car` and `cdr`")
        .rewrites(&[
            ("( first¦head¦hd $operand )", "(car $1)"),
            ("( rest¦tail¦tl $operand )", "(cdr $1)"),
            ("( cadr¦second $operand )", "(car (cdr $1))"),
            ("( cddr $operand )", "(cdr (cdr $1))"),
            ("( caar $operand )", "(car (car $1))"),
            ("( cdar $operand )", "(cdr (car $1))"),
            ("( caddr¦third $operand )", "(car (cdr (cdr $1)))"),
        ])
        .examples(&["(cadr '(1 2)) ⟹ (car (cdr '(1 2)))", "(let ((car 1)) (cadr '(1 2)))"]),
    Rule::translation("add-one", "there is no procedure for adding one")
        .rewrites(&[("( add1¦1+ $operand )", "(+ $1 1)")])
        .examples(&["(add1 2) ⟹ (+ 2 1)"]),
    Rule::translation("lambda", "a procedure is made with `lambda`")
        .rewrites(&[("λ¦fn¦fun¦\\", "lambda")])
        .examples(&["((λ (x) x) 1) ⟹ ((lambda (x) x) 1)"]),
    Rule::guess("bare-parameter", "the parameters stand in a list")
        .coded(Code::ForeignSyntax)
        .rewrites(&[("( lambda $name $any )", "(lambda (@1) @2)")])
        .examples(&["((lambda x x) 1) ⤳ ((lambda (x) x) 1)"]),
    Rule::measured("binding-list", "the bindings stand in a list: `(let ((x 1) (y 2)) body)`")
        .coded(Code::ForeignSyntax)
        .finds(AtList(binding_list))
        .examples(&[
            "(let (a 1 b 2) b) ⟹ (let ((a 1) (b 2)) b)",
            "(let (a 1) (b 2) b) ⟹ (let ((a 1) (b 2)) b)",
        ]),
    Rule::translation("c-call", "a call is written `(f a b)`")
        .finds(AtError(c_calls))
        .examples(&["cons(1, 2) ⟹ (cons 1 2)"]),
    Rule::translation("infix", "the operator comes first: `(+ a b)`")
        .finds(AtList(infix))
        .examples(&["(1 + 2) ⟹ (+ 1 2)", "(let ((x 1)) (x + 1)) ⤳ (let ((x 1)) (+ x 1))"]),
    Rule::guess("negated-name", "a name cannot have a sign")
        .finds(AtError(|site| Vec::from_iter(negated_name(site))))
        .examples(&["(let ((x 1)) (+ 2 -x)) ⤳ (let ((x 1)) (+ 2 (* -1 x)))"]),
    Rule::guess("grouping", "parentheses make a call; they do not group")
        .coded(Code::MalformedForm)
        .finds(AtList(|site, list| {
            let edit = site.fill(list.whole.clone(), "$1", std::slice::from_ref(&list.head));
            edit.filter(|_| {
                list.operands.is_empty()
                    && !site.is_name(list.head.start)
                    && !site.is(list.head.start + 1, &["lambda"])
            })
            .map(|it| it.at(site.cover(list.whole.clone())))
        }))
        .examples(&["(+ (1) 2) ⤳ (+ 1 2)"]),
    Rule::measured("missing-quote", "a list of data needs a quote, or it is a call")
        .coded(Code::NotAFunction)
        .finds(AtList(missing_quote))
        .examples(&["(car (1 2)) ⟹ (car '(1 2))"]),
    Rule::measured("misspelt-name", "a name like it is bound")
        .finds(AtError(misspelt_name))
        .examples(&[
            "(let ((total 1)) totla) ⟹ (let ((total 1)) total)",
            "(caddar 1)",
            "(let ((x 1)) (+ x-1 2))",
        ]),
];

/// The name and the value of a binding.
pub fn binding(site: &Site, list: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let halves: [_; 2] = site.items(list).try_into().ok()?;
    site.is_name(halves[0].start).then_some(halves)
}

/// The names and values of a well-formed `let` in turn, and then its body.
pub fn let_parts(site: &Site, operands: &[Range<usize>]) -> Option<Vec<Range<usize>>> {
    let ([bindings, first, ..], last) = (operands, operands.last()?) else { return None };
    let pairs: Option<Vec<_>> = site.items(bindings).iter().map(|it| binding(site, it)).collect();
    let mut parts = pairs.filter(|pairs| !pairs.is_empty())?.concat();
    parts.push(first.start..last.end);
    Some(parts)
}

/// Whether the error is at a name that this `let` binds before the value that has the error.
pub fn needs_sequence(site: &Site, list: &List) -> Option<Vec<Range<usize>>> {
    let parts = let_parts(site, &list.operands).filter(|_| list.keyword == "let")?;
    let values = (1..parts.len() - 1).step_by(2);
    let earlier = |value: usize| (0..value - 1).step_by(2).map(|name| site.word(parts[name].start));
    let is_the_error = |value: usize| {
        parts[value].contains(&site.error) && earlier(value).any(|it| it == site.word(site.error))
    };
    // A name that is bound outside as well would change its meaning.
    let is_unbound =
        |at: usize| site.findings.problems.iter().any(|it| it.span() == Some(site.span(at)));
    let is_safe = |value: usize| {
        parts[value]
            .clone()
            .all(|at| is_unbound(at) || earlier(value).all(|it| it != site.word(at)))
    };
    (values.clone().any(is_the_error) && values.clone().all(is_safe)).then_some(parts.clone())
}

/// Each condition and result of a standard `cond` in turn, and whether the last is for all the rest.
pub fn clauses(site: &Site, list: &List) -> Option<(Vec<Range<usize>>, bool)> {
    let pairs = |all: &[Range<usize>]| {
        let pair = |it| Some(site.items(it)).filter(|it| it.len() == 2);
        Some(all.iter().map(pair).collect::<Option<Vec<_>>>()?.concat())
    };
    let parts = match &list.operands[..] {
        [only] => pairs(&site.items(only)).unwrap_or_else(|| site.items(only)),
        all => pairs(all).or_else(|| {
            (site.word(all.first()?.start) != "cond" && !site.mentions(list.whole.clone(), "=>"))
                .then(|| all.to_vec())
        })?,
    };
    let last = parts.len().checked_sub(2).filter(|it| it % 2 == 0 && list.keyword == "cond")?;
    let has_else = matches!(site.source(parts[last].clone()), "else" | "#t" | "t" | "'t");
    Some((parts, has_else))
}

fn binding_list(site: &Site, list: &List) -> Option<Edit> {
    let (body, leading) =
        list.operands.split_last().filter(|_| matches!(list.keyword, "let" | "let*" | "letrec"))?;
    let (first, each) =
        (leading.first()?, leading.iter().map(|it| binding(site, it)).collect::<Option<Vec<_>>>());
    let (mut parts, rest) = match each {
        // A call that is made for its effect would look the same.
        Some(each)
            if each
                .iter()
                .all(|[name, _]| site.mentions(name.end..body.end, site.word(name.start)))
                || each.len() == 1 =>
        {
            (each.concat(), body.start)
        }
        Some(each) if leading.len() == 2 && site.class(each[1][0].start) == Class::Unknown => {
            (each.concat(), body.start)
        }
        _ if site.is_name(first.start) => (leading.to_vec(), body.start),
        _ => (site.items(first), first.end),
    };
    let is_paired = parts.chunks(2).all(|it| it.len() == 2 && site.is_name(it[0].start));
    let is_named_let = site.is_name(first.start) && let_parts(site, &list.operands[1..]).is_some();
    (is_paired && !parts.is_empty() && !is_named_let).then_some(())?;
    let bindings =
        Vec::from_iter((1..parts.len()).step_by(2).map(|at| format!("(@{at} ${})", at + 1)));
    parts.push(rest..body.end);
    site.rewrite(
        list,
        &format!("({} ({}) @{})", list.keyword, bindings.join(" "), parts.len()),
        &parts,
    )
}

fn c_calls(site: &Site) -> Vec<Edit> {
    let starts = site.starts();
    let items = starts.iter().take(2).flat_map(|&it| site.operands(it + 1)).map(|item| item.start);
    let before = starts.iter().map(|start| start.saturating_sub(1));
    let call = |name: usize| {
        let end = site.operand(name + 1).filter(|_| {
            site.is_name(name) && site.word(name + 1) == "(" && site.is_tight(name + 1)
        })?;
        let is_keyword = site
            .top_level
            .dialect
            .keywords()
            .iter()
            .any(|it| it.known_spelling() == site.word(name) && site.word(name) != "cons");
        let bare = |it: Range<usize>| it.start + usize::from(site.word(it.start) == ",")..it.end;
        let parts = Vec::from_iter(
            std::iter::once(name..name + 1).chain(site.operands(name + 2).into_iter().map(bare)),
        );
        let template = Vec::from_iter((1..=parts.len()).map(|at| format!("@{at}"))).join(" ");
        // In `(f(a, b))`, the call has its brackets already.
        let is_whole_list = name > 0
            && site.operand(name - 1) == Some(end + 1)
            && site.class(name - 1) == Class::Open;
        let edit = site.fill(
            name..end,
            &if is_whole_list { template } else { format!("({template})") },
            &parts,
        );
        edit.filter(|_| !is_keyword)
    };
    before.chain(items).chain([site.error]).filter_map(call).collect()
}

/// A variable might hold a procedure that takes the operator.
fn infix(site: &Site, list: &List) -> Option<Edit> {
    let (operator, others) = list.operands.split_first()?;
    let is_infix = site.is(operator.start, &["+", "-", "*", "=", "<", ">", "<=", ">="]);
    (is_infix && !others.is_empty() && !site.is(list.head.start, &["define", "def"]))
        .then_some(())?;
    if others.len() > 1 || operator.start == site.error {
        let is_here = [list.whole.start, operator.start].contains(&site.error);
        return is_here
            .then(|| Edit::remark(site.span(site.error), "the operator comes first: `(+ a b)`"));
    }
    let edit = site.rewrite(
        list,
        "(@2 $1 $3)",
        &[list.head.clone(), operator.clone(), others[0].clone()],
    )?;
    Some(edit.sure_if(site.class(list.head.start) != Class::Bound))
}

/// Racket has them around bindings and clauses. Elsewhere they are another language's list.
fn square_brackets(site: &Site) -> Option<Edit> {
    let (open, before) = (site.error, site.word_before(site.error));
    let end = site.operand(open).filter(|_| site.is(open, &["[", "{"]))?;
    let is_clause = ["(", ")", "]", "cond"].contains(&before)
        && site.class(open + 1) != Class::Constant
        || site.is(open + 1, &["#t", "#f"]);
    if is_clause && !site.mentions(open..end, ",") || site.quotation().is_some() || end == open + 2
    {
        return site.fill(open..end, "(@1)", std::slice::from_ref(&(open + 1..end - 1)));
    }
    Some(Edit::remark(site.span(open), "a list is written `'(1 2)`, or built with `cons`"))
}

fn negated_name(site: &Site) -> Option<Edit> {
    let name = site.word(site.error).strip_prefix('-').filter(|name| (site.is_bound)(name))?;
    let opening = if site.top_level.dialect == Dialect::Mp5 { "(- 0" } else { "(* -1" };
    Some(Edit::replace(site.span(site.error), format!("{opening} {name})")))
}

/// An operand with only literals and unbound letters in it.
fn missing_quote(site: &Site, list: &List) -> Option<Edit> {
    let is_letter = |at| site.word(at).len() == 1 && site.word(at).starts_with(char::is_alphabetic);
    let is_datum =
        |at| site.class(at) != Class::Bound && (site.class(at) != Class::Unknown || is_letter(at));
    let span = site.cover(list.whole.clone());
    let is_data = site.text.column(span) > 0 && list.whole.clone().all(is_datum);
    let edit = Edit::new(vec![Change::before(span, "'")]).at(span);
    is_data.then(|| edit.sure_if(!list.operands.is_empty() && !list.whole.clone().any(is_letter)))
}

fn misspelt_name(site: &Site) -> Vec<Edit> {
    const MOST_GLOBALS: u32 = 2000;
    // `cadr` and `cond` are no slips of the fingers for `car` and `cons`.
    const STANDARD: &str = "cond case list list? pair? cons? null? and or not map max min mod abs eq? eqv? def let* set-car! set-cdr!";
    let (top_level, word) = (site.top_level, site.word(site.error));
    let is_selector = word.len() > 3
        && word
            .strip_prefix('c')
            .and_then(|it| it.strip_suffix('r'))
            .is_some_and(|it| it.trim_matches(['a', 'd']).is_empty());
    if !site.findings.is_read
        || !site.is_name(site.error)
        || is_selector
        || STANDARD.split(' ').any(|it| it == word)
    {
        return Vec::new();
    }
    let globals = if top_level.globals.now().0 < MOST_GLOBALS {
        top_level.globals.current()
    } else {
        Vec::new()
    };
    let others = site.findings.bound.iter().chain(top_level.dialect.keywords()).copied();
    let mut known = Vec::from_iter(
        globals
            .into_iter()
            .map(|(name, _)| name)
            .chain(others)
            .map(|it| top_level.symbols.spelling(it)),
    );
    known.sort();
    let respelt = |known: &str| {
        let typo = Typo::between(word, known)?;
        let places = |name| Vec::from_iter((0..site.end()).filter(|&at| site.word(at) == name));
        let binder = Some(places(known)).filter(|it| it.len() == 1 && (site.is_bound)(known));
        let edit = match &binder {
            Some(binder) if places(word).len() > 1 => Edit::replace(site.span(binder[0]), word),
            _ => Edit::replace(site.span(site.error), known),
        };
        let edit = typo.judge(edit.at(site.span(site.error)), binder.is_some());
        Some(edit.sure_if(site.class(site.error) != Class::Bound))
    };
    known.iter().filter_map(|it| respelt(it)).collect()
}
