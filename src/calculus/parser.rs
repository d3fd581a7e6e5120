//! The grammar of terms and commands.

use std::sync::Arc;

use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{map, recognize};
use nom::sequence::delimited;
use nom::{IResult, Parser as _};
use rustc_hash::FxHashMap;

use super::arena::{Arena, Head, Id, Name, WORDS};
use super::scope::Scope;
use super::term::{Calculus, Operation, Term};
use crate::diagnostic::lexical::{stray, unclosed_comment};
use crate::diagnostic::{Error, Fallible, Problem, SourceMap, quoted};
use crate::limits::{Budget, Nesting, decimal};
use crate::text::characters::is_blank;
use crate::text::comments::{OPENING, comment};
use crate::text::{Source, Span, Text};

pub const COMMAND_WORDS: [&str; 15] = [
    "val",
    "compile",
    "normalize",
    "reduce",
    "lam",
    "ski",
    "dyn",
    "assert_true",
    "assert_false",
    "aequiv_lam",
    "aequiv_ski",
    "aequiv_dyn",
    "reduce_ex",
    "normalize_ex",
    "load",
];

pub enum Command<'a> {
    Bind(&'a str, Operation, Term),
    /// `val name = it`.
    Rename(&'a str),
    Assert(bool, Test),
    Load(&'a str),
}

pub enum Test {
    Equivalent(Term, Term),
    Fails(Operation, Term),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    Number(&'a str),
    Path(&'a str),
    Mark(char),
    End,
}

fn token(input: &str) -> IResult<&str, Token<'_>> {
    let is_inner = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    alt((
        map(recognize((satisfy(|c| c.is_ascii_alphabetic()), take_while(is_inner))), Token::Word),
        map(digit1, Token::Number),
        map(one_of("\\.(),;=+"), Token::Mark),
        map(delimited(char('"'), take_till(|c| c == '"' || c == '\n'), char('"')), Token::Path),
    ))
    .parse(input)
}

/// Skips blanks and comments.
fn skip_trivia<'a>(text: Text, mut input: &'a str) -> Fallible<&'a str> {
    loop {
        input = input.trim_start_matches(is_blank);
        let Some(inside) = input.strip_prefix(OPENING) else { return Ok(input) };
        (input, ()) =
            comment(input).map_err(|_| unclosed_comment(text, text.consumed(input, inside)))?;
    }
}

impl Term {
    /// Reads a term, without the `lam`, `ski` or `dyn` that a script puts before it.
    pub fn parse(calculus: Calculus, text: &str) -> Result<Self, Error> {
        let (source, mut sources) = (Source::new("<term>", text), SourceMap::default());
        let term = sources.add(&source).map_err(Problem::from).and_then(|text| {
            Parser::new(text, &|_, _| None, &Budget::default()).lone_term(calculus)
        });
        term.map_err(|error| Error::new(error, &sources))
    }
}

/// The term that a free name stands for, if it has been bound.
pub type Bindings<'a> = &'a dyn Fn(Calculus, &str) -> Option<&'a Term>;

pub struct Parser<'a, 'b> {
    text: Text<'a>,
    rest: &'a str,
    /// The span of the token last taken.
    last: Span,
    bindings: Bindings<'b>,
    budget: &'b Budget,
    calculus: Calculus,
    arena: Arena,
    /// For each bound name, how many binders are outside its own.
    scope: Scope<Name, u32>,
    free: FxHashMap<Name, Id>,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(text: Text<'a>, bindings: Bindings<'b>, budget: &'b Budget) -> Self {
        let (arena, scope, free) = (Arena::default(), Scope::new(), FxHashMap::default());
        Self {
            text,
            rest: text.content,
            last: text.span(0..0),
            bindings,
            budget,
            calculus: Calculus::Lambda,
            arena,
            scope,
            free,
        }
    }

    /// How many bytes have been read, if they end in a `;`.
    pub fn terminated_length(&self) -> Option<usize> {
        (self.text.at(self.last) == ";").then(|| self.text.content.len() - self.rest.len())
    }

    /// `None` at the end of the text. The very last command may do without its `;`.
    pub fn command(&mut self) -> Fallible<Option<(Command<'a>, Span)>> {
        let (first, start, _) = self.peek()?;
        let operation = [
            ("reduce", Operation::Reduce),
            ("normalize", Operation::Normalise),
            ("compile", Operation::Compile),
        ];
        let command = match first {
            Token::End => return Ok(None),
            Token::Word("lam" | "ski" | "dyn") => {
                Command::Bind("it", Operation::Keep, self.tagged_term(Operation::Keep)?)
            }
            Token::Word(word)
                if let Some(&(_, operation)) = operation.iter().find(|(name, _)| *name == word) =>
            {
                self.take()?;
                Command::Bind("it", operation, self.tagged_term(operation)?)
            }
            Token::Word("val") => {
                let name = self.take().and_then(|_| self.variable())?;
                self.expect('=')?;
                match self.peek()?.0 {
                    Token::Word("it") => self.take().map(|_| Command::Rename(name))?,
                    _ => Command::Bind(name, Operation::Keep, self.tagged_term(Operation::Keep)?),
                }
            }
            Token::Word(word @ ("assert_true" | "assert_false")) => Command::Assert(
                word == "assert_true",
                self.take().and_then(|_| self.test(Nesting::default()))?,
            ),
            Token::Word("load") => match self.take().and_then(|_| self.peek())?.0 {
                Token::Path(path) => self.take().map(|_| Command::Load(path))?,
                _ => return Err(self.unexpected("a path in double quotes")),
            },
            _ => {
                return Err(self.unexpected("a command").help(
                    "a command starts with a word such as `val` or `normalize`, or with the \
                     calculus of its term: `lam`, `ski` or `dyn`",
                ));
            }
        };
        let span = start.to(self.last);
        if self.peek()?.0 != Token::End {
            self.expect(';')?;
        }
        Ok(Some((command, span)))
    }

    /// A whole text that is one term.
    pub fn lone_term(&mut self, calculus: Calculus) -> Fallible<Term> {
        let term = self.whole_term(calculus)?;
        if self.peek()?.0 == Token::End {
            Ok(term)
        } else {
            Err(self.unexpected("the end of the term"))
        }
    }

    fn test(&mut self, depth: Nesting) -> Fallible<Test> {
        let (calculus, operation) = match self.peek()?.0 {
            Token::Mark('(') => {
                self.take()?;
                let test = self.budget.nested(|| self.test(depth.deeper(self.last)?))?;
                return self.expect(')').map(|()| test);
            }
            Token::Word("reduce_ex") => (Calculus::Dyn, Some(Operation::Reduce)),
            Token::Word("normalize_ex") => (Calculus::Dyn, Some(Operation::Normalise)),
            Token::Word(word)
                if let Some(calculus) = word.strip_prefix("aequiv_").and_then(Calculus::tagged) =>
            {
                (calculus, None)
            }
            _ => return Err(self.unexpected("a test, such as `aequiv_lam` or `reduce_ex`")),
        };
        self.take()?;
        if let Some(operation) = operation {
            return Ok(Test::Fails(operation, self.whole_term(calculus)?));
        }
        let first = self.expect('(').and_then(|()| self.whole_term(calculus))?;
        let second = self.expect(',').and_then(|()| self.whole_term(calculus))?;
        self.expect(')').map(|()| Test::Equivalent(first, second))
    }

    fn tagged_term(&mut self, operation: Operation) -> Fallible<Term> {
        let calculus =
            if let Token::Word(word) = self.peek()?.0 { Calculus::tagged(word) } else { None };
        match (calculus, operation) {
            (None | Some(Calculus::Dyn), Operation::Compile) => {
                Err(self.unexpected("`lam` or `ski`"))
            }
            (None, _) => Err(self.unexpected("`lam`, `ski` or `dyn`")),
            (Some(calculus), _) => self.take().and_then(|_| self.whole_term(calculus)),
        }
    }

    fn whole_term(&mut self, calculus: Calculus) -> Fallible<Term> {
        self.calculus = calculus;
        self.free.clear();
        let root = self.term(Nesting::default())?;
        Ok(Term { calculus, arena: Arc::new(std::mem::take(&mut self.arena)), root })
    }

    fn term(&mut self, outer: Nesting) -> Fallible<Id> {
        let depth = outer.deeper(self.last)?;
        self.budget.nested(|| {
            let mut sum = self.application(depth)?;
            while self.calculus == Calculus::Dyn && self.peek()?.0 == Token::Mark('+') {
                let right = self.take().and_then(|_| self.application(depth))?;
                sum = self.arena.add(Head::Add, &[sum, right], self.budget)?;
            }
            Ok(sum)
        })
    }

    fn application(&mut self, depth: Nesting) -> Fallible<Id> {
        let mut function = self.operand(depth)?;
        while self.is_at_operand()? {
            let argument = self.operand(depth)?;
            function = self.arena.apply(function, argument, self.budget)?;
        }
        Ok(function)
    }

    #[inline(never)]
    fn is_at_operand(&self) -> Fallible<bool> {
        Ok(match self.peek()?.0 {
            Token::Word(word) => !COMMAND_WORDS.contains(&word),
            token => matches!(token, Token::Number(_) | Token::Mark('(' | '\\')),
        })
    }

    fn operand(&mut self, depth: Nesting) -> Fallible<Id> {
        match self.peek()?.0 {
            Token::Mark('(') => {
                self.take()?;
                let (open, inner) = (self.last, self.term(depth)?);
                self.expect(')').map(|()| inner).map_err(|error| error.at(open, "for this `(`"))
            }
            Token::Mark('\\') if self.calculus != Calculus::Ski => {
                let (outer, name) = (self.scope.depth(), self.binder()?);
                let body = self.term(depth)?;
                self.scope.leave(outer);
                Ok(self.arena.add(Head::Lambda(name), &[body], self.budget)?)
            }
            _ => self.form(depth),
        }
    }

    #[inline(never)]
    fn binder(&mut self) -> Fallible<Name> {
        let name = self.take().and_then(|_| self.variable())?;
        self.expect('.')?;
        let name = self.arena.intern(name);
        self.scope.bind(name, self.scope.depth() as u32);
        Ok(name)
    }

    #[inline(never)]
    fn form(&mut self, depth: Nesting) -> Fallible<Id> {
        let (token, span, _) = self.peek()?;
        let head = WORDS.iter().find(|(word, _)| token == Token::Word(word)).map(|&(_, head)| head);
        let home = match (token, head) {
            (_, Some(Head::S | Head::K | Head::I)) => Calculus::Ski,
            (_, Some(_)) | (Token::Number(_), _) => Calculus::Dyn,
            (Token::Mark('\\'), _) => Calculus::Lambda,
            (Token::Word(word), _) if !COMMAND_WORDS.contains(&word) => {
                return self.take().and_then(|_| self.occurrence(word));
            }
            _ => return Err(self.unexpected("a term")),
        };
        if home != self.calculus {
            let message = format!(
                "{} belongs to `{}`, not to `{}`",
                quoted(self.text.at(span)),
                home.tag(),
                self.calculus.tag()
            );
            return Err(Problem::syntax(message).at(span, ""));
        }
        self.take()?;
        let Some(head) = head else {
            return Ok(self.arena.add_number(
                decimal::parse(self.text.at(span), self.budget)
                    .map_err(|error| error.or_at(span))?,
                self.budget,
            )?);
        };
        let mut parts = [Id::default(); 3];
        for (place, part) in parts[..head.arity()].iter_mut().enumerate() {
            *part =
                self.expect(if place == 0 { '(' } else { ',' }).and_then(|()| self.term(depth))?;
        }
        if head.arity() > 0 {
            self.expect(')')?;
        }
        Ok(self.arena.add(head, &parts[..head.arity()], self.budget)?)
    }

    fn occurrence(&mut self, word: &str) -> Fallible<Id> {
        let name = self.arena.intern(word);
        if let Some(outside) = self.scope.get(name) {
            return Ok(self.arena.add(
                Head::Bound(self.scope.depth() as u32 - 1 - outside),
                &[],
                self.budget,
            )?);
        }
        let id = match (self.free.get(&name), (self.bindings)(self.calculus, word)) {
            (Some(&id), _) => id,
            (None, Some(term)) => self.arena.import(&term.arena, term.root, self.budget)?,
            (None, None) => self.arena.add(Head::Free(name), &[], self.budget)?,
        };
        self.free.insert(name, id);
        Ok(id)
    }

    fn variable(&mut self) -> Fallible<&'a str> {
        match self.peek()?.0 {
            Token::Word(word) if keywords().all(|keyword| keyword != word) => {
                self.take().map(|_| word)
            }
            Token::Word(_) => Err(self.unexpected("a variable").help("a keyword cannot be bound")),
            _ => Err(self.unexpected("a variable")),
        }
    }

    #[inline(never)]
    fn peek(&self) -> Fallible<(Token<'a>, Span, &'a str)> {
        let start = skip_trivia(self.text, self.rest)?;
        match (token(start), start.chars().next()) {
            (Ok((rest, token)), _) => Ok((token, self.text.consumed(start, rest), rest)),
            (_, None) => Ok((Token::End, self.last.just_after(), start)),
            (_, Some(c)) => {
                let error = stray(c, self.text.consumed(start, &start[c.len_utf8()..]));
                Err(error.help_if((c == 'λ').then_some("λ is written `\\`")))
            }
        }
    }

    #[inline(never)]
    fn take(&mut self) -> Fallible<()> {
        (_, self.last, self.rest) = self.peek()?;
        Ok(self.budget.tick()?)
    }

    #[inline(never)]
    fn expect(&mut self, mark: char) -> Fallible<()> {
        if self.peek()?.0 == Token::Mark(mark) {
            self.take()
        } else {
            Err(self.unexpected(&format!("`{mark}`")))
        }
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Problem {
        let error = |found: &str, span| {
            Problem::syntax(format!("expected {wanted}, found {found}")).at(span, "")
        };
        match self.peek() {
            Ok((Token::End, span, _)) => error("the end of the text", span).unfinished(),
            Ok((_, span, _)) => error(&quoted(self.text.at(span)), span),
            Err(error) => error,
        }
    }
}

/// Where a command with a syntax error ends: at its `;`. `None` if the text ends first.
///
/// A `;` in the middle of a line and inside parentheses is taken for a part of the mistake.
pub fn end_of_broken_command(text: Text) -> Option<usize> {
    let (mut rest, mut depth) = (text.content, 0_usize);
    let length = |rest: &str| text.content.len() - rest.len();
    loop {
        let start = skip_trivia(text, rest).ok()?;
        if let Some(line) = text.command_line_at(length(start)) {
            return Some(line);
        }
        let Ok((after, this)) = token(start) else {
            rest = &start[start.chars().next()?.len_utf8()..];
            continue;
        };
        rest = after;
        match this {
            Token::Mark('(') => depth += 1,
            Token::Mark(')') => depth = depth.saturating_sub(1),
            Token::Mark(';') => {
                let next = skip_trivia(text, rest).unwrap_or_default();
                let is_last = next.is_empty() || rest[..rest.len() - next.len()].contains('\n');
                let is_command = |word| COMMAND_WORDS.contains(&word);
                let precedes_command =
                    matches!(token(next), Ok((_, Token::Word(word))) if is_command(word));
                if depth == 0 || is_last || precedes_command {
                    return Some(length(rest));
                }
            }
            _ => {}
        }
    }
}

pub fn keywords<'a>() -> impl Iterator<Item = &'a str> {
    COMMAND_WORDS.into_iter().chain(WORDS.map(|(word, _)| word))
}

/// The place of each token, and of each character that starts none.
pub fn lexemes(text: Text) -> impl Iterator<Item = Span> {
    let mut rest = text.content;
    std::iter::from_fn(move || {
        let start = skip_trivia(text, rest).ok()?;
        let first = start.chars().next()?;
        rest = token(start).map_or(&start[first.len_utf8()..], |(after, _)| after);
        Some(text.consumed(start, rest))
    })
}
