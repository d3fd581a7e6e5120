//! Single steps in λ and SKI.

use super::arena::{Arena, Head, Id};
use super::binding::instantiate;
use crate::limits::{Budget, Limited};

/// If a term is a redex of SKI: its combinator, and its arguments.
fn combinator_redex(arena: &Arena, mut id: Id) -> Option<(Head, [Id; 3])> {
    let mut args = [Id::default(); 3];
    for (count, combinator) in [Head::I, Head::K, Head::S].into_iter().enumerate() {
        let &[function, argument] = arena[id].parts() else { return None };
        args.rotate_right(1);
        (args[0], id) = (argument, function);
        if arena[id].head == combinator {
            args[count + 1..].fill(argument);
            return Some((combinator, args));
        }
    }
    None
}

fn contract(
    arena: &mut Arena,
    combinator: Head,
    [a, b, c]: [Id; 3],
    budget: &Budget,
) -> Limited<Id> {
    budget.take_steps(1)?;
    if combinator != Head::S {
        return Ok(a);
    }
    let (function, argument) = (arena.apply(a, c, budget)?, arena.apply(b, c, budget)?);
    arena.apply(function, argument, budget)
}

/// Contracts every redex of SKI that is present, and none that this creates.
pub fn develop_combinators(from: &Arena, root: Id, budget: &Budget) -> Limited<(Arena, Id)> {
    let mut arena = Arena::with_names_of(from);
    let mut developed = vec![Id::default(); root.0 as usize + 1];
    let root = from.fold(root, |id, parts| {
        developed[id.0 as usize] = match combinator_redex(from, id) {
            Some((combinator, args)) => {
                contract(&mut arena, combinator, args.map(|arg| developed[arg.0 as usize]), budget)?
            }
            None => arena.add(from[id].head, parts, budget)?,
        };
        Ok(developed[id.0 as usize])
    })?;
    Ok((arena, root))
}

/// Contracts the leftmost, outermost redex of λ or SKI, if there is any.
pub fn normal_order_step(arena: &mut Arena, id: Id, budget: &Budget) -> Limited<Option<Id>> {
    budget.tick()?;
    let node = arena[id];
    if let Some((combinator, args)) = combinator_redex(arena, id) {
        return contract(arena, combinator, args, budget).map(Some);
    }
    if let (Head::Apply, Head::Lambda(_)) = (node.head, arena[node.parts[0]].head) {
        return instantiate(arena, arena[node.parts[0]].parts[0], node.parts[1], budget).map(Some);
    }
    for (place, &part) in node.parts().iter().enumerate() {
        if let Some(reduced) = budget.nested(|| normal_order_step(arena, part, budget))? {
            return arena.replace(id, place, reduced, budget).map(Some);
        }
    }
    Ok(None)
}
