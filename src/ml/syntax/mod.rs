//! SimPL's text: tokens, the grammar and the tree. See `spec/simpl.md`, "Syntax".

mod ast;
mod entry;
mod hints;
mod lexer;
mod parser;
mod token;

pub use ast::{
    Arm, Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Name, Pattern, Phrase, UnaryOp,
};
pub use entry::next_entry;
pub use parser::{Goal, Grammar, Injections, parse};
pub use token::keywords;
