//! The reader of both dialects. Open lists wait on a stack of its own, so it does not recurse.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{anychar, char, digit1, satisfy};
use nom::combinator::{map, opt, recognize, value};
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::datum::{Datum, Id, Items, Tree};
use super::{Dialect, Symbol, Symbols};
use crate::diagnostic::lexical::stray;
use crate::diagnostic::{Code, Fallible, Problem, quoted};
use crate::limits::{Budget, Nesting, decimal};
use crate::machine::Word;
use crate::text::characters::is_blank;
use crate::text::{Span, Text};

#[derive(Clone, Copy)]
pub enum Phrase {
    Form(Id),
    /// Scheme3110's `#bindings`.
    Bindings(Span),
    /// Scheme3110's `#restart`.
    Restart(Span),
}

pub fn forms(phrases: &[Phrase]) -> impl Iterator<Item = Id> {
    phrases
        .iter()
        .filter_map(|phrase| if let Phrase::Form(form) = phrase { Some(*form) } else { None })
}

#[derive(Clone, Copy)]
enum Token<'a> {
    Open,
    Close,
    Dot,
    /// A mark that abbreviates a list of this symbol and the next datum.
    Mark(Symbol),
    Integer(&'a str),
    Name(&'a str),
    /// `#` and the letters after it.
    Hash(&'a str),
}

enum Open {
    List { items: Items, dot: Option<Span>, tail: Option<Id> },
    Mark(Symbol),
}

pub struct Reader<'a> {
    pub tree: Tree,
    /// The text not yet read.
    pub rest: &'a str,
    text: Text<'a>,
    dialect: Dialect,
    symbols: &'a Symbols,
    budget: &'a Budget,
}

impl<'a> Reader<'a> {
    pub fn new(text: Text<'a>, dialect: Dialect, symbols: &'a Symbols, budget: &'a Budget) -> Self {
        Self { tree: Tree::default(), rest: text.content, text, dialect, symbols, budget }
    }

    pub fn all(mut self) -> Fallible<(Tree, Vec<Phrase>)> {
        let phrases = std::iter::from_fn(|| self.phrase().transpose()).collect::<Fallible<_>>()?;
        Ok((self.tree, phrases))
    }

    /// `None` at the end of the text.
    pub fn phrase(&mut self) -> Fallible<Option<Phrase>> {
        let mut open: Vec<(Open, Span, Nesting)> = Vec::new();
        while let Some((token, span)) = self.token()? {
            let depth = open.last().map_or(Nesting::default(), |&(.., depth)| depth);
            let mut datum = match (token, open.last_mut()) {
                (Token::Open | Token::Mark(_), _) => {
                    let list = Open::List { items: Items::new(), dot: None, tail: None };
                    let opened =
                        if let Token::Mark(symbol) = token { Open::Mark(symbol) } else { list };
                    self.budget.charge(size_of::<Open>())?;
                    open.push((opened, span, depth.deeper(span)?));
                    continue;
                }
                (Token::Dot, Some((Open::List { items, dot: dot @ None, .. }, ..)))
                    if !items.is_empty() =>
                {
                    *dot = Some(span);
                    continue;
                }
                (Token::Close, Some((Open::List { items, dot, tail }, start, _)))
                    if dot.is_some() == tail.is_some() =>
                {
                    let list = self.tree.add_list(items, *tail, start.to(span), self.budget)?;
                    open.pop();
                    list
                }
                (Token::Hash("#bindings"), None) => return Ok(Some(Phrase::Bindings(span))),
                (Token::Hash("#restart"), None) => return Ok(Some(Phrase::Restart(span))),
                (Token::Close, None) => {
                    return Err(Problem::syntax("this `)` closes nothing").at(span, ""));
                }
                _ => self.atom(token, span)?,
            };
            while let Some(&(Open::Mark(symbol), start, _)) = open.last() {
                let name = self.tree.add(Datum::Symbol(symbol), start, self.budget)?;
                datum = self.tree.add_list(&[name, datum], None, start.to(span), self.budget)?;
                open.pop();
            }
            match open.last_mut() {
                Some((Open::List { items, dot: None, .. }, ..)) => items.push(datum),
                Some((Open::List { tail: tail @ None, .. }, ..)) => *tail = Some(datum),
                Some(_) => {
                    return Err(
                        Problem::syntax("only one datum can follow a `.`").at(span, "expected `)`")
                    );
                }
                None => return Ok(Some(Phrase::Form(datum))),
            }
        }
        match open.pop() {
            Some((Open::List { .. }, span, _)) => Err(Problem::syntax("this `(` is never closed")
                .coded(Code::Unclosed)
                .at(span, "")
                .unfinished()),
            Some((Open::Mark(_), span, _)) => {
                Err(Problem::syntax("expected a datum after this mark").at(span, "").unfinished())
            }
            None => Ok(None),
        }
    }

    /// The places of the tokens that are left.
    pub fn spans(mut self) -> Fallible<Vec<Span>> {
        std::iter::from_fn(|| self.token().transpose()).map(|token| Ok(token?.1)).collect()
    }

    fn atom(&mut self, token: Token, span: Span) -> Fallible<Id> {
        let datum = match (token, self.dialect) {
            (Token::Hash("#t"), _) => Datum::Literal(Word::TRUE),
            (Token::Hash("#f"), _) => Datum::Literal(Word::FALSE),
            (Token::Name(name), Dialect::Scheme3110) => {
                Datum::Symbol(self.symbols.intern_within(&name.to_ascii_lowercase(), self.budget)?)
            }
            (Token::Name(name), Dialect::Mp5) => {
                Datum::Symbol(self.symbols.intern_within(name, self.budget)?)
            }
            (Token::Integer(digits), dialect) => {
                match (digits.parse().ok().and_then(Word::int), dialect) {
                    (Some(small), _) => Datum::Literal(small),
                    (None, Dialect::Mp5) => Datum::Big(Box::new(
                        decimal::parse(digits, self.budget).map_err(|error| error.or_at(span))?,
                    )),
                    (None, Dialect::Scheme3110) => {
                        return Err(Problem::syntax("this literal does not fit in 63 bits")
                            .coded(Code::LargeLiteral)
                            .at(span, ""));
                    }
                }
            }
            _ => {
                let message = format!("expected a datum, found {}", quoted(self.text.at(span)));
                return Err(Problem::syntax(message).at(span, ""));
            }
        };
        Ok(self.tree.add(datum, span, self.budget)?)
    }

    fn token(&mut self) -> Fallible<Option<(Token<'a>, Span)>> {
        let start = trivia(self.rest).map_or(self.rest, |(start, _)| start);
        let own = if self.dialect == Dialect::Scheme3110 { scheme3110_token } else { mp5_token };
        let lex = |input: &'a str| {
            let Some(first) = input.chars().next().filter(|&c| !is_blank(c) && c != ';') else {
                return Ok(None);
            };
            let brackets = alt((
                value(Token::Open, char('(')),
                value(Token::Close, char(')')),
                value(Token::Mark(Symbol::QUOTE), char('\'')),
            ));
            let span = || self.text.consumed(input, &input[first.len_utf8()..]);
            alt((brackets, own)).parse(input).map(Some).map_err(|_| stray(first, span()))
        };
        let Some((rest, token)) = lex(start)? else { return Ok(None) };
        if matches!(token, Token::Integer(_) | Token::Name(_) | Token::Hash(_)) {
            // A stray character spoils its whole word, so that `my_f` is not first read as `my`.
            let mut word = rest;
            while let Some((after, Token::Integer(_) | Token::Name(_))) = lex(word)? {
                word = after;
                if rest.len() - word.len() > LONGEST_LOOK_AHEAD {
                    break;
                }
            }
        }
        self.rest = rest;
        Ok(Some((token, self.text.consumed(start, rest))))
    }
}

