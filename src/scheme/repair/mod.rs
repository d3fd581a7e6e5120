//! The Schemes' part in the search for mistakes: what the text shows, without running it.

pub mod rules;
mod site;

use super::warnings::{Findings, Known};
use crate::diagnostic::{ErrorKind, Problem};
use crate::limits::{Budget, Limited};
use crate::repair::{
    self, Aim, Assessment, Diagnosis, Draft, Effort, Repairs, Request, Subject, Work,
};
use crate::text::Text;
use site::Site;

pub struct Checker<'a> {
    pub known: Known<'a>,
    pub budget: &'a Budget,
}

impl Checker<'_> {
    fn findings(&self, text: Text) -> Findings {
        let Self { known, budget } = *self;
        let analysis = || known.top_level.analyse(text, budget);
        budget.scoped(|| Findings::of(text, analysis().as_ref(), known, budget))
    }

    /// The problems that have been found, each with its likeliest repair.
    pub fn advise(&mut self, text: Text, findings: Findings, effort: Effort) -> Vec<Problem> {
        let repairs = findings.problems.first().and_then(|_| self.repair(text, effort.into()));
        repairs.map_or(findings.problems, Repairs::problems)
    }

    pub fn repair(&mut self, text: Text, request: Request) -> Option<Repairs> {
        let budget = self.budget;
        repair::search(self, text, request, budget)
    }
}

impl Subject for Checker<'_> {
    fn diagnose(&mut self, draft: &Draft, aim: Aim, work: &mut Work) -> Limited<Diagnosis> {
        work.spend(draft.text().content.len() / 2 + 1);
        let mut findings = self.findings(draft.text());
        findings.problems.retain(|it| it.span().is_none_or(|span| !draft.excused.contains(&span)));
        let site = Site::new(draft.text(), self.known.top_level, &findings);
        let Findings { problems, oddities, is_read, .. } = &findings;
        let mut state = Assessment::of(problems, *is_read, site.fingerprint());
        state.penalty = oddities.len() + rules::brackets::misplaced(&site).len();
        state.oddities = oddities.clone();
        let is_mistake = |it: &Problem| matches!(it.kind(), ErrorKind::Syntax | ErrorKind::Runtime);
        let is_wanted = aim == Aim::Repair && problems.first().is_some_and(is_mistake);
        let candidates = if is_wanted { rules::candidates(&site) } else { Vec::new() };
        Ok(Diagnosis::of(problems.clone(), state, candidates))
    }
}
