//! Types as a shared graph in a union-find table: unification, generalisation and instantiation.

use std::sync::Arc;

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, Snapshot, UnifyKey, UnifyValue};

use crate::limits::{Budget, Limit, Limited, Stop};
use crate::text::Span;

/// The most nodes that one use of a polymorphic name may copy.
const MAX_INSTANCE: usize = 1 << 20;
/// The most nodes that one inference may visit, since types can grow faster than the program.
const MAX_VISITS: u64 = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Con {
    Variable,
    /// Of an expression with an error. It agrees with every type, so that no more errors follow.
    Error,
    Int,
    Bool,
    Unit,
    List,
    Ref,
    Stream,
    Lazy,
    Pair,
    Sum,
    Arrow,
}

/// When a variable was made. A `let` generalises those made since it began.
///
/// Every variable opens a level of its own, so most types are seen at a glance to be older than a
/// variable, and thus not to contain it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    const GROUND: Self = Self(0);
    const GENERIC: Self = Self(u32::MAX);
}

/// On a variable, what its instances must satisfy. On another type, what has been seen to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub equality: bool,
    /// Tofte's mark: the variable is part of the type of some reference's content.
    pub imperative: bool,
}

impl Marks {
    pub const EQUALITY: Self = Self { equality: true, imperative: false };
    pub const IMPERATIVE: Self = Self { equality: false, imperative: true };

    fn with(self, other: Self) -> Self {
        Self {
            equality: self.equality || other.equality,
            imperative: self.imperative || other.imperative,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub con: Con,
    parts: [Ty; 2],
    /// For a constructed type, no variable in it has a higher level.
    level: Level,
    pub marks: Marks,
}

impl Node {
    pub fn parts(&self) -> &[Ty] {
        match self.con {
            Con::Variable | Con::Error | Con::Int | Con::Bool | Con::Unit => &[],
            Con::List | Con::Ref | Con::Stream | Con::Lazy => &self.parts[..1],
            Con::Pair | Con::Sum | Con::Arrow => &self.parts,
        }
    }

    pub fn is_generic(&self) -> bool {
        self.level == Level::GENERIC
    }
}

/// What unification tries with an equation.
#[derive(Clone, Copy)]
pub enum Move {
    Drop,
    /// A variable, and what it is to stand for.
    Bind(Ty, Ty),
    Split,
}

/// Why two types do not unify.
pub enum Clash {
    /// The innermost parts that differ.
    Different(Ty, Ty),
    Circular,
    NoEquality(Ty),
    Limit(Stop),
}

impl From<Stop> for Clash {
    fn from(error: Stop) -> Self {
        Self::Limit(error)
    }
}

/// Which variables a `let` generalises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generalise {
    All,
    OnlyUnmarked,
}

/// The variables that a generalisation met.
#[derive(Default)]
pub struct Generalised {
    pub quantified: Vec<Ty>,
    pub weak: Vec<Ty>,
}

/// What is known of a bound name.
#[derive(Clone)]
pub struct Scheme {
    pub ty: Ty,
    pub binder: Span,
    /// Its variables, if any were generalised or failed to be.
    pub variables: Option<Arc<Generalised>>,
}

pub struct Table {
    nodes: InPlaceUnificationTable<Ty>,
    next_level: u32,
    /// By node: the last traversal to visit it, and the copy that this made of it.
    visited: Vec<(u32, Ty)>,
    traversal: u32,
    visits: u64,
    /// The weak variables that results have shown, each with the number of its letter.
    pub(super) weak_letters: Vec<(Ty, usize)>,
    /// The state before the latest inference, unless that has been kept.
    before: Option<Checkpoint>,
}

struct Checkpoint {
    next_level: u32,
    nodes: Snapshot<InPlace<Ty>>,
    weak_letters: usize,
}

impl Ty {
    pub const INT: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const UNIT: Self = Self(2);
    pub const ERROR: Self = Self(3);
}

impl Table {
    pub fn new() -> Self {
        let nodes = InPlaceUnificationTable::new();
        let mut table = Self {
            nodes,
            next_level: 1,
            visited: Vec::new(),
            traversal: 0,
            visits: 0,
            weak_letters: Vec::new(),
            before: None,
        };
        for con in [Con::Int, Con::Bool, Con::Unit, Con::Error] {
            table.make(con, &[]);
        }
        table
    }

    /// Starts an inference, and undoes the one before unless it was kept.
    pub fn begin(&mut self) {
        if let Some(Checkpoint { next_level, nodes, weak_letters }) = self.before.take() {
            self.next_level = next_level;
            self.nodes.rollback_to(nodes);
            self.weak_letters.truncate(weak_letters);
        }
        let (nodes, weak_letters) = (self.nodes.snapshot(), self.weak_letters.len());
        self.before = Some(Checkpoint { next_level: self.next_level, nodes, weak_letters });
        self.visits = 0;
    }