/// A word such as `1+1+1` is many tokens, each of which looks ahead.
const LONGEST_LOOK_AHEAD: usize = 32;

/// Where a form that cannot be read ends, going by its brackets. `None` if the text ends first.
///
/// Its author may think in another Scheme, so strings, characters and square brackets count too.
pub fn end_of_broken_form(text: Text) -> Option<usize> {
    let is_in_word = |c: char| !is_blank(c) && !"()[]{}（）;\"".contains(c);
    let (mut rest, mut depth) = (text.content, 0_usize);
    loop {
        let start = trivia(rest).map_or(rest, |(start, _)| start);
        let first = start.chars().next()?;
        let string = recognize((char('"'), take_till(|c| c == '"' || c == '\n'), char('"')));
        let character = recognize((tag("#\\"), anychar, take_while(is_in_word)));
        let piece: IResult<_, _> =
            alt((string, character, take_while1(is_in_word), recognize(anychar))).parse(start);
        let word;
        (rest, word) = piece.ok()?;
        match first {
            '(' | '[' | '{' | '（' => depth += 1,
            ')' | ']' | '}' | '）' => depth = depth.saturating_sub(1),
            // A mark belongs to the form after it.
            _ if word.chars().all(|c| "'`,@‘’".contains(c)) => continue,
            '#' if word == "#" && rest.starts_with('(') => continue,
            _ => {}
        }
        if depth == 0 {
            return Some(text.content.len() - rest.len());
        }
    }
}

pub fn trivia(input: &str) -> IResult<&str, usize> {
    many0_count(alt((take_while1(is_blank), preceded(char(';'), take_till(|c| c == '\n')))))
        .parse(input)
}

fn scheme3110_token(input: &str) -> IResult<&str, Token<'_>> {
    let is_first = |c: char| c.is_ascii_alphabetic() || "!$%&*/:<=>?^_~".contains(c);
    let is_later = move |c: char| is_first(c) || c.is_ascii_digit() || "+-.@".contains(c);
    alt((
        map(recognize((opt(char('-')), digit1)), Token::Integer),
        map(
            alt((
                recognize((satisfy(is_first), take_while(is_later))),
                tag("+"),
                tag("-"),
                tag("..."),
            )),
            Token::Name,
        ),
        map(recognize((char('#'), take_while(|c: char| c.is_ascii_alphabetic()))), Token::Hash),
        value(Token::Dot, char('.')),
    ))
    .parse(input)
}

fn mp5_token(input: &str) -> IResult<&str, Token<'_>> {
    alt((
        map(digit1, Token::Integer),
        map(
            take_while1(|c: char| c.is_ascii_alphanumeric() || "-+/*:?'><=!".contains(c)),
            Token::Name,
        ),
        value(Token::Mark(Symbol::QUASIQUOTE), char('`')),
        value(Token::Mark(Symbol::UNQUOTE), char(',')),
    ))
    .parse(input)
}
