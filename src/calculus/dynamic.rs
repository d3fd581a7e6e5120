//! Dyn's reduction: call by name, with the evaluation context on a stack of its own.

use num_bigint::BigInt;

use super::arena::{Arena, Head, Id};
use super::binding::instantiate;
use super::print::print;
use crate::diagnostic::{Fallible, Problem, quoted};
use crate::limits::decimal::checked_size;
use crate::limits::{Budget, Length};

/// What the predicates give for truth. Any term but `nil` would do.
const TRUTH: u32 = 42;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    One,
    All,
}

/// The term itself comes back if it is a value, or stuck on a free variable.
pub fn reduce(arena: &mut Arena, mut focus: Id, steps: Steps, budget: &Budget) -> Fallible<Id> {
    // The terms around the focus, each with the place of its hole.
    let mut context: Vec<(Id, usize)> = Vec::new();
    let mut tidy_at = 2 * arena.size() + 10_000;
    loop {
        if is_value(arena, focus) {
            let Some((outer, place)) = context.pop() else { return Ok(focus) };
            focus = arena.replace(outer, place, focus, budget)?;
        } else if let Head::Free(_) = arena[focus].head {
            // A sum is wrong if its right side is, whatever its left side may be.
            let sums = context.iter().filter(|&&(outer, _)| arena[outer].head == Head::Add);
            sums.filter(|&&(sum, _)| is_value(arena, arena[sum].parts[1]))
                .try_for_each(|&(sum, _)| check(arena, sum, 1, budget))?;
            return plug(arena, &mut context, focus, budget);
        } else if let Some(place) = first_unevaluated(arena, focus, budget)? {
            context.push((focus, place));
            focus = arena[focus].parts[place];
        } else {
            focus = contract(arena, focus, budget)?;
            if steps == Steps::One {
                return plug(arena, &mut context, focus, budget);
            }
            if arena.size() > tidy_at {
                focus = plug(arena, &mut context, focus, budget)
                    .and_then(|whole| Ok(arena.keep_only(whole, budget)?))?;
                tidy_at = 2 * arena.size() + 10_000;
            }
        }
    }
}

fn is_value(arena: &Arena, id: Id) -> bool {
    matches!(arena[id].head, Head::Lambda(_) | Head::Number(_) | Head::Nil | Head::Cons)
}

fn plug(
    arena: &mut Arena,
    context: &mut Vec<(Id, usize)>,
    focus: Id,
    budget: &Budget,
) -> Fallible<Id> {
    Ok(context.drain(..).rev().try_fold(focus, |inner, (outer, place)| {
        if arena[outer].parts[place] == inner {
            Ok(outer)
        } else {
            arena.replace(outer, place, inner, budget)
        }
    })?)
}

/// The first part that has to become a value before the term can be contracted.
fn first_unevaluated(arena: &Arena, id: Id, budget: &Budget) -> Fallible<Option<usize>> {
    for place in 0..if arena[id].head == Head::Add { 2 } else { 1 } {
        if !is_value(arena, arena[id].parts[place]) {
            return Ok(Some(place));
        }
        check(arena, id, place, budget)?;
    }
    Ok(None)
}

/// Fails unless the value in this place of a term is of the class that the term needs.
fn check(arena: &Arena, id: Id, place: usize, budget: &Budget) -> Fallible<()> {
    let part = arena[id].parts[place];
    let needed = match (arena[id].head, arena[part].head) {
        (Head::Apply, Head::Lambda(_))
        | (Head::Add | Head::Ifz, Head::Number(_))
        | (Head::Car | Head::Cdr, Head::Cons) => return Ok(()),
        (Head::Apply, _) => "a function",
        (Head::Add | Head::Ifz, _) => "a number",
        (Head::Car | Head::Cdr, _) => "a cons",
        _ => return Ok(()),
    };
    let shown = |id| print(arena, id, Length::Shortened(80), budget).map(|text| quoted(&text));
    Err(Problem::runtime(format!("{} is not {needed}, in {}", shown(part)?, shown(id)?)))
}

fn contract(arena: &mut Arena, id: Id, budget: &Budget) -> Fallible<Id> {
    budget.take_steps(1)?;
    let [first, second, third] = arena[id].parts;
    let (head, value) = (arena[id].head, arena[first]);
    match (head, arena.number(first).zip(arena.number(second))) {
        (Head::Apply, _) => Ok(instantiate(arena, value.parts[0], second, budget)?),
        (Head::Add, Some((a, b))) => Ok(arena.add_number(checked_size(a + b)?, budget)?),
        (Head::Ifz, _) => {
            Ok(if arena.number(first) == Some(&BigInt::ZERO) { second } else { third })
        }
        (Head::Cond, _) => Ok(if value.head == Head::Nil { third } else { second }),
        (Head::Car, _) => Ok(value.parts[0]),
        (Head::Cdr, _) => Ok(value.parts[1]),
        _ if matches!(
            (head, value.head),
            (Head::IsNil, Head::Nil) | (Head::IsCons, Head::Cons)
        ) =>
        {
            Ok(arena.add_number(TRUTH.into(), budget)?)
        }
        _ => Ok(arena.add(Head::Nil, &[], budget)?),
    }
}