    /// How many nodes the latest inference has visited.
    pub fn visits(&self) -> u64 {
        self.visits
    }

    pub fn keep(&mut self) {
        if let Some(checkpoint) = self.before.take() {
            self.nodes.commit(checkpoint.nodes);
        }
    }

    pub fn look(&mut self, ty: Ty) -> (Ty, Node) {
        self.nodes.inlined_probe_key_value(ty)
    }

    /// The types from this one on, in the order of their making.
    pub fn since(&self, first: usize) -> impl Iterator<Item = Ty> + use<> {
        (first as u32..self.nodes.len() as u32).map(Ty)
    }

    pub fn con(&mut self, ty: Ty) -> Con {
        self.look(ty).1.con
    }

    pub fn variable(&mut self, marks: Marks) -> Ty {
        self.next_level += 1;
        self.add(Node {
            con: Con::Variable,
            parts: [Ty::INT; 2],
            level: Level(self.next_level - 1),
            marks,
        })
    }

    pub fn make(&mut self, con: Con, given: &[Ty]) -> Ty {
        let parts = std::array::from_fn(|at| given.get(at).copied().unwrap_or(Ty::INT));
        let level = self.highest_level(given);
        self.add(Node { con, parts, level, marks: Marks::default() })
    }

    fn add(&mut self, node: Node) -> Ty {
        let ty = self.nodes.new_key(node);
        self.visited.truncate(ty.0 as usize);
        self.visited.push((0, ty));
        ty
    }

    fn highest_level(&mut self, types: &[Ty]) -> Level {
        types.iter().map(|&ty| self.look(ty).1.level).max().unwrap_or(Level::GROUND)
    }

    /// Counts a visit to a node, and gives the traversal more stack if it needs it.
    fn visit<T, E: From<Stop>>(
        &mut self,
        budget: &Budget,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.visits += 1;
        if self.visits > MAX_VISITS {
            return Err(too_large(format!("{MAX_VISITS} visits to their nodes")).into());
        }
        budget.tick()?;
        budget.nested(|| Ok(work(self)))?
    }

    /// `watch` is told of each equation as it is taken up.
    pub fn unify(
        &mut self,
        a: Ty,
        b: Ty,
        budget: &Budget,
        watch: &mut impl FnMut([Ty; 2], Move),
    ) -> Result<(), Clash> {
        let ((a, left), (b, right)) = (self.look(a), self.look(b));
        watch(
            [a, b],
            match (left.con, right.con) {
                _ if a == b => Move::Drop,
                (Con::Variable, _) => Move::Bind(a, b),
                (_, Con::Variable) => Move::Bind(b, a),
                _ => Move::Split,
            },
        );
        let (absorbed, kept) = match (left.con, right.con) {
            _ if a == b => return Ok(()),
            (Con::Variable, _) => {
                self.constrain(b, Some(a), left.marks, budget).map(|()| (a, b))?
            }
            (_, Con::Variable) => {
                self.constrain(a, Some(b), right.marks, budget).map(|()| (b, a))?
            }
            (Con::Error, _) | (_, Con::Error) => return Ok(()),
            _ if left.con != right.con => return Err(Clash::Different(a, b)),
            _ => {
                let mut parts = left.parts().iter().zip(right.parts());
                self.visit(budget, |table| {
                    parts.try_for_each(|(&a, &b)| table.unify(a, b, budget, watch))
                })?;
                // Joining them as well means that a shared part is unified only once.
                (a, b)
            }
        };
        self.nodes.union(absorbed, kept);
        Ok(())
    }

    /// Two types with a blank for each compound part that does not lead to where they clash.
    pub fn narrowed(&mut self, wholes: [Ty; 2]) -> [Ty; 2] {
        const MOST_VISITS: usize = 100;
        self.paths_to_clash(wholes, &mut { MOST_VISITS }).unwrap_or(wholes)
    }

    fn paths_to_clash(&mut self, wholes: [Ty; 2], visits: &mut usize) -> Option<[Ty; 2]> {
        let nodes = wholes.map(|ty| self.look(ty).1);
        *visits = visits.checked_sub(1)?;
        if nodes.iter().any(|node| matches!(node.con, Con::Variable | Con::Error)) {
            return None;
        } else if nodes[0].con != nodes[1].con {
            return Some(wholes);
        }
        let mut pairs = nodes[0].parts().iter().zip(nodes[1].parts()).enumerate();
        let (index, inner) = pairs
            .find_map(|(index, (&a, &b))| Some((index, self.paths_to_clash([a, b], visits)?)))?;
        Some([0, 1].map(|side| {
            let blanked = |&ty| if self.look(ty).1.parts().is_empty() { ty } else { Ty::ERROR };
            let mut parts: Vec<_> = nodes[side].parts().iter().map(blanked).collect();
            parts[index] = inner[side];
            self.make(nodes[side].con, &parts)
        }))
    }

