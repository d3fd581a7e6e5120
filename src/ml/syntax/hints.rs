//! Syntax errors, with hints for what learners really type.

use super::token::{Kind, SOFT_KEYWORDS, Token, keywords};
use super::{Arithmetic, BinaryOp};
use crate::diagnostic::lexical::{stray, unclosed_comment};
use crate::diagnostic::{Code, Problem, Setting, quoted};
use crate::text::{Span, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Expression,
    Token(Kind),
}

/// Where the parser stopped.
pub struct Place<'a> {
    pub text: Text<'a>,
    pub before: &'a [Token],
    pub found: Token,
    pub is_strict: bool,
}

const EQUALS: Kind = Kind::Infix(BinaryOp::Equal);
const SEMICOLON: Kind = Kind::Infix(BinaryOp::Sequence);
const PLUS: Kind = Kind::Infix(BinaryOp::Arithmetic(Arithmetic::Add));
const FUNCTION: &str = "a function is written `fn x => body`";

impl Place<'_> {
    /// `opener` began the form that `wanted` belongs to.
    pub fn unexpected(&self, wanted: Wanted, opener: Option<Token>) -> Problem {
        let Token { kind, span } = self.found;
        if let Some(error) = self.lexical().or_else(|| self.refused_extension()) {
            return error;
        }
        if kind == Kind::EndOfText && self.before.is_empty() {
            return Problem::syntax("the program is empty")
                .at(span, "expected an expression")
                .unfinished();
        }
        let found = if kind == Kind::EndOfText {
            "the end of the text".into()
        } else {
            quoted(self.text.at(span))
        };
        let Wanted::Token(wanted) = wanted else {
            let error = Problem::syntax(format!("expected an expression, found {found}"));
            let error = error.at(span, "expected an expression").help_if(self.operand_hint());
            return if kind == Kind::EndOfText { error.unfinished() } else { error };
        };
        let mut error = match describe(wanted) {
            Some(wanted) => Problem::syntax(format!("expected {wanted}, found {found}"))
                .at(span, format!("expected {wanted}")),
            None => Problem::syntax(format!("unexpected {found}"))
                .at(span, "the expression before this is complete"),
        };
        if let Some(opener) =
            opener.filter(|_| !matches!(wanted, Kind::Name | Kind::Arrow | EQUALS))
        {
            error =
                error.at(opener.span, format!("for this {}", quoted(self.text.at(opener.span))));
        }
        if matches!(wanted, Kind::End | Kind::Close) {
            error = error.coded(Code::Unclosed);
        }
        error = error.help_if(self.hint(wanted, opener));
        if kind == Kind::EndOfText { error.unfinished() } else { error }
    }

    fn lexical(&self) -> Option<Problem> {
        let Token { kind, span } = self.found;
        let spelling = self.text.at(span);
        if kind == Kind::UnclosedComment {
            return Some(unclosed_comment(self.text, span));
        }
        let first = spelling.chars().next().filter(|_| kind == Kind::Foreign)?;
        if first.is_ascii_uppercase() {
            let error =
                Problem::syntax(format!("{} starts with a capital letter", quoted(spelling)));
            return Some(error.coded(Code::ForeignSyntax).at(span, "").help(
                "names and keywords start in lower case, and there are no constructors or modules",
            ));
        }
        let hint = match spelling {
            "==" => "equality is written `=`",
            "!=" | "/=" => "inequality is written `<>`",
            "&&" | "&" => "conjunction is written `andalso`",
            "||" => "disjunction is written `orelse`",
            "->" | "\\" | "λ" => FUNCTION,
            "<-" | "+=" | "-=" => "assignment is written `r := !r + 1`, and a negative number `~1`",
            ";;" => "a program is one expression, and needs no terminator",
            "//" | "#" => "a comment is written `(* like this *)`",
            "@" => "there is no operator for joining lists; write a function for it",
            "**" | "^" => "there is no operator for powers",
            "[" | "]" => "a list is written `1 :: 2 :: nil`, and the empty one `nil`",
            "{" | "}" => "group expressions with `(` and `)`",
            "\"" | "'" => "SimPL has no strings or characters",
            "." if self.before.last().is_some_and(|it| it.kind == Kind::Integer) => {
                "SimPL's only numbers are integers"
            }
            "." if self.before.last().is_some_and(|it| it.span.end < span.start) => {
                "there is no operator for composing functions; write `fn x => f (g x)`"
            }
            "." => "there are no methods or fields; write the function first, as in `fst p`",
            ":" if ["if", "elif", "else", "while"].iter().any(|it| self.line_has(it)) => {
                "the forms are `while c do body` and `if c then a else b`"
            }
            ":" => "types are inferred, never written; to build a list, use `::`",
            _ => return Some(stray(first, span)),
        };
        Some(
            Problem::syntax(format!("{} is not part of SimPL", quoted(spelling)))
                .coded(Code::ForeignSyntax)
                .at(span, "")
                .help(hint),
        )
    }

    /// Under `--strict`, `case` is a name, and the parser fails only at the first `=>`.
    fn refused_extension(&self) -> Option<Problem> {
        if !self.is_strict || !matches!(self.found.kind, Kind::Arrow | Kind::Bar) {
            return None;
        }
        self.recent("of", 4)?;
        self.recent("case", usize::MAX).map(|case| extension("`case`", case.span))
    }

    fn recent(&self, word: &str, within: usize) -> Option<&Token> {
        self.before.iter().rev().take(within).find(|token| self.text.at(token.span) == word)
    }

    fn line_has(&self, word: &str) -> bool {
        self.recent(word, 40).is_some_and(|it| self.text.share_a_line(it.span, self.found.span))
    }

    fn operand_hint(&self) -> Option<&'static str> {
        let rest = &self.text.content[self.text.range(self.found.span).end..];
        let has_operand = rest.trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(');
        Some(match (self.before.last().map(|token| token.kind), self.found.kind) {
            (_, Kind::Infix(BinaryOp::Arithmetic(Arithmetic::Subtract))) if has_operand => {
                "a negative number is written with `~`, as in `~1`"
            }
            (Some(PLUS), PLUS) => "there is no `++`; to join lists, write a function",
            (Some(Kind::Open), Kind::Close) => "the unit value is `()`, with nothing inside",
            (Some(SEMICOLON), _) => "`;` goes between expressions, not after the last one",
            _ => return None,
        })
    }

    fn hint(&self, wanted: Kind, opener: Option<Token>) -> Option<&'static str> {
        let opened_by = opener.map(|token| token.kind);
        let found = self.text.at(self.found.span);
        let said =
            |words: &[&str], within| words.iter().any(|word| self.recent(word, within).is_some());
        let hint = match (wanted, self.found.kind) {
            (_, Kind::Arrow) if said(&["fun", "function", "lambda", "func"], 5) => FUNCTION,
            (_, Kind::Arrow | Kind::Bar) if said(&["match"], 12) => {
                "a match is written `case l of nil => a | h :: t => b`"
            }
            (_, Kind::Bar) if said(&["function"], 1) => {
                "there is no `function`; write `fn l => case l of …`"
            }
            (_, Kind::Bar)
                if self.text.content[self.text.range(self.found.span).end..].starts_with('>') =>
            {
                "there is no `|>`; write the function first, as in `f x`"
            }
            (Kind::Then | Kind::Do, Kind::Bar) => "disjunction is written `orelse`",
            (_, Kind::Bar) if wanted != Kind::Bar && !said(&["case"], usize::MAX) => {
                "`|` goes between the arms of a `case`; a function has one clause, which can use `if`"
            }
            (_, Kind::Do) if said(&["to", "downto"], 8) => {
                "there is no `for`; count with a reference and `while`"
            }
            (EQUALS, _) if said(&["val", "var"], 1) => "a binding is written `let x = 1 in … end`",
            (EQUALS, Kind::Name | Kind::Open | Kind::Unit) => {
                "a function is defined with `let f = fn x => body in … end`"
            }
            (EQUALS, Kind::Infix(BinaryOp::Assign)) => {
                "`let` binds with `=`; for a variable that can change, bind `ref 0`"
            }
            (Kind::Arrow, Kind::Name) if opened_by == Some(Kind::Fn) => {
                "a function has one parameter: write `fn x => fn y => body`"
            }
            (Kind::Name | Kind::Infix(BinaryOp::Cons) | Kind::Arrow, _)
                if opened_by == Some(Kind::Case) =>
            {
                "a pattern is `nil`, `h :: t`, `inl x` or `inr x`"
            }
            (Kind::Name, Kind::Open | Kind::Unit) => {
                "only a name can be bound; take a pair apart with `fst` and `snd`"
            }
            (Kind::Name, _) if keywords().any(|keyword| keyword == found) => {
                "a keyword cannot be bound"
            }
            (Kind::Close, Kind::Comma) => "there are only pairs: write `(a, (b, c))`",
            (_, Kind::Comma) => "a pair needs parentheses: `(a, b)`",
            (Kind::In, Kind::And) if said(&["rec"], usize::MAX) => {
                "only `let rec` can bind several names with `and`"
            }
            (_, Kind::And) => "conjunction is written `andalso`",
            (_, Kind::Of | Kind::Arrow)
                if SOFT_KEYWORDS.iter().any(|(word, _)| said(&[word], 5)) =>
            {
                "`case` and `of` are keywords only in a program that binds neither"
            }
            _ => return general_hint(wanted, self.found.kind),
        };
        Some(hint)
    }
}

