//! Sharing a large environment down a nest of functions, where flat closures would be quadratic.
//!
//! The variables go in a persistent tree of pairs. Each function reads those that it needs, drops
//! those that the next one does not, and adds its own. So a closure holds just what a flat one would.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cps::ir::{Cont, Stmt, VarMap};
use crate::cps::{Atom, FunId, Prim, Program, Var};
use crate::limits::{Budget, Limited};

/// A nest is changed only if its flat closures would cost this many times its reads and additions.
const WORTHWHILE: usize = 40;

/// One function of a nest.
struct Level {
    id: FunId,
    /// The outer variables that it uses itself, or hands to functions outside the nest.
    needed: Vec<Var>,
    /// Those of them that the next level does not need.
    dropped: Vec<Var>,
    /// Its own variables that the next level needs.
    added: Vec<Var>,
}

/// A function, its child with the most free variables, that one's such child, and so on.
#[derive(Default)]
struct Nest {
    /// From the innermost.
    levels: Vec<Level>,
    free: FxHashSet<Var>,
    flat_cost: usize,
    changes: usize,
}

/// Says whether it has changed anything.
pub fn share(program: &mut Program, funs: &[FunId], budget: &Budget) -> Limited<bool> {
    let mut depths = vec![0; program.funs.len()];
    for &id in funs {
        program[id]
            .children()
            .for_each(|child| depths[child.0 as usize] = depths[id.0 as usize] + 1);
    }
    if depths.iter().all(|&depth| depth < WORTHWHILE) {
        return Ok(false);
    }
    let nests = costly_nests(program, funs, budget)?;
    if nests.is_empty() {
        return Ok(false);
    }
    let mut sharer = Sharer { program, budget, tops: nests, renamed: VarMap::default() };
    sharer.function(Program::MAIN, None).map(|()| true)
}

/// A function takes over its largest child's set, so this is near-linear however large the sets.
fn costly_nests(
    program: &Program,
    funs: &[FunId],
    budget: &Budget,
) -> Limited<FxHashMap<FunId, Tree>> {
    let (mut open, mut costly) = (FxHashMap::<FunId, Nest>::default(), FxHashMap::default());
    for &id in funs.iter().rev() {
        let fun = &program[id];
        let mut children: Vec<_> = fun.children().filter_map(|child| open.remove(&child)).collect();
        children.sort_by_key(|nest| nest.free.len());
        let mut nest = if id == Program::MAIN { None } else { children.pop() }.unwrap_or_default();
        let own = || {
            fun.conts
                .iter()
                .flat_map(Cont::bound)
                .chain(fun.children().map(|child| program[child].name))
        };
        let added: Vec<_> = own().filter(|var| nest.free.remove(var)).collect();
        let mut needed: FxHashSet<_> = fun.conts.iter().flat_map(Cont::used).collect();
        for child in children {
            needed.extend(&child.free);
            if child.flat_cost > WORTHWHILE * child.changes {
                costly.insert(child.levels[child.levels.len() - 1].id, Tree::of(child));
            }
        }
        own().for_each(|var| _ = needed.remove(&var));
        let dropped = needed.iter().copied().filter(|&var| nest.free.insert(var)).collect();
        budget.charge((needed.len() + added.len()) * 4 * size_of::<Var>() + size_of::<Level>())?;
        nest.flat_cost += nest.free.len();
        nest.changes += 1 + needed.len() + added.len();
        nest.levels.push(Level { id, needed: needed.into_iter().collect(), dropped, added });
        open.insert(id, nest);
    }
    Ok(costly)
}

/// A nest's environment, at the level that has been reached.
struct Tree {
    levels: Vec<Level>,
    /// What the outermost level starts with.
    initial: Vec<Var>,
    /// Sorted. A variable's place is its leaf.
    leaves: Vec<Var>,
    filled: BTreeSet<usize>,
    root: Atom,
}

#[derive(Clone, Copy)]
enum Edit {
    Read(Var),
    Take(Var),
    Put(Atom),
}

impl Tree {
    fn of(Nest { levels, free, .. }: Nest) -> Self {
        let mut leaves: Vec<_> = levels.iter().flat_map(|level| &level.dropped).copied().collect();
        leaves.sort_unstable();
        leaves.dedup();
        Self {
            levels,
            initial: free.into_iter().collect(),
            leaves,
            filled: BTreeSet::new(),
            root: Atom::UNIT,
        }
    }

    fn holds(&self, var: Var) -> bool {
        self.leaves.binary_search(&var).is_ok_and(|leaf| self.filled.contains(&leaf))
    }

