//! The text of the CPS form, in pieces that are joined once, so that depth costs no copying.

use crate::limits::{Budget, Limited};
use crate::ml::syntax::{BinaryOp, Precedence};

/// The loosest form that a term shows outside brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// It reaches as far to the right as it can.
    Open,
    Infix(Precedence),
    Call,
    Prefix,
    Atom,
}

impl Level {
    pub fn of(op: BinaryOp) -> Self {
        Self::Infix(op.fixity().0)
    }
}

#[derive(Clone, Copy)]
pub struct Term {
    node: usize,
    pub level: Level,
    /// It may be evaluated later than the program says: it has no effect, reads none, and cannot fail.
    pub is_movable: bool,
}

enum Node {
    Word(String),
    /// Each `#` stands for the next part.
    Form(&'static str, Vec<Term>),
}

#[derive(Default)]
pub struct Terms(Vec<Node>);

impl Terms {
    pub fn word(&mut self, text: impl Into<String>) -> Term {
        self.0.push(Node::Word(text.into()));
        Term { node: self.0.len() - 1, level: Level::Atom, is_movable: true }
    }

    pub fn is_word(&self, term: Term, text: &str) -> bool {
        matches!(&self.0[term.node], Node::Word(word) if word == text)
    }

    pub fn form(&mut self, level: Level, pattern: &'static str, parts: &[Term]) -> Term {
        self.0.push(Node::Form(pattern, parts.into()));
        Term { node: self.0.len() - 1, level, is_movable: false }
    }

    /// A form that is movable if its parts are.
    pub fn harmless(&mut self, level: Level, pattern: &'static str, parts: &[Term]) -> Term {
        Term {
            is_movable: parts.iter().all(|part| part.is_movable),
            ..self.form(level, pattern, parts)
        }
    }

    pub fn bracketed_unless(&mut self, is_bare: bool, term: Term) -> Term {
        if is_bare { term } else { self.harmless(Level::Atom, "(#)", &[term]) }
    }

    pub fn operand(&mut self, term: Term) -> Term {
        self.bracketed_unless(term.level == Level::Atom, term)
    }

    pub fn apply(&mut self, function: Term, argument: Term) -> Term {
        let function =
            self.bracketed_unless(matches!(function.level, Level::Call | Level::Atom), function);
        let argument = self.operand(argument);
        self.form(Level::Call, "# #", &[function, argument])
    }

    pub fn call(&mut self, function: &str, arguments: &[Term]) -> Term {
        let function = self.word(function);
        arguments.iter().fold(function, |function, &argument| self.apply(function, argument))
    }

    pub fn function(&mut self, parameter: Term, body: Term) -> Term {
        Term { is_movable: true, ..self.form(Level::Open, "fn # => #", &[parameter, body]) }
    }

    pub fn text(&self, whole: Term, budget: &Budget) -> Limited<String> {
        let (mut text, mut pending) = (String::new(), vec![("#", std::slice::from_ref(&whole))]);
        while let Some((pattern, parts)) = pending.pop() {
            let (before, after) = pattern.split_once('#').unwrap_or((pattern, ""));
            budget.charge(2 * before.len())?;
            text += before;
            if let [first, others @ ..] = parts {
                pending.push((after, others));
                pending.push(match &self.0[first.node] {
                    Node::Word(word) => (word, &[]),
                    Node::Form(pattern, parts) => (pattern, parts),
                });
            }
        }
        Ok(text)
    }
}
