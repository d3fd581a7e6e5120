//! The Schemes' part in the search for mistakes: what the text shows, without running it.

pub mod rules;
mod site;

use super::warnings::{Findings, Known};
use crate::diagnostic::{ErrorKind, Problem};
use crate::limits::{Budget, Limited};
use crate::repair::{self, Assessment, Diagnosis, Draft, Effort, Repairs, Request, Subject, Work};
use crate::text::Text;
use site::Site;

pub struct Checker<'a> {
    pub known: Known<'a>,
    pub budget: &'a Budget,
}

impl Checker<'_> {
    pub fn findings(&self, text: Text) -> Findings {
        let Self { known, budget } = *self;
        let analysis = || known.top_level.analyse(text, budget);
        budget.scoped(|| Findings::of(text, analysis().as_ref(), known, budget))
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

    fn check(&self, draft: &Draft, work: &mut Work) -> (Assessment, Findings) {
        work.spend(draft.text().content.len() / 2 + 1);
        let mut findings = self.findings(draft.text());
        findings.problems.retain(|it| it.span().is_none_or(|span| !draft.excused.contains(&span)));
        (Assessment::of(&findings.problems, findings.is_read), findings)
    }
}

impl Subject for Checker<'_> {
    fn assess(&mut self, draft: &Draft, work: &mut Work) -> Limited<Assessment> {
        let (state, findings) = self.check(draft, work);
        let site = Site::new(draft.text(), self.known.top_level, &findings);
        let oddities = findings.oddities.clone();
        let penalty = oddities.len() + rules::brackets::misplaced(&site).len();
        Ok(Assessment { penalty, oddities, meaning: site.fingerprint(), ..state })
    }

    fn diagnose(&mut self, draft: &Draft, work: &mut Work) -> Limited<Option<Diagnosis>> {
        let (state, findings) = self.check(draft, work);
        Ok(Diagnosis::of(findings.problems.clone(), state).map(|mut diagnosis| {
            if matches!(findings.problems[0].kind(), ErrorKind::Syntax | ErrorKind::Runtime) {
                let site = Site::new(draft.text(), self.known.top_level, &findings);
                diagnosis.candidates = rules::candidates(&site);
            }
            diagnosis
        }))
    }
}
