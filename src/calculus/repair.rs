//! The calculi's part in the search for mistakes. Any term means something, so all are of syntax.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Calculus;
use super::parser::{COMMAND_WORDS, Parser, end_of_broken_command, keywords, lexemes};
use crate::diagnostic::{Change, Code, ErrorKind, Fallible, Problem, Sink, closest};
use crate::limits::{Budget, Limited};
use crate::repair::rewrite::{Rewrite, translations};
use crate::repair::tokens::{Class, Tokens};
use crate::repair::{Assessment, Candidate, Diagnosis, Subject, Work};
use crate::text::{Span, Text};

const LAMBDA: &str = r"a function is written `\x.body`";
const TAGS: [&str; 3] = ["lam", "ski", "dyn"];

const REWRITES: &[Rewrite] = &[
    Rewrite("let¦def¦define $name =", "val $1 =", "a name is bound with `val`"),
    Rewrite("val $name : =", "val $1 =", "`val` binds with `=`"),
    Rewrite("normalise¦eval¦evaluate", "normalize", "the command is `normalize`"),
    Rewrite("lambda", "lam", "the calculus is called `lam`"),
    Rewrite("[ $any ]", "($1)", "terms are grouped with `(` and `)`"),
    Rewrite("{ $any }", "($1)", "terms are grouped with `(` and `)`"),
];

pub struct Script<'a> {
    pub budget: &'a Budget,
    /// The calculus in which an earlier entry has bound a name.
    pub home: &'a dyn Fn(&str) -> Option<Calculus>,
}

impl Script<'_> {
    /// The syntax error of each command that has one.
    pub fn errors(&self, mut text: Text) -> Fallible<Vec<Problem>> {
        let mut errors = Vec::new();
        while errors.len() < Sink::CAPACITY {
            let mut parser = Parser::new(text, &|_, _| None, self.budget);
            let length = match self.budget.scoped(|| parser.command()) {
                Ok(None) => break,
                Ok(Some(_)) => parser.terminated_length(),
                Err(error) if error.kind() != ErrorKind::Syntax => return Err(error),
                Err(error) => {
                    errors.push(error);
                    end_of_broken_command(text)
                }
            };
            let Some(length) = length else { break };
            text = text.split_at(length).1;
        }
        Ok(errors)
    }

    fn problems(&self, text: Text, work: &mut Work) -> Vec<Problem> {
        work.spend(text.content.len() / 2 + 1);
        self.errors(text).unwrap_or_else(|limit| vec![limit.or_at(text.span(0..0))])
    }

    /// Names that are bound only in another calculus, and brackets around a single word.
    fn penalty(&self, tokens: &Tokens) -> usize {
        let (mut homes, mut tag, mut penalty) = (FxHashMap::<&str, Vec<&str>>::default(), "", 0);
        for at in 0..tokens.end() {
            let word = tokens.word(at);
            if TAGS.contains(&word) {
                tag = word;
                if at > 2 && tokens.word(at - 3) == "val" {
                    homes.entry(tokens.word(at - 2)).or_default().push(tag);
                }
            } else if tokens.is_name(at) && tokens.word(at + 1) != "=" {
                let is_away = homes.get(word).map(|homes| !homes.contains(&tag));
                penalty += usize::from(
                    is_away.or((self.home)(word).map(|home| home.tag() != tag)) == Some(true),
                );
            }
            penalty += usize::from(word == "(" && tokens.word(at + 2) == ")");
        }
        penalty
    }
}

impl Subject for Script<'_> {
    fn assess(&mut self, text: Text, _: &[Span], work: &mut Work) -> Limited<Assessment> {
        let tokens = tokens(text);
        Ok(Assessment {
            syntax_errors: self.problems(text, work).iter().filter_map(Problem::span).collect(),
            faults: Vec::new(),
            penalty: self.penalty(&tokens),
            meaning: FxBuildHasher
                .hash_one((0..tokens.end()).map(|at| tokens.word(at)).collect::<Vec<_>>()),
        })
    }

    fn diagnose(&mut self, text: Text, _: &[Span], work: &mut Work) -> Limited<Option<Diagnosis>> {
        let mut others = self.problems(text, work);
        let syntax_errors: Vec<_> = others.iter().filter_map(Problem::span).collect();
        let Some(&error) = syntax_errors.first() else { return Ok(None) };
        let tokens = tokens(text);
        let state = Assessment { syntax_errors, ..Assessment::default() };
        let (problem, candidates) = (others.remove(0), candidates(&tokens, tokens.index(error)));
        Ok(Some(Diagnosis {
            problem,
            others,
            state,
            candidates,
            blame: None,
            culprits: Vec::new(),
            tolerated: 0,
        }))
    }
}

