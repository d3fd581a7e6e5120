//! What OCaml, SML, Haskell, Python and C say in other ways.

use std::ops::Range;

use super::tokens::{opener_before, reach};
use crate::diagnostic::{Change, Code, quoted};
use crate::ml::syntax::{Ast, Kind, keywords};
use crate::repair::rewrite::{Rewrite, translations};
use crate::repair::tokens::{Class, Tokens};
use crate::repair::{Candidate, EditKind};
use crate::text::Span;

const FUNCTION: &str = "a function is written `fn x => body`";
const BINDING: &str = "a binding is written `let x = 1 in … end`";
const CASE: &str = "a match is written `case l of nil => a | h :: t => b`";
const PATTERN: &str = "a pattern is `nil`, `h :: t`, `inl x` or `inr x`";
const PARTS: &str = "the parts of a pair are `fst p` and `snd p`";
const ASSIGNMENT: &str = "assignment is written `r := !r + 1`";
const NEGATION: &str = "a negative number is written with `~`";
const LIST: &str = "a list is written `1 :: 2 :: nil`";

const REWRITES: &[Rewrite] = &[
    Rewrite("==", "=", "equality is written `=`"),
    Rewrite("== =", "=", "equality is written `=`"),
    Rewrite("!=¦/=", "<>", "inequality is written `<>`"),
    Rewrite("!=¦~ =", "<>", "inequality is written `<>`"),
    Rewrite("= /=", "<>", "inequality is written `<>`"),
    Rewrite("= <", "<=", "this comparison is written `<=`"),
    Rewrite("< =", "<=", "`<=` is written without a space"),
    Rewrite("> =", ">=", "`>=` is written without a space"),
    Rewrite("= >", "=>", "`=>` is written without a space"),
    Rewrite(": =", ":=", "`:=` is written without a space"),
    Rewrite("( )", "()", "`()` is written without a space"),
    Rewrite("&&¦&", "andalso", "conjunction is written `andalso`"),
    Rewrite("& &", "andalso", "conjunction is written `andalso`"),
    Rewrite("and also", "andalso", "`andalso` is one word"),
    Rewrite("||¦or", "orelse", "disjunction is written `orelse`"),
    Rewrite("or else", "orelse", "`orelse` is one word"),
    Rewrite("mod¦rem¦modulo", "%", "the remainder is written `%`"),
    Rewrite("` mod¦rem `", "%", "the remainder is written `%`"),
    Rewrite("mod¦rem $operand $operand", "($1 % $2)", "the remainder is written `%`"),
    Rewrite("div", "/", "division is written `/`"),
    Rewrite("` div `", "/", "division is written `/`"),
    Rewrite("div $operand $operand", "($1 / $2)", "division is written `/`"),
    Rewrite("<-", ":=", ASSIGNMENT),
    Rewrite("$name + +", "$1 := !$1 + 1", ASSIGNMENT),
    Rewrite("+ + $name", "$1 := !$1 + 1", ASSIGNMENT),
    Rewrite("$name - - ;", "$1 := !$1 - 1;", ASSIGNMENT),
    Rewrite("$name - - )", "$1 := !$1 - 1)", ASSIGNMENT),
    Rewrite("elif¦elsif¦elseif", "else if", "another condition is written `else if`"),
    Rewrite("[ ]", "nil", "the empty list is written `nil`"),
    Rewrite("null¦empty", "nil", "the empty list is written `nil`"),
    Rewrite(
        "null¦empty¦isnil¦isNil¦is_nil¦isnull¦isempty¦isEmpty¦is_empty $operand",
        "$1 = nil",
        "the test for the empty list is `l = nil`",
    ),
    Rewrite(":", "::", LIST),
    Rewrite("cons $operand $operand", "($1 :: $2)", LIST),
    Rewrite("cons ( $any , $any )", "($1 :: $2)", LIST),
    Rewrite("head¦car¦first", "hd", "a list's first item is `hd l`"),
    Rewrite("tail¦cdr¦rest", "tl", "the rest of a list is `tl l`"),
    Rewrite("List . $operand", "$1", "there are no modules"),
    Rewrite("first", "fst", PARTS),
    Rewrite("second", "snd", PARTS),
    Rewrite("# 1 $operand", "(fst $1)", PARTS),
    Rewrite("# 2 $operand", "(snd $1)", PARTS),
    Rewrite("$name . fst¦first", "(fst $1)", PARTS),
    Rewrite("$name . snd¦second", "(snd $1)", PARTS),
    Rewrite("unit¦skip¦pass", "()", "the unit value is written `()`"),
    Rewrite("println¦print_int¦print_endline", "print", "`print` writes any value"),
    Rewrite("return $operand", "$1", "a function's result is simply its body's value"),
    Rewrite("begin $any end", "($1)", "expressions are grouped with `(` and `)`"),
    Rewrite("{ $any }", "($1)", "expressions are grouped with `(` and `)`"),
    Rewrite("while $operand { $any }", "(while $1 do $2)", "a loop is written `while c do body`"),
    Rewrite("$operand ? $any :", "if $1 then $2 else", "a choice is written `if c then a else b`"),
    Rewrite("match $any with", "case $1 of", CASE),
    Rewrite("match¦case $any with¦of |", "case $1 of", CASE),
    Rewrite("match $any with $any ->", "case $1 of $2 =>", CASE),
    Rewrite("match $any with | $any ->", "case $1 of $2 =>", CASE),
    Rewrite(
        "let $name = rec fn",
        "let $1 = rec $1 => fn",
        "`rec` needs a name and an arrow: `rec f => fn x => …`",
    ),
    Rewrite("case $any with", "case $1 of", CASE),
    Rewrite("->", "=>", "the arrow is written `=>`"),
    Rewrite("| _ =>", "| _ :: _ =>", PATTERN),
    Rewrite("| _ =>", "| nil =>", PATTERN),
    Rewrite("( $name ::¦: $name ) =>¦->", "$1 :: $2 =>", PATTERN),
    Rewrite("Left¦Inl", "inl", "the sides of a sum are `inl` and `inr`"),
    Rewrite("Right¦Inr", "inr", "the sides of a sum are `inl` and `inr`"),
    Rewrite("let val¦var¦const $name", "let $1", BINDING),
    Rewrite("let val rec", "let rec", BINDING),
    Rewrite("val¦var¦const $name =", "let $1 =", BINDING),
    Rewrite("letrec", "let rec", "`let rec` is two words"),
    Rewrite("let $name : $any =", "let $1 =", "types are inferred, never written"),
    Rewrite("/ * $any * /", "(* $1 *)", "a comment is written `(* like this *)`"),
    Rewrite("{ - $any - }", "(* $1 *)", "a comment is written `(* like this *)`"),
];

