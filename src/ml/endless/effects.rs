//! Which cells an expression might read and write. In doubt, it might touch any.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use crate::limits::Budget;
use crate::ml::analysis::{Analysis, Names, Target};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Ast, BinaryOp, Binder, Expr, ExprId, Map, UnaryOp};

/// How many nodes may be visited for each that the tree has, as nested loops are walked again.
const VISITS_PER_NODE: usize = 20;

/// What is known of the cell that an operand of `!` or `:=` gives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Location {
    /// The name is bound straight to a `ref`, so its cell is new at that place.
    Made(Binder),
    /// Any other name that the expression itself has.
    Given(Binder),
    Any,
}

#[derive(Default)]
pub struct Footprint {
    pub reads: FxHashSet<Location>,
    pub writes: FxHashSet<Location>,
    pub has_variables: bool,
}

/// Whether a node is part of the expression in question, or of something that it may run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Whose {
    Own,
    Other,
}

pub struct Effects<'a> {
    pub ast: &'a Ast<'a>,
    pub names: &'a Names,
    pub budget: &'a Budget,
    pub is_lazy: bool,
    definitions: OnceCell<Map<Binder, Option<ExprId>>>,
    /// The names that `rec` binds, whose bodies are evaluated at each use.
    repeated: OnceCell<FxHashSet<Binder>>,
    visits_left: Cell<usize>,
}

impl<'a> Effects<'a> {
    pub fn new(Analysis { ast, names, inputs, .. }: &'a Analysis) -> Self {
        Self {
            ast,
            names,
            budget: inputs.budget,
            is_lazy: inputs.options.is_lazy(),
            definitions: OnceCell::new(),
            repeated: OnceCell::new(),
            visits_left: Cell::new(VISITS_PER_NODE * ast.ids().len()),
        }
    }

    pub fn may_change(&self, writes: &FxHashSet<Location>, reads: &FxHashSet<Location>) -> bool {
        let start = |binder| self.ast.place_of(binder).start;
        let may_be_one = |write: Location, read: Location| match (write, read) {
            (Location::Made(a), Location::Made(b)) => a == b,
            (Location::Made(made), Location::Given(given))
            | (Location::Given(given), Location::Made(made)) => start(given) > start(made),
            _ => true,
        };
        self.spend(writes.len() * reads.len()).is_none()
            || writes.iter().any(|&write| reads.iter().any(|&read| may_be_one(write, read)))
    }

    fn spend(&self, visits: usize) -> Option<()> {
        self.visits_left.set(self.visits_left.get().checked_sub(visits)?);
        Some(())
    }

    /// `None` once the text has had its share of time.
    pub fn of(&self, roots: &[ExprId]) -> Option<Footprint> {
        self.spend(roots.len())?;
        let (mut footprint, mut followed) = (Footprint::default(), FxHashSet::default());
        let mut pending = Vec::from_iter(roots.iter().map(|&root| (root, Whose::Own)));
        // By need, any name may stand for work that is still to be done.
        let mut runs_unknown_code = self.is_lazy;
        while let Some((id, whose)) = pending.pop() {
            self.spend(1)?;
            let mut parts = self.ast[id].children();
            match (&self.ast[id], self.names.target(id)) {
                (&Expr::Unary(UnaryOp::Deref, cell), _) => {
                    footprint.reads.insert(self.location(cell, whose));
                }
                (&Expr::Binary(BinaryOp::Assign, cell, ..), _) => {
                    footprint.writes.insert(self.location(cell, whose));
                }
                (Expr::Apply(..), _) => {
                    let (function, arguments) = self.ast.call(id);
                    runs_unknown_code |= arguments.len() > self.known_arity(function);
                    parts = arguments.into_iter().chain([function]).collect();
                }
                (_, Target::Local(binder)) => {
                    footprint.has_variables = true;
                    let code = self.code_of(binder).filter(|_| followed.insert(binder));
                    pending.extend(code.map(|code| (code, Whose::Other)));
                }
                (_, Target::Global(_)) => footprint.has_variables = true,
                _ => {}
            }
            pending.extend(parts.into_iter().map(|part| (part, whose)));
        }
        footprint.reads.extend(runs_unknown_code.then_some(Location::Any));
        footprint.writes.extend(runs_unknown_code.then_some(Location::Any));
        Some(footprint)
    }

    fn definition(&self, binder: Binder) -> Option<ExprId> {
        self.definitions.get_or_init(|| self.ast.definitions())[binder]
    }

    /// What using a name may run: a function's text, or the body of its own `rec`.
    fn code_of(&self, binder: Binder) -> Option<ExprId> {
        let is_repeated = self.repeated.get_or_init(|| {
            let own = |id| if let Expr::Rec(own, _) = self.ast[id] { Some(own) } else { None };
            self.ast.ids().filter_map(own).collect()
        });
        self.definition(binder)
            .filter(|&it| self.ast.arity(it) > 0 || is_repeated.contains(&binder))
    }

    /// How many arguments an expression takes before it runs anything but its own text.
    fn known_arity(&self, function: ExprId) -> usize {
        match self.names.target(self.ast.ungrouped(function)) {
            Target::Builtin(Builtin::Stl | Builtin::Stake | Builtin::Force) => 0,
            Target::Builtin(_) => 1,
            Target::Local(binder) => self.definition(binder).map_or(0, |it| self.ast.arity(it)),
            Target::Global(_) | Target::Unbound => self.ast.arity(function),
        }
    }

    fn location(&self, cell: ExprId, whose: Whose) -> Location {
        let Target::Local(binder) = self.names.target(self.ast.ungrouped(cell)) else {
            return Location::Any;
        };
        match self.definition(binder).map(|value| self.ast.bare(value)) {
            Some(Expr::Unary(UnaryOp::Ref, _)) => Location::Made(binder),
            _ if whose == Whose::Own => Location::Given(binder),
            _ => Location::Any,
        }
    }
}
