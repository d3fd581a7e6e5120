//! The Schemes' part in the search for mistakes: what the text shows, without running it.

mod brackets;
mod foreign;
mod survey;
mod tokens;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Dialect;
use crate::diagnostic::{Change, ErrorKind, Problem, closest};
use crate::limits::{Budget, Limited};
use crate::repair::{
    self, Assessment, Candidate, Diagnosis, EditKind, Effort, Repairs, Subject, Work,
};
use crate::text::{Span, Text};
pub use survey::{Known, Survey};

pub struct Examiner<'a> {
    pub known: Known<'a>,
    pub budget: &'a Budget,
}

impl Examiner<'_> {
    pub fn survey(&self, text: Text) -> Survey {
        self.budget.scoped(|| Survey::of(text, self.known, self.budget))
    }

    /// The problems that a survey has found, each with its likeliest repair.
    pub fn advise(&mut self, text: Text, survey: Survey, effort: Effort) -> Vec<Problem> {
        let mended = (!survey.problems.is_empty()).then(|| self.mend(text, effort)).flatten();
        mended.map_or(survey.problems, |mended| mended.problems)
    }

    pub fn mend(&mut self, text: Text, effort: Effort) -> Option<Repairs> {
        let budget = self.budget;
        repair::search(self, text, effort, budget)
    }

    fn examine(&self, text: Text, excused: &[Span], work: &mut Work) -> (Survey, Assessment) {
        work.spend(text.content.len() / 2 + 1);
        let mut survey = self.survey(text);
        survey
            .problems
            .retain(|problem| !problem.span().is_some_and(|span| excused.contains(&span)));
        let places = survey.problems.iter().filter_map(Problem::span).collect();
        let state = match survey.is_read {
            true => Assessment { faults: places, ..Assessment::default() },
            false => Assessment { syntax_errors: places, ..Assessment::default() },
        };
        (survey, state)
    }
}

impl Subject for Examiner<'_> {
    fn assess(&mut self, text: Text, excused: &[Span], work: &mut Work) -> Limited<Assessment> {
        let (survey, state) = self.examine(text, excused, work);
        let tokens = tokens::of(text, self.known, &survey);
        let words: Vec<_> = (0..tokens.end()).map(|at| tokens.word(at)).collect();
        let penalty = survey.penalty + brackets::misplaced(&tokens).len();
        Ok(Assessment { penalty, meaning: FxBuildHasher.hash_one(words), ..state })
    }

    fn diagnose(
        &mut self,
        text: Text,
        excused: &[Span],
        work: &mut Work,
    ) -> Limited<Option<Diagnosis>> {
        let (mut survey, state) = self.examine(text, excused, work);
        let Some(place) = survey.problems.first().and_then(Problem::span) else { return Ok(None) };
        let tokens = tokens::of(text, self.known, &survey);
        let (problem, at) = (survey.problems.remove(0), tokens.index(place));
        let mut candidates = Vec::new();
        if matches!(problem.kind(), ErrorKind::Syntax | ErrorKind::Runtime) {
            candidates = foreign::candidates(self.known.top_level.dialect, &tokens, at);
            candidates.extend(brackets::candidates(&tokens, at, survey.is_read));
            candidates.extend(self.near_name(&survey, text, place));
        }
        let tolerated = state.faults.len().saturating_sub(1);
        Ok(Some(Diagnosis {
            problem,
            others: survey.problems,
            state,
            candidates,
            blame: None,
            culprits: vec![place],
            tolerated,
        }))
    }
}

impl Examiner<'_> {
    fn near_name(&self, survey: &Survey, text: Text, place: Span) -> Option<Candidate> {
        const MOST_GLOBALS: usize = 2000;
        let top_level = self.known.top_level;
        let globals = if (top_level.globals.now().0 as usize) < MOST_GLOBALS {
            top_level.globals.current()
        } else {
            Vec::new()
        };
        let keywords: &[_] = if top_level.dialect == Dialect::Mp5 {
            &super::mp5::KEYWORDS
        } else {
            &super::scheme3110::KEYWORDS
        };
        let symbols = globals
            .into_iter()
            .map(|(name, _)| name)
            .chain(survey.bound.iter().chain(keywords).copied());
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
