//! MP5's forms. A special form is known by its whole shape; any other list is an application.

use crate::scheme::Symbol;
use crate::scheme::datum::{Datum, Id, Items, Tree};

pub const KEYWORDS: [Symbol; 11] = [
    Symbol::DEF,
    Symbol::DEFINE,
    Symbol::DEFMACRO,
    Symbol::LAMBDA,
    Symbol::COND,
    Symbol::LET,
    Symbol::CONS,
    Symbol::QUOTE,
    Symbol::QUASIQUOTE,
    Symbol::UNQUOTE,
    Symbol::EVAL,
];

pub enum Form {
    Constant(Id),
    Variable(Symbol),
    Def(Symbol, Id),
    Procedure(Role, Items, Id),
    Cond(Items),
    Let(Items, Id),
    Cons(Id, Id),
    Quasiquote(Id),
    Unquote(Id),
    Eval(Id),
    /// The operator, and the list of operands.
    Application(Id, Id),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Lambda,
    Define(Symbol),
    Macro(Symbol),
}

pub fn classify(tree: &Tree, id: Id) -> Form {
    let (operator, operands) = match tree[id] {
        Datum::Symbol(name) => return Form::Variable(name),
        Datum::Cons(operator, operands) => (operator, operands),
        _ => return Form::Constant(id),
    };
    let special = || {
        let keyword = tree.symbol(operator).filter(|keyword| KEYWORDS.contains(keyword))?;
        Some(match (keyword, &tree.items(operands)?[..]) {
            (Symbol::DEF, &[name, value]) => Form::Def(tree.symbol(name)?, value),
            (Symbol::DEFINE, &[name, params, body]) => {
                Form::Procedure(Role::Define(tree.symbol(name)?), tree.items(params)?, body)
            }
            (Symbol::DEFMACRO, &[name, params, body]) => {
                Form::Procedure(Role::Macro(tree.symbol(name)?), tree.items(params)?, body)
            }
            (Symbol::LAMBDA, &[params, body]) => {
                Form::Procedure(Role::Lambda, tree.items(params)?, body)
            }
            (Symbol::COND, &[clauses]) => Form::Cond(tree.items(clauses)?),
            (Symbol::LET, &[bindings, body]) => Form::Let(tree.items(bindings)?, body),
            (Symbol::CONS, &[car, cdr]) => Form::Cons(car, cdr),
            (Symbol::QUOTE, &[datum]) => Form::Constant(datum),
            (Symbol::QUASIQUOTE, &[template]) => Form::Quasiquote(template),
            (Symbol::UNQUOTE, &[operand]) => Form::Unquote(operand),
            (Symbol::EVAL, &[operand]) => Form::Eval(operand),
            _ => return None,
        })
    };
    special().unwrap_or(Form::Application(operator, operands))
}

pub fn is_definition(tree: &Tree, form: Id) -> bool {
    matches!(
        classify(tree, form),
        Form::Def(..) | Form::Procedure(Role::Define(_) | Role::Macro(_), ..)
    )
}

/// What follows a keyword in its form.
pub fn shape(keyword: Symbol) -> Option<&'static str> {
    Some(match keyword {
        Symbol::DEF => "name expression",
        Symbol::DEFINE | Symbol::DEFMACRO => "name (parameter …) expression",
        Symbol::LAMBDA => "(parameter …) expression",
        Symbol::COND => "(condition result condition result …)",
        Symbol::LET => "((name expression) …) expression",
        Symbol::CONS => "first rest",
        Symbol::QUOTE | Symbol::QUASIQUOTE | Symbol::UNQUOTE | Symbol::EVAL => "operand",
        _ => return None,
    })
}
