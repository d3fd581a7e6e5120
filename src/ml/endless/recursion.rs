//! What each form of SimPL is sure to evaluate, for the search for endless recursions.

use rustc_hash::FxHashMap;

use super::effects::Effects;
use crate::diagnostic::Problem;
use crate::limits::Limited;
use crate::ml::analysis::Target;
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{BinaryOp, Binder, Declaration, Expr, ExprId, UnaryOp};
use crate::runaway::{Flow, Function, Step, endless_recursion};
use crate::text::Span;

/// Looking further down a chain of arguments at each of them would take quadratic time.
const MOST_PARAMETERS: usize = 16;

struct Group<'a> {
    effects: &'a Effects<'a>,
    members: FxHashMap<Binder, usize>,
    parameters: Vec<Vec<Binder>>,
}

pub fn warnings(effects: &Effects, bindings: &[(Binder, ExprId)]) -> Limited<Vec<Problem>> {
    let ast = effects.ast;
    let mut group = Group { effects, members: FxHashMap::default(), parameters: Vec::new() };
    let mut functions = Vec::new();
    // A stream or a lazy value is made once, and is not run again where its name is used.
    let is_shared = |value| {
        matches!(
            ast.bare(value),
            Expr::Binary(BinaryOp::Stream, ..) | Expr::Unary(UnaryOp::Lazy, _)
        )
    };
    for &(name, value) in bindings.iter().filter(|&&(_, value)| !is_shared(value)) {
        let (parameters, body) = ast.parameters(value);
        group.members.insert(name, functions.len());
        group.parameters.push(parameters);
        functions.push(Function {
            name: ast.spelling_of(name).into(),
            place: ast.place_of(name),
            body,
        });
    }
    endless_recursion(&group, &functions, effects.budget)
}

impl Group<'_> {
    fn call(&self, id: ExprId) -> Step<ExprId> {
        let Effects { ast, names, is_lazy, .. } = *self.effects;
        let (mut function, mut arguments) = (id, Vec::new());
        while let (&Expr::Apply(inner, argument), true) =
            (&ast[function], arguments.len() < MOST_PARAMETERS)
        {
            arguments.insert(0, argument);
            function = inner;
        }
        let target = names.target(ast.ungrouped(function));
        let member =
            if let Target::Local(binder) = target { self.members.get(&binder) } else { None };
        let call = member.copied().filter(|&it| self.parameters[it].len() == arguments.len());
        let is_strict = match target {
            Target::Builtin(Builtin::Inl | Builtin::Inr | Builtin::Stake) => !is_lazy,
            Target::Builtin(_) => !is_lazy || arguments.len() == 1,
            _ => !is_lazy,
        };
        match (call, &ast[id]) {
            (Some(_), _) => Step { call, ..Step::of(arguments.into_iter().filter(|_| is_strict)) },
            (_, &Expr::Apply(first, last)) => {
                Step::of([first].into_iter().chain(is_strict.then_some(last)))
            }
            _ => Step::of([]),
        }
    }
}

impl Flow for Group<'_> {
    type Node = ExprId;

    fn step(&self, id: ExprId) -> Step<ExprId> {
        let Effects { ast, is_lazy, .. } = *self.effects;
        let unless_lazy = |operand| (!is_lazy).then_some(operand);
        match ast[id] {
            Expr::Name(_) | Expr::Apply(..) => self.call(id),
            Expr::If(test, yes, no) => Step::of([test]).then_either([Some(yes), Some(no)]),
            Expr::Case(subject, ref arms) => {
                Step::of([subject]).then_either(arms.iter().map(|arm| Some(arm.body)))
            }
            Expr::Binary(BinaryOp::AndAlso | BinaryOp::OrElse, left, right, _) => {
                Step::of([left]).then_either([Some(right), None])
            }
            Expr::Pair(a, b) | Expr::Binary(BinaryOp::Cons, a, b, _) => {
                Step::of([a, b].into_iter().filter_map(unless_lazy))
            }
            Expr::Binary(BinaryOp::Stream, head, ..) => Step::of(unless_lazy(head)),
            Expr::Let(Declaration::Plain([(_, value)]), body) => {
                Step::of(unless_lazy(value).into_iter().chain([body]))
            }
            Expr::Unary(UnaryOp::Lazy, _) | Expr::Fn(..) | Expr::Rec(..) | Expr::While(..) => {
                Step::of([])
            }
            Expr::Let(Declaration::Recursive(_), _) if is_lazy => {
                Step::of(ast[id].children().pop())
            }
            _ => Step::of(ast[id].children()),
        }
    }

    fn span(&self, id: ExprId) -> Span {
        self.effects.ast.span(id)
    }

    fn passes_its_parameters(&self, member: usize, call: ExprId) -> bool {
        let Effects { ast, names, .. } = *self.effects;
        let is_same = |(&parameter, argument): (&Binder, ExprId)| {
            names.target(ast.ungrouped(argument)) == Target::Local(parameter)
                || matches!(ast.bare(argument), Expr::Unit)
        };
        self.parameters[member].iter().zip(ast.call(call).1).all(is_same)
    }

    fn may_assign(&self, ids: &[ExprId]) -> bool {
        self.effects.of(ids).is_none_or(|footprint| !footprint.writes.is_empty())
    }
}
