//! From tokens to the tree. Only a limit makes it fail: a syntax error becomes an error node.

mod grammar;
mod state;

use super::{Ast, Kind, lexer};
use crate::diagnostic::Sink;
use crate::limits::{Budget, Limited};
use crate::text::Text;
use state::Parser;
pub use state::{Goal, Grammar, Injections};

pub fn parse<'a>(text: Text<'a>, grammar: Grammar, budget: &Budget) -> Limited<(Ast<'a>, Sink)> {
    let (mut tokens, mut comments) = (Vec::new(), Vec::new());
    for lexeme in lexer::lexemes(text) {
        budget.charge(size_of_val(&lexeme))?;
        match lexeme.kind {
            Kind::Comment => comments.push(lexeme.span),
            _ => tokens.push(lexeme),
        }
    }
    if !grammar.is_strict {
        lexer::recognise_soft_keywords(&mut tokens, text, grammar.is_global);
    }
    let parser = Parser::new(text, &tokens, grammar, budget);
    let root = state::limited(parser.phrase(&tokens))?.1;
    let (ast, problems) = parser.finish();
    Ok((Ast { root, tokens, comments, ..ast }, problems))
}
