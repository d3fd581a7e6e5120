//! A derivation as an indented tree: each conclusion, then its premises.

use super::{Derivation, StepId};

pub fn derivation(derivation: &Derivation) -> String {
    let mut out = String::new();
    // Each entry is a step or a cut, with what starts its own line and its premises' lines.
    let mut pending = vec![(Some(StepId(0)), String::new(), String::new())];
    while let Some((id, branch, indent)) = pending.pop() {
        let Some((id, step)) = id.and_then(|id| Some((id, derivation.steps.get(id.0)?))) else {
            out += &format!("{branch}…\n");
            continue;
        };
        let failure = if derivation.fails_at(id) { "   ✗ this rule fails" } else { "" };
        out += &format!("{branch}{}  {}{failure}\n", step.rule, step.conclusion());
        let premises = step.premises.iter().copied().map(Some).chain(step.is_cut.then_some(None));
        for (from_last, premise) in premises.rev().enumerate() {
            let (branch, trunk) = if from_last == 0 { ("└ ", "  ") } else { ("├ ", "│ ") };
            pending.push((premise, format!("{indent}{branch}"), format!("{indent}{trunk}")));
        }
    }
    out + &derivation.notice().map_or(String::new(), |notice| notice + "\n")
}
