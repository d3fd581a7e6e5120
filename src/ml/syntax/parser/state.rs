//! What the grammar's rules share: the tree so far, and the way back after a syntax error.
//!
//! Each open form adds the tokens that may end its parts to a recovery set. After an error the
//! parser passes over text until it meets one of them.

use std::cell::{Cell, RefCell};

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult};

use crate::diagnostic::{Problem, Sink};
use crate::limits::{Budget, Limited, Nesting, Stop};
use crate::ml::syntax::hints::{Place, Wanted};
use crate::ml::syntax::{Ast, Binder, Expr, ExprId, Kind, Name, Phrase, Token, lexer};
use crate::text::{Span, Text};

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

/// Never empty: `EndOfText` is not consumed.
pub type Input<'t> = &'t [Token];
pub type Parsed<'t, T> = IResult<Input<'t>, T, Halt>;

pub trait Rule<'t, T>: nom::Parser<Input<'t>, Output = T, Error = Halt> {}
impl<'t, T, P: nom::Parser<Input<'t>, Output = T, Error = Halt>> Rule<'t, T> for P {}

/// A limit, or else a token that `opt` looked for in vain.
pub struct Halt(Option<Stop>);

impl ParseError<Input<'_>> for Halt {
    fn from_error_kind(_: Input, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: Input, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub fn halt(stop: Stop) -> Err<Halt> {
    Err::Failure(Halt(Some(stop)))
}

pub fn limited<'t, T>(parsed: Parsed<'t, T>) -> Limited<(Input<'t>, T)> {
    parsed.map_err(|error| match error {
        Err::Failure(Halt(Some(stop))) => stop,
        _ => unreachable!("every rule recovers from a token that it did not expect"),
    })
}

pub fn token<'t>(kind: Kind) -> impl Fn(Input<'t>) -> Parsed<'t, &'t Token> {
    move |input| match input {
        [first, rest @ ..] if first.kind == kind => Ok((rest, first)),
        _ => Err(Err::Error(Halt(None))),
    }
}

/// From the first token of `before` to the last one that is not in `after`.
pub fn consumed(before: Input, after: Input) -> Span {
    match (before.len() - after.len()).checked_sub(1) {
        Some(last) => before[0].span.to(before[last].span),
        None => before[0].span.just_before(),
    }
}

#[derive(Clone, Copy)]
pub struct RecoverySet(u16);

impl RecoverySet {
    pub const fn of(mut kinds: &[Kind]) -> Self {
        let mut bits = 0;
        while let [kind, others @ ..] = kinds {
            (bits, kinds) = (bits | Self::bit(*kind), others);
        }
        Self(bits)
    }

    const fn bit(kind: Kind) -> u16 {
        match kind {
            Kind::EndOfText => 1,
            Kind::In => 1 << 1,
            Kind::End => 1 << 2,
            Kind::Then => 1 << 3,
            Kind::Else => 1 << 4,
            Kind::Do => 1 << 5,
            Kind::Of => 1 << 6,
            Kind::Bar => 1 << 7,
            Kind::And => 1 << 8,
            Kind::Close => 1 << 9,
            _ => 0,
        }
    }
}

pub struct Parser<'a, 't> {
    pub text: Text<'a>,
    pub tokens: Input<'t>,
    pub grammar: Grammar<'t>,
    /// Those of `inl` and `inr` that are read as prefix operators.
    pub prefix_names: Vec<&'static str>,
    pub ast: RefCell<Ast<'a>>,
    budget: &'t Budget,
    nesting: Cell<Nesting>,
    problems: RefCell<Sink>,
    recovery: Cell<RecoverySet>,
    /// From an error until the next sure sign of structure, further errors only follow from it.
    is_recovering: Cell<bool>,
    /// A node for each error, and the expressions passed over, until `wrap_errors` collects them.
    unattached: RefCell<Vec<ExprId>>,
}

