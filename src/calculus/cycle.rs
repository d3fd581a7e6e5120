//! The proof that a term has no normal form: a strategy that would find one brings it back.

use std::time::Duration;

use super::term::{Calculus, Operation, Term};
use crate::diagnostic::{Fallible, Problem};
use crate::language::Options;
use crate::limits::{Budget, Interrupter, Length};
use crate::runaway::NEVER_ENDS;

const MOST_STEPS: usize = 2000;
const MOST_NODES: usize = 5000;
const TIME: Duration = Duration::from_millis(300);
const SHOWN_LENGTH: Length = Length::Shortened(160);

/// Takes one step, or none at a normal form.
type Strategy = fn(&Term, &Budget) -> Fallible<Option<Term>>;

/// `S I I (S I I)` grows in normal order, and comes back only if all redexes are contracted at once.
fn develop(term: &Term, budget: &Budget) -> Fallible<Option<Term>> {
    let is_reducible = term.calculus != Calculus::Dyn && term.step(budget)?.is_some();
    is_reducible.then(|| term.perform(Operation::Reduce, &Options::new(), budget)).transpose()
}

/// Adds a note to the error that has stopped a term's normalisation, if the term goes in a circle.
pub fn with_cycle(error: Problem, term: &Term) -> Problem {
    let note = |strategy: Strategy| {
        let budget = &Budget::new(Options::new().timeout(TIME).limits, Interrupter::default());
        let start = cycle(term, strategy, budget).ok()??;
        let way = match start.equivalent(term, budget).ok()? {
            true => "the term".into(),
            false => {
                format!("the term comes to `{}`, which", start.print(SHOWN_LENGTH, budget).ok()?)
            }
        };
        Some(format!("{NEVER_ENDS}, as {way} reduces to itself"))
    };
    match error.is_stop().then(|| note(Term::step).or_else(|| note(develop))).flatten() {
        Some(note) => error.note(note),
        None => error,
    }
}

/// The first term that comes back. This is Brent's method.
fn cycle(term: &Term, strategy: Strategy, budget: &Budget) -> Fallible<Option<Term>> {
    let (mut trail, mut kept) = (vec![term.clone()], 0);
    for number in 1..MOST_STEPS {
        let latest = Some(&trail[number - 1]).filter(|it| it.arena.size() <= MOST_NODES);
        let next = latest.map(|latest| strategy(latest, budget)).transpose()?.flatten();
        let Some(next) = next else { break };
        trail.push(next);
        if trail[number].equivalent(&trail[kept], budget)? {
            for (earlier, later) in trail.iter().zip(&trail[number - kept..]) {
                if earlier.equivalent(later, budget)? {
                    return Ok(Some(earlier.clone()));
                }
            }
        }
        kept = if number.is_power_of_two() { number } else { kept };
    }
    Ok(None)
}
