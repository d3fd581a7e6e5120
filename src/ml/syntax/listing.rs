//! The tree as `explain ast` shows it.

use std::fmt;

use super::{Ast, Binder, Declaration, Expr, ExprId, Pattern};

impl Ast<'_> {
    fn title(&self, id: ExprId) -> String {
        let name = |binder: Binder| self.spelling_of(binder);
        match &self[id] {
            Expr::Integer(_) | Expr::Boolean(_) | Expr::Nil | Expr::Unit | Expr::Name(_) => {
                self.text.at(self.span(id)).into()
            }
            Expr::Group(_) => "group".into(),
            Expr::Pair(..) => "pair".into(),
            Expr::Unary(op, _) => op.spelling().into(),
            Expr::Binary(.., op) => self.text.at(*op).into(),
            Expr::Apply(..) => "apply".into(),
            Expr::Fn(param, _) => format!("fn {}", name(*param)),
            Expr::Rec(own, _) => format!("rec {}", name(*own)),
            Expr::Let(Declaration::Plain([(binder, _)]), _) => format!("let {}", name(*binder)),
            Expr::Let(Declaration::Recursive(bindings), _) => {
                let names: Vec<_> = bindings.iter().map(|&(binder, _)| name(binder)).collect();
                format!("let rec {}", names.join(" and "))
            }
            Expr::If(..) => "if".into(),
            Expr::While(..) => "while".into(),
            Expr::Case(_, arms) => {
                let patterns = arms.map(|arm| match arm.pattern {
                    Pattern::Nil => "nil".into(),
                    Pattern::Cons(head, tail) => format!("{} :: {}", name(head), name(tail)),
                    Pattern::Left(content) => format!("inl {}", name(content)),
                    Pattern::Right(content) => format!("inr {}", name(content)),
                });
                format!("case {}", patterns.join(" | "))
            }
            Expr::Error(_) | Expr::Hole => "error".into(),
        }
    }
}

/// One node a line. Past a certain depth, a number stands for the indentation.
impl fmt::Display for Ast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const DEEPEST: usize = 40;
        let mut pending = vec![(self.root, 0)];
        while let Some((id, depth)) = pending.pop() {
            write!(f, "{:1$}", "", 2 * depth.min(DEEPEST))?;
            if depth > DEEPEST {
                write!(f, "[depth {depth}] ")?;
            }
            writeln!(f, "{}", self.title(id))?;
            pending.extend(self[id].children().into_iter().rev().map(|child| (child, depth + 1)));
        }
        Ok(())
    }
}