/// For a syntax error at a token. Foreign words are read as names, so it may lie well before that.
pub fn candidates(ast: &Ast, tokens: &Tokens, error: usize) -> Vec<Candidate> {
    const REACH: usize = 48;
    let mut found =
        in_window(ast, tokens, error.saturating_sub(REACH)..error + 1, EditKind::Translation);
    found.retain(|candidate| {
        // Other changes would leave the error where it is.
        let first =
            tokens.index(candidate.changes.first().map_or(Span::NONE, |change| change.span));
        let last = tokens
            .index(candidate.changes.last().map_or(Span::NONE, |change| change.span.just_after()));
        last.max(tokens.index(candidate.at)) + 3 >= error
            || (first..=last).any(|at| tokens.class(at) == Class::Unknown)
    });
    found.extend(tokens.in_ascii(error));
    found.extend(lower_case(tokens, error));
    found
}

/// For a type error, which a foreign word nearby may cause.
pub fn for_fault(ast: &Ast, tokens: &Tokens, fault: Span) -> Vec<Candidate> {
    const REACH: usize = 16;
    let (first, last) = (tokens.index(fault), tokens.index(fault.just_after()));
    let window = first.saturating_sub(2)..last.min(first + 4 * REACH) + REACH;
    let mut found = in_window(ast, tokens, window, EditKind::Guess);
    let has_unknown = |span: Span| {
        (tokens.index(span)..tokens.index(span.just_after()))
            .any(|at| tokens.class(at) == Class::Unknown)
    };
    found.retain(|candidate| candidate.changes.iter().any(|change| has_unknown(change.span)));
    found
}