fn general_hint(wanted: Kind, found: Kind) -> Option<&'static str> {
    Some(match (wanted, found) {
        (Kind::End, Kind::Of | Kind::Arrow | Kind::Bar) => return None,
        (Kind::End, _) => "every `let … in …` is closed by an `end` of its own",
        (Kind::In, _) => "a binding is written `let x = 1 in … end`",
        (Kind::Else, _) => "`if` always has an `else`, and both branches have one type",
        (Kind::Bar, _) => "a `case` has two arms",
        (Kind::EndOfText, Kind::End) => {
            "this `end` closes no `let`; `if`, `while` and `fn` take none"
        }
        (Kind::EndOfText, Kind::Close) => "this `)` closes no `(`",
        _ => return None,
    })
}

fn describe(wanted: Kind) -> Option<String> {
    if wanted == Kind::Name { Some("a name".into()) } else { spelling(wanted).map(quoted) }
}

/// Of the keywords and symbols that a form may wait for.
fn spelling(wanted: Kind) -> Option<&'static str> {
    Some(match wanted {
        Kind::In => "in",
        Kind::End => "end",
        Kind::Then => "then",
        Kind::Else => "else",
        Kind::Do => "do",
        Kind::Of => "of",
        Kind::Bar => "|",
        Kind::Arrow => "=>",
        Kind::Close => ")",
        EQUALS => "=",
        Kind::Infix(BinaryOp::Cons) => "::",
        _ => return None,
    })
}

