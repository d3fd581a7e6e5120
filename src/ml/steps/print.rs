//! A term as SimPL, on one line and with the brackets that it needs.

use std::collections::BTreeSet;
use std::ops::Range;

use num_bigint::{BigInt, Sign};
use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Cell, Label, Progress, Recursion, Store};
use super::term::{CellId, DefinitionId, Node, Shape, Term, Terms, ThunkId};
use crate::limits::Limited;
use crate::ml::syntax::{Associativity, BinaryOp, Binder, Expr, Pattern, Precedence, UnaryOp};

/// Sharing lets a small term have a huge text.
pub const LONGEST: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Line,
    /// It will be parsed, so an integer that is too large for a literal is a sum of products.
    Program,
    /// It is read beside the source. So names are as they are there, and cells show their contents.
    Note,
}

/// How well a term holds together, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    /// It starts with a keyword, and all but `let` would take in whatever follows.
    Open,
    Infix(Precedence),
    Call,
    Prefix,
    Atom,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// Between keywords or brackets.
    Enclosed,
    /// A branch or a body, where a bare `;` would be easy to misread.
    Branch,
    AtLeast(Tightness),
    Above(Tightness),
}

#[derive(Default)]
pub struct Printed {
    pub text: String,
    pub mark: Option<Range<usize>>,
    pub definitions: BTreeSet<DefinitionId>,
    pub cells: BTreeSet<CellId>,
}

impl Printed {
    pub fn is_whole(&self) -> bool {
        self.text.len() <= LONGEST
    }
}

pub struct Printer<'p> {
    terms: &'p Terms<'p>,
    store: &'p Store,
    purpose: Purpose,
    out: Printed,
    scope: Vec<Binder>,
    /// The binders that would capture a name which a substitution has brought under them.
    renamed: FxHashMap<Binder, String>,
    /// The thunks whose values are being written, and which may turn up inside them.
    open_thunks: FxHashSet<ThunkId>,
    /// A definition shows its thunks as they were made, as their values may need later definitions.
    is_definition: bool,
}

impl<'p> Printer<'p> {
    pub fn new(terms: &'p Terms, store: &'p Store, purpose: Purpose) -> Self {
        let (out, scope, renamed, open_thunks) = Default::default();
        Self { terms, store, purpose, out, scope, renamed, open_thunks, is_definition: false }
    }

    pub fn expression(self, term: Term) -> Limited<Printed> {
        self.without_capture(|this| this.term(term, Place::Enclosed))
    }

    /// `let f = …`, for all of a group.
    pub fn definition(mut self, group: Range<usize>) -> Limited<Printed> {
        self.is_definition = true;
        self.without_capture(|this| {
            for (place, it) in this.store.definitions[group.clone()].iter().enumerate() {
                let keyword = if it.recursion == Recursion::LetRec { "let rec" } else { "let" };
                this.write(if place == 0 { keyword } else { " and" });
                this.write(&format!(" {} = ", it.name));
                if it.recursion == Recursion::Rec {
                    this.write(&format!("rec {} => ", it.name));
                }
                this.term(it.value, Place::Enclosed)?;
            }
            Ok(())
        })
    }

    /// A first writing finds the binders to rename.
    fn without_capture(mut self, write: impl Fn(&mut Self) -> Limited<()>) -> Limited<Printed> {
        write(&mut self)?;
        if !self.renamed.is_empty() {
            self.out = Printed::default();
            write(&mut self)?;
        }
        Ok(self.out)
    }

    fn write(&mut self, text: &str) {
        self.out.text += text;
    }

    fn variable(&mut self, binder: Binder) {
        let name = self.renamed.get(&binder).map(String::as_str);
        self.out.text += name.unwrap_or(self.terms.ast.spelling_of(binder));
    }

    /// A name that no binder in the term binds.
    fn outer_name(&mut self, name: &str) {
        let ast = self.terms.ast;
        for &binder in self.scope.iter().filter(|&&binder| ast.spelling_of(binder) == name) {
            let is_free = |new: &String| {
                let means_another = |(&other, its)| its == new && ast.spelling_of(other) != name;
                !ast.mentions(new)
                    && !self.store.is_taken(new)
                    && !self.renamed.iter().any(means_another)
            };
            let new = (1..).map(|primes| name.to_owned() + &"'".repeat(primes)).find(is_free);
            self.renamed.entry(binder).or_insert(new.unwrap_or_default());
        }
        self.write(name);
    }

    fn defined_name(&mut self, id: DefinitionId) {
        self.out.definitions.insert(id);
        let definition = &self.store.definitions[id.index()];
        self.outer_name(match self.purpose {
            Purpose::Note => self.terms.ast.spelling_of(definition.binder),
            Purpose::Line | Purpose::Program => &definition.name,
        });
    }

