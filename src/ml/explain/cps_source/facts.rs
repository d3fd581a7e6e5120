//! What the transform must know of a program beforehand.

use crate::ml::analysis::{Analysis, Target};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Map, UnaryOp};
use crate::ml::types::Con;

/// What becomes of a `let` that gives a call's result a polymorphic type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polymorphism {
    Lost,
    /// The call is made again at each use, where nobody could tell.
    Repeated,
}

/// What a name stands for in the CPS form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Value,
    /// A function that takes only a continuation.
    Computation,
    /// A reference to a delayed computation: a recursive stream or lazy value.
    Knot,
}

pub struct Facts {
    /// Whether an expression needs a continuation: it makes a call, or it loops.
    pub is_serious: Map<ExprId, bool>,
    pub meanings: Map<Binder, Meaning>,
    /// Whether some delayed expression is serious, so that all must take a continuation when forced.
    pub encodes_delays: bool,
}

impl Facts {
    pub fn of(analysis: &mut Analysis, polymorphism: Polymorphism) -> Self {
        let repeatable = match polymorphism {
            Polymorphism::Lost => analysis.ast.per_node(None),
            Polymorphism::Repeated => repeatable(analysis),
        };
        let (ast, native) = (&analysis.ast, Self::given(analysis, &repeatable, false));
        let delays_a_call = ast.ids().any(|id| {
            let delayed = match ast[id] {
                Expr::Unary(UnaryOp::Lazy, part) | Expr::Binary(BinaryOp::Stream, _, part, _) => {
                    Some(part)
                }
                _ => None,
            };
            delayed
                .into_iter()
                .chain(knots(ast, id).map(|(_, value)| value))
                .any(|it| native.is_serious[it])
        });
        if delays_a_call { Self::given(analysis, &repeatable, true) } else { native }
    }

    fn given(
        analysis: &Analysis,
        repeatable: &Map<ExprId, Option<Binder>>,
        encodes_delays: bool,
    ) -> Self {
        let ast = &analysis.ast;
        let mut facts = Self {
            is_serious: ast.per_node(false),
            meanings: ast.per_binder(Meaning::Value),
            encodes_delays,
        };
        for id in ast.ids() {
            if let Expr::Rec(own, body) = ast[id]
                && !matches!(ast.bare(body), Expr::Fn(..) | Expr::Binary(BinaryOp::Stream, ..))
            {
                facts.meanings[own] = Meaning::Computation;
            }
            knots(ast, id)
                .filter(|_| encodes_delays)
                .for_each(|(name, _)| facts.meanings[name] = Meaning::Knot);
        }
        for id in ast.ids() {
            let has_serious_part = ast[id].children().iter().any(|&part| facts.is_serious[part]);
            facts.is_serious[id] = match ast[id] {
                Expr::Fn(..) => false,
                Expr::While(..) => true,
                Expr::Name(_) => {
                    matches!(analysis.names.target(id), Target::Local(name) if facts.meanings[name] != Meaning::Value)
                }
                Expr::Rec(own, _) => facts.meanings[own] != Meaning::Value,
                Expr::Unary(UnaryOp::Lazy, _) => encodes_delays,
                Expr::Binary(BinaryOp::Stream, head, ..) => {
                    encodes_delays || facts.is_serious[head]
                }
                Expr::Apply(..) => match primitive(analysis, id) {
                    Some((Builtin::Stake, operands)) => {
                        encodes_delays || operands.iter().any(|&it| facts.is_serious[it])
                    }
                    Some((Builtin::Stl | Builtin::Force, _)) if encodes_delays => true,
                    Some(_) => has_serious_part,
                    None => true,
                },
                _ => has_serious_part,
            };
            if let Some(name) = repeatable[id].filter(|_| facts.is_serious[id]) {
                facts.meanings[name] = Meaning::Computation;
            }
        }
        facts
    }
}

/// A call of a predefined function with all its arguments.
pub fn primitive(
    Analysis { ast, names, .. }: &Analysis,
    id: ExprId,
) -> Option<(Builtin, Vec<ExprId>)> {
    let builtin = |id| {
        if let Target::Builtin(it) = names.target(ast.ungrouped(id)) { Some(it) } else { None }
    };
    let Expr::Apply(function, last) = ast[id] else { return None };
    match *ast.bare(function) {
        Expr::Apply(inner, first) => {
            (builtin(inner)? == Builtin::Stake).then(|| (Builtin::Stake, vec![first, last]))
        }
        _ => builtin(function).filter(|&it| it != Builtin::Stake).map(|it| (it, vec![last])),
    }
}

/// The streams and lazy values that a node defines recursively.
pub fn knots(ast: &Ast, id: ExprId) -> impl Iterator<Item = (Binder, ExprId)> {
    let (own, group) = match ast[id] {
        Expr::Rec(own, body) if matches!(ast.bare(body), Expr::Binary(BinaryOp::Stream, ..)) => {
            (Some((own, body)), &[][..])
        }
        Expr::Let(Declaration::Recursive(ref group), _) => (None, &group[..]),
        _ => (None, &[][..]),
    };
    own.into_iter()
        .chain(group.iter().copied().filter(|&(_, value)| !matches!(ast.bare(value), Expr::Fn(..))))
}

/// For the value of each polymorphic `let`, its name, if evaluating it can have no effect.
fn repeatable(
    Analysis { ast, names, typing, table, .. }: &mut Analysis,
) -> Map<ExprId, Option<Binder>> {
    const EFFECT: u32 = 0;
    const CLEAN: u32 = u32::MAX;
    let has_effect = |id| {
        names.target(id) == Target::Builtin(Builtin::Print)
            || matches!(
                ast[id],
                Expr::Unary(UnaryOp::Ref | UnaryOp::Deref, _) | Expr::Binary(BinaryOp::Assign, ..)
            )
    };
    let (is_pure, parents) = (!ast.ids().any(has_effect), ast.parents());
    // For a node, the first place of a name in it that may hide an effect. Its own names do not matter.
    let mut doubts = ast.per_node(CLEAN);
    let (mut named, mut repeatable) = (ast.per_binder(None), ast.per_node(None));
    for id in ast.ids() {
        let own = match names.target(id) {
            _ if has_effect(id) => EFFECT,
            Target::Local(name)
                if !is_pure
                    && !matches!(table.con(typing.schemes[name].ty), Con::Int | Con::Bool) =>
            {
                named[name].unwrap_or(ast.place_of(name).start)
            }
            _ => CLEAN,
        };
        doubts[id] = ast[id].children().iter().map(|&part| doubts[part]).fold(own, u32::min);
        let Some((whole, Expr::Let(declaration, _))) =
            parents[id].map(|whole| (whole, &ast[whole]))
        else {
            continue;
        };
        let bindings = declaration.bindings();
        if bindings.last().is_some_and(|&(_, last)| last == id) {
            let doubt = bindings.iter().map(|&(_, value)| doubts[value]).fold(CLEAN, u32::min);
            let doubt = if doubt < ast.span(whole).start { doubt } else { CLEAN };
            bindings.iter().for_each(|&(name, _)| named[name] = Some(doubt));
            if let (&Declaration::Plain([(name, _)]), CLEAN) = (declaration, doubt) {
                repeatable[id] = table.look(typing.schemes[name].ty).1.is_generic().then_some(name);
            }
        }
    }
    repeatable
}
