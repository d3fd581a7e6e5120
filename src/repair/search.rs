//! The search itself.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::choice::{Success, best};
use super::draft::Draft;
use super::rule::Candidate;
use super::steps::{Outcome, Step, conclude};
use super::subject::{Aim, Diagnosis, Effort, Request, Subject, Trial, Work};
use crate::diagnostic::{Applicability, Problem, Sink};
use crate::limits::{Budget, Limited};
use crate::text::Text;

/// How many edits for one error are given a run.
const MOST_TRIALS: usize = 40;
const MOST_ERRORS_IN_A_TRIAL: usize = 3;

pub struct Repairs {
    /// Those that `repaired` no longer has.
    pub made: Vec<Problem>,
    pub left: Vec<Problem>,
    pub repaired: String,
}

impl Repairs {
    pub fn problems(self) -> Vec<Problem> {
        let mut all = [self.made, self.left].concat();
        all.sort_by_key(|problem| problem.span().map(|span| span.start));
        all
    }
}

/// `None` if the text is too long to try anything, or if a limit ends the search.
pub fn search(
    subject: &mut dyn Subject,
    text: Text,
    request: Request,
    budget: &Budget,
) -> Option<Repairs> {
    let mut work = Work::of(request.effort);
    if text.content.len() > work.left() {
        return None;
    }
    let mut draft = Draft::of(text);
    let steps = Search { subject, budget, work: &mut work, request }.run(&mut draft).ok()?;
    let (made, left) = conclude(steps, request.makes_guesses);
    Some(Repairs { repaired: draft.after(made.len()), made, left })
}

struct Search<'a> {
    subject: &'a mut dyn Subject,
    budget: &'a Budget,
    work: &'a mut Work,
    request: Request<'a>,
}

