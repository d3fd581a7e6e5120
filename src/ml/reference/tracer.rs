//! A record of calls, with what it takes to name them and to tell the tail calls.

use rustc_hash::FxHashMap;

use super::Val;
use crate::explain::{Calls, Position};
use crate::ml::syntax::{Ast, BinaryOp, Binder, Expr, ExprId, Map};

pub struct Tracer {
    pub calls: Calls,
    pub(super) positions: Map<ExprId, Position>,
    /// For the body of each `fn`, the name that it is defined under.
    pub(super) names: Map<ExprId, Option<Binder>>,
    /// Nameless closures, by the calls that made them.
    pub(super) makers: FxHashMap<Val, String>,
}

impl Tracer {
    pub fn new(ast: &Ast) -> Self {
        let (mut positions, mut names) = (ast.per_node(Position::Inner), ast.per_node(None));
        let mut name = |binder, mut value| {
            while let Expr::Rec(_, body) | Expr::Group(body) = ast[value] {
                value = body;
            }
            if let Expr::Fn(_, body) = ast[value] {
                names[body].get_or_insert(binder);
            }
        };
        for id in ast.ids().rev() {
            let own = positions[id];
            match ast[id] {
                Expr::Fn(_, body) => positions[body] = Position::Tail,
                Expr::Rec(binder, body) => name(binder, body),
                Expr::Let(ref declaration, body) => {
                    declaration.bindings().iter().for_each(|&(binder, value)| name(binder, value));
                    positions[body] = own;
                }
                Expr::Group(last)
                | Expr::Binary(
                    BinaryOp::Sequence | BinaryOp::AndAlso | BinaryOp::OrElse,
                    _,
                    last,
                    _,
                ) => positions[last] = own,
                Expr::If(..) | Expr::Case(..) => {
                    ast[id].children()[1..].iter().for_each(|&arm| positions[arm] = own)
                }
                _ => {}
            }
        }
        Self { calls: Calls::default(), positions, names, makers: FxHashMap::default() }
    }
}
