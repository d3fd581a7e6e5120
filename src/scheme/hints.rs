//! What to say of a name that other Lisps have, and that is not bound here.

use super::syntax::Dialect;

/// Each has the names, and then the advice for Scheme3110 and for MP5.
const LACKING: &[(&str, [&str; 2])] = &[
    (
        "if when unless cond case",
        ["a choice is written `(if c a b)`", "a choice is written `(cond (c a 't b))`"],
    ),
    ("and or not", ["there is no `and`, `or` or `not`; use `if`", ""]),
    ("-", ["there is no `-`; `(+ a (* -1 b))` subtracts", ""]),
    ("= < > <= >= eq? eqv?", ["the only comparison is `equal?`", "values are compared with `eq?`"]),
    (
        "null? empty?",
        [
            "the test for the empty list is `(equal? l '())`",
            "the test for the empty list is `(eq? l 'nil)`",
        ],
    ),
    (
        "let* letrec",
        ["", "there is only `let`; put one inside another, and define a procedure with `define`"],
    ),
    (
        "def defn defun",
        [
            "a procedure is defined with `(define f (lambda (x) body))`",
            "a procedure is defined with `(define f (x) body)`",
        ],
    ),
    ("set-car! set-cdr!", ["a list cannot be changed"; 2]),
    (
        "list list? pair? cons? map max min mod abs",
        ["it is not predefined in Scheme3110", "it is not predefined in MP5"],
    ),
];

pub fn for_unbound(name: &str, dialect: Dialect) -> Option<&'static str> {
    let (_, advice) = LACKING.iter().find(|(names, _)| names.split(' ').any(|it| it == name))?;
    Some(advice[usize::from(dialect == Dialect::Mp5)]).filter(|it| !it.is_empty())
}

/// Whether it is a name such as `cadr` or `cond`, and so no slip of the fingers for `car` or `cons`.
pub fn is_standard(name: &str, dialect: Dialect) -> bool {
    let path = name.strip_prefix('c').and_then(|it| it.strip_suffix('r')).unwrap_or_default();
    path.len() > 1 && path.trim_matches(['a', 'd']).is_empty()
        || for_unbound(name, dialect).is_some()
}
