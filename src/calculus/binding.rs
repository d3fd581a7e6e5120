//! Substitution, free variables and α-equivalence, once for all three calculi.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Arena, Head, Id};
use crate::limits::{Budget, Limited};

/// What an index stands for. Each depth counts the binders of the result that lie outside.
#[derive(Clone, Copy)]
enum Slot {
    Binder { depth: u32 },
    Term { term: Id, depth: u32 },
}

struct Substitution<'a> {
    arena: &'a mut Arena,
    budget: &'a Budget,
    /// For the indices 0, 1, … from the end.
    slots: Vec<Slot>,
    /// In a development, which contracts each β-redex on the way: the closed terms done so far.
    developed: Option<FxHashMap<Id, Id>>,
}

/// The body of a λ, with a term for its variable.
pub fn instantiate(arena: &mut Arena, body: Id, argument: Id, budget: &Budget) -> Limited<Id> {
    let slots = vec![Slot::Term { term: argument, depth: 0 }];
    Substitution { arena, budget, slots, developed: None }.rebuild(body, 0, 0)
}

/// Contracts every β-redex that is present, and none that this creates.
pub fn develop(arena: &mut Arena, term: Id, budget: &Budget) -> Limited<Id> {
    Substitution { arena, budget, slots: Vec::new(), developed: Some(FxHashMap::default()) }
        .rebuild(term, 0, 0)
}

impl Substitution<'_> {
    /// `entered` counts the binders passed since the substitution began, whose indices stay.
    fn rebuild(&mut self, id: Id, depth: u32, entered: u32) -> Limited<Id> {
        let reach = self.arena[id].reach;
        match &self.developed {
            None if reach <= entered => return Ok(id),
            Some(developed) if let Some(&done) = developed.get(&id) => return Ok(done),
            _ => {}
        }
        let result = self.budget.nested(|| self.rebuild_node(id, depth, entered))?;
        if let (Some(developed), 0) = (&mut self.developed, reach) {
            developed.insert(id, result);
        }
        Ok(result)
    }

    fn rebuild_node(&mut self, id: Id, depth: u32, entered: u32) -> Limited<Id> {
        let mut node = self.arena[id];
        let [first, second, _] = node.parts;
        match node.head {
            Head::Bound(index) => return self.variable(index, depth),
            Head::Lambda(_) => {
                node.parts[0] = self.under(Slot::Binder { depth }, first, depth + 1, entered + 1)?
            }
            Head::Apply
                if self.developed.is_some()
                    && matches!(self.arena[first].head, Head::Lambda(_)) =>
            {
                self.budget.take_steps(1)?;
                let term = self.rebuild(second, depth, entered)?;
                return self.under(
                    Slot::Term { term, depth },
                    self.arena[first].parts[0],
                    depth,
                    entered,
                );
            }
            head => {
                for part in &mut node.parts[..head.arity()] {
                    *part = self.rebuild(*part, depth, entered)?;
                }
            }
        }
        self.arena.add(node.head, node.parts(), self.budget)
    }

    fn under(&mut self, slot: Slot, body: Id, depth: u32, entered: u32) -> Limited<Id> {
        self.slots.push(slot);
        let result = self.rebuild(body, depth, entered);
        self.slots.pop();
        result
    }

    #[inline(never)]
    fn variable(&mut self, index: u32, depth: u32) -> Limited<Id> {
        let index = match self.slots.iter().rev().nth(index as usize) {
            Some(&Slot::Term { term, depth: then })
                if then == depth || self.arena[term].reach == 0 =>
            {
                return Ok(term);
            }
            Some(&Slot::Term { term, depth: then }) => {
                let mut shift = Substitution {
                    arena: self.arena,
                    budget: self.budget,
                    slots: Vec::new(),
                    developed: None,
                };
                return shift.rebuild(term, depth - then, 0);
            }
            Some(&Slot::Binder { depth: then }) => depth - then - 1,
            None => index - self.slots.len() as u32 + depth,
        };
        self.arena.add(Head::Bound(index), &[], self.budget)
    }
}

/// In order of first appearance in the arena.
pub fn free_variables(arena: &Arena, root: Id) -> Vec<&str> {
    let mut names = indexmap::IndexSet::new();
    let _ = arena.fold(root, |id, _| {
        if let Head::Free(name) = arena[id].head {
            names.insert(arena.spelling(name));
        }
        Ok(())
    });
    names.into_iter().collect()
}

pub fn alpha_equivalent(
    (left, a): (&Arena, Id),
    (right, b): (&Arena, Id),
    budget: &Budget,
) -> Limited<bool> {
    let mut pending = vec![(a, b)];
    let (mut visits, mut seen) = (0, FxHashSet::default());
    while let Some((a, b)) = pending.pop() {
        // More visits than nodes proves sharing, which can make the walk exponential.
        visits += 1;
        if visits > left.size().max(right.size()) {
            if !seen.insert((a, b)) {
                continue;
            }
            budget.charge(2 * size_of::<(Id, Id)>())?;
        }
        let is_alike = match (left[a].head, right[b].head) {
            (Head::Free(x), Head::Free(y)) => left.spelling(x) == right.spelling(y),
            (Head::Lambda(_), Head::Lambda(_)) => true,
            (Head::Number(_), Head::Number(_)) => left.number(a) == right.number(b),
            (x, y) => x == y,
        };
        if !is_alike {
            return Ok(false);
        }
        pending.extend(left[a].parts().iter().copied().zip(right[b].parts().iter().copied()));
    }
    Ok(true)
}
