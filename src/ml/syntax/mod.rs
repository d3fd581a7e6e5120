//! SimPL's text: tokens, the grammar and the tree. See `spec/simpl.md`, "Syntax".

mod ast;
mod brackets;
mod hints;
pub mod lexer;
mod listing;
mod operator;
mod parser;
mod style;
mod token;

pub use ast::{Arm, Ast, Binder, Declaration, Expr, ExprId, Map, Name, Pattern, Phrase};
pub use brackets::needs_brackets;
pub use operator::{Arithmetic, Associativity, BinaryOp, Precedence, UnaryOp};
pub use parser::{Goal, Grammar, Injections, parse};
pub use token::{Kind, Token, is_soft_keyword, keywords};
