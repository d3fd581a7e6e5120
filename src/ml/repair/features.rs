//! What the suspects of a type error are ranked by: their shape, place and types, never their names.

use crate::ml::analysis::{Analysis, Target};
use crate::ml::syntax::{Ast, BinaryOp, Expr, ExprId, Map};
use crate::ml::types::Con;

/// A larger expression is no help to a reader, and is blamed only for want of another.
pub const LARGEST: usize = 24;

/// `weights.rs` names all variants unqualified, with those of `Con`, so no two may share a name.
#[derive(Clone, Copy, Debug)]
pub enum Feature {
    Is(Form),
    As(Role),
    IsAs(Form, Role),
    Lies(Place),
    LiesWithFaultAs(Place, Role),
    /// The logarithm of its number of nodes.
    SizeClass(u32),
    /// The logarithm of the number of lines to the fault.
    DistanceClass(u32),
    /// How many more faults it leaves than the best suspect does.
    Leaves(usize),
    Has(Con),
    Needs(Con),
    /// What it has and what it needs start with the same constructor.
    DiffersOnlyInside,
    HasSuspectPart,
    InAnotherDefinition,
}

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Literal,
    Nil,
    UnitValue,
    Parameter,
    Name,
    Predefined,
    PairValue,
    Call,
    Cons,
    Arithmetic,
    Operation,
    Function,
    Choice,
    Block,
}

/// What an expression is to the one around it.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Body,
    Callee,
    Argument,
    Head,
    Tail,
    Number,
    Operand,
    Part,
    Subject,
    FirstBranch,
    LastBranch,
    Definition,
}

/// Where a suspect is, seen from the fault.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    At,
    Around,
    Within,
    Beside,
    Before,
}

pub struct Suspect {
    pub id: ExprId,
    /// How many faults are left without it.
    pub remaining: usize,
    /// What the rest of the program wants of it.
    pub wanted: (Con, String),
    pub has_suspect_part: bool,
}

/// What the features of a suspect are measured against.
pub struct Extractor<'a> {
    pub analysis: &'a Analysis<'a, 'a>,
    pub parents: &'a Map<ExprId, Option<ExprId>>,
    /// The type that each expression has.
    pub found: &'a Map<ExprId, Con>,
    pub fault: ExprId,
    /// The fewest faults that any suspect leaves.
    pub fewest: usize,
}

