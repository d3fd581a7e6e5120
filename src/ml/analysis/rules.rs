//! The name that `spec/simpl.md` gives to the typing rule of each form.

use crate::ml::syntax::{BinaryOp, Declaration, Expr, Pattern, UnaryOp};

pub fn typing_rule(expr: &Expr) -> &'static str {
    match expr {
        Expr::Integer(_) => "T-INT",
        Expr::Boolean(true) => "T-TRUE",
        Expr::Boolean(false) => "T-FALSE",
        Expr::Nil => "T-NIL",
        Expr::Unit => "T-UNIT",
        Expr::Name(_) => "T-NAME",
        Expr::Group(_) => "T-GROUP",
        Expr::Pair(..) => "T-PAIR",
        Expr::Unary(UnaryOp::Negate, _) => "T-NEG",
        Expr::Unary(UnaryOp::Not, _) => "T-NOT",
        Expr::Unary(UnaryOp::Deref, _) => "T-DEREF",
        Expr::Unary(UnaryOp::Ref, _) => "T-REF",
        Expr::Unary(UnaryOp::Lazy, _) => "T-LAZY",
        Expr::Binary(op, ..) => match op {
            BinaryOp::Sequence => "T-SEQ",
            BinaryOp::Assign => "T-ASSIGN",
            BinaryOp::OrElse => "T-ORELSE",
            BinaryOp::AndAlso => "T-ANDALSO",
            BinaryOp::Equal | BinaryOp::NotEqual => "T-EQ",
            BinaryOp::Less | BinaryOp::LessEq | BinaryOp::Greater | BinaryOp::GreaterEq => "T-REL",
            BinaryOp::Cons => "T-CONS",
            BinaryOp::Stream => "T-STREAM",
            BinaryOp::Arithmetic(_) => "T-ARITH",
        },
        Expr::Apply(..) => "T-APP",
        Expr::Fn(..) => "T-FN",
        Expr::Rec(..) => "T-REC",
        Expr::Let(Declaration::Plain(_), _) => "T-LET",
        Expr::Let(Declaration::Recursive(_), _) => "T-LETREC",
        Expr::Error(_) | Expr::Hole => "",
        Expr::If(..) => "T-COND",
        Expr::While(..) => "T-LOOP",
        Expr::Case(_, arms) => match arms[0].pattern {
            Pattern::Nil | Pattern::Cons(..) => "T-CASELIST",
            Pattern::Left(_) | Pattern::Right(_) => "T-CASESUM",
        },
    }
}