    /// Gives the node as it is after the edits, which are sorted by leaf.
    fn edit(
        &mut self,
        node: Atom,
        span: Range<usize>,
        edits: &[(usize, Edit)],
        out: &mut Vec<Stmt>,
        program: &mut Program,
    ) -> Atom {
        if span.len() == 1 {
            return match edits[0].1 {
                Edit::Read(copy) => {
                    out.push(Stmt::unary(copy, Prim::Copy, node));
                    node
                }
                Edit::Take(copy) => {
                    out.push(Stmt::unary(copy, Prim::Copy, node));
                    self.filled.remove(&span.start);
                    Atom::UNIT
                }
                Edit::Put(value) => {
                    self.filled.insert(span.start);
                    value
                }
            };
        }
        let middle = span.start.midpoint(span.end);
        let (left, right) = edits.split_at(edits.partition_point(|&(leaf, _)| leaf < middle));
        let changes = edits.iter().any(|(_, edit)| !matches!(edit, Edit::Read(_)));
        let halves = [(0, span.start..middle, left), (1, middle..span.end, right)].map(
            |(index, half, edits)| {
                let mut part = Atom::UNIT;
                if self.filled.range(half.clone()).next().is_some()
                    && (changes || !edits.is_empty())
                {
                    let var = program.fresh();
                    out.push(Stmt::unary(var, Prim::Field(index), node));
                    part = var.into();
                }
                if edits.is_empty() { part } else { self.edit(part, half, edits, out, program) }
            },
        );
        if !changes {
            return node;
        }
        let pair = program.fresh();
        out.push(Stmt::binary(pair, Prim::Pair, halves[0], halves[1]));
        pair.into()
    }
}

struct Sharer<'a> {
    program: &'a mut Program,
    budget: &'a Budget,
    tops: FxHashMap<FunId, Tree>,
    /// The copy of a variable that the enclosing levels have read last.
    renamed: VarMap<Option<Var>>,
}

impl Sharer<'_> {
    fn edit(
        &mut self,
        tree: &mut Tree,
        edits: impl Iterator<Item = (Var, Edit)>,
        out: &mut Vec<Stmt>,
    ) -> Limited<()> {
        let mut edits: Vec<_> = edits
            .filter_map(|(var, edit)| Some((tree.leaves.binary_search(&var).ok()?, edit)))
            .collect();
        edits.sort_unstable_by_key(|&(leaf, _)| leaf);
        let before = out.len();
        if !edits.is_empty() {
            tree.root = tree.edit(tree.root, 0..tree.leaves.len(), &edits, out, self.program);
        }
        self.budget.charge((out.len() - before) * 2 * size_of::<Stmt>())
    }

    fn function(&mut self, id: FunId, mut tree: Option<Tree>) -> Limited<()> {
        let (mut prelude, mut hidden, mut added) = (Vec::new(), Vec::new(), Vec::new());
        if let Some(tree) = &mut tree
            && let Some(level) = tree.levels.pop()
        {
            let dropped: FxHashSet<_> = level.dropped.into_iter().collect();
            let mut edits = Vec::new();
            for var in level.needed.into_iter().filter(|var| tree.holds(*var)) {
                let copy = self.program.fresh_like(var);
                hidden.push((var, self.renamed[var].replace(copy)));
                edits.push((
                    var,
                    if dropped.contains(&var) { Edit::Take(copy) } else { Edit::Read(copy) },
                ));
            }
            self.edit(tree, edits.into_iter(), &mut prelude)?;
            added = level.added;
        }
        let mut conts = std::mem::take(&mut self.program[id].conts);
        for cont in &mut conts {
            let mut body = std::mem::take(&mut prelude);
            for mut stmt in std::mem::take(&mut cont.body) {
                stmt.operands_mut().iter_mut().for_each(|atom| self.rename(atom));
                for &child in stmt.funs() {
                    let is_next =
                        |tree: &mut Tree| tree.levels.last().is_some_and(|level| level.id == child);
                    let mut inner =
                        tree.take_if(is_next).map(|tree| (tree, std::mem::take(&mut added)));
                    if let Some(mut top) = self.tops.remove(&child) {
                        let initial = std::mem::take(&mut top.initial);
                        inner = Some((top, initial));
                    }
                    if let Some((tree, vars)) = &mut inner {
                        self.put(tree, vars, stmt.funs(), &mut body)?;
                    }
                    self.budget.nested(|| self.function(child, inner.map(|(tree, _)| tree)))?;
                }
                body.push(stmt);
            }
            cont.exit.operands_mut().for_each(|atom| self.rename(atom));
            cont.body = body;
        }
        self.program[id].conts = conts;
        hidden.into_iter().for_each(|(var, outer)| self.renamed[var] = outer);
        Ok(())
    }

    /// The functions of the group do not exist yet, so they stay out of the tree.
    fn put(
        &mut self,
        tree: &mut Tree,
        vars: &[Var],
        group: &[FunId],
        out: &mut Vec<Stmt>,
    ) -> Limited<()> {
        let unmade: FxHashSet<_> = group.iter().map(|&fun| self.program[fun].name).collect();
        let value = |&var: &Var| (var, Edit::Put(self.renamed[var].unwrap_or(var).into()));
        let edits: Vec<_> = vars.iter().filter(|var| !unmade.contains(var)).map(value).collect();
        self.edit(tree, edits.into_iter(), out)
    }

    fn rename(&self, atom: &mut Atom) {
        if let Some(copy) = atom.var().and_then(|var| self.renamed[var]) {
            *atom = copy.into();
        }
    }
}
