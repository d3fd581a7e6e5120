//! What stands beside a program as it is rewritten: its definitions, cells and delayed values.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{CellId, DefinitionId, Shape, Term, Terms, ThunkId};
use crate::limits::Limited;
use crate::ml::syntax::{Binder, Expr, UnaryOp};

#[derive(Clone)]
pub struct Definition {
    /// No other definition has it, so it may differ from the binder's.
    pub name: String,
    pub binder: Binder,
    /// Its own name may stand in it.
    pub value: Term,
    pub recursion: Recursion,
    /// All that are defined together with it.
    pub group: Range<usize>,
}

/// How a definition is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    None,
    Rec,
    LetRec,
}

#[derive(Clone, Copy)]
pub enum Cell {
    Reference(Term),
    Thunk(ThunkId),
}

#[derive(Clone, Copy)]
pub struct Thunk {
    pub expression: Term,
    pub state: Progress,
    pub label: Label,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Pending,
    Running,
    Done(Term),
}

/// How a thunk is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    /// As its expression, wherever it stands. All the copies become its value at once.
    Inline,
    /// With references about, two copies of an expression would not mean what one does.
    Cell(CellId),
    Named(DefinitionId),
}

#[derive(Clone, Default)]
pub struct Store {
    pub definitions: Vec<Definition>,
    pub cells: Vec<Cell>,
    pub thunks: Vec<Thunk>,
    pub has_references: bool,
    /// The names that mean something outside all binders.
    taken: FxHashSet<String>,
    /// The last number that was put after each name.
    suffixes: FxHashMap<String, usize>,
    /// A function that is the same at each call of its maker is defined once.
    functions: FxHashMap<Term, Term>,
}

impl Store {
    /// `outer` are the predefined and unbound names that the program uses.
    pub fn new<'a>(terms: &Terms, outer: impl Iterator<Item = &'a str>) -> Self {
        let makes_a_cell = |id| matches!(terms.ast[id], Expr::Unary(UnaryOp::Ref, _));
        Self {
            has_references: terms.ast.ids().any(makes_a_cell),
            // Some steps bind `_`.
            taken: outer.chain(["_"]).map(String::from).collect(),
            ..Self::default()
        }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    fn fresh_name(&mut self, terms: &Terms, binder: Binder) -> String {
        let stem = terms.ast.spelling_of(binder);
        let mut name = stem.to_owned();
        while self.is_taken(&name) || name != stem && terms.ast.mentions(&name) {
            let suffix = self.suffixes.entry(stem.into()).or_insert(1);
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        self.taken.insert(name.clone());
        name
    }

    /// Gives the name of a closed `fn`, or of a `rec` over one.
    pub fn define(&mut self, terms: &mut Terms, binder: Binder, function: Term) -> Limited<Term> {
        if let Some(&known) = self.functions.get(&function) {
            return Ok(known);
        }
        let (index, name) = (self.definitions.len(), self.fresh_name(terms, binder));
        let named = terms.make(Shape::Function(DefinitionId(index as u32)), &[])?;
        let (value, recursion) = match terms[function].shape {
            Shape::Rec(own) => {
                (terms.substitute(terms[function].parts[0], &[(own, named)])?, Recursion::Rec)
            }
            _ => (function, Recursion::None),
        };
        self.definitions.push(Definition {
            name,
            binder,
            value,
            recursion,
            group: index..index + 1,
        });
        self.functions.insert(function, named);
        Ok(named)
    }

    /// Gives the names of the members of a `let rec`.
    pub fn define_group(
        &mut self,
        terms: &mut Terms,
        binders: &[Binder],
        values: &[Term],
    ) -> Limited<Vec<(Binder, Term)>> {
        let group = self.definitions.len()..self.definitions.len() + binders.len();
        let mut names = Vec::new();
        for ((&binder, &value), id) in binders.iter().zip(values).zip(group.clone()) {
            let id = DefinitionId(id as u32);
            names.push(match terms[value].shape {
                Shape::Fn(_) => (binder, terms.make(Shape::Function(id), &[])?),
                _ => (binder, self.thunk(terms, value, Label::Named(id))?),
            });
        }
        for (&(binder, named), &value) in names.iter().zip(values) {
            let (name, value) = (self.fresh_name(terms, binder), terms.substitute(value, &names)?);
            if let Shape::Delayed(thunk) = terms[named].shape {
                self.thunks[thunk.index()].expression = value;
            }
            let (recursion, group) = (Recursion::LetRec, group.clone());
            self.definitions.push(Definition { name, binder, value, recursion, group });
        }
        Ok(names)
    }

    pub fn allocate(&mut self, cell: Cell) -> CellId {
        self.cells.push(cell);
        CellId(self.cells.len() as u32 - 1)
    }

    /// A term that can be copied, and will still be evaluated only once.
    pub fn delay(&mut self, terms: &mut Terms, term: Term) -> Limited<Term> {
        if terms.can_wait(term) {
            return Ok(term);
        }
        let cell = Cell::Thunk(ThunkId(self.thunks.len() as u32));
        let label =
            if self.has_references { Label::Cell(self.allocate(cell)) } else { Label::Inline };
        self.thunk(terms, term, label)
    }

    fn thunk(&mut self, terms: &mut Terms, expression: Term, label: Label) -> Limited<Term> {
        self.thunks.push(Thunk { expression, state: Progress::Pending, label });
        let thunk = ThunkId(self.thunks.len() as u32 - 1);
        terms.add(Shape::Delayed(thunk), &[], terms[expression].span)
    }
}
