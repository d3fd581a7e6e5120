//! The Schemes' part in the search for mistakes: what the text shows, without running it.

mod brackets;
mod foreign;
mod tokens;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::warnings::{Findings, Known};
use crate::diagnostic::{Change, ErrorKind, Problem, closest};
use crate::limits::{Budget, Limited};
use crate::repair::{
    self, Assessment, Candidate, Diagnosis, EditKind, Effort, Repairs, Subject, Work,
};
use crate::text::{Span, Text};

pub struct Checker<'a> {
    pub known: Known<'a>,
    pub budget: &'a Budget,
}

impl Checker<'_> {
    pub fn findings(&self, text: Text) -> Findings {
        self.budget.scoped(|| {
            Findings::of(
                text,
                self.known.top_level.analyse(text, self.budget).as_ref(),
                self.known,
                self.budget,
            )
        })
    }

    /// The problems that have been found, each with its likeliest repair.
    pub fn advise(&mut self, text: Text, findings: Findings, effort: Effort) -> Vec<Problem> {
        let repairs = (!findings.problems.is_empty()).then(|| self.repair(text, effort)).flatten();
        repairs.map_or(findings.problems, |repairs| repairs.problems)
    }

    pub fn repair(&mut self, text: Text, effort: Effort) -> Option<Repairs> {
        let budget = self.budget;
        repair::search(self, text, effort, budget)
    }

    fn check(&self, text: Text, excused: &[Span], work: &mut Work) -> (Findings, Assessment) {
        work.spend(text.content.len() / 2 + 1);
        let mut findings = self.findings(text);
        findings
            .problems
            .retain(|problem| !problem.span().is_some_and(|span| excused.contains(&span)));
        let places = findings.problems.iter().filter_map(Problem::span).collect();
        let state = match findings.is_read {
            true => Assessment { faults: places, ..Assessment::default() },
            false => Assessment { syntax_errors: places, ..Assessment::default() },
        };
        (findings, state)
    }
}

impl Subject for Checker<'_> {
    fn assess(&mut self, text: Text, excused: &[Span], work: &mut Work) -> Limited<Assessment> {
        let (findings, state) = self.check(text, excused, work);
        let tokens = tokens::of(text, self.known, &findings);
        let words: Vec<_> = (0..tokens.end()).map(|at| tokens.word(at)).collect();
        let penalty = findings.penalty + brackets::misplaced(&tokens).len();
        Ok(Assessment { penalty, meaning: FxBuildHasher.hash_one(words), ..state })
    }

    fn diagnose(
        &mut self,
        text: Text,
        excused: &[Span],
        work: &mut Work,
    ) -> Limited<Option<Diagnosis>> {
        let (mut findings, state) = self.check(text, excused, work);
        let Some(place) = findings.problems.first().and_then(Problem::span) else {
            return Ok(None);
        };
        let tokens = tokens::of(text, self.known, &findings);
        let (problem, at) = (findings.problems.remove(0), tokens.index(place));
        let mut candidates = Vec::new();
        if matches!(problem.kind(), ErrorKind::Syntax | ErrorKind::Runtime) {
            candidates = foreign::candidates(self.known.top_level.dialect, &tokens, at);
            candidates.extend(brackets::candidates(&tokens, at, findings.is_read));
            candidates.extend(self.near_name(&findings, text, place));
        }
        let tolerated = state.faults.len().saturating_sub(1);
        Ok(Some(Diagnosis {
            problem,
            others: findings.problems,
            state,
            candidates,
            blame: None,
            culprits: vec![place],
            tolerated,
        }))
    }
}

impl Checker<'_> {
    fn near_name(&self, findings: &Findings, text: Text, place: Span) -> Option<Candidate> {
        const MOST_GLOBALS: usize = 2000;
        let top_level = self.known.top_level;
        let globals = if (top_level.globals.now().0 as usize) < MOST_GLOBALS {
            top_level.globals.current()
        } else {
            Vec::new()
        };
        let keywords = top_level.dialect.keywords();
        let symbols = globals
            .into_iter()
            .map(|(name, _)| name)
            .chain(findings.bound.iter().chain(keywords).copied());
        let spellings: Vec<_> = symbols.map(|name| top_level.symbols.spelling(name)).collect();
        let word = text.at(place);
        let guess = closest(word, spellings.iter().map(|name| &**name))?;
        let has_rival =
            closest(word, spellings.iter().map(|name| &**name).filter(|&name| name != guess))
                .is_some_and(|rival| {
                    strsim::osa_distance(word, rival) <= strsim::osa_distance(word, guess)
                });
        // `cadr` and `cond` are no slips of the fingers for `car` and `cons`.
        if foreign::is_standard(word) || word.starts_with('(') {
            return None;
        }
        let kind = if has_rival || strsim::osa_distance(word, guess) > 1 + word.len() / 7 {
            EditKind::Hint
        } else {
            EditKind::Guess
        };
        Some(
            Candidate::new(kind, vec![Change::replace(place, guess)])
                .because("a name like it is bound"),
        )
    }
}
