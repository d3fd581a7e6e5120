//! What is wrong with a script, as far as that shows without running it.

use rustc_hash::FxHashSet;

use super::Calculus;
use super::parser::{Parser, end_of_broken_command, keywords, lexemes};
use crate::diagnostic::{Code, ErrorKind, Fallible, Problem, Sink, quoted};
use crate::limits::Budget;
use crate::text::Text;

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
}