/// `keywords` says what to make of a word that is nearly a keyword.
fn in_window(
    ast: &Ast,
    tokens: &Tokens,
    window: Range<usize>,
    keywords: EditKind,
) -> Vec<Candidate> {
    let window = window.start..window.end.min(tokens.end());
    let mut found = translations(REWRITES, tokens, window.clone());
    for at in window {
        found.extend(parameters(ast, tokens, at));
        found.extend(
            misspelt_keyword(tokens, at).into_iter().map(|it| Candidate { kind: keywords, ..it }),
        );
        let follows_operand = at > 0 && ast.tokens[at - 1].kind.ends_operand();
        match if tokens.class(at) == Class::Bound { "" } else { tokens.word(at) } {
            "-" if tokens.word(at + 1) == "-" && !tokens.is_tight(at) => {
                found.extend(comment(tokens, at, 2))
            }
            "-" if !follows_operand => found.extend(negation(tokens, at)),
            "//" if follows_operand && tokens.class(at + 1) != Class::Unknown => {
                found.push(Candidate::translation(
                    "division is written `/`",
                    vec![Change::replace(tokens.span(at), "/")],
                ));
                found.extend(comment(tokens, at, 1));
            }
            "//" | "#" => found.extend(comment(tokens, at, 1)),
            "%" | ";" | ";;" if at == 0 => found.extend(comment(tokens, at, 1)),
            "<-" => found.push(Candidate::translation(
                NEGATION,
                vec![Change::replace(tokens.span(at), "< ~")],
            )),
            "+=" | "-=" => found.extend(update(tokens, at..at + 1)),
            "*" | "%" if tokens.word(at + 1) == "=" => found.extend(update(tokens, at..at + 2)),
            "[" => found.extend(list(tokens, at)),
            "(" => found.extend(tuple(tokens, at)),
            "done" | "od" | "endwhile" => found.extend(closing_word(tokens, at, &["while"])),
            "fi" | "endif" => found.extend(closing_word(tokens, at, &["if"])),
            "and" | ","
                if tokens.is_name(at + 1)
                    && let Some(keyword) = let_before(tokens, at) =>
            {
                let changes = vec![Change::after(tokens.span(keyword), " rec")];
                let advice = "only `let rec` can bind several names with `and`";
                found.push(Candidate::translation(advice, changes).at(tokens.span(at)));
                found.extend(next_declaration(tokens, at).map(|it| it.costing(1)));
                if tokens.word(at + 2) != "=" {
                    found.push(conjunction(tokens, at));
                }
            }
            "and" => found.push(conjunction(tokens, at)),
            "val" | "fun" if follows_operand || at > 0 && tokens.word(at - 1) == ";" => {
                found.extend(next_declaration(tokens, at))
            }
            ";;" if at + 1 == tokens.end() => {
                let advice = "a program is one expression, and needs no terminator";
                found.push(Candidate::translation(advice, vec![tokens.removal(at..at + 1)]));
            }
            ";;" => {
                let changes = vec![
                    Change::replace(tokens.span(at), " in"),
                    Change::after(
                        tokens.span(
                            tokens.end() - 1 - usize::from(tokens.word(tokens.end() - 1) == ";;"),
                        ),
                        " end",
                    ),
                ];
                found.push(Candidate::translation(BINDING, changes));
            }
            "let" => found.extend(pair_binding(tokens, at)),
            _ => {}
        }
    }
    found
}

fn comment(tokens: &Tokens, at: usize, marks: usize) -> Option<Candidate> {
    let (text, mark) = (tokens.text, tokens.cover(at..at + marks));
    let start = text.range(mark).end;
    let line = text.content[start..].lines().next().unwrap_or_default().trim_end();
    let (opening, end) =
        (if line.starts_with(' ') { "(*" } else { "(* " }, text.span(start..start + line.len()));
    let changes = vec![Change::replace(mark, opening), Change::after(end, " *)")];
    Some(Candidate::translation("a comment is written `(* like this *)`", changes))
}

