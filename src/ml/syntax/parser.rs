//! From tokens to the tree.
//!
//! One token decides each choice, so nothing is parsed twice. Chains of operators are loops; only
//! brackets and keyword forms recurse.

use std::cell::{Cell, RefCell};

use nom::combinator::opt;
use nom::error::{ErrorKind, ParseError};
use nom::sequence::{preceded, terminated};
use nom::{Err, IResult, Parser as _};
use rustc_hash::FxHashMap;

use super::hints::{self, Place};
use super::lexer;
use super::token::{Kind, Token};
use super::{
    Arm, Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Name, Pattern, Phrase, UnaryOp,
};
use crate::machine::Arithmetic;
use crate::source::{Budget, Diagnostic, Fallible, Nesting, Span, Text, quoted};

#[derive(Clone, Copy)]
pub struct Grammar<'a> {
    pub goal: Goal,
    pub is_strict: bool,
    pub injections: Injections,
    /// Whether an earlier entry has bound a name.
    pub is_global: &'a dyn Fn(&str) -> bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Program,
    /// A program, or a `let` without `in`.
    Entry,
    /// That, or the `in … end` for the `let` of the entry before.
    EntryAfterDeclaration,
}

/// How to read `f inl x`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Injections {
    /// As `(f inl) x`, like any other name.
    Names,
    /// As `f (inl x)`, like some other interpreters.
    Prefixes,
}

pub fn parse<'a>(text: Text<'a>, grammar: Grammar, budget: &Budget) -> Fallible<Ast<'a>> {
    let mut tokens = Vec::new();
    for token in lexer::tokens(text) {
        budget.charge(size_of::<Token>())?;
        tokens.push(token);
    }
    if !grammar.is_strict {
        lexer::harden(&mut tokens, text, grammar.is_global);
    }
    let is_prefix = |word: &&str| {
        grammar.injections == Injections::Prefixes
            && !(grammar.is_global)(word)
            && !lexer::binds(&tokens, text, word)
    };
    let ast = Ast {
        text,
        root: Phrase::Expression(ExprId(0)),
        nodes: Vec::new(),
        names: Default::default(),
    };
    let parser = Parser {
        text,
        tokens: &tokens,
        grammar,
        prefix_names: ["inl", "inr"].into_iter().filter(is_prefix).collect(),
        budget,
        ast: RefCell::new(ast),
        nesting: Cell::default(),
    };
    let root = parser.phrase(&tokens).map_err(diagnostic)?.1;
    budget.refund(size_of_val(tokens.as_slice()));
    Ok(Ast { root, ..parser.ast.into_inner() })
}

/// Never empty: `EndOfText` is not consumed.
type Input<'t> = &'t [Token];
type Parsed<'t, T> = IResult<Input<'t>, T, Problem>;

/// A mismatch that `opt` may recover from has no diagnostic.
struct Problem(Option<Diagnostic>);

impl ParseError<Input<'_>> for Problem {
    fn from_error_kind(_: Input, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: Input, _: ErrorKind, other: Self) -> Self {
        other
    }
}

fn failure(error: Diagnostic) -> Err<Problem> {
    Err::Failure(Problem(Some(error)))
}

fn diagnostic(error: Err<Problem>) -> Diagnostic {
    match error {
        Err::Error(Problem(Some(error))) | Err::Failure(Problem(Some(error))) => error,
        _ => Diagnostic::syntax("this is not a program"),
    }
}

