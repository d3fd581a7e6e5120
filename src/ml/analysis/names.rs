//! What each name refers to. No other pass looks a name up.

use rustc_hash::FxHashSet;

use crate::limits::{Budget, Limited};
use crate::ml::builtin::Builtin;
use crate::ml::globals::{Global, Globals};
use crate::ml::syntax::{Ast, Binder, Declaration, Expr, ExprId, Map, Name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Local(Binder),
    Global(Global),
    Builtin(Builtin),
    /// Also for a node that is no name.
    Unbound,
}

pub struct Names {
    targets: Map<ExprId, Target>,
    /// The innermost binder around each node, and around each binder.
    scopes: Map<ExprId, Option<Binder>>,
    outer: Map<Binder, Option<Binder>>,
}

impl Names {
    pub fn resolve(
        ast: &Ast,
        globals: &Globals,
        is_strict: bool,
        budget: &Budget,
    ) -> Limited<Self> {
        budget.charge(ast.ids().len() * 2 * size_of::<Target>())?;
        let names = Self {
            targets: ast.per_node(Target::Unbound),
            scopes: ast.per_node(None),
            outer: ast.per_binder(None),
        };
        let (meanings, hidden) = (ast.per_name(Target::Unbound), ast.per_binder(Target::Unbound));
        let mut resolver =
            Resolver { ast, globals, is_strict, budget, names, meanings, hidden, innermost: None };
        resolver.visit(ast.root)?;
        Ok(resolver.names)
    }

    pub fn target(&self, id: ExprId) -> Target {
        self.targets[id]
    }

    /// The binders that a node can see, from the innermost.
    pub fn visible(&self, ast: &Ast, id: ExprId) -> impl Iterator<Item = Binder> {
        let mut seen = FxHashSet::default();
        let around = std::iter::successors(self.scopes[id], |&binder| self.outer[binder]);
        around.filter(move |&binder| seen.insert(ast.name_of(binder)))
    }
}

struct Resolver<'a> {
    ast: &'a Ast<'a>,
    globals: &'a Globals,
    is_strict: bool,
    budget: &'a Budget,
    names: Names,
    /// What each name means here, as far as it has been needed.
    meanings: Map<Name, Target>,
    /// What each binder's name meant before it.
    hidden: Map<Binder, Target>,
    innermost: Option<Binder>,
}

impl Resolver<'_> {
    fn visit(&mut self, id: ExprId) -> Limited<()> {
        self.names.scopes[id] = self.innermost;
        let outside = self.innermost;
        match self.ast[id] {
            Expr::Integer(_) | Expr::Boolean(_) | Expr::Nil | Expr::Unit | Expr::Hole => {}
            Expr::Name(name) => self.names.targets[id] = self.meaning(name),
            Expr::Group(a) | Expr::Unary(_, a) => self.all([a])?,
            Expr::Pair(a, b) | Expr::Binary(_, a, b, _) | Expr::Apply(a, b) | Expr::While(a, b) => {
                self.all([a, b])?
            }
            Expr::If(condition, yes, no) => self.all([condition, yes, no])?,
            Expr::Error(ref parts) => self.all(parts.iter().copied())?,
            Expr::Fn(binder, body) | Expr::Rec(binder, body) => {
                self.bind(binder);
                self.all([body])?;
            }
            Expr::Let(Declaration::Plain([(binder, value)]), body) => {
                self.all([value])?;
                self.bind(binder);
                self.all([body])?;
            }
            Expr::Let(Declaration::Recursive(ref bindings), body) => {
                bindings.iter().for_each(|&(binder, _)| self.bind(binder));
                self.all(bindings.iter().map(|&(_, value)| value).chain([body]))?;
            }
            Expr::Case(subject, ref arms) => {
                self.all([subject])?;
                for arm in arms.iter() {
                    arm.pattern.binders().iter().for_each(|&binder| self.bind(binder));
                    self.all([arm.body])?;
                    self.leave(outside);
                }
            }
        }
        self.leave(outside);
        Ok(())
    }

    fn all(&mut self, ids: impl IntoIterator<Item = ExprId>) -> Limited<()> {
        self.budget.nested(|| ids.into_iter().try_for_each(|id| self.visit(id)))
    }

    fn meaning(&mut self, name: Name) -> Target {
        if self.meanings[name] == Target::Unbound {
            let spelling = self.ast.spelling(name);
            let builtin =
                Builtin::named(spelling).filter(|it| !(self.is_strict && it.is_extension()));
            let outer =
                self.globals.find(spelling).map(Target::Global).or(builtin.map(Target::Builtin));
            self.meanings[name] = outer.unwrap_or(Target::Unbound);
        }
        self.meanings[name]
    }

    fn bind(&mut self, binder: Binder) {
        let meaning = &mut self.meanings[self.ast.name_of(binder)];
        self.hidden[binder] = std::mem::replace(meaning, Target::Local(binder));
        self.names.outer[binder] = self.innermost.replace(binder);
    }

    fn leave(&mut self, outside: Option<Binder>) {
        while let Some(binder) = self.innermost.filter(|_| self.innermost != outside) {
            self.meanings[self.ast.name_of(binder)] = self.hidden[binder];
            self.innermost = self.names.outer[binder];
        }
    }
}
