//! What is wrong with a script, as far as that shows without running it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Calculus;
use super::parser::{Parser, end_of_broken_command, keywords, lexemes};
use crate::diagnostic::{Code, ErrorKind, Fallible, Problem, Sink, quoted};
use crate::limits::Budget;
use crate::text::{Span, Text};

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

    /// A warning for each name whose letters were meant to be names: `SKK`, `fx` under `\f.\x.`, and
    /// the parameter of `\xy.x`.
    pub fn warnings(&self, text: Text) -> Vec<Problem> {
        let (spans, mut defined) = (Vec::from_iter(lexemes(text)), FxHashSet::default());
        let commands = spans.split(|&span| text.at(span) == ";");
        let mut found =
            Vec::from_iter(commands.flat_map(|it| self.joined_names(text, it, &mut defined)));
        found.sort_by_key(Problem::span);
        found
    }

    fn joined_names<'t>(
        &self,
        text: Text<'t>,
        command: &[Span],
        defined: &mut FxHashSet<&'t str>,
    ) -> Vec<Problem> {
        let (mut bound, mut free) = (FxHashSet::default(), FxHashSet::default());
        let (mut unused, mut found, mut previous) = (FxHashMap::default(), Vec::new(), "");
        for &span in command {
            let word = text.at(span);
            let is_known =
                |it: &str| defined.contains(it) || bound.contains(it) || (self.home)(it).is_some();
            if previous == "val" {
                defined.insert(word);
            } else if previous == "\\" {
                bound.insert(word);
                unused.insert(word, span);
            } else if word == "ski" {
                bound.extend(["S", "K", "I"]);
            } else if is_known(word) || keywords().any(|it| it == word) {
                // In `\fx.f(fx)`, the parameter is not used as it stands.
                unused.retain(|&it, _| {
                    it != word || word.starts_with(previous) && free.contains(previous)
                });
            } else if letters(word).is_some_and(|mut it| it.all(is_known)) {
                let message = format!("{} is one name, and is not bound", quoted(word));
                found.push(warning(span, message));
            } else {
                free.insert(word);
            }
            previous = if word == "(" { previous } else { word };
        }
        for (word, span) in unused.into_iter().filter(|(word, _)| word.len() <= 3) {
            let letter = letters(word).and_then(|mut it| it.find(|it| free.contains(it)));
            let message =
                letter.map(|it| format!("`{word}` is one parameter, so `{it}` is not bound"));
            found.extend(message.map(|it| warning(span, it)));
        }
        found
    }
}

/// `None` unless the word is several letters.
fn letters(word: &str) -> Option<impl Iterator<Item = &str>> {
    let is_several = word.len() > 1 && word.bytes().all(|it| it.is_ascii_alphabetic());
    is_several.then(|| (0..word.len()).map(|at| &word[at..=at]))
}

fn warning(span: Span, message: String) -> Problem {
    Problem::warning(Code::UnboundName, message).at(span, "")
}