impl<'a, 't> Parser<'a, 't> {
    pub fn new(
        text: Text<'a>,
        tokens: Input<'t>,
        grammar: Grammar<'t>,
        budget: &'t Budget,
    ) -> Self {
        let is_prefix = |word: &&str| {
            grammar.injections == Injections::Prefixes
                && !(grammar.is_global)(word)
                && !lexer::binds(tokens, text, word)
        };
        let ast = Ast {
            text,
            root: ExprId(0),
            phrase: Phrase::Expression,
            tokens: Vec::new(),
            comments: Vec::new(),
            nodes: Vec::new(),
            binders: Vec::new(),
            names: Default::default(),
        };
        Self {
            text,
            tokens,
            grammar,
            prefix_names: ["inl", "inr"].into_iter().filter(is_prefix).collect(),
            ast: RefCell::new(ast),
            budget,
            nesting: Cell::default(),
            problems: RefCell::default(),
            recovery: Cell::new(RecoverySet::of(&[Kind::EndOfText])),
            is_recovering: Cell::new(false),
            unattached: RefCell::default(),
        }
    }

    pub fn finish(self) -> (Ast<'a>, Sink) {
        (self.ast.into_inner(), self.problems.into_inner())
    }

    pub fn add(&self, expr: Expr, span: Span) -> Limited<ExprId> {
        self.budget.charge(size_of::<(Expr, Span)>())?;
        let nodes = &mut self.ast.borrow_mut().nodes;
        nodes.push((expr, span));
        Ok(ExprId(nodes.len() as u32 - 1))
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.ast.borrow().span(id)
    }

    pub fn intern(&self, span: Span) -> Limited<Name> {
        let (index, is_new) = self.ast.borrow_mut().names.insert_full(self.text.at(span));
        if is_new {
            self.budget.charge(3 * size_of::<&str>())?;
        }
        Ok(Name(index as u32))
    }

    pub fn add_binder(&self, span: Span) -> Limited<Binder> {
        let name = self.intern(span)?;
        let binders = &mut self.ast.borrow_mut().binders;
        binders.push((name, span));
        Ok(Binder(binders.len() as u32 - 1))
    }

    /// Runs a rule one level deeper.
    pub fn nested<T>(
        &self,
        input: Input<'t>,
        rule: impl FnOnce(Input<'t>) -> Parsed<'t, T>,
    ) -> Parsed<'t, T> {
        let outer = self.nesting.get();
        self.nesting.set(outer.deeper(input[0].span).map_err(halt)?);
        let parsed = self.budget.nested(|| limited(rule(input)));
        self.nesting.set(outer);
        parsed.map_err(halt)
    }

    /// Runs a rule with more tokens in the recovery set.
    pub fn awaiting<T>(&self, more: RecoverySet, mut rule: impl Rule<'t, T>) -> impl Rule<'t, T> {
        move |input| {
            let outer = self.recovery.replace(RecoverySet(self.recovery.get().0 | more.0));
            let parsed = rule.parse(input);
            self.recovery.set(outer);
            parsed
        }
    }

    pub fn is_awaited(&self, kind: Kind) -> bool {
        self.recovery.get().0 & RecoverySet::bit(kind) != 0
    }

    /// A mark to give to `wrap_errors`.
    pub fn recovery_mark(&self) -> usize {
        self.unattached.borrow().len()
    }

    /// Wraps an expression in an error node if there was an error since the mark.
    pub fn wrap_errors(&self, id: ExprId, mark: usize) -> Limited<ExprId> {
        if self.recovery_mark() == mark {
            return Ok(id);
        }
        let mut parts = self.unattached.borrow_mut().split_off(mark);
        parts.push(id);
        parts.sort_by_key(|&part| self.span(part));
        let (start, ends) =
            (self.span(parts[0]).start, parts.iter().map(|&part| self.span(part).end));
        let span = Span { start, end: ends.max().unwrap_or(start) };
        self.add(Expr::Error(parts.into()), span)
    }

    pub fn pass_over(&self, id: ExprId) {
        self.unattached.borrow_mut().push(id);
    }

    pub fn end_recovery(&self) {
        self.is_recovering.set(false);
    }

    #[cold]
    pub fn report(&self, at: Span, problem: impl FnOnce() -> Problem) -> Limited<()> {
        if !self.is_recovering.replace(true) {
            self.problems.borrow_mut().report(problem);
        }
        self.add(Expr::Error([].into()), at).map(|id| self.pass_over(id))
    }

    #[cold]
    pub fn unexpected(&self, input: Input, wanted: Wanted, opener: Option<&Token>) -> Limited<()> {
        let before = &self.tokens[..self.tokens.len() - input.len()];
        let place =
            Place { text: self.text, before, found: input[0], is_strict: self.grammar.is_strict };
        self.report(input[0].span.just_before(), || place.unexpected(wanted, opener.copied()))
    }
}