fn negation(tokens: &Tokens, minus: usize) -> Option<Candidate> {
    let operands = tokens.operands(minus + 1);
    let (mark, whole) = (tokens.span(minus), tokens.cover(minus + 1..operands.last()?.end));
    let changes = match operands.len() {
        1 => vec![Change::replace(mark.to(whole.just_before()), "~")],
        _ => vec![Change::replace(mark.to(whole.just_before()), "~("), Change::after(whole, ")")],
    };
    Some(Candidate::translation(NEGATION, changes))
}

/// `x += e`
fn update(tokens: &Tokens, operator: Range<usize>) -> Option<Candidate> {
    let name = tokens.word(operator.start.checked_sub(1).filter(|&at| tokens.is_name(at))?);
    let (sign, end) = (&tokens.word(operator.start)[..1], reach(tokens, operator.end, &[";"]));
    let mut changes =
        vec![Change::replace(tokens.cover(operator.clone()), format!(":= !{name} {sign}"))];
    if sign != "+" && tokens.operand(operator.end) != Some(end) {
        changes.extend(Change::around(tokens.cover(operator.end..end), "(", ")"));
    }
    Some(Candidate::translation(ASSIGNMENT, changes))
}

/// The items between an opening bracket and its closing one.
fn items(tokens: &Tokens, open: usize, separators: &[&str]) -> Option<Vec<Range<usize>>> {
    let (close, mut start, mut items) = (tokens.operand(open)? - 1, open + 1, Vec::new());
    while start < close {
        let end = reach(tokens, start, separators);
        // An unclosed `let` reaches past the bracket.
        let is_separated = end < close && separators.contains(&tokens.word(end));
        (start < end && (end == close || is_separated)).then_some(())?;
        items.push(start..end);
        start = end + 1;
    }
    Some(items)
}

fn list(tokens: &Tokens, open: usize) -> Option<Candidate> {
    let (items, close) = (items(tokens, open, &[",", ";"])?, tokens.operand(open)? - 1);
    let is_alone = open > 0
        && tokens.is(open - 1, &["=", "(", "then", "else", "=>", ":=", "::", "in"])
        && reach(tokens, close + 1, &[";"]) == close + 1;
    let (before, after) = if is_alone { ("", " :: nil") } else { ("(", " :: nil)") };
    let mut changes =
        vec![Change::replace(tokens.span(open).to(tokens.span(open + 1).just_before()), before)];
    for item in &items {
        if (item.clone())
            .any(|at| tokens.is(at, &["::", "fn", "if", "=", "<", ">", "andalso", "orelse"]))
            && tokens.operand(item.start) != Some(item.end)
        {
            changes.extend(Change::around(tokens.cover(item.clone()), "(", ")"));
        }
        let gap = tokens.cover(item.clone()).just_after();
        changes.push(match item.end + 1 >= close {
            true => Change::replace(gap.to(tokens.span(close)), after),
            false => Change::replace(
                tokens.span(item.end),
                if tokens.is_tight(item.end + 1) { " :: " } else { " ::" },
            ),
        });
    }
    (!items.is_empty())
        .then(|| Candidate::translation(LIST, changes).at(tokens.cover(open..close + 1)))
}