    fn cell(&mut self, id: CellId) {
        self.out.cells.insert(id);
        self.write(&cell_name(id));
    }

    fn integer(&mut self, integer: &BigInt) {
        const GROUP: usize = 9;
        if integer.bits() > 4 * LONGEST as u64 {
            return self.write(&"…".repeat(LONGEST));
        }
        let digits = integer.magnitude().to_string();
        self.write(if integer.sign() == Sign::Minus { "~" } else { "" });
        if self.purpose != Purpose::Program || integer.bits() < 32 {
            return self.write(&digits);
        }
        let (first, rest) = digits.split_at((digits.len() - 1) % GROUP + 1);
        self.write(&("(".repeat(rest.len() / GROUP) + first));
        for start in (0..rest.len()).step_by(GROUP) {
            self.write(&format!(" * 1{} + {})", "0".repeat(GROUP), &rest[start..start + GROUP]));
        }
    }

    fn tightness(&self, shape: Shape) -> Tightness {
        use Shape::*;
        match shape {
            Integer(number) if self.terms[number].sign() == Sign::Minus => Tightness::Prefix,
            Unary(_) => Tightness::Prefix,
            Binary(op) => Tightness::Infix(op.fixity().0),
            Apply => Tightness::Call,
            Fn(_) | Rec(_) | Let(_) | LetRec(_) | If | While | Case(_) | Await | Constant
            | Repeat => Tightness::Open,
            _ => Tightness::Atom,
        }
    }

    fn term(&mut self, term: Term, place: Place) -> Limited<()> {
        if !self.out.is_whole() {
            return Ok(());
        }
        let (budget, is_marked) = (self.terms.budget, self.terms[term].shape == Shape::Marked);
        let node = &self.terms[if is_marked { self.terms[term].parts[0] } else { term }];
        let (tightness, sequence) =
            (self.tightness(node.shape), Tightness::Infix(BinaryOp::Sequence.fixity().0));
        let is_bare = match place {
            Place::Enclosed => true,
            Place::Branch => tightness != sequence,
            Place::AtLeast(least) => tightness >= least,
            Place::Above(limit) => tightness > limit,
        };
        budget.tick()?;
        self.write(if is_bare { "" } else { "(" });
        let start = self.out.text.len();
        budget.nested(|| self.form(node, if is_bare { place } else { Place::Enclosed }))?;
        if is_marked {
            self.out.mark = Some(start..self.out.text.len());
        }
        self.write(if is_bare { "" } else { ")" });
        Ok(())
    }

    fn after(&mut self, text: &str, term: Term, place: Place) -> Limited<()> {
        self.write(text);
        self.term(term, place)
    }

    fn under(
        &mut self,
        binders: &[Binder],
        write: impl FnOnce(&mut Self) -> Limited<()>,
    ) -> Limited<()> {
        self.scope.extend(binders);
        write(self)?;
        self.scope.truncate(self.scope.len() - binders.len());
        Ok(())
    }

