//! The search itself.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::draft::{Draft, backwards, forwards, places};
use super::steps::{Outcome, Step, SureIf, conclude};
use super::{Candidate, EditKind};
use crate::diagnostic::{Applicability, Change, Problem, Sink};
use crate::limits::{Budget, Limited};
use crate::text::{Span, Text};

/// A language, as the search sees it. Faults within an `excused` span have been reported already.
pub trait Subject {
    fn assess(&mut self, text: Text, excused: &[Span], work: &mut Work) -> Limited<Assessment>;

    /// The first problem, if there is one. Once the work is spent, it comes without candidates.
    fn diagnose(
        &mut self,
        text: Text,
        excused: &[Span],
        work: &mut Work,
    ) -> Limited<Option<Diagnosis>>;
}

/// How good a text is.
#[derive(Default)]
pub struct Assessment {
    /// Where the grammar is broken, in order.
    pub syntax_errors: Vec<Span>,
    /// Where something that can be read is wrong.
    pub faults: Vec<Span>,
    /// How much speaks against it, though it is no error: above all, its indentation.
    pub penalty: usize,
    /// The same for texts that plainly mean the same.
    pub meaning: u64,
}

pub struct Diagnosis {
    pub problem: Problem,
    /// The errors after it as one pass finds them, for when the search cannot go on.
    pub others: Vec<Problem>,
    pub state: Assessment,
    pub candidates: Vec<Candidate>,
    /// Where the mistake most likely is, and what to say there, unless a sure change shows it.
    pub blame: Option<(Span, String)>,
    /// The parts to leave out of account if the problem is not repaired.
    pub culprits: Vec<Span>,
    /// How many faults a guess may leave.
    pub tolerated: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Effort {
    /// Between two keys.
    Keystroke,
    /// For a message that somebody is waiting for.
    #[default]
    Brief,
    /// For repairing a file.
    Thorough,
}

/// The tokens that may still be analysed. Unlike a clock, it gives the same messages every time.
pub struct Work(usize);

impl Work {
    pub fn spend(&mut self, tokens: usize) {
        self.0 = self.0.saturating_sub(tokens);
    }

    pub fn left(&self) -> usize {
        self.0
    }
}

impl Effort {
    fn tokens(self) -> usize {
        match self {
            Self::Keystroke => 100_000,
            Self::Brief => 300_000,
            Self::Thorough => 10_000_000,
        }
    }
}

pub struct Repairs {
    pub problems: Vec<Problem>,
    /// The text with the sure changes made, if there are any.
    pub repaired: Option<String>,
}

/// `None` if the text is too long to try anything, or if a limit ends the search.
pub fn search(
    subject: &mut dyn Subject,
    text: Text,
    effort: Effort,
    budget: &Budget,
) -> Option<Repairs> {
    if text.content.len() > effort.tokens() {
        return None;
    }
    let mut search = Search {
        subject,
        budget,
        draft: Draft::of(text),
        excused: Vec::new(),
        work: Work(effort.tokens()),
    };
    let most = if matches!(effort, Effort::Thorough) { usize::MAX } else { Sink::CAPACITY };
    let steps = search.run(most).ok()?;
    let (problems, sure_changes) = conclude(steps);
    Some(Repairs {
        problems,
        repaired: (sure_changes > 0).then(|| search.draft.after(sure_changes)),
    })
}

struct Search<'a> {
    subject: &'a mut dyn Subject,
    budget: &'a Budget,
    draft: Draft<'a>,
    excused: Vec<Span>,
    work: Work,
}

/// A candidate that works, and the state that it leaves, placed in the text before it.
struct Success {
    candidate: Candidate,
    state: Assessment,
    /// Faults that it brought about itself.
    caused: Vec<Span>,
}

impl Success {
    /// Lower is better.
    fn rank(&self) -> impl Ord + use<> {
        let Assessment { syntax_errors, faults, penalty, .. } = &self.state;
        let reach = syntax_errors.first().map_or(u32::MAX, |error| error.start);
        (
            Reverse(reach),
            syntax_errors.len(),
            faults.len(),
            self.candidate.kind,
            *penalty,
            self.candidate.cost,
        )
    }
}