    /// Spreads marks through a type, and readies it to take the place of `variable`.
    pub fn constrain(
        &mut self,
        ty: Ty,
        variable: Option<Ty>,
        marks: Marks,
        budget: &Budget,
    ) -> Result<(), Clash> {
        self.traversal += 1;
        let ceiling = variable.map_or(Level::GENERIC, |variable| self.look(variable).1.level);
        self.spread(ty, (variable, ceiling), marks, budget)
    }

    fn spread(
        &mut self,
        ty: Ty,
        target: (Option<Ty>, Level),
        marks: Marks,
        budget: &Budget,
    ) -> Result<(), Clash> {
        let ((ty, mut node), (variable, ceiling)) = (self.look(ty), target);
        let is_seen =
            std::mem::replace(&mut self.visited[ty.0 as usize].0, self.traversal) == self.traversal;
        if (is_seen || node.level < ceiling) && node.marks.with(marks) == node.marks {
            return Ok(());
        }
        if Some(ty) == variable {
            return Err(Clash::Circular);
        }
        if marks.equality && matches!(node.con, Con::Unit | Con::Arrow | Con::Stream | Con::Lazy) {
            return Err(Clash::NoEquality(ty));
        }
        // References are compared by identity, whatever they hold.
        let inner = Marks { equality: marks.equality && node.con != Con::Ref, ..marks };
        let mut parts = node.parts().iter();
        self.visit(budget, |table| {
            parts.try_for_each(|&part| table.spread(part, target, inner, budget))
        })?;
        node.level = if node.con == Con::Variable {
            node.level.min(ceiling)
        } else {
            self.highest_level(node.parts())
        };
        node.marks = node.marks.with(marks);
        self.nodes.union_value(ty, node);
        Ok(())
    }

    /// Begins the bound expression of a `let`. The level below is kept for its weak variables.
    pub fn begin_let(&mut self) -> Level {
        self.next_level += 1;
        Level(self.next_level)
    }

    pub fn generalise(
        &mut self,
        ty: Ty,
        since: Level,
        which: Generalise,
        met: &mut Generalised,
        budget: &Budget,
    ) -> Limited<()> {
        let (ty, mut node) = self.look(ty);
        if node.level < since || node.is_generic() {
            return Ok(());
        }
        let mut parts = node.parts().iter();
        self.visit(budget, |table| {
            parts.try_for_each(|&part| table.generalise(part, since, which, met, budget))
        })?;
        node.level = match node.con {
            Con::Variable if node.marks.imperative && which == Generalise::OnlyUnmarked => {
                met.weak.push(ty);
                Level(since.0 - 1)
            }
            Con::Variable => {
                met.quantified.push(ty);
                Level::GENERIC
            }
            _ => self.highest_level(node.parts()),
        };
        self.nodes.union_value(ty, node);
        Ok(())
    }

    pub fn instantiate(&mut self, ty: Ty, budget: &Budget) -> Limited<Ty> {
        self.traversal += 1;
        self.copy(ty, self.nodes.len() + MAX_INSTANCE, budget)
    }

    fn copy(&mut self, ty: Ty, most_nodes: usize, budget: &Budget) -> Limited<Ty> {
        let (ty, node) = self.look(ty);
        let (traversal, earlier_copy) = self.visited[ty.0 as usize];
        if !node.is_generic() {
            return Ok(ty);
        }
        if traversal == self.traversal {
            return Ok(earlier_copy);
        }
        let mut parts = node.parts;
        let parts = &mut parts[..node.parts().len()];
        for part in parts.iter_mut() {
            *part = self.visit(budget, |table| table.copy(*part, most_nodes, budget))?;
        }
        if self.nodes.len() >= most_nodes {
            return Err(too_large(format!("{MAX_INSTANCE} nodes in one type")));
        }
        budget.charge(Self::BYTES_PER_NODE)?;
        let copy = if node.con == Con::Variable {
            self.variable(node.marks)
        } else {
            self.make(node.con, parts)
        };
        self.visited[ty.0 as usize] = (self.traversal, copy);
        Ok(copy)
    }

    /// With its entries in the log that undoes it.
    pub const BYTES_PER_NODE: usize = 96;
}

pub fn too_large(limit: String) -> Stop {
    Stop::limit(Limit::TypeSize, format!("the program's types pass the type size limit of {limit}"))
}

impl UnifyKey for Ty {
    type Value = Node;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Self(index)
    }

    fn tag() -> &'static str {
        "Ty"
    }
}

/// `Table::unify` has worked out the merged node already, and passes it second.
impl UnifyValue for Node {
    type Error = NoError;

    fn unify_values(_: &Self, second: &Self) -> Result<Self, NoError> {
        Ok(*second)
    }
}
