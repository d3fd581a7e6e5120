//! Which calls led to a runtime error. The machine keeps no such record, so a short run is
//! repeated on the reference evaluator.

use std::time::Duration;

use crate::diagnostic::Problem;
use crate::language::Stats;
use crate::limits::{Budget, Interrupter, Limits};
use crate::ml::analysis::{Analysis, Inputs};
use crate::ml::reference::{Evaluator, Tracer};
use crate::ml::types::Table;
use crate::text::Text;

/// The time is only for arithmetic on huge numbers, whose steps are slow.
const LIMITS: Limits =
    Limits { time: Some(Duration::from_secs(1)), steps: Some(100_000), memory: 32 << 20 };
const LONGEST_TEXT: usize = 256 << 10;
const MOST_CALLERS: usize = 4;

pub fn with_calls(error: Problem, text: Text, table: &mut Table, inputs: Inputs) -> Problem {
    if text.content.len() > LONGEST_TEXT || Some(inputs.budget.steps_taken()) > LIMITS.steps {
        return error;
    }
    let budget = &Budget::new(
        Limits { memory: LIMITS.memory.min(inputs.budget.room()), ..LIMITS },
        Interrupter::default(),
    );
    let analysis = Analysis::of(text, table, Inputs { budget, ..inputs }, &mut Stats::default());
    let Some(analysis) = analysis.ok().filter(Analysis::is_sound) else { return error };
    let mut output = |_| Ok(());
    let mut evaluator = Evaluator::new(&analysis, &mut output);
    evaluator.tracer = Some(Tracer::new(&analysis.ast));
    let is_repeated = evaluator.program().is_err_and(|again| again.is_like(&error));
    let Some(Tracer { calls, .. }) = evaluator.tracer.filter(|_| is_repeated) else { return error };
    let mut path = calls.path();
    let Some(failing) = path.next() else { return error };
    let mut note = format!("in the call `{failing}`");
    note.extend(path.by_ref().take(MOST_CALLERS).map(|call| format!("\nfrom `{call}`")));
    let skipped = path.len().saturating_sub(1);
    note.extend((skipped > 0).then(|| format!("\n… {skipped} more")));
    note.extend(path.last().map(|call| format!("\nfrom `{call}`")));
    error.note(note)
}