    fn form(&mut self, &Node { shape, ref parts, .. }: &Node, place: Place) -> Limited<()> {
        use Place::{AtLeast, Branch, Enclosed};
        match shape {
            Shape::Integer(number) => self.integer(&self.terms[number]),
            Shape::Boolean(boolean) => self.write(if boolean { "true" } else { "false" }),
            Shape::Nil => self.write("nil"),
            Shape::Unit => self.write("()"),
            Shape::Hole(_) => self.write("_"),
            Shape::Variable(binder) => self.variable(binder),
            Shape::Unbound(name) => self.outer_name(self.terms.ast.spelling(name)),
            Shape::Builtin(builtin) => self.outer_name(builtin.name()),
            Shape::Function(id) => self.defined_name(id),
            Shape::Location(id) => match (self.store.cells[id.index()], self.purpose) {
                (Cell::Reference(content), Purpose::Note) => {
                    self.after("(ref ", content, AtLeast(Tightness::Atom))?;
                    self.write(")");
                }
                _ => self.cell(id),
            },
            Shape::Delayed(id) => self.thunk(id, place)?,
            Shape::Marked => self.term(parts[0], place)?,
            Shape::Pair => {
                self.after("(", parts[0], Branch)?;
                self.after(", ", parts[1], Branch)?;
                self.write(")");
            }
            Shape::Unary(op) => {
                let gap = if matches!(op, UnaryOp::Negate | UnaryOp::Deref) { "" } else { " " };
                self.write(op.spelling());
                self.after(gap, parts[0], AtLeast(Tightness::Atom))?;
            }
            Shape::Binary(op) => self.infix(op, parts, place)?,
            Shape::Apply => {
                let is_prefixed = self.tightness(self.terms[parts[0]].shape) == Tightness::Prefix;
                let least = if is_prefixed { Tightness::Atom } else { Tightness::Call };
                self.term(parts[0], AtLeast(least))?;
                self.after(" ", parts[1], AtLeast(Tightness::Atom))?;
            }
            Shape::Fn(binder) | Shape::Rec(binder) => {
                self.write(if let Shape::Fn(_) = shape { "fn " } else { "rec " });
                self.variable(binder);
                self.under(&[binder], |this| this.after(" => ", parts[0], Branch))?;
            }
            Shape::Constant => self.after("fn _ => ", parts[0], Branch)?,
            Shape::Repeat => {
                self.after("rec s => ", parts[0], AtLeast(Tightness::Call))?;
                self.write(" ::: s");
            }
            Shape::Let(_) | Shape::LetRec(_) | Shape::Await => self.block(shape, parts)?,
            Shape::If => {
                self.after("if ", parts[0], Place::Above(Tightness::Open))?;
                self.after(" then ", parts[1], Branch)?;
                self.after(" else ", parts[2], Branch)?;
            }
            Shape::While => {
                self.after("while ", parts[0], Place::Above(Tightness::Open))?;
                self.after(" do ", parts[1], Branch)?;
            }
            Shape::Case(id) => {
                let Expr::Case(_, ref arms) = self.terms.ast[id] else { return Ok(()) };
                self.after("case ", parts[0], Enclosed)?;
                self.arm(" of ", arms[0].pattern, parts[1], Place::Above(Tightness::Open))?;
                self.arm(" | ", arms[1].pattern, parts[2], Branch)?;
            }
        }
        Ok(())
    }

    fn thunk(&mut self, id: ThunkId, place: Place) -> Limited<()> {
        let thunk = self.store.thunks[id.index()];
        match (thunk.label, thunk.state) {
            (Label::Named(definition), _) => self.defined_name(definition),
            (Label::Cell(cell), _) if self.purpose != Purpose::Note => self.cell(cell),
            (_, Progress::Done(value)) if !self.is_definition && self.open_thunks.insert(id) => {
                self.term(value, place)?;
                self.open_thunks.remove(&id);
            }
            _ => self.term(thunk.expression, place)?,
        }
        Ok(())
    }

    fn infix(&mut self, op: BinaryOp, parts: &[Term], place: Place) -> Limited<()> {
        let (level, associativity) = op.fixity();
        let side = |side| match associativity == side {
            true => Place::AtLeast(Tightness::Infix(level)),
            false => Place::Above(Tightness::Infix(level)),
        };
        self.term(parts[0], side(Associativity::Left))?;
        self.write(if op == BinaryOp::Sequence { "" } else { " " });
        self.write(op.spelling());
        let is_last = op == BinaryOp::Sequence && place == Place::Enclosed;
        self.after(" ", parts[1], if is_last { Place::Branch } else { side(Associativity::Right) })
    }

    fn block(&mut self, shape: Shape, parts: &[Term]) -> Limited<()> {
        let (binders, body) = (self.terms.binders(shape), parts[parts.len() - 1]);
        let is_recursive = matches!(shape, Shape::LetRec(_));
        self.write(if is_recursive { "let rec " } else { "let " });
        self.under(if is_recursive { &binders } else { &[] }, |this| {
            for (place, &value) in parts[..parts.len() - 1].iter().enumerate() {
                this.write(if place == 0 { "" } else { " and " });
                match binders.get(place) {
                    Some(&binder) => this.variable(binder),
                    None => this.write("_"),
                }
                this.after(" = ", value, Place::Enclosed)?;
            }
            Ok(())
        })?;
        self.under(&binders, |this| this.after(" in ", body, Place::Enclosed))?;
        self.write(" end");
        Ok(())
    }

    fn arm(&mut self, keyword: &str, pattern: Pattern, body: Term, place: Place) -> Limited<()> {
        self.write(keyword);
        self.write(match pattern {
            Pattern::Nil => "nil",
            Pattern::Cons(..) => "",
            Pattern::Left(_) => "inl ",
            Pattern::Right(_) => "inr ",
        });
        for (index, binder) in pattern.binders().into_iter().enumerate() {
            self.write(if index == 0 { "" } else { " :: " });
            self.variable(binder);
        }
        self.under(&pattern.binders(), |this| this.after(" => ", body, place))
    }
}

pub fn cell_name(id: CellId) -> String {
    format!("ℓ{}", id.0)
}