pub fn tokens(text: Text) -> Tokens {
    let class = |span| match text.at(span) {
        "(" | "[" | "{" => Class::Open,
        ")" | "]" | "}" => Class::Close,
        word if COMMAND_WORDS.contains(&word) => Class::Other,
        word if keywords().any(|keyword| keyword == word)
            || word.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            Class::Constant
        }
        word if word.starts_with(|c: char| c.is_ascii_alphabetic()) => Class::Unknown,
        _ => Class::Other,
    };
    let mut all: Vec<_> = lexemes(text).map(|span| (class(span), span)).collect();
    all.push((Class::Other, all.last().map_or(text.span(0..0), |(_, last)| last.just_after())));
    Tokens { text, all }
}

fn candidates(tokens: &Tokens, error: usize) -> Vec<Candidate> {
    const REACH: usize = 48;
    let start = (0..error)
        .rev()
        .take(4 * REACH)
        .find(|&at| tokens.word(at) == ";")
        .map_or(error.saturating_sub(4 * REACH), |at| at + 1);
    let end = (error..tokens.end()).find(|&at| tokens.word(at) == ";").unwrap_or(tokens.end());
    let near = start.max(error.saturating_sub(REACH))..(error + 1).min(tokens.end());
    let mut found = translations(REWRITES, tokens, near.clone());
    found.extend(tokens.in_ascii(error));
    found.extend(near.clone().filter_map(|at| abstraction(tokens, at)));
    found.extend(
        closest(tokens.word(error), COMMAND_WORDS).map(|word| tokens.replacement(error, word)),
    );
    for (cost, tag) in (0..).zip(TAGS) {
        let untagged = "a term starts with its calculus: `lam`, `ski` or `dyn`";
        let changes = vec![Change::before(tokens.span(error), format!("{tag} "))];
        found.push(Candidate::guess(changes).saying(Code::UnexpectedToken, untagged).costing(cost));
        for old in
            (start..error).filter(|&at| TAGS.contains(&tokens.word(at)) && tokens.word(at) != tag)
        {
            let message = format!("this term is one of `{tag}`, not of `{}`", tokens.word(old));
            found.push(
                tokens.replacement(old, tag).saying(Code::UnexpectedToken, message).costing(cost),
            );
        }
    }
    if error == start && tokens.word(error + 1) == "=" {
        let changes = vec![Change::before(tokens.span(error), "val ")];
        found.push(Candidate::translation("a name is bound with `val`", changes));
    }
    if error > start {
        found.extend([";", ".", "=", ","].map(|mark| tokens.insertion(error - 1, mark)));
    }
    let count = |class| (start..end).filter(|&at| tokens.class(at) == class).count();
    let missing = ")".repeat(count(Class::Open).saturating_sub(count(Class::Close)).max(1));
    let ends_operand = |&at: &usize| {
        at < error && tokens.class(at) != Class::Other && tokens.class(at) != Class::Open
    };
    found.extend(near.clone().rev().filter(ends_operand).map(|at| tokens.insertion(at, &missing)));
    if error < tokens.end() && matches!(tokens.word(error), ")" | ";") {
        // At the end of a command, the last bracket is the likeliest to be the one too many.
        let same = near.rev().filter(|&at| tokens.word(at) == tokens.word(error));
        found.extend(
            same.map(|at| tokens.deletion(at).costing(u32::from(at != error && error + 1 == end))),
        );
    }
    found
}

/// The head of a function, with whatever sign, parameters and arrow.
fn abstraction(tokens: &Tokens, sign: usize) -> Option<Candidate> {
    tokens.is(sign, &["\\", "λ", "lambda", "fn", "fun", "/", "^", "L"]).then_some(())?;
    let arrow =
        (sign + 1..tokens.end()).find(|&at| !tokens.is_name(at) && tokens.word(at) != ",")?;
    let end = match (tokens.word(arrow), tokens.word(arrow + 1)) {
        ("=" | "-", ">") => arrow + 2,
        ("." | ":" | "→", _) => arrow + 1,
        _ => return None,
    };
    let head: String = (sign + 1..arrow)
        .filter(|&at| tokens.is_name(at))
        .map(|at| format!("\\{}.", tokens.word(at)))
        .collect();
    let advice =
        if arrow > sign + 2 { r"a function has one parameter: `\x.\y.body`" } else { LAMBDA };
    let span = tokens.cover(sign..end);
    (!head.is_empty() && head != tokens.text.at(span))
        .then(|| Candidate::translation(advice, vec![Change::replace(span, head)]))
}
