//! A small program as a tree that is easy to build and to cut. Passes over it recurse natively, so
//! it is never made from a user's text.

use std::fmt;

use crate::ml::syntax::{Associativity, Ast, BinaryOp, Declaration, Expr, ExprId, UnaryOp};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub form: Form,
    pub parts: Vec<Tree>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// A literal or a name.
    Atom(String),
    Pair,
    Prefix(UnaryOp),
    Infix(BinaryOp),
    Apply,
    Fn(String),
    Rec(String),
    Let(String),
    LetRec(Vec<String>),
    If,
    While,
    /// With its patterns as they are written.
    Case([String; 2]),
}

impl Form {
    pub fn of(self, parts: impl Into<Vec<Tree>>) -> Tree {
        Tree { form: self, parts: parts.into() }
    }
}

pub fn atom(text: impl ToString) -> Tree {
    Form::Atom(text.to_string()).of([])
}

pub fn call(function: &str, argument: Tree) -> Tree {
    atom(function).applied(argument)
}

impl Tree {
    pub fn applied(self, argument: Self) -> Self {
        Form::Apply.of([self, argument])
    }

    pub fn infix(self, op: BinaryOp, right: Self) -> Self {
        Form::Infix(op).of([self, right])
    }

    pub fn prefixed(self, op: UnaryOp) -> Self {
        Form::Prefix(op).of([self])
    }

    /// `None` for a text with an error or a `case`.
    pub fn from_syntax(ast: &Ast, id: ExprId) -> Option<Self> {
        let name = |binder| ast.spelling_of(binder).to_owned();
        let form = match ast[id] {
            Expr::Group(inner) => return Self::from_syntax(ast, inner),
            Expr::Integer(integer) => Form::Atom(integer.to_string()),
            Expr::Boolean(_) | Expr::Nil | Expr::Unit | Expr::Name(_) => {
                Form::Atom(ast.text.at(ast.span(id)).into())
            }
            Expr::Pair(..) => Form::Pair,
            Expr::Unary(op, _) => Form::Prefix(op),
            Expr::Binary(op, ..) => Form::Infix(op),
            Expr::Apply(..) => Form::Apply,
            Expr::Fn(param, _) => Form::Fn(name(param)),
            Expr::Rec(own, _) => Form::Rec(name(own)),
            Expr::Let(Declaration::Plain([(binder, _)]), _) => Form::Let(name(binder)),
            Expr::Let(Declaration::Recursive(ref group), _) => {
                Form::LetRec(group.iter().map(|&(binder, _)| name(binder)).collect())
            }
            Expr::If(..) => Form::If,
            Expr::While(..) => Form::While,
            Expr::Case(..) | Expr::Error(_) | Expr::Hole => return None,
        };
        let parts = ast[id].children().into_iter().map(|part| Self::from_syntax(ast, part));
        Some(form.of(parts.collect::<Option<Vec<_>>>()?))
    }

    /// Each node before its parts.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.parts.iter().rev());
            Some(node)
        })
    }

    pub fn size(&self) -> usize {
        self.nodes().count()
    }

    pub fn is_atom(&self, text: &str) -> bool {
        matches!(&self.form, Form::Atom(own) if own == text)
    }

    /// A copy with another node at this place of [`Tree::nodes`].
    pub fn with_node(&self, mut place: usize, new: Self) -> Self {
        let mut whole = self.clone();
        let mut node = &mut whole;
        while place > 0 {
            place -= 1;
            let mut index = 0;
            while place >= node.parts[index].size() {
                place -= node.parts[index].size();
                index += 1;
            }
            node = &mut node.parts[index];
        }
        *node = new;
        whole
    }

    /// Whether an operand of this operator can do without brackets. Only another infix operator
    /// can, since the course's parser has its own ideas about calls and prefixes.
    fn is_bare_beside(&self, outer: BinaryOp, side: Associativity) -> bool {
        let Form::Infix(inner) = self.form else { return false };
        let ((inner, _), (outer, leaning)) = (inner.fixity(), outer.fixity());
        inner > outer || (inner == outer && leaning == side)
    }
}

/// A tree where only an atom can stand.
struct Closed<'a>(&'a Tree);

impl fmt::Display for Closed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.form {
            Form::Atom(_) | Form::Pair => self.0.fmt(f),
            _ => write!(f, "({})", self.0),
        }
    }
}

/// What follows `=>` or `else`. The course's text does not say that it reaches past a `;`.
struct Body<'a>(&'a Tree);

impl fmt::Display for Body<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.form {
            Form::Infix(BinaryOp::Sequence) => Closed(self.0).fmt(f),
            _ => self.0.fmt(f),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let parts = &self.parts;
        let bare_if = |is_bare, part: &Self, f: &mut fmt::Formatter| {
            if is_bare { part.fmt(f) } else { Closed(part).fmt(f) }
        };
        match &self.form {
            Form::Atom(text) => f.write_str(text),
            Form::Pair => write!(f, "({}, {})", parts[0], parts[1]),
            Form::Prefix(op @ (UnaryOp::Negate | UnaryOp::Deref)) => {
                write!(f, "{}{}", op.spelling(), Closed(&parts[0]))
            }
            Form::Prefix(op) => write!(f, "{} {}", op.spelling(), Closed(&parts[0])),
            &Form::Infix(op) => {
                bare_if(parts[0].is_bare_beside(op, Associativity::Left), &parts[0], f)?;
                write!(f, "{}{} ", if op == BinaryOp::Sequence { "" } else { " " }, op.spelling())?;
                bare_if(parts[1].is_bare_beside(op, Associativity::Right), &parts[1], f)
            }
            Form::Apply => {
                bare_if(parts[0].form == Form::Apply, &parts[0], f)?;
                write!(f, " {}", Closed(&parts[1]))
            }
            Form::Fn(param) => write!(f, "fn {param} => {}", Body(&parts[0])),
            Form::Rec(own) => write!(f, "rec {own} => {}", Body(&parts[0])),
            Form::Let(_) | Form::LetRec(_) => {
                let (values, body) = parts.split_at(parts.len() - 1);
                write!(f, "{} in {} end", Head(&self.form, values), body[0])
            }
            Form::If => write!(f, "if {} then {} else {}", parts[0], parts[1], Body(&parts[2])),
            Form::While => write!(f, "while {} do {}", parts[0], parts[1]),
            Form::Case([first, second]) => {
                let (subject, arm) = (&parts[0], Closed(&parts[1]));
                write!(f, "case {subject} of {first} => {arm} | {second} => {}", parts[2])
            }
        }
    }
}

/// A `let` up to its `in`.
pub struct Head<'a>(pub &'a Form, pub &'a [Tree]);

impl fmt::Display for Head<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (keyword, names) = match self.0 {
            Form::Let(name) => ("let", std::slice::from_ref(name)),
            Form::LetRec(names) => ("let rec", &names[..]),
            _ => return Ok(()),
        };
        let keywords = std::iter::once(keyword).chain(std::iter::repeat(" and"));
        (keywords.zip(names).zip(self.1))
            .try_for_each(|((keyword, name), value)| write!(f, "{keyword} {name} = {value}"))
    }
}