impl Search<'_> {
    fn run(&mut self, draft: &mut Draft) -> Limited<Vec<Step>> {
        let is_thorough = matches!(self.request.effort, Effort::Thorough);
        // A text has no more errors than bytes, so further edits would only feed on each other.
        let most = Sink::CAPACITY + if is_thorough { draft.text().content.len() } else { 0 };
        let mut steps = Vec::<Step>::new();
        while steps.len() < most && steps.last().is_none_or(|it| it.outcome != Outcome::Stuck) {
            let diagnosis = self.diagnose(draft, Aim::Repair)?;
            if diagnosis.problems.is_empty() {
                break;
            }
            let best = self.choose(draft, &diagnosis)?;
            steps.push(self.take(draft, diagnosis, best));
        }
        Ok(steps)
    }

    fn diagnose(&mut self, draft: &Draft, aim: Aim) -> Limited<Diagnosis> {
        self.budget.poll()?;
        self.budget.scoped(|| self.subject.diagnose(draft, aim, self.work))
    }

    /// Makes the edit in the draft, or else leaves the fault out of account.
    fn take(&self, draft: &mut Draft, diagnosis: Diagnosis, best: Option<Success>) -> Step {
        let is_syntax = diagnosis.is_syntax();
        let Diagnosis { problems, state: before, candidates, blame, mut culprits, .. } = diagnosis;
        let chosen = best.as_ref().map(|it| &it.candidate);
        let applicability = chosen.map_or(Applicability::WordsOnly, |it| it.edit.applicability);
        let mut problem = problems[0].clone();
        // The other labels of a syntax error only show the form that it is in.
        let causes = draft.authors(problem.spans().take(if is_syntax { 1 } else { usize::MAX }));
        let remarks = candidates.iter().filter(|it| speaks_of(it, &problem));
        let remark = remarks.min_by_key(|it| it.edit.changes.len());
        // An edit elsewhere speaks for itself.
        let agrees = |it: &Candidate, span| !applicability.is_sure() && it.edit.at.touches(span);
        if let Some((span, label)) = blame.filter(|it| chosen.is_none_or(|own| agrees(own, it.0))) {
            problem = problem.moved_to(span, label);
        }
        let adviser = chosen.filter(|it| it.translates()).or(remark);
        let worded = adviser.map_or(problem.clone(), |it| it.advise(problem.clone()));
        let edited = chosen.map(|it| draft.place(it.explain(problem, draft.text())));
        let plain = [worded].into_iter().chain(problems.into_iter().skip(1));
        let plain = plain.map(|problem| draft.place(problem)).collect();
        culprits.extend(chosen.map(|it| it.edit.at));
        let has_sure_rule =
            chosen.is_some_and(|it| it.rule.applicability.max(applicability).is_sure());
        let is_made = is_syntax || applicability.is_sure() || self.request.makes_guesses;
        let outcome = match best {
            Some(Success { candidate, state, .. }) if is_made => {
                let errors = [&state, &before].map(|it| it.syntax_errors.len());
                let is_progress = candidate.translates() || errors[0] < errors[1].max(1);
                draft.change(candidate.edit.changes);
                if is_progress { Outcome::Changed } else { Outcome::Moved }
            }
            _ if is_syntax || self.work.left() == 0 => Outcome::Stuck,
            _ if culprits.iter().all(|it| draft.excused.contains(it)) => Outcome::Stuck,
            _ => {
                draft.excused.extend(culprits);
                Outcome::Excused
            }
        };
        Step { edited, plain, applicability, causes, has_sure_rule, is_syntax, outcome }
    }

    fn choose(&mut self, draft: &Draft, diagnosis: &Diagnosis) -> Limited<Option<Success>> {
        let (mut candidates, mut seen) = (diagnosis.candidates.clone(), FxHashSet::default());
        // A rule that has only words for an error knows that other rules' edits would miss the point.
        if let Some(remark) = diagnosis.candidates.iter().find(|it| it.edit.changes.is_empty()) {
            candidates.retain(|it| it.rule.name == remark.rule.name);
        }
        candidates
            .sort_by_key(|it| (!it.translates(), it.edit.cost, Reverse(it.edit.applicability)));
        candidates.retain(|it| it.edit.is_well_formed() && seen.insert(it.edit.changes.clone()));
        // Later errors need their share.
        let reserve = self.work.left() / 3;
        let (mut successes, mut untried) = (Vec::<Success>::new(), None);
        for mut candidate in candidates {
            let is_final = |it: &Success| it.state.faults.is_empty() && is_translation(it);
            if !candidate.translates() && successes.iter().any(is_final) {
                break;
            } else if self.work.left() <= reserve {
                untried = Some(candidate.edit.cost);
                break;
            }
            draft.fit(&mut candidate.edit.changes);
            let changed = draft.with(&candidate.edit.changes);
            if draft.has_been(&changed) {
                continue;
            }
            let state = self.diagnose(&changed, Aim::Compare)?.state;
            successes.extend(Success::of(
                candidate,
                state,
                [draft.text(), changed.text()],
                diagnosis,
            ));
        }
        #[cfg(trace_repair)]
        trace(&successes, draft.text());
        successes.sort_by_key(Success::rank);
        // Each trial must repair all the rest first, and a lone translation needs none.
        let needs_trial = successes.first().is_some_and(|best| {
            let has_rival = successes[1..].iter().any(|it| it.candidate.translates());
            let errors = best.state.syntax_errors.len() + best.state.faults.len();
            (has_rival || !is_translation(best)) && errors <= MOST_ERRORS_IN_A_TRIAL
        });
        if let Some(trial) = self.request.trial.filter(|_| needs_trial) {
            let cut = successes.drain(MOST_TRIALS.min(successes.len())..);
            untried = cut.map(|it| it.candidate.edit.cost).chain(untried).min();
            for success in &mut successes {
                success.trial = self.try_out(draft.with(&success.candidate.edit.changes), trial)?;
            }
            untried = untried.or((self.work.left() == 0).then_some(0));
        }
        Ok(best(successes, untried))
    }

    /// Runs a text after the likeliest repair of each error that it still has.
    fn try_out(&mut self, mut draft: Draft, trial: &dyn Fn(&str) -> Trial) -> Limited<Trial> {
        const COST_OF_A_RUN: usize = 20_000;
        let request = Request { effort: Effort::Thorough, makes_guesses: true, trial: None };
        let Self { subject, budget, work, .. } = self;
        let steps = Search { subject: *subject, budget, work, request }.run(&mut draft)?;
        if self.work.left() == 0 || steps.iter().any(|step| !step.outcome.is_change()) {
            return Ok(Trial::Refutes);
        }
        self.work.spend(COST_OF_A_RUN);
        Ok(trial(draft.text().content))
    }
}

fn is_translation(success: &Success) -> bool {
    success.candidate.edit.applicability == Applicability::TRANSLATION
}

/// Whether a candidate's words are worth showing though its edit is not.
fn speaks_of(candidate: &Candidate, problem: &Problem) -> bool {
    let is_there = problem.span().is_some_and(|span| candidate.edit.at.contains(span));
    candidate.edit.changes.is_empty()
        || candidate.edit.applicability == Applicability::TRANSLATION && is_there
}

/// What `benches/blame` reads from standard error. Only its build has this.
#[cfg(trace_repair)]
fn trace(successes: &[Success], text: Text) {
    for Success { candidate: Candidate { rule, edit }, .. } in successes {
        let new = crate::diagnostic::Change::apply(&edit.changes, text, text.whole());
        eprintln!("success\t{}\t{:?}\t{new:?}\t{}", rule.name, edit.changes, edit.cost);
    }
    eprintln!("end");
}
