//! The grammar, a function for each rule.
//!
//! One token decides each choice, so nothing is parsed twice. Chains of operators are loops; only
//! brackets and keyword forms recurse.

use std::cmp::Ordering;

use nom::Parser as _;
use nom::combinator::opt;
use nom::sequence::{preceded, separated_pair, terminated};
use rustc_hash::FxHashMap;

use super::state::{Goal, Input, Parsed, Parser, RecoverySet, Rule, consumed, halt, token};
use crate::limits::Limited;
use crate::ml::syntax::hints::{self, Wanted};
use crate::ml::syntax::operator::{Associativity, Precedence};
use crate::ml::syntax::{
    Arm, BinaryOp, Binder, Declaration, Expr, ExprId, Kind, Pattern, Phrase, Token, UnaryOp,
};
use crate::text::Span;

const IN_BRACKETS: RecoverySet = RecoverySet::of(&[Kind::Close]);
const IN_DECLARATION: RecoverySet = RecoverySet::of(&[Kind::In, Kind::End]);
const IN_GROUP: RecoverySet = RecoverySet::of(&[Kind::And]);
const IN_BODY: RecoverySet = RecoverySet::of(&[Kind::End]);
const IN_IF: RecoverySet = RecoverySet::of(&[Kind::Then, Kind::Else]);
const IN_WHILE: RecoverySet = RecoverySet::of(&[Kind::Do]);
const IN_CASE: RecoverySet = RecoverySet::of(&[Kind::Of, Kind::Bar]);

/// A left operand and its operator, waiting for the right operand.
type Waiting = (ExprId, BinaryOp, Span);

