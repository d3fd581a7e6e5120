//! Printing terms, without recursion.
//!
//! A bound name stays as the user wrote it unless that would capture. A first pass records where
//! each variable occurs, so the second can tell at a λ whether its body uses the name it would hide.

use std::borrow::Cow;

use super::arena::{Arena, Head, Id, Name};
use crate::limits::{Budget, Length, Limited, decimal};

pub fn print(arena: &Arena, root: Id, length: Length, budget: &Budget) -> Limited<String> {
    budget.scoped(|| {
        let variables = variables(arena, root, length, budget)?;
        let holders = (0..arena.names.len()).collect();
        let renamings = vec![0; arena.names.len()];
        let mut printer = Printer {
            arena,
            variables,
            holders,
            renamings,
            binders: Vec::new(),
            lambdas: 0,
            position: 0,
        };
        printer.print(root, length, budget)
    })
}

/// A free name, or after all of those, a λ. Positions count the nodes in the order of printing.
#[derive(Clone, Default)]
struct Variable {
    occurrences: Vec<u32>,
    /// For a λ, the position after its body.
    end: u32,
}

fn variables(arena: &Arena, root: Id, length: Length, budget: &Budget) -> Limited<Vec<Variable>> {
    let mut variables = vec![Variable::default(); arena.names.len()];
    let (mut binders, mut pending) = (Vec::new(), vec![Some(root)]);
    // Every node takes at least a character, so any after this many are cut.
    let mut positions = 0..=length.longest() as u32;
    while let Some(next) = pending.pop() {
        let Some(id) = next else {
            let ended: usize = binders.pop().unwrap_or_default();
            variables[ended].end = *positions.start();
            continue;
        };
        let Some(position) = positions.next() else {
            return length.cut(String::new()).map(|_| variables);
        };
        budget.charge(size_of::<u32>())?;
        match arena[id].head {
            Head::Free(name) => variables[name.0 as usize].occurrences.push(position),
            Head::Bound(index) => {
                variables[binders[binders.len() - 1 - index as usize]].occurrences.push(position)
            }
            Head::Lambda(_) => {
                budget.charge(2 * size_of::<Variable>())?;
                binders.push(variables.len());
                variables.push(Variable { occurrences: Vec::new(), end: u32::MAX });
                pending.push(None);
            }
            _ => {}
        }
        pending.extend(arena[id].parts().iter().rev().copied().map(Some));
    }
    Ok(variables)
}

#[derive(Clone, Copy)]
enum Piece {
    Term(Id),
    /// A term that needs parentheses if it is a λ.
    Operand(Id),
    Space,
    Plus,
    Comma,
    Close,
    EndOfLambda,
}

struct Printer<'a> {
    arena: &'a Arena,
    variables: Vec<Variable>,
    /// By name: the variable that it means at this point.
    holders: Vec<usize>,
    /// By name: how many new names have been tried for the open λs.
    renamings: Vec<usize>,
    binders: Vec<Binder<'a>>,
    lambdas: usize,
    position: u32,
}

struct Binder<'a> {
    hint: Name,
    shown: Cow<'a, str>,
    /// What `holders` and `renamings` had for the name outside.
    outer: (usize, usize),
}

impl<'a> Printer<'a> {
    fn print(&mut self, root: Id, length: Length, budget: &Budget) -> Limited<String> {
        let (mut out, mut pending) = (String::new(), vec![Piece::Term(root)]);
        while let Some(piece) = pending.pop() {
            let before = out.len();
            match piece {
                Piece::Operand(id) if matches!(self.arena[id].head, Head::Lambda(_)) => {
                    out.push('(');
                    pending.extend([Piece::Close, Piece::Term(id)]);
                }
                Piece::Term(id) | Piece::Operand(id) => {
                    self.start(id, &mut out, &mut pending);
                    if let Some(number) = self.arena.number(id) {
                        decimal::write(number, &mut out, budget)?;
                    }
                }
                Piece::Space => out.push(' '),
                Piece::Plus => out += " + ",
                Piece::Comma => out += ", ",
                Piece::Close => out.push(')'),
                Piece::EndOfLambda => {
                    if let Some(Binder { hint: Name(name), outer, .. }) = self.binders.pop() {
                        (self.holders[name as usize], self.renamings[name as usize]) = outer;
                    }
                }
            }
            if out.len() > length.longest() {
                return length.cut(out);
            }
            budget.charge(out.len() - before)?;
        }
        Ok(out)
    }

    fn start(&mut self, id: Id, out: &mut String, pending: &mut Vec<Piece>) {
        let node = &self.arena[id];
        let [first, second, _] = node.parts;
        self.position += 1;
        match node.head {
            Head::Free(name) => *out += self.arena.spelling(name),
            Head::Bound(index) => {
                *out += &self.binders[self.binders.len() - 1 - index as usize].shown
            }
            Head::Number(_) => {}
            Head::Lambda(hint) => {
                let binder = self.bind(hint);
                out.extend(["\\", &binder.shown, "."]);
                self.binders.push(binder);
                pending.extend([Piece::EndOfLambda, Piece::Term(first)]);
            }
            Head::Apply | Head::Add => {
                out.push('(');
                let between = if node.head == Head::Add { Piece::Plus } else { Piece::Space };
                pending.extend([
                    Piece::Close,
                    Piece::Operand(second),
                    between,
                    Piece::Operand(first),
                ]);
            }
            head => {
                out.extend([head.word(), if head.arity() == 0 { "" } else { "(" }]);
                for (from_last, &part) in node.parts().iter().rev().enumerate() {
                    pending.extend([
                        if from_last == 0 { Piece::Close } else { Piece::Comma },
                        Piece::Term(part),
                    ]);
                }
            }
        }
    }

    fn bind(&mut self, hint: Name) -> Binder<'a> {
        let (name, own) = (hint.0 as usize, self.arena.names.len() + self.lambdas);
        self.lambdas += 1;
        let outer = (self.holders[name], self.renamings[name]);
        let hidden = &self.variables[outer.0].occurrences;
        let next_use = hidden.get(hidden.partition_point(|&at| at < self.position));
        let mut shown = Cow::from(self.arena.spelling(hint));
        if next_use.is_none_or(|&at| at >= self.variables[own].end) {
            self.holders[name] = own;
            return Binder { hint, shown, outer };
        }
        // What follows the last prime tells these apart, so two names never get the same new one.
        while self.arena.names.contains(&*shown) {
            self.renamings[name] += 1;
            let number = Some(self.renamings[name])
                .filter(|&number| number > 1)
                .map_or(String::new(), |number| number.to_string());
            shown = format!("{}'{number}", self.arena.spelling(hint)).into();
        }
        Binder { hint, shown, outer }
    }
}
