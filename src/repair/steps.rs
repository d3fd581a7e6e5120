//! What the steps of a search amount to. Only its end shows how far each can be trusted.

use crate::diagnostic::Problem;

pub struct Step {
    /// With its fix, if one was found.
    pub problem: Problem,
    /// This error and those after it, as one pass finds them.
    pub plain: Vec<Problem>,
    pub is_syntax: bool,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// A change may only have moved a syntax error further on.
    Changed {
        sure_if: SureIf,
        only_moves_error: bool,
    },
    Excused,
    Stuck,
}

/// When a change is sure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SureIf {
    AllParses,
    /// Any error that is left might be its doing.
    AllIsRepaired,
    Never,
}

/// The problems to report, and how many of the changes, from the first, are sure.
pub fn conclude(mut steps: Vec<Step>) -> (Vec<Problem>, usize) {
    let is_repaired = |step: &Step| matches!(step.outcome, Outcome::Changed { sure_if, .. } if sure_if != SureIf::Never);
    let is_all_read = steps.iter().all(|step| is_repaired(step) || !step.is_syntax);
    let is_all_repaired = steps.iter().all(is_repaired);
    if !is_all_read
        && let Some(at) = steps.iter().position(|step| {
            matches!(step.outcome, Outcome::Changed { only_moves_error: true, .. })
        })
    {
        steps.truncate(at + 1);
        steps[at].outcome = Outcome::Stuck;
    }
    let (mut problems, mut sure_changes, mut is_on_firm_ground) = (Vec::new(), 0, true);
    for Step { problem, plain, outcome, .. } in steps {
        match outcome {
            Outcome::Changed { sure_if, .. } => {
                // Whatever is found after a doubtful change is doubtful too.
                is_on_firm_ground &=
                    is_all_repaired || (sure_if == SureIf::AllParses && is_all_read);
                sure_changes += usize::from(is_on_firm_ground);
                problems.push(if is_on_firm_ground { problem.assured() } else { problem });
            }
            Outcome::Excused => problems.push(problem),
            Outcome::Stuck => problems.extend(plain),
        }
    }
    (problems, sure_changes)
}