impl Search<'_> {
    fn run(&mut self, most: usize) -> Limited<Vec<Step>> {
        let mut steps = Vec::new();
        while steps.len() < most {
            self.budget.poll()?;
            let Self { subject, draft, excused, work, budget } = self;
            let Some(mut diagnosis) =
                budget.scoped(|| subject.diagnose(draft.text(), excused, work))?
            else {
                break;
            };
            // A doubtful change far from the likeliest place would only mislead.
            let best = self.choose(&mut diagnosis)?.filter(|(best, applicability)| {
                *applicability == Applicability::Sure
                    || diagnosis
                        .blame
                        .as_ref()
                        .is_none_or(|(span, _)| best.candidate.at.touches(*span))
            });
            let step = self.take(diagnosis, best);
            let is_last = step.outcome == Outcome::Stuck;
            steps.push(step);
            if is_last {
                break;
            }
        }
        Ok(steps)
    }

    /// Makes the change in the draft, or else leaves the fault out of account.
    fn take(&mut self, diagnosis: Diagnosis, best: Option<(Success, Applicability)>) -> Step {
        let Diagnosis { mut problem, others, state: before, blame, mut culprits, .. } = diagnosis;
        let is_syntax = !before.syntax_errors.is_empty();
        let placed = |problem: Problem| problem.map_spans(|span| self.draft.in_original(span));
        let plain = [problem.clone()].into_iter().chain(others).map(placed).collect();
        let is_sure =
            best.as_ref().is_some_and(|(_, applicability)| *applicability == Applicability::Sure);
        if let Some((span, label)) = blame.filter(|_| !is_sure) {
            problem = problem.moved_to(span, label);
        }
        if let Some((Success { candidate, .. }, _)) = &best {
            problem = candidate.explain(problem, self.draft.text());
            culprits.push(candidate.at);
        }
        let problem = placed(problem);
        let outcome = match best {
            Some((Success { candidate, state, caused }, applicability)) if is_sure || is_syntax => {
                let sure_if = match candidate.kind {
                    _ if applicability == Applicability::Guess => SureIf::Never,
                    EditKind::Translation => SureIf::AllParses,
                    _ if !is_syntax
                        && state.faults.iter().all(|fault| before.faults.contains(fault)) =>
                    {
                        SureIf::AllParses
                    }
                    _ => SureIf::AllIsRepaired,
                };
                self.excused
                    .iter_mut()
                    .for_each(|span| *span = forwards(&candidate.changes, *span));
                self.excused.extend(caused);
                self.draft.change(candidate.changes);
                let only_moves_error = candidate.kind != EditKind::Translation
                    && state.syntax_errors.len() >= before.syntax_errors.len().max(1);
                Outcome::Changed { sure_if, only_moves_error }
            }
            _ if is_syntax
                || self.work.left() == 0
                || culprits.iter().all(|it| self.excused.contains(it)) =>
            {
                Outcome::Stuck
            }
            _ => {
                self.excused.extend(culprits);
                Outcome::Excused
            }
        };
        Step { problem, plain, is_syntax, outcome }
    }

    fn choose(&mut self, diagnosis: &mut Diagnosis) -> Limited<Option<(Success, Applicability)>> {
        let (mut candidates, mut seen) =
            (std::mem::take(&mut diagnosis.candidates), FxHashSet::default());
        candidates.sort_by_key(|candidate| (candidate.kind, candidate.cost));
        candidates.retain(|candidate| {
            candidate.is_well_formed() && seen.insert(candidate.changes.clone())
        });
        // Later errors need their share.
        let reserve = self.work.left() / 3;
        let (mut successes, mut untried) = (Vec::<Success>::new(), None);
        for mut candidate in candidates {
            let is_translated =
                successes.first().is_some_and(|it| it.candidate.kind == EditKind::Translation);
            if (is_translated && candidate.kind != EditKind::Translation)
                || self.work.left() <= reserve
            {
                untried = Some((candidate.kind, candidate.cost));
                break;
            }
            candidate.changes.iter_mut().for_each(|change| fit(change, self.draft.text()));
            successes.extend(self.attempt(candidate, diagnosis)?);
        }
        let is_elsewhere = |it: &Success| {
            diagnosis.blame.as_ref().is_some_and(|(span, _)| !it.candidate.at.touches(*span))
        };
        successes.sort_by_key(|success| (success.rank(), is_elsewhere(success)));
        let mut successes = successes.into_iter();
        let Some(best) = successes.next() else { return Ok(None) };
        let Candidate { kind, cost, .. } = best.candidate;
        let is_sure = kind != EditKind::Hint
            && best.caused.is_empty()
            && untried.is_none_or(|next| next > (kind, cost))
            && !successes.any(|rival| {
                rival.rank() == best.rank() && rival.state.meaning != best.state.meaning
            });
        Ok(Some((best, if is_sure { Applicability::Sure } else { Applicability::Guess })))
    }

    fn attempt(&mut self, candidate: Candidate, diagnosis: &Diagnosis) -> Limited<Option<Success>> {
        let (old, changes) = (self.draft.text(), &candidate.changes);
        let content = Change::apply(changes, old, old.whole());
        let new = old.with_content(&content);
        let excused: Vec<_> = self.excused.iter().map(|&span| forwards(changes, span)).collect();
        self.budget.poll()?;
        let mut state =
            self.budget.scoped(|| self.subject.assess(new, &excused, &mut self.work))?;
        let is_caused = |&fault: &Span| {
            let is_near = |(_, place): (Span, Span)| match candidate.kind {
                EditKind::Translation => {
                    // Beside text that cannot be read yet, types say little.
                    (place.start < fault.end && fault.start < place.end)
                        && !state.syntax_errors.iter().any(|&it| new.share_a_line(place, it))
                }
                EditKind::Guess | EditKind::Hint => new.share_a_line(place, fault),
            };
            places(changes).any(is_near)
                && !diagnosis
                    .state
                    .faults
                    .iter()
                    .skip(1)
                    .any(|&known| known == backwards(changes, fault))
        };
        let caused: Vec<_> = state.faults.iter().copied().filter(is_caused).collect();
        let spans = state.syntax_errors.iter_mut().chain(&mut state.faults);
        spans.for_each(|span| *span = backwards(changes, *span));
        let works = match (diagnosis.state.syntax_errors.first(), state.syntax_errors.first()) {
            (Some(_), _) if candidate.kind == EditKind::Hint && !caused.is_empty() => false,
            (Some(_), None) => true,
            (Some(&before), Some(&now)) if candidate.kind == EditKind::Translation => {
                now.start > before.start && !changes.iter().any(|change| change.span.contains(now))
            }
            // A wrong guess often gets a token or two further.
            (Some(&before), Some(&now)) => {
                now.start > before.start
                    && (old.between(before, now).len() > 12 || now.start == now.end)
            }
            (None, Some(_)) => false,
            (None, None) => {
                caused.is_empty()
                    && !diagnosis.state.faults.first().is_some_and(|first| {
                        state.faults.iter().any(|fault| fault.start <= first.start)
                    })
                    && (candidate.kind == EditKind::Translation
                        || state.faults.len() <= diagnosis.tolerated)
            }
        };
        Ok(works.then_some(Success { candidate, state, caused }))
    }
}

/// Keeps a new word apart from its neighbours, and gives a new line the text's own line end.
fn fit(change: &mut Change, text: Text) {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let (range, old) = (text.range(change.span), text.at(change.span));
    if text.content[..range.start].ends_with(is_in_word)
        && change.text.starts_with(char::is_alphabetic)
        && !old.starts_with(is_in_word)
    {
        change.text.insert(0, ' ');
    }
    if text.content[range.end..].starts_with(is_in_word)
        && change.text.ends_with(char::is_alphabetic)
        && !old.ends_with(is_in_word)
    {
        change.text.push(' ');
    }
    if change.text.contains('\n') && !change.text.contains('\r') && text.content.contains("\r\n") {
        change.text = change.text.replace('\n', "\r\n");
    }
}
