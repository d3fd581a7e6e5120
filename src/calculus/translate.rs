//! The two embeddings between λ and SKI.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Head, Id};
use crate::limits::{Budget, Limited};

/// A table that grows has its old storage and its new at once.
const BYTES_PER_RESULT: usize = 4 * size_of::<(Id, Id)>();

pub fn to_combinators(from: &Arena, root: Id, budget: &Budget) -> Limited<(Arena, Id)> {
    let mut arena = Arena::with_names_of(from);
    let root = from.fold(root, |id, parts| match from[id].head {
        Head::Lambda(_) => {
            let mut done = FxHashMap::default();
            let result = abstract_over(&mut arena, parts[0], &mut done, budget);
            budget.refund(done.len() * BYTES_PER_RESULT);
            result
        }
        head => arena.add(head, parts, budget),
    })?;
    Ok((arena, root))
}

/// The four rules of λ†, for the variable with index 0.
fn abstract_over(
    arena: &mut Arena,
    id: Id,
    done: &mut FxHashMap<Id, Id>,
    budget: &Budget,
) -> Limited<Id> {
    if let Some(&result) = done.get(&id) {
        return Ok(result);
    }
    let node = arena[id];
    let mut part = |arena: &mut Arena, place: usize| {
        budget.nested(|| abstract_over(arena, node.parts[place], done, budget))
    };
    let (combinator, args): (_, &[Id]) = match node.head {
        Head::Bound(0) => (Head::I, &[]),
        Head::Bound(index) => (Head::K, &[arena.add(Head::Bound(index - 1), &[], budget)?]),
        Head::Apply => (Head::S, &[part(arena, 0)?, part(arena, 1)?]),
        _ => (Head::K, &[id]),
    };
    let combinator = arena.add(combinator, &[], budget)?;
    let result =
        args.iter().try_fold(combinator, |function, &arg| arena.apply(function, arg, budget))?;
    budget.charge(BYTES_PER_RESULT)?;
    done.insert(id, result);
    Ok(result)
}

pub fn to_lambda(from: &Arena, root: Id, budget: &Budget) -> Limited<(Arena, Id)> {
    let mut arena = Arena::with_names_of(from);
    let mut variable = |index| arena.add(Head::Bound(index), &[], budget);
    let (innermost, middle, outermost) = (variable(0)?, variable(1)?, variable(2)?);
    let (xz, yz) =
        (arena.apply(outermost, innermost, budget)?, arena.apply(middle, innermost, budget)?);
    let distributed = arena.apply(xz, yz, budget)?;
    let mut close = |names: &[&str], body| {
        names.iter().rev().try_fold(body, |body, name| {
            let name = arena.intern(name);
            arena.add(Head::Lambda(name), &[body], budget)
        })
    };
    let (s, k, i) = (
        close(&["x", "y", "z"], distributed)?,
        close(&["x", "y"], middle)?,
        close(&["x"], innermost)?,
    );
    let root = from.fold(root, |id, parts| match from[id].head {
        Head::S => Ok(s),
        Head::K => Ok(k),
        Head::I => Ok(i),
        head => arena.add(head, parts, budget),
    })?;
    Ok((arena, root))
}
