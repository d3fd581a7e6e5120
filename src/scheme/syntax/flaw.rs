//! How a form can be malformed.
//!
//! Scheme3110 refuses a program with any flaw. In MP5 a flawed form gives an exception if it is run.

use rustc_hash::FxHashMap;

use super::{Datum, Dialect, Form, Id, Order, Place, Symbol, Symbols, Tree};
use crate::diagnostic::{Code, Problem, quoted};

#[derive(Clone, Copy)]
pub enum Flaw {
    /// The parts do not fit the keyword.
    Shape(Symbol),
    EmptyList,
    DottedList,
    NoArguments,
    NoParameters,
    BadParameter,
    BadBinding(Id),
    NotAVariable(Id),
    BoundTwice {
        first: Id,
        again: Id,
    },
    InnerDefinition,
}

type Checked = Result<(), Flaw>;

impl Flaw {
    pub fn of(form: Form, tree: &Tree, id: Id, dialect: Dialect, place: Place) -> Option<Self> {
        match dialect {
            Dialect::Scheme3110 => check_scheme3110(form, tree, id, place),
            Dialect::Mp5 => check_mp5(form, tree, id),
        }
        .err()
    }

    pub fn problem(self, tree: &Tree, id: Id, dialect: Dialect, symbols: &Symbols) -> Problem {
        let is_mp5 = dialect == Dialect::Mp5;
        let malformed = |id, message: &str| {
            let problem = if is_mp5 { Problem::runtime(message) } else { Problem::syntax(message) };
            problem.coded(Code::MalformedForm).at(tree.span(id), "")
        };
        let spelling = |id| tree.symbol(id).map(|name| symbols.spelling(name));
        match self {
            Self::Shape(keyword) => {
                let name = symbols.spelling(keyword);
                let outcome = if is_mp5 { ", and so is taken for a call" } else { "" };
                malformed(id, &format!("this `{name}` is malformed{outcome}"))
                    .help(format!("its form is `({name} {})`", shape(keyword, dialect)))
            }
            Self::EmptyList => {
                malformed(id, "`()` is not an expression").help("the empty list is written `'()`")
            }
            Self::DottedList => malformed(id, "a dotted list is not an expression"),
            Self::NoArguments => malformed(id, "a call needs at least one argument"),
            Self::NoParameters => malformed(id, "a procedure needs at least one parameter").help(
                "give it one that it does not use, and pass it any value: `((lambda (_) 1) 0)`",
            ),
            Self::BadParameter => malformed(id, "a parameter must be a name"),
            Self::BadBinding(binding) => malformed(
                if is_mp5 { id } else { binding },
                "a binding has the form `(name expression)`",
            ),
            Self::NotAVariable(name) => match spelling(name) {
                Some(word) => {
                    malformed(name, &format!("`{word}` is a keyword, and cannot be a variable"))
                }
                None => malformed(name, "expected a variable"),
            },
            Self::BoundTwice { first, again } => {
                let name = quoted(&spelling(again).unwrap_or_default());
                Problem::syntax(format!("{name} is bound twice"))
                    .coded(Code::BoundTwice)
                    .at(tree.span(again), "again")
                    .at(tree.span(first), "first here")
            }
            Self::InnerDefinition => malformed(id, "`define` can only stand at the top level")
                .help("bind a local name with `let` or `letrec`"),
        }
    }
}

/// What follows a keyword in its form.
fn shape(keyword: Symbol, dialect: Dialect) -> &'static str {
    match (dialect, keyword) {
        (Dialect::Scheme3110, Symbol::QUOTE) => "datum",
        (Dialect::Scheme3110, Symbol::IF) => "condition then else",
        (Dialect::Scheme3110, Symbol::SET | Symbol::DEFINE) => "name expression",
        (Dialect::Scheme3110, Symbol::LAMBDA) => "(name …) expression …",
        (Dialect::Scheme3110, _) => "((name expression) …) expression …",
        (Dialect::Mp5, Symbol::DEF) => "name expression",
        (Dialect::Mp5, Symbol::DEFINE | Symbol::DEFMACRO) => "name (parameter …) expression",
        (Dialect::Mp5, Symbol::LAMBDA) => "(parameter …) expression",
        (Dialect::Mp5, Symbol::COND) => "(condition result condition result …)",
        (Dialect::Mp5, Symbol::LET) => "((name expression) …) expression",
        (Dialect::Mp5, Symbol::CONS) => "first rest",
        (Dialect::Mp5, _) => "operand",
    }
}

