//! What the steps of a search amount to. Only its end shows how far each edit can be trusted.

use crate::diagnostic::Applicability::{self, Guess, WordsOnly};
use crate::diagnostic::{Code, ErrorKind, Problem};

pub struct Step {
    /// The problem with its edit, if one was found.
    pub edited: Option<Problem>,
    /// This problem and those after it, without edits.
    pub plain: Vec<Problem>,
    pub applicability: Applicability,
    /// The earlier edits whose text has this problem, counted from the first that was made.
    pub causes: Vec<usize>,
    /// Whether the edit is sure, or is from a rule that can be.
    pub has_sure_rule: bool,
    pub is_syntax: bool,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Changed,
    /// Changed, but with as many syntax errors as before, further on.
    Moved,
    Excused,
    Stuck,
}

fn is_malformed(step: &Step) -> bool {
    step.plain[0].kind() == ErrorKind::Syntax || step.plain[0].code() == Code::MalformedForm
}

impl Outcome {
    pub fn is_change(self) -> bool {
        matches!(self, Self::Changed | Self::Moved)
    }
}

/// The problems whose edits are to be made, which are the first that the draft has, and the others.
pub fn conclude(mut steps: Vec<Step>, makes_guesses: bool) -> (Vec<Problem>, Vec<Problem>) {
    let is_read = steps.iter().all(|step| step.outcome.is_change() || !step.is_syntax);
    if !is_read && let Some(at) = steps.iter().position(|step| step.outcome == Outcome::Moved) {
        steps.truncate(at + 1);
        (steps[at].outcome, steps[at].applicability) = (Outcome::Stuck, WordsOnly);
    }
    // An edit that leaves an error in its own text is no better than the repair of that.
    let changes = Vec::from_iter((0..steps.len()).filter(|&at| steps[at].outcome.is_change()));
    for at in (0..steps.len()).rev() {
        for cause in steps[at].causes.clone().into_iter().map(|cause| changes[cause]) {
            let ceiling = if steps[at].has_sure_rule { steps[at].applicability } else { WordsOnly };
            steps[cause].applicability = steps[cause].applicability.min(ceiling);
        }
    }
    let is_hidden = Vec::from_iter(changes.iter().map(|&at| steps[at].applicability == WordsOnly));
    let is_all_sure = steps.iter().all(|step| step.applicability.is_sure());
    let least = if makes_guesses { Guess } else { Applicability::LEAST_SURE };
    let (mut made, mut left) = (Vec::new(), Vec::new());
    // Whatever is found after a doubtful edit is doubtful too.
    let is_surely_read = steps.iter().all(|it| it.applicability.is_sure() || !is_malformed(it));
    let mut ground = if is_surely_read { Applicability::TRANSLATION } else { Guess };
    for Step { edited, mut plain, mut applicability, causes, outcome, .. } in steps {
        if applicability != Applicability::TRANSLATION && !is_all_sure {
            // Any error that is left might be its doing.
            applicability = applicability.min(Guess);
        }
        if outcome.is_change() {
            ground = ground.min(applicability);
        }
        let first = plain.remove(0);
        let shown = if ground.is_sure() { applicability } else { Guess };
        match edited.filter(|_| applicability != WordsOnly) {
            // It lies in the text of an edit that nobody is shown.
            _ if causes.iter().any(|&cause| is_hidden[cause]) => {}
            Some(problem) if outcome.is_change() && ground >= least => {
                made.push(problem.applicable(shown))
            }
            Some(problem) => left.push(problem.applicable(shown)),
            None => left.push(first),
        }
        left.extend(plain.into_iter().filter(|_| outcome == Outcome::Stuck));
    }
    (made, left)
}