impl<'t> Parser<'_, 't> {
    /// `e`, or in a REPL also `let d` and `in e end`
    pub fn phrase(&self, input: Input<'t>) -> Parsed<'t, ExprId> {
        let (rest, root) =
            if self.grammar.goal == Goal::EntryAfterDeclaration && input[0].kind == Kind::In {
                self.ast.borrow_mut().phrase = Phrase::Body;
                self.body(&input[0], &input[1..])?
            } else {
                self.expression(input)?
            };
        let rest = match rest[0].kind {
            Kind::EndOfText => rest,
            _ => self.recover(rest, Kind::EndOfText, None)?.0,
        };
        Ok((rest, self.wrap_errors(root, 0).map_err(halt)?))
    }

    fn expression(&self, input: Input<'t>) -> Parsed<'t, ExprId> {
        self.nested(input, |input| self.operators(input))
    }

    /// `application (infix application)*`
    fn operators(&self, mut input: Input<'t>) -> Parsed<'t, ExprId> {
        let mut waiting = Vec::new();
        loop {
            let (rest, operand) = self.application(input)?;
            let left = self.reduce(&mut waiting, operand, rest[0]).map_err(halt)?;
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
    ) -> Limited<ExprId> {
        if next.kind == Kind::Infix(BinaryOp::Stream) && self.grammar.is_strict {
            self.report(next.span, || hints::extension("`:::`", next.span))?;
        }
        let (level, associativity) = match next.kind {
            Kind::Infix(op) => op.fixity(),
            _ => (Precedence::default(), Associativity::Left),
        };
        while let Some(&(left, op, at)) = waiting.last() {
            match (op.fixity().0.cmp(&level), associativity) {
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => break,
                (Ordering::Equal, Associativity::None) => {
                    self.report(next.span, || hints::chained(self.text, op, at, next.span))?;
                }
                _ => {}
            }
            let span = self.span(left).to(self.span(right));
            right = self.add(Expr::Binary(op, left, right, at), span)?;
            waiting.pop();
        }
        Ok(right)
    }

    /// `(prefix* primary)+`
    fn application(&self, mut input: Input<'t>) -> Parsed<'t, ExprId> {
        let mut function = None;
        loop {
            let prefixes = &input[..(0..).take_while(|&at| self.is_prefix(&input[at..])).count()];
            let (rest, primary) = self.primary(&input[prefixes.len()..])?;
            let applied = self.apply(function, prefixes, primary).map_err(halt)?;
            if !rest[0].kind.starts_operand() {
                return Ok((rest, applied));
            }
            (input, function) = (rest, Some(applied));
        }
    }

    fn is_prefix(&self, input: Input) -> bool {
        match input[0].kind {
            Kind::Name if !self.prefix_names.is_empty() => {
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
    ) -> Limited<ExprId> {
        for &Token { kind, span } in prefixes.iter().rev() {
            let expr = match kind {
                Kind::Prefix(op) => Expr::Unary(op, operand),
                _ => Expr::Apply(self.add(Expr::Name(self.intern(span)?), span)?, operand),
            };
            operand = self.add(expr, span.to(self.span(operand)))?;
        }
        let Some(function) = function else { return Ok(operand) };
        self.add(Expr::Apply(function, operand), self.span(function).to(self.span(operand)))
    }

    fn primary(&self, input: Input<'t>) -> Parsed<'t, ExprId> {
        let (first, after) = (&input[0], &input[1..]);
        let (rest, expr) = match first.kind {
            Kind::Open => self.parenthesised(first, after),
            Kind::Fn | Kind::Rec => self.abstraction(first, after),
            Kind::Let => self.binding(first, after),
            Kind::If => self.conditional(first, after),
            Kind::While => self.while_loop(first, after),
            Kind::Case => self.case(first, after),
            _ => self.atom(input).map_err(halt),
        }?;
        Ok((rest, self.add(expr, consumed(input, rest)).map_err(halt)?))
    }

    /// `n | x | true | false | nil | ()`
    #[inline(never)]
    fn atom(&self, input: Input<'t>) -> Limited<(Input<'t>, Expr)> {
        let Token { kind, span } = input[0];
        let expr = match kind {
            Kind::Integer => match self.text.at(span).parse::<i32>() {
                Ok(integer) => Expr::Integer(integer.unsigned_abs()),
                _ => self.report(span, || hints::large_literal(span)).map(|()| Expr::Integer(0))?,
            },
            Kind::Name => Expr::Name(self.intern(span)?),
            Kind::True | Kind::False => Expr::Boolean(kind == Kind::True),
            Kind::Nil => Expr::Nil,
            Kind::Unit => Expr::Unit,
            _ => {
                self.unexpected(input, Wanted::Expression, None)?;
                return Ok((input, Expr::Error([].into())));
            }
        };
        Ok((&input[1..], expr))
    }

    /// `(e)` or `(e, e)`
    #[inline(never)]
    fn parenthesised(&self, open: &'t Token, input: Input<'t>) -> Parsed<'t, Expr> {
        let expression = |input| self.expression(input);
        let items = (expression, opt(preceded(token(Kind::Comma), expression)));
        terminated(self.awaiting(IN_BRACKETS, items), self.expect(Kind::Close, open))
            .map(|(first, second)| {
                second.map_or(Expr::Group(first), |second| Expr::Pair(first, second))
            })
            .parse(input)
    }

    /// `fn x => e` or `rec x => e`
    #[inline(never)]
    fn abstraction(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, Expr> {
        let form = if keyword.kind == Kind::Fn { Expr::Fn } else { Expr::Rec };
        (self.binder(keyword), self.after(Kind::Arrow, keyword))
            .map(|(binder, body)| form(binder, body))
            .parse(input)
    }

    /// `let d in e end`
    #[inline(never)]
    fn binding(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, Expr> {
        self.end_recovery();
        let declaration = |input| self.declaration(keyword, input);
        let (rest, declaration) = self.awaiting(IN_DECLARATION, declaration).parse(input)?;
        let is_whole_entry = self.grammar.goal != Goal::Program
            && std::ptr::eq(keyword, &self.tokens[0])
            && rest[0].kind == Kind::EndOfText;
        if is_whole_entry {
            self.ast.borrow_mut().phrase = Phrase::Declaration;
            return Ok((
                rest,
                Expr::Let(declaration, self.add(Expr::Unit, rest[0].span).map_err(halt)?),
            ));
        }
        let body = |input| self.body(keyword, input);
        let (rest, body) = preceded(opt(token(Kind::In)), body).parse(rest)?;
        Ok((rest, Expr::Let(declaration, body)))
    }

    /// `x = e`, or `rec x = e and … and x = e`
    #[inline(never)]
    fn declaration(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, Declaration> {
        let definition = |input| self.definition(keyword, input);
        if input[0].kind != Kind::Rec {
            return definition.map(|binding| Declaration::Plain([binding])).parse(input);
        }
        if self.grammar.is_strict {
            let span = keyword.span.to(input[0].span);
            self.report(span, || hints::extension("`let rec`", span)).map_err(halt)?;
        }
        let mut member = self.awaiting(IN_GROUP, definition);
        let (mut rest, mut bindings) = (input, Vec::new());
        while bindings.is_empty() || rest[0].kind == Kind::And {
            let (after, binding) = member.parse(&rest[1..])?;
            bindings.push(binding);
            rest = after;
        }
        self.check_group(&bindings).map_err(halt)?;
        Ok((rest, Declaration::Recursive(bindings.into())))
    }

    /// `x = e`, up to the token that may follow it. An error in it spoils nothing outside it.
    fn definition(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, (Binder, ExprId)> {
        let mark = self.recovery_mark();
        let mut rule = (self.binder(keyword), self.after(Kind::Infix(BinaryOp::Equal), keyword));
        let (mut rest, (binder, value)) = rule.parse(input)?;
        let is_followed_well = match rest[0].kind {
            Kind::In => true,
            Kind::And => self.tokens[self.tokens.len() - input.len() - 1].kind != Kind::Let,
            Kind::EndOfText => {
                self.grammar.goal != Goal::Program && std::ptr::eq(keyword, &self.tokens[0])
            }
            _ => false,
        };
        if !is_followed_well {
            rest = self.recover(rest, Kind::In, Some(keyword))?.0;
        }
        Ok((rest, (binder, self.wrap_errors(value, mark).map_err(halt)?)))
    }

    /// `e end`. An error in it spoils nothing outside it.
    fn body(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, ExprId> {
        let mark = self.recovery_mark();
        if self.tokens[self.tokens.len() - input.len() - 1].kind == Kind::In {
            self.end_recovery();
        }
        let body = self.awaiting(IN_BODY, |input| self.expression(input));
        let (rest, body) = terminated(body, self.expect(Kind::End, keyword)).parse(input)?;
        Ok((rest, self.wrap_errors(body, mark).map_err(halt)?))
    }

    #[inline(never)]
    fn check_group(&self, bindings: &[(Binder, ExprId)]) -> Limited<()> {
        let mut seen = FxHashMap::default();
        for &(binder, value) in bindings {
            let ast = self.ast.borrow();
            let (name, place, span) =
                (ast.spelling_of(binder), ast.place_of(binder), ast.span(value));
            let is_allowed = matches!(
                ast.bare(value),
                Expr::Fn(..)
                    | Expr::Binary(BinaryOp::Stream, ..)
                    | Expr::Unary(UnaryOp::Lazy, _)
                    | Expr::Error(_)
            );
            drop(ast);
            if let Some(first) = seen.insert(name, place) {
                self.report(place, || hints::bound_twice(name, first, place))?;
            } else if !is_allowed {
                self.report(span, || hints::not_recursive(span))?;
            }
        }
        Ok(())
    }

    /// `if e then e else e`
    #[inline(never)]
    fn conditional(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, Expr> {
        let head = (|input| self.expression(input), self.after(Kind::Then, keyword));
        (self.awaiting(IN_IF, head), self.after(Kind::Else, keyword))
            .map(|((condition, yes), no)| Expr::If(condition, yes, no))
            .parse(input)
    }

    /// `while e do e`
    #[inline(never)]
    fn while_loop(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, Expr> {
        (self.awaiting(IN_WHILE, |input| self.expression(input)), self.after(Kind::Do, keyword))
            .map(|(condition, body)| Expr::While(condition, body))
            .parse(input)
    }

    /// `case e of arm | arm`
    #[inline(never)]
    fn case(&self, keyword: &'t Token, input: Input<'t>) -> Parsed<'t, Expr> {
        let arm = |before| preceded(self.expect(before, keyword), |input| self.arm(keyword, input));
        let head = self.awaiting(IN_CASE, (|input| self.expression(input), arm(Kind::Of)));
        let (rest, ((subject, first), second)) = (head, arm(Kind::Bar)).parse(input)?;
        let missing = match (first.pattern, second.pattern) {
            (Pattern::Nil, Pattern::Cons(..))
            | (Pattern::Cons(..), Pattern::Nil)
            | (Pattern::Left(_), Pattern::Right(_))
            | (Pattern::Right(_), Pattern::Left(_)) => None,
            (Pattern::Nil, _) => Some("`head :: tail`"),
            (Pattern::Cons(..), _) => Some("`nil`"),
            (Pattern::Left(_), _) => Some("`inr name`"),
            (Pattern::Right(_), _) => Some("`inl name`"),
        };
        if let Some(missing) = missing {
            self.report(second.span, || hints::uncovered(missing, first.span, second.span))
                .map_err(halt)?;
        }
        Ok((rest, Expr::Case(subject, Box::new([first, second]))))
    }

    /// `pattern => e`
    fn arm(&self, case: &'t Token, input: Input<'t>) -> Parsed<'t, Arm> {
        let (rest, pattern) = self.pattern(case, input)?;
        let span = consumed(input, rest);
        self.after(Kind::Arrow, case).map(|body| Arm { pattern, span, body }).parse(rest)
    }

    /// `nil`, `x :: x`, `inl x` or `inr x`
    #[inline(never)]
    fn pattern(&self, case: &'t Token, input: Input<'t>) -> Parsed<'t, Pattern> {
        const CONS: Kind = Kind::Infix(BinaryOp::Cons);
        let is_injection = input[0].kind == Kind::Name && input[1].kind != CONS;
        match self.text.at(input[0].span) {
            "nil" => Ok((&input[1..], Pattern::Nil)),
            "inl" if is_injection => self.binder(case).map(Pattern::Left).parse(&input[1..]),
            "inr" if is_injection => self.binder(case).map(Pattern::Right).parse(&input[1..]),
            _ => separated_pair(self.binder(case), self.demand(CONS, case), self.binder(case))
                .map(|(head, tail)| Pattern::Cons(head, tail))
                .parse(input),
        }
    }

    /// A keyword of the form that `opener` began, and the expression after it.
    fn after(&self, keyword: Kind, opener: &'t Token) -> impl Rule<'t, ExprId> {
        preceded(self.expect(keyword, opener), |input| self.expression(input))
    }

    /// A missing name is bound as the empty one.
    fn binder(&self, opener: &'t Token) -> impl Rule<'t, Binder> {
        move |input| {
            let (rest, ()) = self.demand(Kind::Name, opener).parse(input)?;
            Ok((rest, self.add_binder(consumed(input, rest)).map_err(halt)?))
        }
    }

    /// A token, which is taken to be missing if it is not next.
    fn demand(&self, kind: Kind, opener: &'t Token) -> impl Rule<'t, ()> {
        move |input: Input<'t>| match token(kind)(input) {
            Ok((rest, _)) => Ok((rest, ())),
            Err(_) => self
                .unexpected(input, Wanted::Token(kind), Some(opener))
                .map(|()| (input, ()))
                .map_err(halt),
        }
    }

    /// A token, which is looked for further on if it is not next.
    fn expect(&self, kind: Kind, opener: &'t Token) -> impl Rule<'t, ()> {
        move |input: Input<'t>| match token(kind)(input) {
            Ok((rest, _)) => Ok((rest, ())),
            Err(_) => terminated(|input| self.recover(input, kind, Some(opener)), opt(token(kind)))
                .parse(input),
        }
    }

    /// Reports what stands here, and passes over text up to `wanted` or the recovery set.
    #[cold]
    fn recover(
        &self,
        mut input: Input<'t>,
        wanted: Kind,
        opener: Option<&Token>,
    ) -> Parsed<'t, ()> {
        self.unexpected(input, Wanted::Token(wanted), opener).map_err(halt)?;
        while input[0].kind != wanted && !self.is_awaited(input[0].kind) {
            input = if input[0].kind.starts_operand() {
                let operand =
                    self.awaiting(RecoverySet::of(&[wanted]), |input| self.application(input));
                let (rest, id) = self.nested(input, |input| { operand }.parse(input))?;
                self.pass_over(id);
                rest
            } else {
                &input[1..]
            };
        }
        Ok((input, ()))
    }
}
