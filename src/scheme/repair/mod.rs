//! The Schemes' part in the search for mistakes: what the text shows, without running it.

pub mod rules;
mod site;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::warnings::{Findings, Known};
use crate::diagnostic::{ErrorKind, Problem};
use crate::limits::{Budget, Limited};
use crate::repair::{
    self, Assessment, Candidate, Diagnosis, Effort, Repairs, Request, Subject, Work,
};
use crate::text::{Span, Text};
use site::{Finder, Site};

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
        let repairs =
            (!findings.problems.is_empty()).then(|| self.repair(text, effort.into())).flatten();
        repairs.map_or(findings.problems, Repairs::problems)
    }

    pub fn repair(&mut self, text: Text, request: Request) -> Option<Repairs> {
        let budget = self.budget;
        repair::search(self, text, request, budget)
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
        let tokens = Site::new(text, self.known.top_level, &findings, text.whole());
        let words: Vec<_> = (0..tokens.end()).map(|at| tokens.word(at)).collect();
        let penalty = findings.penalty + rules::brackets::misplaced(&tokens).len();
        Ok(Assessment { penalty, meaning: FxBuildHasher.hash_one(words), ..state })
    }

    fn diagnose(
        &mut self,
        text: Text,
        excused: &[Span],
        work: &mut Work,
    ) -> Limited<Option<Diagnosis>> {
        let (findings, state) = self.check(text, excused, work);
        let Some(mut diagnosis) = Diagnosis::of(findings.problems.clone(), state) else {
            return Ok(None);
        };
        if matches!(findings.problems[0].kind(), ErrorKind::Syntax | ErrorKind::Runtime) {
            let site = Site::new(text, self.known.top_level, &findings, diagnosis.culprits[0]);
            diagnosis.candidates = candidates(&site);
        }
        Ok(Some(diagnosis))
    }
}

/// The error is at a form, or at its first word, or in a list that it starts with.
fn candidates(site: &Site) -> Vec<Candidate> {
    let starts = site.starts();
    let lists = Vec::from_iter(starts.iter().filter_map(|&start| site.list(start)));
    let proposals = |rule: &'static site::Rule| {
        let mut edits =
            Vec::from_iter(starts.iter().flat_map(|&at| rule.matches(site, at..at + 1)));
        match rule.finder {
            Some(Finder::AtError(find)) => edits.extend(find(site)),
            Some(Finder::AtList(find)) => {
                edits.extend(lists.iter().filter_map(|it| find(site, it)))
            }
            None => {}
        }
        edits.into_iter().map(|edit| rule.propose(edit))
    };
    rules::of(site.top_level.dialect).flat_map(proposals).collect()
}