/// `(a, b, c)`, which is either nested pairs or the arguments of a curried function.
fn tuple(tokens: &Tokens, open: usize) -> Vec<Candidate> {
    let Some(items) = items(tokens, open, &[","]).filter(|items| items.len() > 2) else {
        return Vec::new();
    };
    let (last, whole) = (items.len() - 1, tokens.cover(open..items[items.len() - 1].end + 1));
    let nested = |inner: &[Range<usize>], before: bool| -> Vec<Change> {
        let each = |item: &Range<usize>| {
            if before {
                Change::before(tokens.span(item.start), "(")
            } else {
                Change::after(tokens.span(item.end - 1), ")")
            }
        };
        let rest = if before {
            Change::after(tokens.span(items[last].end - 1), ")".repeat(inner.len()))
        } else {
            Change::before(tokens.span(open + 1), "(".repeat(inner.len()))
        };
        inner.iter().map(each).chain([rest]).collect()
    };
    let parts: Vec<_> = items
        .iter()
        .map(|item| (tokens.cover(item.clone()), tokens.operand(item.start) == Some(item.end)))
        .collect();
    vec![
        Candidate::translation(
            "there are only pairs: `(a, (b, c))`",
            nested(&items[1..last], true),
        )
        .at(whole),
        Candidate::translation(
            "there are only pairs: `((a, b), c)`",
            nested(&items[1..last], false),
        )
        .at(whole)
        .costing(1),
        Candidate::translation(
            "arguments follow each other: `f a b c`",
            curried(tokens.is_tight(open), whole, &parts),
        )
        .at(whole)
        .costing(1),
    ]
}

/// Turns `(a, b + 1)` into `a (b + 1)`. Each part comes with whether it needs no parentheses.
pub fn curried(is_tight: bool, whole: Span, parts: &[(Span, bool)]) -> Vec<Change> {
    let (mut changes, mut gap, mut text) =
        (Vec::new(), whole.just_before(), String::from(if is_tight { " " } else { "" }));
    for &(part, is_atom) in parts {
        text += if is_atom { "" } else { "(" };
        changes.push(Change::replace(gap.to(part.just_before()), text));
        (gap, text) = (part.just_after(), if is_atom { " " } else { ") " }.into());
    }
    changes.push(Change::replace(gap.to(whole), text.trim_end()));
    changes
}

pub fn closing_word(tokens: &Tokens, closer: usize, openers: &[&str]) -> Option<Candidate> {
    let opener = opener_before(tokens, closer, openers)?;
    let advice = format!("{} takes no closing word", quoted(tokens.word(opener)));
    let changes = match tokens.word(closer + 1) {
        ";" => vec![
            Change::before(tokens.span(opener), "("),
            Change::replace(tokens.span(closer - 1).just_after().to(tokens.span(closer)), ")"),
        ],
        _ => vec![tokens.removal(closer..closer + 1)],
    };
    Some(Candidate::translation(&advice, changes).at(tokens.span(closer)))
}

fn conjunction(tokens: &Tokens, and: usize) -> Candidate {
    Candidate::translation(
        "conjunction is written `andalso`",
        vec![Change::replace(tokens.span(and), "andalso")],
    )
}

/// The `let` whose definition ends at this token.
fn let_before(tokens: &Tokens, end: usize) -> Option<usize> {
    (0..end)
        .rev()
        .take(400)
        .find(|&at| tokens.word(at) == "let" && reach(tokens, at + 1, &[]) == end)
}

/// SML's `let val a = 1 val b = 2 in … end`
fn next_declaration(tokens: &Tokens, keyword: usize) -> Option<Candidate> {
    let mut ends = std::iter::successors(Some(keyword), |&at| Some(reach(tokens, at + 1, &[])));
    let body = ends
        .find(|&at| at != keyword && !tokens.is(at, &["and", ","]))
        .filter(|&at| tokens.word(at) == "in")?;
    let last = if tokens.word(keyword - 1) == ";" { keyword.checked_sub(2)? } else { keyword - 1 };
    let changes = vec![
        Change::replace(tokens.span(last).just_after().to(tokens.span(keyword - 1)), " in"),
        Change::replace(
            tokens.span(keyword),
            if tokens.word(keyword) == "fun" { "let rec" } else { "let" },
        ),
        Change::after(tokens.span(reach(tokens, body + 1, &[]) - 1), " end"),
    ];
    Some(
        Candidate::translation("each binding has a `let … in … end` of its own", changes)
            .at(tokens.span(keyword)),
    )
}

