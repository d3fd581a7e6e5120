//! What standard Scheme, the other dialect and C say in other ways.

use std::ops::Range;

use crate::diagnostic::{Change, Code};
use crate::repair::rewrite::{Rewrite, fill, translations};
use crate::repair::tokens::{Class, Tokens};
use crate::repair::{Candidate, EditKind};
use crate::scheme::Dialect;

const PARTS: &str = "the parts of a list are taken with `car` and `cdr`";
const DEFINE_3110: &str = "a procedure is defined with `(define f (lambda (x) body))`";
const DEFINE_MP5: &str = "a procedure is defined with `(define f (x) body)`";
const MINUS: &str = "Scheme3110 has no `-`; add a negative number";
const COND: &str = "`cond` takes one list of conditions and results in turn: `(cond (c a 't b))`";

const SHARED: &[Rewrite] = &[
    Rewrite("[ $any ]", "($1)", "lists are written with `(` and `)`"),
    Rewrite("{ $any }", "($1)", "lists are written with `(` and `)`"),
    Rewrite("( first¦head¦hd $operand )", "(car $1)", PARTS),
    Rewrite("( rest¦tail¦tl $operand )", "(cdr $1)", PARTS),
    Rewrite("( cadr¦second $operand )", "(car (cdr $1))", PARTS),
    Rewrite("( cddr $operand )", "(cdr (cdr $1))", PARTS),
    Rewrite("( caar $operand )", "(car (car $1))", PARTS),
    Rewrite("( cdar $operand )", "(cdr (car $1))", PARTS),
    Rewrite("( caddr¦third $operand )", "(car (cdr (cdr $1)))", PARTS),
    Rewrite("( add1¦1+ $operand )", "(+ $1 1)", "there is no procedure for adding one"),
    Rewrite("λ¦fn¦fun¦\\", "lambda", "a procedure is made with `lambda`"),
    Rewrite("( lambda $name $any )", "(lambda ($1) $2)", "the parameters stand in a list"),
];

const SCHEME3110: &[Rewrite] = &[
    Rewrite("( define ( $name $any ) $any )", "(define $1 (lambda ($2) $3))", DEFINE_3110),
    Rewrite(
        "( define¦defun¦def $name ( $any ) $any )",
        "(define $1 (lambda ($2) $3))",
        DEFINE_3110,
    ),
    Rewrite("def¦defvar", "define", "a name is defined with `define`"),
    Rewrite(",", "", "items have only blanks between them"),
    Rewrite("set¦setq", "set!", "assignment is written `set!`"),
    Rewrite(
        "( null?¦empty?¦null¦nil? $operand )",
        "(equal? $1 '())",
        "the test for the empty list is `(equal? l '())`",
    ),
    Rewrite("( zero? $operand )", "(equal? $1 0)", "the test for zero is `(equal? n 0)`"),
    Rewrite("=¦==¦eq?¦eqv?¦eq¦equal¦equals?", "equal?", "the only comparison is `equal?`"),
    Rewrite("( sub1 $operand )", "(+ $1 -1)", MINUS),
    Rewrite("( - $operand )", "(* -1 $1)", MINUS),
    Rewrite("( not $operand )", "(if $1 #f #t)", "Scheme3110 has no `not`; use `if`"),
    Rewrite("nil¦null¦empty", "'()", "the empty list is written `'()`"),
    Rewrite("( )", "'()", "the empty list is written `'()`"),
    Rewrite("true¦#true¦t", "#t", "truth is written `#t`"),
    Rewrite("false¦#false", "#f", "falsehood is written `#f`"),
    Rewrite(
        "( begin¦progn $any )",
        "(let ((_ 0)) $1)",
        "Scheme3110 has no `begin`; the body of a `let` is a sequence",
    ),
    Rewrite(
        "( if $operand then $operand else $operand )",
        "(if $1 $2 $3)",
        "`if` takes no `then` or `else`",
    ),
    Rewrite(
        "( if $operand $operand else $operand )",
        "(if $1 $2 $3)",
        "`if` takes no `then` or `else`",
    ),
    Rewrite(
        "( if $operand ( set! $any ) )",
        "(if $1 (set! $2) '())",
        "`if` always has both branches",
    ),
];

