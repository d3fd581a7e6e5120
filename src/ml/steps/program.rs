//! A program as a term. The functions that it starts with are definitions from the first step on.

use super::holes::Holes;
use super::state::State;
use super::store::Store;
use super::term::{Level, Shape, Term, Terms};
use crate::diagnostic::Fallible;
use crate::language::unsupported;
use crate::limits::Limited;
use crate::ml::analysis::{Names, Target};
use crate::ml::syntax::{BinaryOp, Binder, Declaration, Expr, ExprId, Map};
use crate::text::Span;

pub struct Program {
    store: Store,
    /// The outer `let`s and `;`s, each with a stand-in as its last part.
    links: Vec<Term>,
    /// What they bind, and then the expression that they end in.
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
pub struct Piece {
    pub term: Term,
    pub span: Span,
    pub is_function: bool,
    /// How many links lead to it.
    links: usize,
}

impl Program {
    pub fn of(terms: &mut Terms, names: &Names) -> Fallible<Self> {
        let ast = terms.ast;
        let outer = ast.ids().filter_map(|id| match (&ast[id], names.target(id)) {
            (_, Target::Local(_)) => None,
            (&Expr::Name(name), _) => Some(ast.spelling(name)),
            _ => None,
        });
        let store = Store::new(terms, outer);
        let program = Self { store, links: Vec::new(), pieces: Vec::new() };
        let mut reader = Reader { terms, names, defined: ast.per_binder(None), depth: 0, program };
        let mut id = ast.ungrouped(ast.root);
        while let Some(rest) = reader.link(id)? {
            id = ast.ungrouped(rest);
        }
        let body = reader.term(id)?;
        reader.add_piece(body, id);
        Ok(reader.program)
    }

    /// What a run starts with.
    pub fn state<'s, 'a>(&self, terms: &'s mut Terms<'a>, holes: Holes<'s>) -> State<'s, 'a> {
        terms.work += self.store.definitions.len();
        State { terms, store: self.store.clone(), holes }
    }

    pub fn body(&self) -> Piece {
        self.pieces[self.pieces.len() - 1]
    }

    /// The program as far as a piece, and then this term.
    pub fn ending_in(&self, terms: &mut Terms, piece: Piece, end: Term) -> Limited<Term> {
        let mut links = self.links[..piece.links].iter().rev();
        links.try_fold(end, |rest, &link| terms.with_part(link, terms[link].parts.len() - 1, rest))
    }
}

struct Reader<'r, 'a> {
    terms: &'r mut Terms<'a>,
    names: &'r Names,
    defined: Map<Binder, Option<Term>>,
    depth: u32,
    program: Program,
}

impl Reader<'_, '_> {
    /// Reads all but the last part of a `let` or a `;`, and gives that part.
    fn link(&mut self, id: ExprId) -> Fallible<Option<ExprId>> {
        let ast = self.terms.ast;
        let (bindings, rest) = match ast[id] {
            Expr::Let(ref declaration, rest) => (declaration.bindings(), rest),
            Expr::Binary(BinaryOp::Sequence, _, rest, _) => (&[][..], rest),
            _ => return Ok(None),
        };
        let shape = self.shape(id)?;
        let mut parts = self.parts(id, shape, ast[id].children().len() - 1)?;
        parts.push(self.terms.make(Shape::Unit, &[])?);
        let link = self.terms.add(shape, &parts, ast.span(id))?;
        let (terms, store) = (&mut *self.terms, &mut self.program.store);
        let is_function = |&value: &Term| terms.is_function(value);
        let (binders, values) = (terms.binders(shape), &parts[..parts.len() - 1]);
        let names = match shape {
            _ if !terms.is_closed(link) || !values.iter().all(is_function) => Vec::new(),
            Shape::Let(name) => vec![(name, store.define(terms, name, values[0])?)],
            Shape::LetRec(_) => store.define_group(terms, &binders, values)?,
            _ => Vec::new(),
        };
        self.program.links.extend(names.is_empty().then_some(link));
        names.into_iter().for_each(|(binder, name)| self.defined[binder] = Some(name));
        self.bind(&binders);
        for &(binder, value) in bindings {
            let name = self.variable(binder, Span::NONE)?;
            self.add_piece(name, value);
        }
        Ok(Some(rest))
    }

    fn add_piece(&mut self, term: Term, source: ExprId) {
        let (span, links) = (self.terms.ast.span(source), self.program.links.len());
        let is_function = self.terms.ast.arity(source) > 0;
        self.program.pieces.push(Piece { term, span, is_function, links });
    }

    fn bind(&mut self, binders: &[Binder]) {
        for &binder in binders {
            self.terms.levels[binder] = Level(self.depth);
            self.depth += 1;
        }
    }

    fn variable(&mut self, binder: Binder, span: Span) -> Limited<Term> {
        self.defined[binder].map_or_else(|| self.terms.add(Shape::Variable(binder), &[], span), Ok)
    }

    fn term(&mut self, id: ExprId) -> Fallible<Term> {
        let (ast, id) = (self.terms.ast, self.terms.ast.ungrouped(id));
        match (&ast[id], self.names.target(id)) {
            (&Expr::Integer(integer), _) => Ok(self.terms.integer(integer.into())?),
            (_, Target::Local(binder)) => Ok(self.variable(binder, ast.span(id))?),
            (expr, _) => {
                let shape = self.shape(id)?;
                let parts = self.parts(id, shape, expr.children().len())?;
                Ok(self.terms.add(shape, &parts, ast.span(id))?)
            }
        }
    }

    /// Levels need only grow inwards, so a form's binders count in all of its parts.
    fn parts(&mut self, id: ExprId, shape: Shape, count: usize) -> Fallible<Vec<Term>> {
        let (outside, children) = (self.depth, self.terms.ast[id].children());
        self.bind(&self.terms.binders(shape));
        let budget = self.terms.budget;
        let parts = budget.nested(|| children[..count].iter().map(|&it| self.term(it)).collect());
        self.depth = outside;
        parts
    }

    fn shape(&self, id: ExprId) -> Fallible<Shape> {
        let ast = self.terms.ast;
        Ok(match ast[id] {
            Expr::Boolean(boolean) => Shape::Boolean(boolean),
            Expr::Nil => Shape::Nil,
            Expr::Unit => Shape::Unit,
            Expr::Name(name) => match self.names.target(id) {
                Target::Builtin(builtin) => Shape::Builtin(builtin),
                Target::Global(_) => {
                    let name = ast.spelling(name);
                    return Err(unsupported(format!(
                        "steps cannot see `{name}` of an earlier entry"
                    )));
                }
                Target::Local(_) | Target::Unbound => Shape::Unbound(name),
            },
            Expr::Pair(..) => Shape::Pair,
            Expr::Unary(op, _) => Shape::Unary(op),
            Expr::Binary(op, ..) => Shape::Binary(op),
            Expr::Apply(..) => Shape::Apply,
            Expr::Fn(binder, _) => Shape::Fn(binder),
            Expr::Rec(binder, _) => Shape::Rec(binder),
            Expr::Let(Declaration::Plain([(binder, _)]), _) => Shape::Let(binder),
            Expr::Let(Declaration::Recursive(_), _) => Shape::LetRec(id),
            Expr::If(..) => Shape::If,
            Expr::While(..) => Shape::While,
            Expr::Case(..) => Shape::Case(id),
            Expr::Integer(_) | Expr::Group(_) | Expr::Error(_) | Expr::Hole => {
                unreachable!("the text is parsed, and `term` reads the others")
            }
        })
    }
}
