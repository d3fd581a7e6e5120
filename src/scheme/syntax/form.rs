//! What a datum says as code. A malformed form is read as far as it goes, for the editor's sake.

use super::{Datum, Dialect, Id, Symbol, Tree};

/// The outermost layer of a form. A field in the plural is a list in the tree.
#[derive(Clone, Copy)]
pub enum Form {
    Constant(Id),
    Variable(Symbol),
    If([Id; 3]),
    Cond {
        clauses: Id,
    },
    Cons(Id, Id),
    Eval(Id),
    Quasiquote(Id),
    Unquote(Id),
    Set {
        name: Id,
        value: Id,
    },
    /// Scheme3110's `define`, and MP5's `def`.
    Define {
        name: Id,
        value: Id,
    },
    Procedure {
        role: Role,
        params: Id,
        body: Id,
    },
    Let {
        order: Order,
        bindings: Id,
        body: Id,
    },
    Call {
        operator: Id,
        operands: Id,
    },
    /// A keyword with parts that fit none of its shapes.
    Shapeless {
        parts: Id,
    },
}

/// What a procedure is made for, with its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Lambda,
    Define(Id),
    Macro(Id),
}

/// Which of its own names the values of a `let` can see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Parallel,
    Sequential,
    Recursive,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    TopLevel,
    Inner,
}

impl Role {
    pub fn name(self) -> Option<Id> {
        if let Self::Define(name) | Self::Macro(name) = self { Some(name) } else { None }
    }
}

impl Form {
    pub fn parse(tree: &Tree, id: Id, dialect: Dialect) -> Self {
        let (operator, operands) = match tree[id] {
            Datum::Symbol(name) => return Self::Variable(name),
            Datum::Cons(operator, operands) => (operator, operands),
            _ => return Self::Constant(id),
        };
        let Some(keyword) = tree.symbol(operator).filter(|it| dialect.keywords().contains(it))
        else {
            return Self::Call { operator, operands };
        };
        let body = tree.rest(operands);
        let named = |role, params| Self::Procedure { role, params, body: tree.rest(body) };
        let block = |order, bindings| Self::Let { order, bindings, body };
        match (keyword, &tree.parts(operands)[..]) {
            (Symbol::QUOTE, &[datum]) => Self::Constant(datum),
            (Symbol::QUOTE, _) => Self::Constant(operands),
            (Symbol::QUASIQUOTE, &[template]) => Self::Quasiquote(template),
            (Symbol::UNQUOTE, &[operand]) => Self::Unquote(operand),
            (Symbol::EVAL, &[operand]) => Self::Eval(operand),
            (Symbol::CONS, &[car, cdr]) => Self::Cons(car, cdr),
            (Symbol::COND, &[clauses]) => Self::Cond { clauses },
            (Symbol::IF, &[condition, yes, no]) => Self::If([condition, yes, no]),
            (Symbol::SET, &[name, value]) => Self::Set { name, value },
            (Symbol::LAMBDA, &[params, ..]) => Self::Procedure { role: Role::Lambda, params, body },
            (Symbol::LET, &[bindings, ..]) => block(Order::Parallel, bindings),
            (Symbol::LET_STAR, &[bindings, ..]) => block(Order::Sequential, bindings),
            (Symbol::LETREC, &[bindings, ..]) => block(Order::Recursive, bindings),
            (Symbol::DEFMACRO, &[name, params, ..]) => named(Role::Macro(name), params),
            (Symbol::DEFINE, &[name, params, ..]) if dialect == Dialect::Mp5 => {
                named(Role::Define(name), params)
            }
            // The `(define (f x) …)` of other Schemes.
            (Symbol::DEFINE, &[params, ..]) if tree.length(params).is_some() => {
                Self::Procedure { role: Role::Lambda, params, body }
            }
            (Symbol::DEFINE | Symbol::DEF, &[name, ..]) => {
                Self::Define { name, value: only_item(tree, body) }
            }
            _ => Self::Shapeless { parts: operands },
        }
    }

    /// The name that it defines at the top level.
    pub fn defined_name(self) -> Option<Id> {
        match self {
            Self::Define { name, .. } => Some(name),
            Self::Procedure { role, .. } => role.name(),
            _ => None,
        }
    }
}

/// The names and values of a `let`.
pub fn bindings(tree: &Tree, list: Id) -> Vec<(Id, Id)> {
    let halves = |binding| match tree[binding] {
        Datum::Cons(name, values) => Some((name, only_item(tree, values))),
        _ => None,
    };
    tree.parts(list).into_iter().filter_map(halves).collect()
}

/// Where there are more or fewer, the list stands for them all.
fn only_item(tree: &Tree, list: Id) -> Id {
    if let [only] = tree.parts(list)[..] { only } else { list }
}