impl Extractor<'_> {
    /// What `benches/blame` reads from standard error. Only its build has this.
    #[cfg(trace_blame)]
    pub fn trace(&self, suspects: &[Suspect]) {
        for suspect in suspects {
            let range = self.analysis.ast.text.range(self.analysis.ast.span(suspect.id));
            let features =
                Vec::from_iter(self.features(suspect).iter().map(|it| format!("{it:?}")));
            eprintln!("{} {} {}", range.start, range.end, features.join(";"));
        }
        eprintln!();
    }

    pub fn features(&self, suspect: &Suspect) -> Vec<Feature> {
        let (ast, id) = (&self.analysis.ast, suspect.id);
        let (form, role, place) = (self.form(id), self.role(id), self.place(id));
        let (found, wanted) = (self.found[id], suspect.wanted.0);
        let lines = ast.text.between(ast.span(id), ast.span(self.fault)).matches('\n').count();
        let is_apart = self.outermost_definition(id) != self.outermost_definition(self.fault);
        let mut features = vec![
            Feature::Is(form),
            Feature::As(role),
            Feature::IsAs(form, role),
            Feature::Lies(place),
            Feature::LiesWithFaultAs(place, self.role(self.fault)),
            Feature::SizeClass(size(ast, id).ilog2()),
            Feature::DistanceClass((lines + 1).ilog2().min(4)),
            Feature::Leaves(suspect.remaining.saturating_sub(self.fewest).min(2)),
            Feature::Has(found),
            Feature::Needs(wanted),
        ];
        features.extend((found == wanted).then_some(Feature::DiffersOnlyInside));
        features.extend(suspect.has_suspect_part.then_some(Feature::HasSuspectPart));
        features.extend(is_apart.then_some(Feature::InAnotherDefinition));
        features
    }

    fn form(&self, id: ExprId) -> Form {
        let ast = &self.analysis.ast;
        match ast[id] {
            Expr::Integer(_) | Expr::Boolean(_) => Form::Literal,
            Expr::Nil => Form::Nil,
            Expr::Unit => Form::UnitValue,
            Expr::Name(_) => match self.analysis.names.target(id) {
                Target::Local(binder) => {
                    let ancestors =
                        std::iter::successors(self.parents[id], |&outer| self.parents[outer]);
                    let binds = |id: ExprId| matches!(ast[id], Expr::Fn(it, _) if it == binder);
                    if ancestors.take(200).any(binds) { Form::Parameter } else { Form::Name }
                }
                Target::Builtin(_) => Form::Predefined,
                Target::Global(_) | Target::Unbound => Form::Name,
            },
            Expr::Pair(..) => Form::PairValue,
            Expr::Apply(..) => Form::Call,
            Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..) => Form::Cons,
            Expr::Binary(BinaryOp::Arithmetic(_), ..) => Form::Arithmetic,
            Expr::Binary(..) | Expr::Unary(..) => Form::Operation,
            Expr::Fn(..) | Expr::Rec(..) => Form::Function,
            Expr::If(..) | Expr::Case(..) => Form::Choice,
            _ => Form::Block,
        }
    }

    fn role(&self, id: ExprId) -> Role {
        let (ast, mut id) = (&self.analysis.ast, id);
        while let Some(group) =
            self.parents[id].filter(|&outer| matches!(ast[outer], Expr::Group(_)))
        {
            id = group;
        }
        let Some(outer) = self.parents[id] else { return Role::Body };
        let children = ast[outer].children();
        match (&ast[outer], children[0] == id, children[children.len() - 1] == id) {
            (Expr::Apply(..), true, _) => Role::Callee,
            (Expr::Apply(..), ..) => Role::Argument,
            (Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..), true, _) => Role::Head,
            (Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..), ..) => Role::Tail,
            (Expr::Binary(BinaryOp::Arithmetic(_), ..), ..) => Role::Number,
            (Expr::Binary(..) | Expr::Unary(..), ..) => Role::Operand,
            (Expr::Pair(..), ..) => Role::Part,
            (Expr::If(..) | Expr::Case(..) | Expr::While(..), true, _) => Role::Subject,
            (Expr::If(..) | Expr::Case(..), _, false) => Role::FirstBranch,
            (Expr::If(..) | Expr::Case(..), ..) => Role::LastBranch,
            (Expr::Let(..), _, false) => Role::Definition,
            _ => Role::Body,
        }
    }

    fn place(&self, id: ExprId) -> Place {
        let ast = &self.analysis.ast;
        let (own, fault) = (ast.span(id), ast.span(self.fault));
        let is_beside = self.parents[self.fault].is_some_and(|outer| ast.span(outer).contains(own));
        match () {
            () if id == ast.ungrouped(self.fault) => Place::At,
            () if own.contains(fault) => Place::Around,
            () if fault.contains(own) => Place::Within,
            () if is_beside => Place::Beside,
            () => Place::Before,
        }
    }

    fn outermost_definition(&self, id: ExprId) -> Option<ExprId> {
        let chain = std::iter::successors(Some(id), |&inner| self.parents[inner]).take(400);
        chain
            .filter(|&inner| {
                self.parents[inner].is_some_and(
                    |outer| matches!(self.analysis.ast[outer], Expr::Let(_, body) if body != inner),
                )
            })
            .last()
    }
}

pub fn size(ast: &Ast, id: ExprId) -> usize {
    ast.within(id).filter(|&part| !matches!(ast[part], Expr::Group(_))).take(LARGEST + 1).count()
}