fn check_scheme3110(form: Form, tree: &Tree, id: Id, place: Place) -> Checked {
    let length = match tree[id] {
        Datum::Literal(_) | Datum::Big(_) => return Ok(()),
        Datum::Symbol(_) => return variable(tree, id),
        Datum::Empty => return Err(Flaw::EmptyList),
        Datum::Cons(..) => tree.length(id).ok_or(Flaw::DottedList)?,
    };
    let is_filled = |list| tree.length(list).is_some_and(|length| length > 0);
    match (form, tree.head(id), length) {
        (Form::Call { .. }, _, 1) => Err(Flaw::NoArguments),
        (Form::Call { .. } | Form::If(_), ..) | (Form::Constant(_), _, 2) | (_, None, _) => Ok(()),
        (Form::Set { name, .. }, ..) => variable(tree, name),
        (Form::Define { name, .. }, _, 3) => variable(tree, name)
            .and(if place == Place::TopLevel { Ok(()) } else { Err(Flaw::InnerDefinition) }),
        (Form::Procedure { params, .. }, Some(Symbol::LAMBDA), 3..)
            if let Some(params) = tree.items(params) =>
        {
            if params.is_empty() {
                Err(Flaw::NoParameters)
            } else {
                distinct(tree, params)
            }
        }
        (Form::Let { order, bindings, .. }, _, 3..) if is_filled(bindings) => {
            let name = |binding| match tree.items(binding).as_deref() {
                Some(&[name, _]) => Ok(name),
                _ => Err(Flaw::BadBinding(binding)),
            };
            let names: Vec<_> =
                tree.parts(bindings).into_iter().map(name).collect::<Result<_, _>>()?;
            match order {
                Order::Sequential => names.into_iter().try_for_each(|name| variable(tree, name)),
                Order::Parallel | Order::Recursive => distinct(tree, names),
            }
        }
        (_, Some(keyword), _) => Err(Flaw::Shape(keyword)),
    }
}

fn variable(tree: &Tree, id: Id) -> Checked {
    let name = tree.symbol(id).filter(|name| !Dialect::Scheme3110.keywords().contains(name));
    name.map(drop).ok_or(Flaw::NotAVariable(id))
}

fn distinct(tree: &Tree, names: impl IntoIterator<Item = Id>) -> Checked {
    let mut seen = FxHashMap::default();
    names.into_iter().try_for_each(|again| {
        variable(tree, again)?;
        let first = seen.insert(tree.symbol(again), again);
        first.map_or(Ok(()), |first| Err(Flaw::BoundTwice { first, again }))
    })
}

fn check_mp5(form: Form, tree: &Tree, id: Id) -> Checked {
    let Some(keyword) = tree.head(id) else { return Ok(()) };
    let is_name = |id| tree.symbol(id).is_some();
    let fits = match form {
        Form::Constant(_) => tree.length(id) == Some(2),
        Form::Cond { clauses } => tree.length(clauses).is_some(),
        Form::Define { name, .. } => is_name(name) && tree.length(id) == Some(3),
        Form::Procedure { params: list, body, .. } | Form::Let { bindings: list, body, .. } => {
            form.defined_name().is_none_or(is_name)
                && tree.length(list).is_some()
                && tree.length(body) == Some(1)
        }
        Form::Shapeless { .. } => false,
        _ => true,
    };
    match form {
        _ if !fits => Err(Flaw::Shape(keyword)),
        Form::Procedure { params, .. } if !tree.parts(params).into_iter().all(is_name) => {
            Err(Flaw::BadParameter)
        }
        Form::Let { bindings, .. } => tree.parts(bindings).into_iter().try_for_each(|binding| {
            let is_binding = tree.head(binding).is_some() && tree.length(binding) == Some(2);
            if is_binding { Ok(()) } else { Err(Flaw::BadBinding(binding)) }
        }),
        _ => Ok(()),
    }
}
