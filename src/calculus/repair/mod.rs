//! The calculi's part in the search for mistakes. Any term means something, so all errors are of
//! syntax.

pub mod rules;

use rustc_hash::FxHashMap;

use super::parser::{COMMAND_WORDS, keywords, lexemes};
use super::warnings::Script;
use crate::diagnostic::Problem;
use crate::limits::Limited;
use crate::repair::{Aim, Assessment, Builder, Class, Diagnosis, Draft, Subject, Tokens, Work};
use crate::text::Text;
use rules::{FOR_ERRORS, FOR_WARNINGS, TAGS};

impl Script<'_> {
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
                let was_away = (self.home)(word).is_some_and(|home| home.tag() != tag);
                penalty += usize::from(homes.get(word).map_or(was_away, |it| !it.contains(&tag)));
            }
            penalty += usize::from(word == "(" && tokens.word(at + 2) == ")");
        }
        penalty
    }
}

impl Subject for Script<'_> {
    fn diagnose(&mut self, draft: &Draft, aim: Aim, work: &mut Work) -> Limited<Diagnosis> {
        let text = draft.text();
        work.spend(text.content.len() / 2 + 1);
        let errors = self.errors(text).unwrap_or_else(|limit| vec![limit.or_at(text.span(0..0))]);
        let (is_read, tokens) = (errors.is_empty(), tokens(text));
        let mut problems = if is_read { self.warnings(text) } else { errors };
        problems.retain(|it| it.span().is_some_and(|span| !draft.excused.contains(&span)));
        let mut state = Assessment::of(&problems, is_read, tokens.fingerprint());
        state.penalty = self.penalty(&tokens);
        let mut candidates = Vec::new();
        if let Some(error) = problems.first().and_then(Problem::span).filter(|_| aim == Aim::Repair)
        {
            let site = &Builder::new(tokens, error);
            for rule in if is_read { FOR_WARNINGS } else { FOR_ERRORS } {
                let found = rule.finder.and_then(|find| find(site)).unwrap_or_default();
                let rewritten = rules::near(site).flat_map(|at| rule.matches(site, at));
                candidates.extend(rule.propose(rewritten.chain(found)));
            }
        }
        Ok(Diagnosis::of(problems, state, candidates))
    }
}

fn tokens(text: Text) -> Tokens {
    let class = |span| match text.at(span) {
        "(" | "[" | "{" => Class::Open,
        ")" | "]" | "}" => Class::Close,
        word if COMMAND_WORDS.contains(&word) => Class::Other,
        word if keywords().any(|keyword| keyword == word) => Class::Constant,
        word if word.starts_with(|c: char| c.is_ascii_digit()) => Class::Constant,
        word if word.starts_with(|c: char| c.is_ascii_alphabetic()) => Class::Unknown,
        _ => Class::Other,
    };
    Tokens::new(text, lexemes(text).map(|span| (class(span), span)))
}