pub fn extension(what: &str, span: Span) -> Problem {
    Problem::syntax(format!("{what} is an extension to SimPL"))
        .coded(Code::ExtensionOff)
        .at(span, "")
        .help(format!("{} turns the extensions off", Setting::Strict))
}

pub fn chained(text: Text, op: BinaryOp, first: Span, second: Span) -> Problem {
    Problem::syntax(format!(
        "{} cannot follow {} without parentheses",
        quoted(text.at(second)),
        quoted(text.at(first))
    ))
    .coded(Code::ChainedOperators)
    .at(second, "")
    .at(first, "this operator does not associate")
    .help(match op {
        BinaryOp::Assign => "separate two assignments with `;`",
        _ if !text.share_a_line(first, second) => {
            "a line break ends nothing; a binding is written `let x = 1 in … end`"
        }
        _ => {
            "to test both, write `a < b andalso b < c`; to compare the result, write `(a < b) = c`"
        }
    })
}

pub fn large_literal(span: Span) -> Problem {
    Problem::syntax("this literal is too large")
        .coded(Code::LargeLiteral)
        .at(span, "the largest is 2147483647")
        .help("a larger integer can be computed, as in `65536 * 65536`")
}

pub fn bound_twice(name: &str, first: Span, again: Span) -> Problem {
    Problem::syntax(format!("{} is bound twice in one `let rec`", quoted(name)))
        .coded(Code::BoundTwice)
        .at(again, "again")
        .at(first, "first here")
}

pub fn not_recursive(value: Span) -> Problem {
    Problem::syntax("`let rec` can bind only a `fn`, a `:::` or a `lazy`")
        .coded(Code::MalformedForm)
        .at(value, "this is none of those")
        .help("for a value that is not recursive, use a plain `let`")
}

pub fn uncovered(missing: &str, first: Span, second: Span) -> Problem {
    Problem::syntax("the two arms of a `case` must cover every value")
        .coded(Code::MalformedForm)
        .at(second, format!("expected {missing}"))
        .at(first, "to go with this")
}
