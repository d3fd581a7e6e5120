//! Which data are Scheme3110 programs.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Fallible, Problem, quoted};
use crate::limits::Budget;
use crate::scheme::datum::{Datum, Id, Items, Tree};
use crate::scheme::{Symbol, Symbols};

pub const KEYWORDS: [Symbol; 8] = [
    Symbol::DEFINE,
    Symbol::QUOTE,
    Symbol::IF,
    Symbol::LAMBDA,
    Symbol::SET,
    Symbol::LET,
    Symbol::LET_STAR,
    Symbol::LETREC,
];

/// The outermost layer of a well-formed phrase.
pub enum Form {
    Constant(Id),
    Variable(Symbol),
    If([Id; 3]),
    Lambda(Vec<Symbol>, Items),
    Set(Symbol, Id, Id),
    /// `let`, `let*` or `letrec`, by its keyword.
    Let(Symbol, Vec<(Symbol, Id)>, Items),
    Define(Symbol, Id),
    Call(Id, Items),
}

/// Finds any malformed form in a phrase, even in a branch that would not be taken.
pub fn check_phrase(tree: &Tree, phrase: Id, symbols: &Symbols, budget: &Budget) -> Fallible<()> {
    let mut pending = vec![phrase];
    while let Some(id) = pending.pop() {
        budget.tick()?;
        let first = pending.len();
        match classify(tree, id, symbols)? {
            Form::Constant(_) | Form::Variable(_) => {}
            Form::Define(..) if id != phrase => return Err(misplaced_definition(tree, id)),
            Form::If(parts) => pending.extend(parts),
            Form::Lambda(_, body) => pending.extend(body),
            Form::Set(_, _, value) | Form::Define(_, value) => pending.push(value),
            Form::Let(_, bindings, body) => {
                pending.extend(bindings.into_iter().map(|(_, value)| value).chain(body))
            }
            Form::Call(operator, operands) => {
                pending.extend([operator].into_iter().chain(operands))
            }
        }
        pending[first..].reverse();
    }
    Ok(())
}

pub fn misplaced_definition(tree: &Tree, id: Id) -> Problem {
    Problem::syntax("`define` can only stand at the top level")
        .coded(Code::MalformedForm)
        .at(tree.span(id), "")
        .help("bind a local name with `let` or `letrec`")
}

pub fn classify(tree: &Tree, id: Id, symbols: &Symbols) -> Fallible<Form> {
    let malformed =
        |message: &str| Problem::syntax(message).coded(Code::MalformedForm).at(tree.span(id), "");
    let items = match tree[id] {
        Datum::Literal(_) | Datum::Big(_) => return Ok(Form::Constant(id)),
        Datum::Symbol(_) => return variable(tree, id, symbols).map(Form::Variable),
        Datum::Empty => {
            return Err(
                malformed("`()` is not an expression").help("the empty list is written `'()`")
            );
        }
        Datum::Cons(..) => {
            tree.items(id).ok_or_else(|| malformed("a dotted list is not an expression"))?
        }
    };
    let keyword = tree.head(id).filter(|head| KEYWORDS.contains(head));
    let listed = |id| tree.items(id).filter(|items| !items.is_empty());
    Ok(match (keyword, &items[1..]) {
        (None, []) => return Err(malformed("a call needs at least one argument")),
        (None, operands) => Form::Call(items[0], operands.into()),
        (Some(Symbol::QUOTE), &[datum]) => Form::Constant(datum),
        (Some(Symbol::IF), &[condition, yes, no]) => Form::If([condition, yes, no]),
        (Some(Symbol::SET), &[name, value]) => {
            Form::Set(variable(tree, name, symbols)?, name, value)
        }
        (Some(Symbol::DEFINE), &[name, value]) if tree.items(name).is_none() => {
            Form::Define(variable(tree, name, symbols)?, value)
        }
        (Some(Symbol::LAMBDA), &[params, ref body @ ..])
            if let (Some(params), false) = (listed(params), body.is_empty()) =>
        {
            Form::Lambda(distinct(tree, &params, symbols)?, body.into())
        }
        (
            Some(keyword @ (Symbol::LET | Symbol::LET_STAR | Symbol::LETREC)),
            &[bindings, ref body @ ..],
        ) if let (Some(bindings), false) = (listed(bindings), body.is_empty()) => {
            let parts = |&binding: &Id| match tree.items(binding).as_deref() {
                Some(&[name, value]) => Ok((name, value)),
                _ => Err(Problem::syntax("a binding has the form `(name expression)`")
                    .coded(Code::MalformedForm)
                    .at(tree.span(binding), "")),
            };
            let (names, values): (Vec<_>, Vec<_>) =
                bindings.iter().map(parts).collect::<Fallible<_>>()?;
            let names = match keyword {
                Symbol::LET_STAR => names
                    .iter()
                    .map(|&name| variable(tree, name, symbols))
                    .collect::<Fallible<_>>()?,
                _ => distinct(tree, &names, symbols)?,
            };
            Form::Let(keyword, names.into_iter().zip(values).collect(), body.into())
        }
        (Some(Symbol::LAMBDA), &[params, _, ..]) if matches!(tree[params], Datum::Empty) => {
            return Err(malformed("a procedure needs at least one parameter").help(
                "give it one that it does not use, and pass it any value: `((lambda (_) 1) 0)`",
            ));
        }
        (Some(keyword), _) => {
            let name = symbols.spelling(keyword);
            let shape = match keyword {
                Symbol::QUOTE => "datum",
                Symbol::IF => "condition then else",
                Symbol::SET | Symbol::DEFINE => "name expression",
                Symbol::LAMBDA => "(name …) expression …",
                _ => "((name expression) …) expression …",
            };
            return Err(malformed(&format!("this `{name}` is malformed"))
                .help(format!("its form is `({name} {shape})`")));
        }
    })
}

fn variable(tree: &Tree, id: Id, symbols: &Symbols) -> Fallible<Symbol> {
    let message = match tree.symbol(id) {
        Some(name) if !KEYWORDS.contains(&name) => return Ok(name),
        Some(keyword) => {
            format!("`{}` is a keyword, and cannot be a variable", symbols.spelling(keyword))
        }
        None => "expected a variable".into(),
    };
    Err(Problem::syntax(message).coded(Code::MalformedForm).at(tree.span(id), ""))
}

fn distinct(tree: &Tree, names: &[Id], symbols: &Symbols) -> Fallible<Vec<Symbol>> {
    let mut seen = FxHashMap::default();
    let checked = |&id: &Id| {
        let name = variable(tree, id, symbols)?;
        let Some(first) = seen.insert(name, id) else { return Ok(name) };
        let message = format!("{} is bound twice", quoted(&symbols.spelling(name)));
        Err(Problem::syntax(message)
            .coded(Code::BoundTwice)
            .at(tree.span(id), "again")
            .at(tree.span(first), "first here"))
    };
    names.iter().map(checked).collect()
}
