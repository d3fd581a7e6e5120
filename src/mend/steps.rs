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
    /// A shaky change only moved the syntax error further on.
    Changed {
        trust: Trust,
        is_shaky: bool,
    },
    Excused,
    Stuck,
}

/// When a change is sure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    IfAllIsRead,
    /// Any error that is left might be its doing.
    IfAllIsMended,
    Never,
}

/// The problems to report, and how many of the changes, from the first, are sure.
pub fn conclude(mut steps: Vec<Step>) -> (Vec<Problem>, usize) {
    let is_mended = |step: &Step| matches!(step.outcome, Outcome::Changed { trust, .. } if trust != Trust::Never);
    let is_all_read = steps.iter().all(|step| is_mended(step) || !step.is_syntax);
    let is_all_mended = steps.iter().all(is_mended);
    if !is_all_read
        && let Some(at) = steps
            .iter()
            .position(|step| matches!(step.outcome, Outcome::Changed { is_shaky: true, .. }))
    {
        steps.truncate(at + 1);
        steps[at].outcome = Outcome::Stuck;
    }
    let (mut problems, mut sure_changes, mut is_on_firm_ground) = (Vec::new(), 0, true);
    for Step { problem, plain, outcome, .. } in steps {
        match outcome {
            Outcome::Changed { trust, .. } => {
                // Whatever is found after a doubtful change is doubtful too.
                is_on_firm_ground &= is_all_mended || (trust == Trust::IfAllIsRead && is_all_read);
                sure_changes += usize::from(is_on_firm_ground);
                problems.push(if is_on_firm_ground { problem.assured() } else { problem });
            }
            Outcome::Excused => problems.push(problem),
            Outcome::Stuck => problems.extend(plain),
        }
    }
    (problems, sure_changes)
}
