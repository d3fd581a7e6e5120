//! Which candidates work, which of those is best, and how far it can be trusted.

use std::cmp::Reverse;

use super::edit::Edit;
use super::rule::Candidate;
use super::subject::{Assessment, Diagnosis, Trial};
use crate::diagnostic::Applicability::{self, Guess, Sure, WordsOnly};
use crate::diagnostic::Evidence;
use crate::diagnostic::change::{backwards, places};
use crate::text::{Span, Text};

/// A candidate that works, and the state that it leaves, placed in the text before it.
pub struct Success {
    pub candidate: Candidate,
    pub state: Assessment,
    pub trial: Trial,
    /// Whether it is a correction of the syntax that leaves a fault close by.
    is_ill_fitting: bool,
}

impl Success {
    /// `None` unless the candidate, which makes `new` of `old`, gets rid of the diagnosed error.
    pub fn of(
        mut candidate: Candidate,
        mut state: Assessment,
        [old, new]: [Text; 2],
        diagnosis: &Diagnosis,
    ) -> Option<Self> {
        let (changes, before) = (&candidate.edit.changes, &diagnosis.state);
        let is_caused = |&fault: &Span| {
            places(changes).any(|(_, place)| new.share_a_line(place, fault))
                && !before.faults.iter().skip(1).any(|&known| known == backwards(changes, fault))
        };
        let causes_a_fault = state.faults.iter().any(is_caused);
        let is_within = |bytes: usize, span: Span| {
            let mut gaps = places(changes).map(|(_, it)| new.between(it.min(span), it.max(span)));
            gaps.any(|gap| gap.len() <= bytes && !gap.contains('\n'))
        };
        let corrects_syntax = diagnosis.is_syntax() && !candidate.translates();
        let is_odd = corrects_syntax && state.oddities.iter().any(|&it| is_within(1, it));
        let is_ill_fitting =
            corrects_syntax && state.faults.iter().any(|it| is_caused(it) && is_within(16, *it));
        let extent = places(changes).map(|(_, place)| place).reduce(Span::to)?;
        let is_trapped = state.traps.iter().any(|trap| trap.touches(extent));
        let spans = state.syntax_errors.iter_mut().chain(&mut state.faults);
        spans.for_each(|span| *span = backwards(changes, *span));
        let is_changed = |span| changes.iter().any(|change| change.span.contains(span));
        let (translates, edit) = (candidate.translates(), &candidate.edit);
        let works = match (before.syntax_errors.first(), state.syntax_errors.first()) {
            (Some(_), None) => true,
            (Some(was), Some(now)) if now.start < was.start => false,
            // What is then wrong in its own text may be the doing of another foreign word.
            (Some(was), Some(&now)) if translates => now.start > was.start || is_changed(now),
            (Some(was), Some(now)) if now.start == was.start => false,
            // A wrong edit often gets a token or two further.
            (Some(&was), Some(&now)) => old.between(was, now).len() > 12 || now.start == now.end,
            (None, Some(_)) => false,
            (None, None) => {
                let (first, left) = (before.faults.first()?, state.faults.len());
                let old_extent = backwards(changes, extent);
                let holds_a_fault = state.faults.iter().any(|&it| old_extent.contains(it));
                let leaves_few = !causes_a_fault && !holds_a_fault && left <= diagnosis.tolerated;
                // An edit of a telling shape is good for its own place, whatever comes later.
                let is_telling = edit.applicability.is_sure()
                    && state.faults.iter().all(|it| it.start >= edit.at.end);
                // The mistake may have hidden a fault around it, or be only one of its causes.
                let is_uncovered = |it: &Span| {
                    it.contains(first.and(edit.at)) && (it != first || left < before.faults.len())
                };
                let mut earlier = state.faults.iter().filter(|it| it.start <= first.start);
                earlier.all(|it| (translates || edit.applicability.is_sure()) && is_uncovered(it))
                    && (translates || is_telling || leaves_few)
            }
        };
        candidate.edit = candidate.edit.sure_if(!is_odd && !is_trapped);
        works.then_some(Self { candidate, state, trial: Trial::SaysNothing, is_ill_fitting })
    }

    /// How much is left wrong. Successes with the same standing are rivals.
    fn standing(&self) -> impl Ord + use<> {
        let Assessment { syntax_errors, faults, penalty, .. } = &self.state;
        let reach = syntax_errors.first().map_or(u32::MAX, |error| error.start);
        let errors = (Reverse(reach), syntax_errors.len(), faults.len());
        (Reverse(self.trial), errors, !self.candidate.translates(), *penalty)
    }

    /// Lower is better.
    pub fn rank(&self) -> impl Ord + use<> {
        let edit = &self.candidate.edit;
        let is_hidden = edit.applicability == WordsOnly;
        (Reverse(self.trial), is_hidden, self.standing(), edit.cost)
    }
}

/// The best success, unless it is too doubtful to be shown. No candidate that was left untried is
/// cheaper than `untried`.
pub fn best(mut successes: Vec<Success>, untried: Option<i32>) -> Option<Success> {
    successes.sort_by_key(Success::rank);
    let is_poor = successes.first()?.is_ill_fitting || successes[0].candidate.edit.is_lossy;
    if is_poor && successes.iter().any(|it| it.candidate.translates()) {
        successes.retain(|it| it.candidate.translates());
    }
    let mut others = successes.into_iter();
    let mut best = others.next()?;
    let others: Vec<_> = others.filter(|it| it.state.meaning != best.state.meaning).collect();
    // Where a text is still unreadable, one translation may just get further than another.
    let is_partial = best.candidate.translates() && !best.state.syntax_errors.is_empty();
    let rivals = others.iter().filter(|other| other.standing() <= best.standing());
    let rivals =
        rivals.filter(|it| !is_partial || it.candidate.rule.name != best.candidate.rule.name);
    let mut costs = rivals.map(|rival| rival.candidate.edit.cost).chain(untried);
    let is_clear = costs.all(|cost| cost >= best.candidate.edit.cost + Edit::MARGIN);
    let is_alone = untried.is_none() && others.iter().all(|it| it.trial != Trial::Confirms);
    let (own, edit) = (best.candidate.edit.applicability, &mut best.candidate.edit);
    edit.applicability = match best.trial {
        _ if is_clear && own == Applicability::TRANSLATION => own,
        Trial::Confirms if is_alone && !edit.is_lossy => Sure(Evidence::StatedResult),
        Trial::SaysNothing | Trial::Refutes if best.is_ill_fitting => WordsOnly,
        Trial::Confirms | Trial::SaysNothing if is_clear && own.is_sure() => own,
        Trial::Confirms => Guess,
        Trial::SaysNothing | Trial::Refutes => own.min(Guess),
    };
    (edit.applicability != WordsOnly).then_some(best)
}
