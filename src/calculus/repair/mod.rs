//! The calculi's part in the search for mistakes. Any term means something, so all errors are of
//! syntax.

pub mod rules;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Calculus;
use super::parser::{COMMAND_WORDS, Parser, end_of_broken_command, keywords, lexemes};
use crate::diagnostic::{Code, ErrorKind, Fallible, Problem, Sink, quoted};
use crate::limits::{Budget, Limited};
use crate::repair::{Assessment, Builder, Class, Diagnosis, Grammar, Subject, Tokens, Work};
use crate::text::{Span, Text};
use rules::{FOR_ERRORS, FOR_WARNINGS, Site, TAGS};

/// No rule here writes an expression.
const GRAMMAR: Grammar =
    Grammar { needs_brackets: |_, _, _| false, binding: |_, _, body| body.into() };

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

    /// A warning for each free name whose letters are all names: `SKK`, or `fx` under `\f.\x.`
    pub fn warnings(&self, text: Text) -> Vec<Problem> {
        let (mut known, mut bound) = (FxHashSet::default(), FxHashSet::default());
        let (mut found, mut previous) = (Vec::new(), "");
        for span in lexemes(text) {
            let word = text.at(span);
            let is_known =
                |it: &str| known.contains(it) || bound.contains(it) || (self.home)(it).is_some();
            let is_joined =
                || word.is_ascii() && (0..word.len()).all(|at| is_known(&word[at..=at]));
            match (previous, word) {
                (_, ";") => bound.clear(),
                (_, "ski") => bound.extend(["S", "K", "I"]),
                ("val", _) => _ = known.insert(word),
                ("\\", _) => _ = bound.insert(word),
                _ if word.len() > 1
                    && is_joined()
                    && !is_known(word)
                    && keywords().all(|it| it != word) =>
                {
                    let message = format!("{} is one name, and is not bound", quoted(word));
                    found.push(Problem::warning(Code::UnboundName, message).at(span, ""));
                }
                _ => {}
            }
            previous = word;
        }
        found
    }

    fn problems(
        &self,
        text: Text,
        excused: &[Span],
        work: &mut Work,
    ) -> (Vec<Problem>, Assessment) {
        work.spend(text.content.len() / 2 + 1);
        let places = |problems: &[Problem]| problems.iter().filter_map(Problem::span).collect();
        let errors = self.errors(text).unwrap_or_else(|limit| vec![limit.or_at(text.span(0..0))]);
        if !errors.is_empty() {
            let state = Assessment { syntax_errors: places(&errors), ..Assessment::default() };
            return (errors, state);
        }
        let mut warnings = self.warnings(text);
        warnings.retain(|it| it.span().is_some_and(|span| !excused.contains(&span)));
        let state = Assessment { faults: places(&warnings), ..Assessment::default() };
        (warnings, state)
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
    fn assess(&mut self, text: Text, excused: &[Span], work: &mut Work) -> Limited<Assessment> {
        let (tokens, (_, state)) = (tokens(text), self.problems(text, excused, work));
        let words = Vec::from_iter((0..tokens.end()).map(|at| tokens.word(at)));
        Ok(Assessment {
            penalty: self.penalty(&tokens),
            meaning: FxBuildHasher.hash_one(words),
            ..state
        })
    }

    fn diagnose(
        &mut self,
        text: Text,
        excused: &[Span],
        work: &mut Work,
    ) -> Limited<Option<Diagnosis>> {
        const LONGEST_COMMAND: usize = 200;
        let (problems, state) = self.problems(text, excused, work);
        let Some(mut diagnosis) = Diagnosis::of(problems, state) else { return Ok(None) };
        let text =
            &Builder { tokens: tokens(text), grammar: GRAMMAR, is_bound: Box::new(|_| false) };
        let (error, is_end) =
            (text.index(diagnosis.culprits[0]), |&at: &usize| text.word(at) == ";");
        let earliest = error.saturating_sub(LONGEST_COMMAND);
        let start = (earliest..error).rfind(is_end).map_or(earliest, |at| at + 1);
        let site = Site {
            text,
            error,
            command: start..(error..text.end()).find(is_end).unwrap_or(text.end()),
        };
        for rule in if diagnosis.is_syntax() { FOR_ERRORS } else { FOR_WARNINGS } {
            let found = rule.finder.into_iter().flat_map(|find| find(&site));
            let edits = rule.matches(text, site.near()).into_iter().chain(found);
            diagnosis.candidates.extend(edits.map(|edit| rule.propose(edit)));
        }
        Ok(Some(diagnosis))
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
    Tokens::new(text, lexemes(text).map(|span| (class(span), span)))
}