const MP5: &[Rewrite] = &[
    Rewrite("( define ( $name $any ) $operand )", "(define $1 ($2) $3)", DEFINE_MP5),
    Rewrite("( define ( $name ) $operand )", "(define $1 () $2)", DEFINE_MP5),
    Rewrite(
        "( defmacro ( $name $any ) $operand )",
        "(defmacro $1 ($2) $3)",
        "a macro is defined with `(defmacro m (x) body)`",
    ),
    Rewrite("( define¦def $name ( lambda $operand $operand ) )", "(define $1 $2 $3)", DEFINE_MP5),
    Rewrite("( def¦defun $name $operand $operand )", "(define $1 $2 $3)", DEFINE_MP5),
    Rewrite(
        "( define $name $name $operand )",
        "(define $1 ($2) $3)",
        "the parameters stand in a list",
    ),
    Rewrite(
        "( define $name $name $name $operand )",
        "(define $1 ($2 $3) $4)",
        "the parameters stand in a list",
    ),
    Rewrite(
        "( if $operand $operand $operand )",
        "(cond ($1 $2 't $3))",
        "MP5 has no `if`; use `cond`",
    ),
    Rewrite(
        "( null?¦empty?¦null¦nil? $operand )",
        "(eq? $1 'nil)",
        "the test for the empty list is `(eq? l 'nil)`",
    ),
    Rewrite("( zero? $operand )", "(= $1 0)", "the test for zero is `(= n 0)`"),
    Rewrite("equal?¦eqv?¦eq¦equal", "eq?", "values are compared with `eq?`"),
    Rewrite("==", "=", "integers are compared with `=`"),
    Rewrite("/=¦<>", "!=", "inequality is written `!=`"),
    Rewrite("( sub1 $operand )", "(- $1 1)", "there is no procedure for taking one away"),
    Rewrite("#t¦t¦true¦else¦otherwise", "'t", "truth is written `'t`"),
    Rewrite("#f¦nil¦false¦null¦empty", "'nil", "falsehood and the empty list are written `'nil`"),
];

/// Whether other Schemes have this name.
pub fn is_standard(word: &str) -> bool {
    const NAMES: [&str; 14] = [
        "cond", "case", "list", "list?", "pair?", "cons?", "and", "or", "not", "map", "max", "min",
        "mod", "abs",
    ];
    let words = [SHARED, SCHEME3110, MP5]
        .into_iter()
        .flatten()
        .flat_map(|rewrite| rewrite.0.split([' ', '¦']));
    words.chain(NAMES).any(|known| known == word)
}

pub fn candidates(dialect: Dialect, tokens: &Tokens, error: usize) -> Vec<Candidate> {
    let mut found = Vec::from_iter(tokens.in_ascii(error));
    // The error is at a form, or at its first word, or in a list that it starts with.
    let mut starts = vec![error];
    let mut depth = 0;
    for at in (0..error).rev().take(400) {
        depth += i32::from(tokens.class(at) == Class::Close)
            - i32::from(tokens.class(at) == Class::Open);
        if depth < 0 && starts.len() < 16 {
            starts.push(at);
            depth = 0;
        }
    }
    for &start in &starts {
        found.extend(c_call(tokens, start.saturating_sub(1)));
        for rewrites in [SHARED, if dialect == Dialect::Mp5 { MP5 } else { SCHEME3110 }] {
            found.extend(translations(rewrites, tokens, start..start + 1));
        }
        if tokens.class(start) == Class::Open
            && let Some(end) = tokens.operand(start)
        {
            found.extend(
                Form { dialect, tokens, whole: start..end, items: tokens.operands(start + 1) }
                    .candidates(),
            );
        }
    }
    found.extend((error.saturating_sub(1)..=error + 1).filter_map(|at| c_call(tokens, at)));
    found.extend(
        starts
            .get(1)
            .into_iter()
            .flat_map(|&list| tokens.operands(list + 1))
            .chain(tokens.operands(error + 1))
            .filter_map(|item| c_call(tokens, item.start)),
    );
    let word = tokens.word(error);
    if dialect == Dialect::Mp5
        && let Some(digits) = word.strip_prefix('-').filter(|it| it.parse::<u64>().is_ok())
    {
        let changes = vec![Change::replace(tokens.span(error), format!("(- 0 {digits})"))];
        found
            .push(Candidate::translation("MP5 has no negative literals; subtract from 0", changes));
    }
    if dialect == Dialect::Mp5 && word.contains('_') {
        let places = (0..tokens.end()).filter(|&at| tokens.word(at) == word);
        let changes =
            places.map(|at| Change::replace(tokens.span(at), word.replace('_', "-"))).collect();
        found.push(Candidate::translation("a name in MP5 has no `_`", changes));
    }
    found
}

/// `f(a, b)`
fn c_call(tokens: &Tokens, name: usize) -> Option<Candidate> {
    let is_first_in_list = name > 0 && tokens.class(name - 1) == Class::Open;
    (tokens.is_name(name) && tokens.word(name + 1) == "(" && tokens.is_tight(name + 1))
        .then_some(())?;
    let end = tokens.operand(name + 1)?;
    let mut changes = match is_first_in_list {
        true => vec![
            Change::replace(tokens.span(name + 1), " "),
            Change::replace(tokens.span(end - 1), ""),
        ],
        false => vec![
            Change::before(tokens.span(name), "("),
            Change::replace(tokens.span(name + 1), " "),
        ],
    };
    let commas = tokens
        .operands(name + 2)
        .into_iter()
        .map(|item| item.start)
        .filter(|&at| tokens.word(at) == ",");
    changes.extend(commas.map(|at| {
        Change::replace(tokens.span(at), if tokens.is_tight(at + 1) { " " } else { "" })
    }));
    Some(Candidate::translation("a call is written `(f a b)`", changes).at(tokens.cover(name..end)))
}