fn unused_name(tokens: &Tokens) -> String {
    let names = (0..).map(|number| if number == 0 { "p".to_owned() } else { format!("p{number}") });
    names
        .into_iter()
        .find(|name| (0..tokens.end()).all(|at| tokens.word(at) != name))
        .unwrap_or_default()
}

fn unpacking(pair: &str, [first, second]: [&str; 2]) -> String {
    format!(" let {first} = fst {pair} in let {second} = snd {pair} in")
}

/// `let (a, b) = e in`
fn pair_binding(tokens: &Tokens, keyword: usize) -> Option<Candidate> {
    let equals = (keyword + 1..keyword + 8).find(|&at| tokens.word(at) == "=")?;
    let words: Vec<_> = (keyword + 1..equals).map(|at| tokens.word(at)).collect();
    let (["(", a, ",", b, ")"] | ["val", "(", a, ",", b, ")"] | [a, ",", b]) = words[..] else {
        return None;
    };
    let (pair, body) = (unused_name(tokens), reach(tokens, equals + 1, &[]));
    let changes = vec![
        Change::replace(tokens.cover(keyword + 1..equals), &pair),
        Change::after(tokens.span(body), unpacking(&pair, [a, b])),
        Change::after(tokens.span(reach(tokens, body + 1, &[]) - 1), " end end"),
    ];
    Some(Candidate::translation(
        "only a name can be bound; take a pair apart with `fst` and `snd`",
        changes,
    ))
}

/// The head of a function, with whatever keyword, parameters, types and arrow.
fn parameters(ast: &Ast, tokens: &Tokens, keyword: usize) -> Vec<Candidate> {
    const ARROWS: &[&str] = &["=>", "->", "=", ".", ":"];
    let after_let = keyword > 0 && tokens.is(keyword - 1, &["let"]);
    let mut start = keyword + 1;
    let is_definition = tokens.is(keyword, &["let"])
        || (tokens.is(keyword, &["and"]) && ast.tokens[keyword].kind == Kind::And)
        || (tokens.is(keyword, &["fun", "def"])
            && !after_let
            && tokens.is(reach(tokens, start, &["=", "=>", "->"]), &["="]));
    if is_definition {
        start += (start..).take_while(|&at| tokens.is(at, &["rec", "fun", "val", "fn"])).count();
    } else if after_let
        || !tokens.is(keyword, &["fn", "fun", "function", "func", "lambda", "\\", "λ", "rec"])
    {
        return Vec::new();
    }
    let is_named = is_definition || tokens.word(keyword) == "rec";
    let own = tokens.word(start);
    let Some((names, arrow)) = parameter_list(ast, tokens, start + usize::from(is_named), ARROWS)
    else {
        return Vec::new();
    };
    if names
        .iter()
        .enumerate()
        .any(|(at, &name)| name != "_" && (names[..at].contains(&name) || is_named && name == own))
    {
        return Vec::new();
    }
    let opening = if !is_definition {
        if is_named { format!("rec {own} => ") } else { String::new() }
    } else {
        let is_recursive = (keyword..start).any(|at| tokens.word(at) == "rec")
            || (arrow..reach(tokens, arrow, &[])).any(|at| tokens.word(at) == own);
        match tokens.word(keyword) {
            "and" => format!("and {own} = "),
            _ => format!("let {}{own} = ", if is_recursive { "rec " } else { "" }),
        }
    };
    let head = tokens.cover(keyword..arrow + 1);
    let advice = match &names[..] {
        _ if (start..arrow).any(|at| tokens.word(at) == ":") => "types are inferred, never written",
        _ if is_definition => "a function is defined with `let f = fn x => body in … end`",
        [_, _, ..] => "a function has one parameter: `fn x => fn y => body`",
        ["_"] => "a parameter is a name; for one that is not needed, write `_`",
        _ => FUNCTION,
    };
    let space = if tokens.is_tight(arrow + 1) { " " } else { "" };
    let curried: Vec<_> = names.iter().map(|name| format!("fn {name} =>")).collect();
    let mut found = vec![Candidate::translation(
        advice,
        vec![Change::replace(head, format!("{opening}{}{space}", curried.join(" ")))],
    )];
    if let [a, b] = names[..]
        && (start..arrow).any(|at| tokens.word(at) == ",")
    {
        let pair = unused_name(tokens);
        let changes = vec![
            Change::replace(
                head,
                format!("{opening}fn {pair} =>{}{space}", unpacking(&pair, [a, b])),
            ),
            Change::after(tokens.span(reach(tokens, arrow + 1, &[]) - 1), " end end"),
        ];
        found.push(
            Candidate::translation(
                "a parameter is a name; take a pair apart with `fst` and `snd`",
                changes,
            )
            .costing(1),
        );
    }
    found.retain(|candidate| candidate.changes[0].text.trim() != tokens.text.at(head));
    found
}

