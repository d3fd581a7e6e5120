//! Type errors: both types, why each was expected, and a hint where one fits.

use super::table::{Clash, Con, Ty};
use super::{Inference, Namer};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{BinaryOp, Binder, Expr, ExprId, keywords};
use crate::source::{Diagnostic, Span, closest, quoted};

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

const LONGEST_TYPE: usize = 200;
const OLD_EDITION: &str = "edition 4.2 allows any type here: run with `--edition 4.2`";

impl Inference<'_> {
    #[cold]
    pub(super) fn mismatch(
        &mut self,
        id: ExprId,
        found: Ty,
        expected: Ty,
        why: Why,
        clash: Clash,
    ) -> Diagnostic {
        let span = self.ast.span(id);
        let mut namer = Namer::for_messages();
        let mut show =
            |this: &mut Self, ty| format!("`{}`", namer.shortened(this.table, ty, LONGEST_TYPE));
        let (found_text, expected_text) = (show(self, found), show(self, expected));
        let message = match (&clash, why) {
            (Clash::Limit(error), _) => return error.clone().or_at(span),
            (Clash::NoEquality(part), _) => {
                format!("values of type {} cannot be compared", show(self, *part))
            }
            (Clash::Circular, _) => {
                format!("{found_text} and {expected_text} could only agree in an infinite type")
            }
            (_, Why::Applied(_)) => format!("expected a function, found {found_text}"),
            _ => format!("expected {expected_text}, found {found_text}"),
        };
        let error = Diagnostic::typing(message).at(span, format!("this has type {found_text}"));
        let spelt = |at| quoted(self.ast.text.at(at));
        let (at, reason) = match why {
            Why::Operand(at) | Why::StrictNilTest(at) if found == expected => {
                (at, format!("{} needs an equality type", spelt(at)))
            }
            Why::Operand(at) | Why::StrictNilTest(at) => {
                (at, format!("{} needs {expected_text}", spelt(at)))
            }
            Why::Compared(other, _) => {
                (self.ast.span(other), format!("it is compared with this, of type {expected_text}"))
            }
            Why::Tail(head) => {
                (self.ast.span(head), format!("after this item, the rest must be {expected_text}"))
            }
            Why::Assigned(cell) => {
                (self.ast.span(cell), format!("this reference holds {expected_text}"))
            }
            Why::Sequence(at) => (at, "the left side of `;` must be `unit`".into()),
            Why::LoopBody => (Span::NONE, "the body of a loop must be `unit`".into()),
            Why::Condition => (Span::NONE, "a condition must be `bool`".into()),
            Why::Branch(first) => (
                self.ast.span(first),
                format!("the first branch has type {expected_text}, and both must agree"),
            ),
            Why::Applied(argument) => (self.ast.span(argument), "it is applied to this".into()),
            Why::Argument(function, ty) => {
                (self.ast.span(function), format!("this function has type {}", show(self, ty)))
            }
            Why::Recursive(own) => {
                (own.span, format!("its own definition uses this as {expected_text}"))
            }
            Why::Matched(pattern) => (pattern, format!("this pattern needs {expected_text}")),
        };
        let mut error = if at == Span::NONE { error.note(reason) } else { error.at(at, reason) };
        if let Clash::Different(a, b) = clash
            && let Some((name, scheme)) = self.weak_culprit([a, b], [span, at])
        {
            let (name, ty) = (quoted(self.ast.text.at(name)), show(self, scheme.ty));
            error = error.at(scheme.binder, format!("{name} is not polymorphic")).help(format!(
                "a reference has one type for all its uses, and earlier ones made {name} {ty}; use one for each type"
            ));
        }
        error.help_if(self.hint(id, found, expected, why, &clash))
    }

    /// A name in the faulty expression whose weak variable was fixed as one of the clashing types.
    fn weak_culprit(
        &mut self,
        clashing: [Ty; 2],
        places: [Span; 2],
    ) -> Option<(Span, super::Scheme)> {
        let (used, scheme) = self.weak_use.take()?;
        let is_involved =
            places.iter().any(|place| place.start <= used.start && used.end <= place.end);
        let weak = &scheme.variables.as_ref()?.weak;
        let is_fixed = weak.iter().any(|&variable| clashing.contains(&self.table.look(variable).0));
        (is_involved && is_fixed).then_some((used, scheme))
    }

    fn hint(
        &mut self,
        id: ExprId,
        found: Ty,
        expected: Ty,
        why: Why,
        clash: &Clash,
    ) -> Option<String> {
        let (found, expected) = (self.table.look(found).1, self.table.look(expected).1);
        let operator = match why {
            Why::Operand(at) | Why::Compared(_, at) => self.ast.text.at(at),
            _ => "",
        };
        let holds = |this: &mut Self, cell: super::table::Node, con| {
            cell.con == Con::Ref
                && con != Con::Ref
                && [con, Con::Variable].contains(&this.table.con(cell.parts()[0]))
        };
        let read = |this: &Self, id| match this.ast[id] {
            Expr::Name(name) => {
                format!("to read a reference, write `!{}`", this.ast.spelling(name))
            }
            _ => "to read a reference, put `!` before it".into(),
        };
        Some(match (why, clash) {
            (Why::StrictNilTest(_), _) => {
                "testing any list against `nil` is an extension, which `--strict` turns off".into()
            }
            (_, Clash::NoEquality(_)) => {
                "only integers, booleans, references, and lists, pairs and sums of those can be"
                    .into()
            }
            (_, Clash::Circular) => return None,
            (Why::Sequence(_) | Why::LoopBody, _) => match self.ast.bare(id) {
                Expr::Binary(BinaryOp::Equal, ..) => "`=` compares; to assign, write `:=`".into(),
                _ => OLD_EDITION.into(),
            },
            (Why::Applied(_), _) if found.con == Con::Ref => read(self, id),
            _ if holds(self, found, expected.con) => read(self, id),
            (Why::Compared(other, _), _) if holds(self, expected, found.con) => read(self, other),
            (Why::Operand(_), _) if operator == ":=" => {
                "only a reference can be assigned to; make one with `ref`".into()
            }
            (Why::Operand(_), _) if operator == "!" && found.con == Con::Bool => {
                "`!` reads a reference; negation is `not`".into()
            }
            (Why::Operand(_), _) if operator == "-" && found.con == Con::Arrow => {
                "a negative argument is written `~1`".into()
            }
            (Why::Operand(_), _)
                if ["not", "~", "!"].contains(&operator) && found.con != Con::Unit =>
            {
                format!(
                    "`{operator}` binds tighter than anything else; for a longer operand, write `{operator} (…)`"
                )
            }
            (Why::Applied(argument), _) => match self.ast[argument] {
                Expr::Name(name) => foreign_word(self.ast.spelling(name)),
                _ => None,
            }
            .unwrap_or("is an operator or a `;` missing, or is there an argument too many?")
            .into(),
            (Why::Tail(_), _) if found.con == Con::Stream && expected.con == Con::List => {
                "a stream is built with `:::`".into()
            }
            (Why::Tail(_), _) if found.con != expected.con && expected.con == Con::List => {
                "the right side of `::` is a list, as in `1 :: 2 :: nil`".into()
            }
            (Why::Branch(_), _) if matches!(self.ast[id], Expr::Binary(BinaryOp::Sequence, ..)) => {
                "`else` reaches over `;`; put the whole `if` in parentheses to end it sooner".into()
            }
            _ if found.con == Con::Lazy && expected.con != Con::Lazy => {
                "to get the value of a `lazy`, apply `force`".into()
            }
            _ if found.con == Con::Arrow && expected.con != Con::Arrow => {
                "is an argument missing?".into()
            }
            _ => return None,
        })
    }

    #[cold]
    pub(super) fn unbound(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::typing(format!("{} is not bound", quoted(name))).at(span, "");
        if self.options.strict
            && (Builtin::named(name).is_some() || keywords().any(|keyword| keyword == name))
        {
            return error.help(format!(
                "`{name}` is an extension to SimPL, and `--strict` turns the extensions off"
            ));
        }
        if self.ast.is_own_name(name, span) {
            return error.help(format!(
                "a `let` cannot see its own name; for recursion, write `rec {name} => fn …`"
            ));
        }
        let local = self.scope.visible().map(|(name, _)| self.ast.spelling(name));
        let known = local.chain(self.globals.names()).chain(Builtin::names()).chain(keywords());
        let guess = closest(name, known).map(|guess| format!("did you mean `{guess}`?"));
        error.help_if(foreign_word(name).map(Into::into).or(guess))
    }
}

/// What SimPL has in place of a word of another language.
fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "fun" | "function" | "lambda" => "a function is written `fn x => body`",
        "val" | "var" => "a binding is written `let x = 1 in … end`",
        "or" => "disjunction is written `orelse`",
        "mod" => "the remainder is written `%`",
        "div" => "division is written `/`",
        "null" => "the empty list is `nil`, and the test for it is `l = nil`",
        "cons" => "a list is built with `::`",
        "head" | "car" => "a list's first item is `hd l`",
        "tail" | "cdr" => "the rest of a list is `tl l`",
        "return" => "a function's result is simply its body's value",
        "unit" => "the unit value is written `()`",
        _ => return None,
    })
}