/// A list, and its items.
struct Form<'a> {
    dialect: Dialect,
    tokens: &'a Tokens<'a>,
    whole: Range<usize>,
    items: Vec<Range<usize>>,
}

impl Form<'_> {
    fn candidates(&self) -> Vec<Candidate> {
        let Some((head, operands)) = self.items.split_first() else { return Vec::new() };
        let (tokens, count) = (self.tokens, operands.len());
        let word =
            if tokens.class(head.start) == Class::Bound { "" } else { tokens.word(head.start) };
        let each = |write: &dyn Fn(usize) -> String| (1..=count).map(write).collect::<String>();
        let closers = |count: usize| ")".repeat(count);
        let mut found = Vec::new();
        found.extend(match (self.dialect, word) {
            (_, "cond") => self.cond(operands),
            (_, "let" | "let*" | "letrec") => self.bindings(word, operands),
            (Dialect::Mp5, "define")
                if count == 2 && tokens.word(operands[1].start + 1) != "lambda" =>
            {
                Some(self.rewritten(
                    "a value is defined with `(def x value)`",
                    "(def $1 $2)",
                    operands,
                ))
            }
            (Dialect::Scheme3110, "-") if count > 1 => {
                let term = |at: usize| match tokens.source(operands[at - 1].clone()).parse::<i64>()
                {
                    _ if at == 1 => " $1".into(),
                    Ok(number) => format!(" {}", number.wrapping_neg()),
                    Err(_) => format!(" (* -1 ${at})"),
                };
                Some(self.rewritten(MINUS, &format!("(+{})", each(&term)), operands))
            }
            (Dialect::Scheme3110, "list") => {
                let template =
                    format!("{}'(){}", each(&|at| format!("(cons ${at} ")), closers(count));
                Some(self.rewritten(
                    "Scheme3110 has no `list`; use `cons` or a quotation",
                    &template,
                    operands,
                ))
            }
            (Dialect::Scheme3110, "and") if count > 0 => {
                let opening =
                    each(&|at| if at < count { format!("(if ${at} ") } else { format!("${at}") });
                Some(self.rewritten(
                    "Scheme3110 has no `and`; use `if`",
                    &(opening + &" #f)".repeat(count - 1)),
                    operands,
                ))
            }
            (Dialect::Scheme3110, "or") if count > 0 => {
                let opening = each(&|at| {
                    if at < count { format!("(if ${at} #t ") } else { format!("${at}") }
                });
                Some(self.rewritten(
                    "Scheme3110 has no `or`; use `if`",
                    &(opening + &closers(count - 1)),
                    operands,
                ))
            }
            _ => None,
        });
        let span = tokens.cover(self.whole.clone());
        if let [operator, _] = operands
            && tokens.is(operator.start, &["+", "-", "*", "=", "<", ">", "<=", ">="])
            && !tokens.is(head.start, &["define", "def"])
        {
            let is_literal = tokens.class(head.start) != Class::Bound;
            let candidate =
                self.rewritten("the operator comes first: `(+ a b)`", "($2 $1 $3)", &self.items);
            found.push(Candidate {
                kind: if is_literal { EditKind::Translation } else { EditKind::Guess },
                ..candidate
            });
        } else if count == 0 {
            let changes = fill("$1", span, &[tokens.cover(head.clone())], tokens);
            let kind = if tokens.class(head.start) == Class::Open {
                EditKind::Guess
            } else {
                EditKind::Hint
            };
            found.push(
                Candidate::new(kind, changes)
                    .at(span)
                    .saying(Code::MalformedForm, "parentheses make a call; they do not group"),
            );
        } else if self.is_data() {
            let changes = vec![Change::before(span, "'")];
            found.push(
                Candidate::guess(changes)
                    .at(span)
                    .saying(Code::NotAFunction, "a list of data needs a quote, or it is a call"),
            );
        }
        found
    }

    /// Whether it is an operand, and has only literals and unbound letters in it.
    fn is_data(&self) -> bool {
        let tokens = self.tokens;
        let is_datum = |at| {
            tokens.class(at) != Class::Bound
                && (tokens.class(at) != Class::Unknown
                    || tokens.word(at).len() == 1
                        && tokens.word(at).starts_with(char::is_alphabetic))
        };
        tokens.text.column(tokens.span(self.whole.start)) > 0 && self.whole.clone().all(is_datum)
    }

    fn rewritten(&self, advice: &str, template: &str, parts: &[Range<usize>]) -> Candidate {
        let tokens = self.tokens;
        let parts: Vec<_> = parts.iter().map(|part| tokens.cover(part.clone())).collect();
        let changes = fill(template, tokens.cover(self.whole.clone()), &parts, tokens);
        Candidate::translation(advice, changes).at(tokens.cover(self.items[0].clone()))
    }

    /// The two items of a list.
    fn pair(&self, list: &Range<usize>) -> Option<[Range<usize>; 2]> {
        (self.tokens.class(list.start) == Class::Open)
            .then(|| self.tokens.operands(list.start + 1).try_into().ok())?
    }

    fn cond(&self, operands: &[Range<usize>]) -> Option<Candidate> {
        let tokens = self.tokens;
        let inner = tokens.operands(operands.first()?.start + 1);
        let clauses = if operands.len() == 1 && inner.iter().all(|it| self.pair(it).is_some()) {
            &inner
        } else {
            operands
        };
        let paired = clauses.iter().map(|clause| self.pair(clause)).collect::<Option<Vec<_>>>();
        let parts = match paired {
            Some(pairs) => pairs.concat(),
            None if operands.len() == 1 => inner.clone(),
            None => operands.to_vec(),
        };
        let count =
            (parts.len().is_multiple_of(2) && !parts.is_empty()).then_some(parts.len() / 2)?;
        let has_else =
            matches!(tokens.source(parts[parts.len() - 2].clone()), "else" | "#t" | "t" | "'t");
        let clause = |at: usize| match (self.dialect, has_else && at == count) {
            (Dialect::Mp5, true) => format!("'t ${}", 2 * at),
            (Dialect::Mp5, false) => format!("${} ${}", 2 * at - 1, 2 * at),
            (Dialect::Scheme3110, true) => format!("${}", 2 * at),
            (Dialect::Scheme3110, false) => format!("(if ${} ${}", 2 * at - 1, 2 * at),
        };
        let all = (1..=count).map(clause).collect::<Vec<_>>().join(" ");
        Some(match self.dialect {
            Dialect::Mp5 => self.rewritten(COND, &format!("(cond ({all}))"), &parts),
            Dialect::Scheme3110 => {
                let ending = if has_else {
                    ")".repeat(count - 1)
                } else {
                    format!(" '(){}", ")".repeat(count))
                };
                self.rewritten("Scheme3110 has no `cond`; use `if`", &(all + &ending), &parts)
            }
        })
    }

    /// Bindings with too few brackets, and those that MP5 lacks.
    fn bindings(&self, keyword: &str, operands: &[Range<usize>]) -> Option<Candidate> {
        let (tokens, first) = (self.tokens, operands.first()?);
        let inner = if tokens.class(first.start) == Class::Open {
            tokens.operands(first.start + 1)
        } else {
            Vec::new()
        };
        let is_binding = |list: &Range<usize>| {
            self.pair(list).is_some_and(|[name, _]| tokens.is_name(name.start))
        };
        let (body, leading) = operands.split_last()?;
        let mut parts = if leading.len() > 1 && leading.iter().all(is_binding) {
            leading.iter().filter_map(|list| self.pair(list)).flatten().collect()
        } else if tokens.is_name(first.start) {
            leading.to_vec()
        } else if inner.iter().all(is_binding) {
            (self.dialect == Dialect::Mp5 && keyword == "let*" && leading.len() == 1)
                .then_some(())?;
            inner.iter().filter_map(|list| self.pair(list)).flatten().collect()
        } else {
            inner
        };
        let count =
            (parts.len().is_multiple_of(2) && !parts.is_empty()).then_some(parts.len() / 2)?;
        let body_start = operands
            .iter()
            .find(|it| it.start > parts[parts.len() - 1].start)
            .unwrap_or(body)
            .start;
        parts.push(body_start..body.end);
        let (each, body) =
            ((1..=count).map(|at| format!("(${} ${})", 2 * at - 1, 2 * at)), parts.len());
        Some(if self.dialect == Dialect::Mp5 && keyword == "let*" {
            let nested: String = each.map(|binding| format!("(let ({binding}) ")).collect();
            self.rewritten(
                "MP5 has no `let*`; put one `let` inside another",
                &format!("{nested}${body}{}", ")".repeat(count)),
                &parts,
            )
        } else {
            let template = format!("({keyword} ({}) ${body})", each.collect::<Vec<_>>().join(" "));
            self.rewritten(
                "the bindings stand in a list: `(let ((x 1) (y 2)) body)`",
                &template,
                &parts,
            )
        })
    }
}