fn token<'t>(kind: Kind) -> impl Fn(Input<'t>) -> Parsed<'t, Token> {
    move |input| {
        if input[0].kind == kind {
            Ok((&input[1..], input[0]))
        } else {
            Err(Err::Error(Problem(None)))
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Associativity {
    Left,
    Right,
    None,
}

fn precedence(op: BinaryOp) -> (u8, Associativity) {
    use BinaryOp::*;
    match op {
        Sequence => (1, Associativity::Left),
        Assign => (2, Associativity::None),
        OrElse => (3, Associativity::Right),
        AndAlso => (4, Associativity::Right),
        Equal | NotEqual | Less | LessEq | Greater | GreaterEq => (5, Associativity::None),
        Cons | Stream => (6, Associativity::Right),
        Arithmetic(self::Arithmetic::Add | self::Arithmetic::Subtract) => (7, Associativity::Left),
        Arithmetic(_) => (8, Associativity::Left),
    }
}

/// A left operand and its operator, waiting for the right operand.
type Waiting = (ExprId, BinaryOp, Span);

struct Parser<'a, 't> {
    text: Text<'a>,
    tokens: &'t [Token],
    grammar: Grammar<'t>,
    prefix_names: Vec<&'static str>,
    budget: &'t Budget,
    ast: RefCell<Ast<'a>>,
    nesting: Cell<Nesting>,
}

impl<'t> Parser<'_, 't> {
    fn phrase(&self, input: Input<'t>) -> Parsed<'t, Phrase> {
        if self.grammar.goal == Goal::EntryAfterDeclaration && input[0].kind == Kind::In {
            let (rest, body) = self.expression(&input[1..])?;
            let (rest, _) = self.expect(Kind::End, &input[0])(rest)?;
            if rest[0].kind != Kind::EndOfText {
                return Err(self.unexpected(rest, Kind::EndOfText, None));
            }
            return Ok((rest, Phrase::Body(body)));
        }
        if self.grammar.goal != Goal::Program && input[0].kind == Kind::Let {
            let (rest, declaration) = self.declaration(input)?;
            if rest[0].kind == Kind::EndOfText {
                return Ok((rest, Phrase::Declaration(declaration)));
            }
        }
        let (rest, root) = self.expression(input)?;
        if rest[0].kind != Kind::EndOfText {
            return Err(self.unexpected(rest, Kind::EndOfText, None));
        }
        Ok((rest, Phrase::Expression(root)))
    }

    fn expression(&self, input: Input<'t>) -> Parsed<'t, ExprId> {
        let outer = self.nesting.get();
        self.nesting.set(outer.deeper(input[0].span).map_err(failure)?);
        let parsed = self.budget.nested(|| self.operators(input).map_err(diagnostic));
        self.nesting.set(outer);
        parsed.map_err(failure)
    }

    fn operators(&self, mut input: Input<'t>) -> Parsed<'t, ExprId> {
        let mut waiting = Vec::new();
        loop {
            let (rest, operand) = self.application(input)?;
            let left = self.reduce(&mut waiting, operand, rest[0]).map_err(failure)?;
            let Kind::Infix(op) = rest[0].kind else { return Ok((rest, left)) };
            waiting.push((left, op, rest[0].span));
            input = &rest[1..];
        }
    }

    /// Applies the waiting operators that bind tighter than the `next` token does.
    #[inline(never)]
    fn reduce(
        &self,
        waiting: &mut Vec<Waiting>,
        mut right: ExprId,
        next: Token,
    ) -> Fallible<ExprId> {
        let (level, associativity) = match next.kind {
            Kind::Infix(BinaryOp::Stream) if self.grammar.is_strict => {
                return Err(hints::extension("`:::`", next.span));
            }
            Kind::Infix(op) => precedence(op),
            _ => (0, Associativity::Left),
        };
        while let Some(&(left, op, at)) = waiting.last() {
            match (precedence(op).0.cmp(&level), associativity) {
                (std::cmp::Ordering::Less, _)
                | (std::cmp::Ordering::Equal, Associativity::Right) => break,
                (std::cmp::Ordering::Equal, Associativity::None) => {
                    return Err(hints::chained(self.text, op, at, next.span));
                }
                _ => {
                    right = self.add(
                        Expr::Binary(op, left, right, at),
                        self.span(left).to(self.span(right)),
                    )?
                }
            }
            waiting.pop();
        }
        Ok(right)
    }

    fn application(&self, mut input: Input<'t>) -> Parsed<'t, ExprId> {
        let mut function = None;
        loop {
            let prefixes = &input[..(0..).take_while(|&at| self.is_prefix(&input[at..])).count()];
            let (rest, primary) = self.primary(&input[prefixes.len()..])?;
            let applied = self.apply(function, prefixes, primary).map_err(failure)?;
            if !rest[0].kind.starts_operand() {
                return Ok((rest, applied));
            }
            (input, function) = (rest, Some(applied));
        }
    }

    fn is_prefix(&self, input: Input) -> bool {
        match input[0].kind {
            Kind::Name => {
                self.prefix_names.contains(&self.text.at(input[0].span))
                    && input[1].kind.starts_operand()
            }
            kind => matches!(kind, Kind::Prefix(_)),
        }
    }

    #[inline(never)]
    fn apply(
        &self,
        function: Option<ExprId>,
        prefixes: &[Token],
        mut operand: ExprId,
    ) -> Fallible<ExprId> {
        for prefix in prefixes.iter().rev() {
            let expr = match prefix.kind {
                Kind::Prefix(op) => Expr::Unary(op, operand),
                _ => Expr::Apply(
                    self.add(Expr::Name(self.intern(prefix.span)), prefix.span)?,
                    operand,
                ),
            };
            operand = self.add(expr, prefix.span.to(self.span(operand)))?;
        }
        let Some(function) = function else { return Ok(operand) };
        self.add(Expr::Apply(function, operand), self.span(function).to(self.span(operand)))
    }

    fn primary(&self, input: Input<'t>) -> Parsed<'t, ExprId> {
        let (rest, expr) = match input[0].kind {
            Kind::Open => self.parenthesised(input),
            Kind::Fn | Kind::Rec => self.abstraction(input),
            Kind::Let => self.binding(input),
            Kind::If => self.conditional(input),
            Kind::While => self.while_loop(input),
            Kind::Case => self.case(input),
            _ => self.atom(input),
        }?;
        Ok((rest, self.add(expr, consumed(input, rest)).map_err(failure)?))
    }

    #[inline(never)]
    fn atom(&self, input: Input<'t>) -> Parsed<'t, Expr> {
        let Token { kind, span } = input[0];
        let expr = match kind {
            Kind::Integer => match self.text.at(span).parse::<i32>() {
                Ok(integer) => Expr::Integer(integer.unsigned_abs()),
                _ => return Err(failure(hints::large_literal(span))),
            },
            Kind::Name => Expr::Name(self.intern(span)),
            Kind::True | Kind::False => Expr::Boolean(kind == Kind::True),
            Kind::Nil => Expr::Nil,
            Kind::Unit => Expr::Unit,
            _ => return Err(self.unexpected(input, Kind::Integer, None)),
        };
        Ok((&input[1..], expr))
    }

    #[inline(never)]
    fn parenthesised(&self, input: Input<'t>) -> Parsed<'t, Expr> {
        let (rest, first) = self.expression(&input[1..])?;
        let second = opt(preceded(token(Kind::Comma), |input| self.expression(input)));
        let (rest, second) = terminated(second, self.expect(Kind::Close, &input[0])).parse(rest)?;
        Ok((rest, second.map_or(Expr::Group(first), |second| Expr::Pair(first, second))))
    }

    #[inline(never)]
    fn abstraction(&self, input: Input<'t>) -> Parsed<'t, Expr> {
        let (rest, binder) =
            terminated(self.binder(&input[0]), self.expect(Kind::Arrow, &input[0]))
                .parse(&input[1..])?;
        let (rest, body) = self.expression(rest)?;
        Ok((
            rest,
            if input[0].kind == Kind::Fn {
                Expr::Fn(binder, body)
            } else {
                Expr::Rec(binder, body)
            },
        ))
    }

    #[inline(never)]
    fn binding(&self, input: Input<'t>) -> Parsed<'t, Expr> {
        let (rest, declaration) = self.declaration(input)?;
        let (rest, body) = self.after(Kind::In, &input[0], rest)?;
        let (rest, _) = self.expect(Kind::End, &input[0])(rest)?;
        Ok((rest, Expr::Let(declaration, body)))
    }

    #[inline(never)]
    fn declaration(&self, input: Input<'t>) -> Parsed<'t, Declaration> {
        let definition = |rest| self.after(Kind::Infix(BinaryOp::Equal), &input[0], rest);
        let mut binding = (self.binder(&input[0]), definition);
        if input[1].kind != Kind::Rec {
            return binding.map(|binding| Declaration::Plain([binding])).parse(&input[1..]);
        }
        if self.grammar.is_strict {
            return Err(failure(hints::extension("`let rec`", consumed(input, &input[2..]))));
        }
        let (mut rest, mut bindings) = (&input[1..], Vec::new());
        while bindings.is_empty() || rest[0].kind == Kind::And {
            let (after, binding) = binding.parse(&rest[1..])?;
            bindings.push(binding);
            rest = after;
        }
        self.check_group(&bindings).map_err(failure)?;
        Ok((rest, Declaration::Recursive(bindings.into())))
    }

    #[inline(never)]
    fn check_group(&self, bindings: &[(Binder, ExprId)]) -> Fallible<()> {
        let ast = self.ast.borrow();
        let mut seen = FxHashMap::default();
        for &(binder, value) in bindings {
            if let Some(first) = seen.insert(binder.name, binder.span) {
                let message = format!(
                    "{} is bound twice in one `let rec`",
                    quoted(ast.spelling(binder.name))
                );
                return Err(Diagnostic::syntax(message)
                    .at(binder.span, "again")
                    .at(first, "first here"));
            }
            if !matches!(
                ast.bare(value),
                Expr::Fn(..) | Expr::Binary(BinaryOp::Stream, ..) | Expr::Unary(UnaryOp::Lazy, _)
            ) {
                return Err(Diagnostic::syntax(
                    "`let rec` can bind only a `fn`, a `:::` or a `lazy`",
                )
                .at(ast.span(value), "this is none of those")
                .help("for a value that is not recursive, use a plain `let`"));
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn conditional(&self, input: Input<'t>) -> Parsed<'t, Expr> {
        let (rest, condition) = self.expression(&input[1..])?;
        let (rest, yes) = self.after(Kind::Then, &input[0], rest)?;
        let (rest, no) = self.after(Kind::Else, &input[0], rest)?;
        Ok((rest, Expr::If(condition, yes, no)))
    }

    #[inline(never)]
    fn while_loop(&self, input: Input<'t>) -> Parsed<'t, Expr> {
        let (rest, condition) = self.expression(&input[1..])?;
        let (rest, body) = self.after(Kind::Do, &input[0], rest)?;
        Ok((rest, Expr::While(condition, body)))
    }

    #[inline(never)]
    fn case(&self, input: Input<'t>) -> Parsed<'t, Expr> {
        let (rest, subject) = self.expression(&input[1..])?;
        let (rest, first) = self.arm(Kind::Of, &input[0], rest)?;
        let (rest, second) = self.arm(Kind::Bar, &input[0], rest)?;
        let missing = match (first.pattern, second.pattern) {
            (Pattern::Nil, Pattern::Cons(..))
            | (Pattern::Cons(..), Pattern::Nil)
            | (Pattern::Left(_), Pattern::Right(_))
            | (Pattern::Right(_), Pattern::Left(_)) => {
                return Ok((rest, Expr::Case(subject, Box::new([first, second]))));
            }
            (Pattern::Nil, _) => "`head :: tail`",
            (Pattern::Cons(..), _) => "`nil`",
            (Pattern::Left(_), _) => "`inr name`",
            (Pattern::Right(_), _) => "`inl name`",
        };
        let error = Diagnostic::syntax("the two arms of a `case` must cover every value");
        Err(failure(
            error.at(second.span, format!("expected {missing}")).at(first.span, "to go with this"),
        ))
    }

    fn arm(&self, keyword: Kind, case: &'t Token, input: Input<'t>) -> Parsed<'t, Arm> {
        let (start, _) = self.expect(keyword, case)(input)?;
        let (rest, pattern) = self.pattern(case, start)?;
        let span = consumed(start, rest);
        let (rest, body) = self.after(Kind::Arrow, case, rest)?;
        Ok((rest, Arm { pattern, span, body }))
    }

    #[inline(never)]
    fn pattern(&self, case: &'t Token, input: Input<'t>) -> Parsed<'t, Pattern> {
        let binder = || self.binder(case);
        let is_injection =
            input[0].kind == Kind::Name && input[1].kind != Kind::Infix(BinaryOp::Cons);
        match self.text.at(input[0].span) {
            "nil" => Ok((&input[1..], Pattern::Nil)),
            "inl" if is_injection => binder().map(Pattern::Left).parse(&input[1..]),
            "inr" if is_injection => binder().map(Pattern::Right).parse(&input[1..]),
            _ => (binder(), preceded(self.expect(Kind::Infix(BinaryOp::Cons), case), binder()))
                .map(|(head, tail)| Pattern::Cons(head, tail))
                .parse(input),
        }
    }

    /// A keyword of the form that `opener` began, and the expression after it.
    fn after(&self, keyword: Kind, opener: &'t Token, input: Input<'t>) -> Parsed<'t, ExprId> {
        self.expression(self.expect(keyword, opener)(input)?.0)
    }

    fn binder(
        &self,
        opener: &'t Token,
    ) -> impl nom::Parser<Input<'t>, Output = Binder, Error = Problem> {
        self.expect(Kind::Name, opener)
            .map(|Token { span, .. }| Binder { name: self.intern(span), span })
    }

    fn expect(&self, kind: Kind, opener: &'t Token) -> impl Fn(Input<'t>) -> Parsed<'t, Token> {
        move |input| token(kind)(input).map_err(|_| self.unexpected(input, kind, Some(*opener)))
    }

    /// Wanting `Kind::Integer` stands for wanting any expression.
    #[cold]
    fn unexpected(&self, input: Input, wanted: Kind, opener: Option<Token>) -> Err<Problem> {
        let before = &self.tokens[..self.tokens.len() - input.len()];
        let place =
            Place { text: self.text, before, found: input[0], is_strict: self.grammar.is_strict };
        failure(place.unexpected(wanted, opener))
    }

    fn intern(&self, span: Span) -> Name {
        Name(self.ast.borrow_mut().names.insert_full(self.text.at(span)).0 as u32)
    }

    fn span(&self, id: ExprId) -> Span {
        self.ast.borrow().span(id)
    }

    fn add(&self, expr: Expr, span: Span) -> Fallible<ExprId> {
        self.budget.charge(size_of::<(Expr, Span)>())?;
        let nodes = &mut self.ast.borrow_mut().nodes;
        nodes.push((expr, span));
        Ok(ExprId(nodes.len() as u32 - 1))
    }
}

fn consumed(before: Input, after: Input) -> Span {
    before[0].span.to(before[before.len() - after.len() - 1].span)
}
