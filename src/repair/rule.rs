//! A named rule, and the edits that it proposes.

use super::builder::Builder;
use super::edit::Edit;
use crate::diagnostic::{Applicability, Change, Code, ErrorKind, Evidence, Fix, Problem, quoted};
use crate::text::Text;

/// A kind of mistake. `Finder` is the language's type of function for recognising one.
pub struct Rule<Finder> {
    pub about: About,
    patterns: &'static [(&'static str, &'static str)],
    pub finder: Option<Finder>,
}

/// What the manual says of a rule.
pub struct About {
    pub name: &'static str,
    pub words: &'static str,
    /// With a code, the words replace the error's message. Without, they introduce the edit.
    code: Option<Code>,
    /// At best: the rule itself and the search may each lower it for one edit.
    pub applicability: Applicability,
    /// `wrong ⟹ right` is a sure edit, and `wrong ⤳ right` a guess. `wrong ⟶ right` needs a stated
    /// result. A lone program gets no edit from this rule. `¶` is a line break.
    pub examples: &'static [&'static str],
}

impl<Finder: Copy> Rule<Finder> {
    const fn new(name: &'static str, words: &'static str, applicability: Applicability) -> Self {
        let about = About { name, words, code: None, applicability, examples: &[] };
        Self { about, patterns: &[], finder: None }
    }

    pub const fn translation(name: &'static str, words: &'static str) -> Self {
        Self::new(name, words, Applicability::TRANSLATION).coded(Code::ForeignSyntax)
    }

    pub const fn measured(name: &'static str, words: &'static str) -> Self {
        Self::new(name, words, Applicability::Sure(Evidence::Measurement))
    }

    pub const fn guess(name: &'static str, words: &'static str) -> Self {
        Self::new(name, words, Applicability::Guess)
    }

    pub const fn long_shot(name: &'static str, words: &'static str) -> Self {
        Self::new(name, words, Applicability::WordsOnly)
    }

    pub const fn coded(mut self, code: Code) -> Self {
        self.about.code = Some(code);
        self
    }

    /// Each [pattern](super::Tokens::matching), with the [template](Builder::write) that replaces it.
    pub const fn rewrites(self, patterns: &'static [(&'static str, &'static str)]) -> Self {
        Self { patterns, ..self }
    }

    pub const fn finds(self, finder: Finder) -> Self {
        Self { finder: Some(finder), ..self }
    }

    /// Only the tests read them, so other builds leave them out.
    pub const fn examples(mut self, examples: &'static [&'static str]) -> Self {
        self.about.examples = if cfg!(test) { examples } else { &[] };
        self
    }

    /// The edits for those of its patterns that start at this token.
    pub fn matches(&self, builder: &Builder, start: usize) -> impl Iterator<Item = Edit> {
        let rewrite = move |&(old, new)| builder.write(&builder.matching(start, old)?, new);
        self.patterns.iter().filter_map(rewrite)
    }

    pub fn propose(&'static self, edits: impl IntoIterator<Item = Edit>) -> Vec<Candidate> {
        let edits = edits.into_iter().map(|edit| edit.at_most(self.about.applicability));
        edits.map(|edit| Candidate { rule: &self.about, edit }).collect()
    }
}

#[derive(Clone)]
pub struct Candidate {
    pub rule: &'static About,
    pub edit: Edit,
}

impl Candidate {
    /// Whether it puts another language's words into this one's, however surely.
    pub fn translates(&self) -> bool {
        self.rule.applicability == Applicability::TRANSLATION
    }

    pub(super) fn words(&self) -> &str {
        self.edit.words.as_deref().unwrap_or(self.rule.words)
    }

    /// The problem with the rule's words as advice, and no edit.
    pub(super) fn advise(&self, problem: Problem) -> Problem {
        self.labelled(problem.without_help().help(self.words()))
    }

    /// The problem as this candidate sees it, with the edit.
    pub(super) fn explain(&self, problem: Problem, text: Text) -> Problem {
        let Edit { at, ref changes, .. } = self.edit;
        let is_fitting =
            |&code: &Code| code != Code::UnexpectedToken || problem.kind() != ErrorKind::Type;
        let (problem, reason) = match self.rule.code.filter(is_fitting) {
            Some(code) => (problem.coded(code).restated(self.words().into(), at), ""),
            None if problem.span().is_some_and(|span| at.touches(span)) => (problem, self.words()),
            None => (problem.moved_to(at, "the mistake is most likely here"), self.words()),
        };
        let fix = Fix::guess(reason, self.instruction(text), changes.clone());
        self.labelled(problem).with_fix(fix.by_rule(self.rule.name))
    }

    fn labelled(&self, problem: Problem) -> Problem {
        self.edit.label.iter().fold(problem, |problem, (span, label)| problem.at(*span, label))
    }

    fn instruction(&self, text: Text) -> String {
        const SHORT: usize = 40;
        let Edit { at, ref changes, .. } = self.edit;
        match &changes[..] {
            [Change { span, text: new }] if new.trim().is_empty() => {
                return format!("delete {}", quoted(text.at(*span).trim()));
            }
            [Change { span, text: new }] if self.rule.code.is_some() && span.start == span.end => {
                return format!("insert {}", quoted(new.trim()));
            }
            _ => {}
        }
        let part = changes.iter().fold(at, |part, change| part.and(change.span));
        let new = Change::apply(changes, text, part);
        let is_short = new.len() <= SHORT && !new.trim().contains('\n');
        let is_whole = new.matches('(').count() == new.matches(')').count()
            && text.at(at).len() + 2 >= text.at(part).len();
        if is_short && is_whole {
            format!("write `{}`", new.trim())
        } else {
            "write it like this".into()
        }
    }
}
