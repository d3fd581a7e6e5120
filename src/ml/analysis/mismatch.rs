//! A conflict of types in the learner's terms: by the names of their function and their argument.

use std::cmp::Ordering;

use super::relations::Relations;
use crate::diagnostic::quoted;
use crate::ml::syntax::{BinaryOp, Binder, Expr, ExprId};
use crate::ml::types::{Con, Ty};
use crate::text::Span;

/// The situation of a unification.
#[derive(Clone, Copy)]
pub enum Why {
    /// Of the operator here.
    Operand(Span),
    /// Compared with this expression by the operator here.
    Compared(ExprId, Span),
    StrictNilTest(Span),
    /// Of a list or stream with this head.
    Tail(ExprId),
    /// To this reference.
    Assigned(ExprId),
    /// On the left of the `;` here.
    Sequence(Span),
    LoopBody,
    Condition,
    /// The second of two, after this one.
    Branch(ExprId),
    /// To this argument.
    Applied(ExprId),
    /// Of this function, which has this type.
    Argument(ExprId, Ty),
    /// The definition of this recursive name.
    Recursive(Binder),
    /// Against the pattern here.
    Matched(Span),
}

pub struct Mismatch<'a> {
    pub ast: Relations<'a>,
    pub id: ExprId,
    pub why: Why,
    /// The kind of type that it has, and the kind that it needs.
    pub cons: [Con; 2],
    pub found: &'a str,
    pub expected: &'a str,
    /// What `why` asks for, if the expression is only a part of that.
    pub whole: Option<&'a str>,
    pub is_circular: bool,
}

impl Mismatch<'_> {
    pub fn message(&self) -> String {
        let Self { ast, found, expected, .. } = self;
        let (own, spelt) = (self.name(self.id), |at| quoted(ast.text.at(at)));
        let is_function =
            self.cons[0] == Con::Arrow && ![Con::Arrow, Con::Ref].contains(&self.cons[1]);
        match (self.argument_count(self.id), self.why) {
            (Some((Ordering::Greater, message)), Why::Applied(_)) => return message,
            (Some((Ordering::Less, message)), _) if is_function => return message,
            _ => {}
        }
        // Types that would contain themselves say less than a count does.
        if let Some(message) = self.miscount().filter(|_| self.is_circular) {
            return message;
        }
        let is_tail = |id| matches!(ast[id], Expr::Binary(BinaryOp::Cons, _, tail, _) if ast.ungrouped(tail) == self.id);
        if self.cons[1] == Con::List && self.cons[0] != Con::List && ast.ids().any(is_tail) {
            let what = if self.is_circular { "one item" } else { found };
            return format!("`::` needs a list on its right, and {own} is {what}");
        }
        let wanted = self.whole.unwrap_or(expected);
        let demand = match self.why {
            Why::Applied(argument) if self.cons[0] == Con::Variable => {
                return format!(
                    "{own} cannot be given {}, which would contain it",
                    self.name(argument)
                );
            }
            Why::Applied(argument) => {
                let argument = self.name(argument);
                return format!("{own} is {found} and not a function, but it is given {argument}");
            }
            Why::Tail(head) => {
                format!("after the item {}, the rest must be {wanted}", self.name(head))
            }
            Why::Argument(function, _) => {
                let (callee, before) = ast.call(ast.ungrouped(function));
                format!(
                    "{} of {} must be {wanted}",
                    self.ordinal(callee, before.len()),
                    self.name(callee)
                )
            }
            Why::Operand(at) | Why::StrictNilTest(at) if self.cons[1] == Con::Ref => {
                format!("{} needs a reference", spelt(at))
            }
            Why::Operand(at) | Why::StrictNilTest(at) => format!("{} needs {wanted}", spelt(at)),
            Why::Compared(other, _) => {
                format!("{} can be compared only with {wanted}", self.name(other))
            }
            Why::Assigned(cell) => format!("{} holds {wanted}", self.name(cell)),
            Why::Sequence(_) => "the left side of `;` must be `unit`".into(),
            Why::LoopBody => "the body of a loop must be `unit`".into(),
            Why::Condition => "a condition must be `bool`".into(),
            Why::Branch(_) => {
                format!("both branches must have one type, and the first is {wanted}")
            }
            Why::Recursive(name) if self.is_circular && self.cons == [Con::List, Con::Variable] => {
                let name = quoted(ast.spelling_of(name));
                return format!(
                    "{name} gives a list, but where it calls itself, the result is used as one item"
                );
            }
            Why::Recursive(name) => {
                let name = quoted(ast.spelling_of(name));
                return format!("{name} gives {expected} elsewhere, but {own} is {found}");
            }
            Why::Matched(pattern) => format!("the pattern {} needs {wanted}", spelt(pattern)),
        };
        match self.whole {
            Some(_) => format!("{demand}, so {own} must be {expected}, but it is {found}"),
            None => format!("{demand}, but {own} is {found}"),
        }
    }

    pub fn note(&self) -> Option<String> {
        self.miscount().filter(|_| !self.is_circular)
    }

    /// A wrong argument is often a right one in the wrong place.
    fn miscount(&self) -> Option<String> {
        let Why::Argument(function, _) = self.why else { return None };
        self.argument_count(function).map(|(_, words)| words)
    }

    /// For the start of a call that has more or fewer arguments than its function has parameters.
    fn argument_count(&self, start: ExprId) -> Option<(Ordering, String)> {
        let (callee, arguments) = self.ast.call(start);
        let (takes, given) =
            (self.ast.takes(callee)?, arguments.len() + self.ast.calls(start).count());
        let (plural, count) = (
            if takes == 1 { "" } else { "s" },
            if given == 0 { "none".into() } else { given.to_string() },
        );
        let words = format!(
            "{} takes {takes} argument{plural}, and is given {count} here",
            self.name(callee)
        );
        (given != takes).then(|| (given.cmp(&takes), words))
    }

    fn ordinal(&self, callee: ExprId, index: usize) -> String {
        match ["first", "second", "third", "fourth", "fifth"].get(index) {
            _ if index == 0 && self.ast.takes(callee).is_none_or(|it| it == 1) => {
                "the argument".into()
            }
            Some(word) => format!("the {word} argument"),
            None => format!("argument {}", index + 1),
        }
    }

    fn name(&self, id: ExprId) -> String {
        let ast = &self.ast;
        quoted(ast.text.at(ast.span(ast.ungrouped(id))))
    }
}