/// The names of at least one parameter, and the arrow after them.
fn parameter_list<'a>(
    ast: &Ast,
    tokens: &Tokens<'a>,
    start: usize,
    arrows: &[&str],
) -> Option<(Vec<&'a str>, usize)> {
    const LONGEST: usize = 40;
    let (mut names, mut depth) = (Vec::new(), 0_usize);
    // The depth of brackets at which a type began.
    let mut in_type = None;
    for at in start..tokens.end().min(start + LONGEST) {
        let word = tokens.word(at);
        let starts_type =
            word == ":" && (depth > 0 || tokens.is(at + 1, &["int", "bool", "unit", "'"]));
        match word {
            _ if starts_type => in_type = in_type.or(Some(depth)),
            "->" if in_type.is_some()
                && (depth > 0 || tokens.is(at + 1, &["int", "bool", "unit", "'"])) => {}
            _ if depth == 0 && arrows.contains(&word) => {
                return (!names.is_empty()).then_some((names, at));
            }
            "(" => depth += 1,
            ")" => {
                depth = depth.checked_sub(1)?;
                in_type = in_type.filter(|&began| began <= depth);
            }
            "," => in_type = None,
            _ if in_type.is_some() => {}
            "()" => names.push("_"),
            _ if ast.tokens[at].kind == Kind::Name => names.push(word),
            _ => return None,
        }
    }
    None
}

fn misspelt_keyword(tokens: &Tokens, at: usize) -> Vec<Candidate> {
    let word = tokens.word(at);
    let is_near = |keyword: &&str| {
        let is_swap = word.len() == keyword.len() && strsim::levenshtein(word, keyword) == 2;
        tokens.class(at) == Class::Unknown
            && (word.len() > 2 || is_swap || word == "en")
            && strsim::osa_distance(word, keyword) == 1
    };
    let respelt = |keyword| {
        let message = format!("{} is not a keyword, but {} is", quoted(word), quoted(keyword));
        tokens.replacement(at, keyword).saying(Code::UnexpectedToken, message)
    };
    keywords().filter(|_| word.len() < 10).filter(is_near).map(respelt).collect()
}

/// Every occurrence of a word that starts with a capital.
fn lower_case(tokens: &Tokens, error: usize) -> Vec<Candidate> {
    let word = tokens.word(error);
    if !word.starts_with(|c: char| c.is_ascii_uppercase()) {
        return Vec::new();
    }
    let (lowered, first_lowered) =
        (word.to_ascii_lowercase(), word[..1].to_ascii_lowercase() + &word[1..]);
    let is_taken = |name: &str| (0..tokens.end()).any(|at| tokens.word(at) == name);
    let is_binder = error > 0 && tokens.is(error - 1, &["let", "fn", "rec", "and"]);
    let is_all_capitals = !word.contains(|c: char| c.is_ascii_lowercase());
    let renamed = |name: String| {
        let places = (error..tokens.end()).filter(|&at| tokens.word(at) == word);
        let changes = places.map(|at| Change::replace(tokens.span(at), &name)).collect();
        let cost = u32::from((name == lowered) != is_all_capitals);
        Candidate::translation("names and keywords start in lower case", changes).costing(cost)
    };
    [lowered.clone(), first_lowered]
        .into_iter()
        .filter(|name| !(is_binder && is_taken(name)))
        .map(renamed)
        .collect()
}
