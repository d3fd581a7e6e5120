//! A run as the view shows it. A first run finds its length, and a second keeps both ends.

use std::ops::Range;

use super::class::Class;
use super::holes::Holes;
use super::print::Purpose;
use super::program::Program;
use super::snapshot::Snapshots;
use super::state::{Effect, Halt, Mismatch, State};
use super::stepper::Stepper;
use super::term::{Term, Terms};
use crate::diagnostic::{ErrorKind, Problem};
use crate::explain::{FIRST_LINES, LAST_LINES, Moment, Outcome, Steps, one_line};
use crate::limits::Limited;

/// How far a program is run: in steps, and in [`Terms::work`].
const MOST_STEPS: usize = 100_000;
const MOST_WORK: usize = 1_500_000;

enum Ending {
    Value,
    Halted(Halt),
    TooLong,
}

/// With the runtime error or the limit that has ended the run, if one has.
pub fn record(
    terms: &mut Terms,
    program: &Program,
    start: Term,
) -> Limited<(Steps, Option<Problem>)> {
    let (budget, end) = (terms.budget, terms.work + MOST_WORK);
    let mut stepper = Stepper::new(program.state(terms, Holes::default()), start);
    let (mut length, mut ending) = (0, Ending::TooLong);
    while length < MOST_STEPS && stepper.state.terms.work < end {
        let counted = |it| Ok(budget.take_steps(1).map(|()| it)?);
        match stepper.next().and_then(|next| next.map(counted).transpose()) {
            Ok(Some(rewrite)) => stepper.take(&rewrite),
            ended => {
                ending = ended.map_or_else(Ending::Halted, |_| Ending::Value);
                break;
            }
        }
        length += 1;
    }
    let steps = if length == 1 { "1 step".into() } else { format!("{length} steps") };
    let (outcome, conclusion, error) = match ending {
        Ending::Value => (Outcome::Value, format!("This is a value, after {steps}."), None),
        Ending::Halted(Halt::Stuck(mismatch)) => {
            let reason = stepper.state.describe(stepper.focus, mismatch)?;
            (Outcome::Stuck, format!("Stuck after {steps}: {reason}."), None)
        }
        Ending::Halted(Halt::Failed(error)) if error.kind() == ErrorKind::Runtime => (
            Outcome::Error,
            format!("Runtime error after {steps}: {}.", error.message()),
            Some(error),
        ),
        Ending::Halted(Halt::Failed(limit)) => (
            Outcome::Cut,
            format!("The run is cut after {steps}: {}.", limit.message()),
            Some(limit),
        ),
        Ending::TooLong => {
            (Outcome::Cut, format!("The run is cut, as it has not ended after {steps}."), None)
        }
    };
    let (last, gap) = match outcome {
        Outcome::Cut => (length.min(FIRST_LINES - 1), 0..0),
        _ => (length, FIRST_LINES..(length + 1).saturating_sub(LAST_LINES)),
    };
    let again = Stepper::new(program.state(terms, Holes::default()), start);
    let moments = match moments(again, last, gap) {
        Err(_) if error.is_some() => Vec::new(),
        moments => moments?,
    };
    Ok((
        Steps { witness: None, has_type_error: false, moments, length, outcome, conclusion },
        error,
    ))
}

/// The lines as far as the one numbered `last`, without those in the gap.
fn moments(mut stepper: Stepper, last: usize, gap: Range<usize>) -> Limited<Vec<Moment>> {
    let (mut moments, mut snapshots) = (Vec::<Moment>::new(), Snapshots::default());
    // The shown calls that have not returned, each with its depth.
    let mut calls: Vec<(usize, usize)> = Vec::new();
    let mut printed = None;
    for number in 0..=last {
        let next = stepper.next();
        let is_over = matches!(next, Ok(None));
        while let Some((call, _)) = calls.pop_if(|it| it.1 > stepper.shallowest || is_over) {
            moments[call].returns_at = Some(number);
        }
        let rewrite = next.ok().flatten();
        let effect = rewrite.as_ref().map_or(Effect::None, |it| it.effect);
        if !gap.contains(&number)
            && let Some(moment) = snapshots.take(&mut stepper, number)?
        {
            stepper.state.terms.budget.charge(2 * moment.program.len())?;
            calls.extend((effect == Effect::Call).then(|| (moments.len(), stepper.depth())));
            moments.push(Moment {
                rule: rewrite.as_ref().map(|it| it.rule),
                redex: moment.redex.filter(|_| !is_over),
                is_call: effect == Effect::Call,
                printed,
                ..moment
            });
        }
        let Some(rewrite) = rewrite else { break };
        printed = match effect {
            Effect::Print(value) if !gap.contains(&(number + 1)) => {
                Some(stepper.state.readable(value))
            }
            _ => None,
        };
        snapshots.old_cells = stepper.cells;
        stepper.take(&rewrite);
    }
    Ok(moments)
}

impl State<'_, '_> {
    fn describe(&self, redex: Term, mismatch: Mismatch) -> Limited<String> {
        let text = |term| self.printer(Purpose::Line).expression(term).map(|it| one_line(&it.text));
        let reason = match mismatch {
            Mismatch::Unbound => return Ok(format!("`{}` is not bound", text(redex)?)),
            Mismatch::Incomparable(class) => format!("{} cannot be compared", class.noun()),
            Mismatch::Unlike(a, b) => format!("{} cannot be compared with {}", a.noun(), b.noun()),
            Mismatch::Class { value, wanted } => {
                let found = Class::of(self.terms, value).map_or("no value", Class::noun);
                format!("`{}` is {found}, and {} is needed", text(value)?, wanted.noun())
            }
        };
        Ok(format!("no rule applies to `{}`, as {reason}", text(redex)?))
    }
}
