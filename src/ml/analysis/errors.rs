//! Type errors: both types, why each was expected, and a hint where one fits.

use super::mismatch::{Mismatch, Why};
use super::program::Resolved;
use super::relations::Relations;
use crate::diagnostic::{Code, Problem, Setting, quoted};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Ast, BinaryOp, Expr, ExprId, keywords};
use crate::ml::types::{Clash, Con, Namer, Scheme, Table, Ty};
use crate::text::Span;

const LONGEST_TYPE: usize = 100;
/// Of a longer type, only the way to the part that differs is shown.
const LARGE_TYPE: usize = 36;

/// A type that an expression must have.
#[derive(Clone, Copy)]
pub struct Demand {
    pub ty: Ty,
    /// The type that `why` asks for, of which `ty` may be a part.
    pub whole: Ty,
    pub why: Why,
}

impl Demand {
    pub fn of(ty: Ty, why: Why) -> Self {
        Self { ty, whole: ty, why }
    }
}

pub struct Conflict {
    pub id: ExprId,
    pub found: Ty,
    pub demand: Demand,
    pub clash: Clash,
    /// The latest use of a name whose type has weak variables.
    pub weak_use: Option<(Span, Scheme)>,
}

impl Conflict {
    pub fn describe(&self, program: Resolved, table: &mut Table) -> Problem {
        let (ast, found, Demand { ty: expected, whole, why }) =
            (program.ast, self.found, self.demand);
        let span = ast.span(self.id);
        let mut namer = Namer::for_messages();
        let mut show =
            |table: &mut Table, ty| format!("`{}`", namer.shortened(table, ty, LONGEST_TYPE));
        let (mut found_text, mut part_text) = (show(table, found), show(table, expected));
        if let Clash::Different(..) = self.clash
            && found_text.len().max(part_text.len()) > LARGE_TYPE
        {
            let [found, expected] = table.narrowed([found, expected]);
            (found_text, part_text) = (show(table, found), show(table, expected));
        }
        let expected_text = if whole == expected { part_text.clone() } else { show(table, whole) };
        let mismatch = Mismatch {
            ast: Relations::new(ast, program.names),
            id: self.id,
            why,
            cons: [found, expected].map(|ty| table.con(ty)),
            found: &found_text,
            expected: &part_text,
            whole: (whole != expected).then_some(&expected_text),
            is_circular: matches!(self.clash, Clash::Circular),
        };
        let (code, message) = match (&self.clash, why) {
            (&Clash::NoEquality(part), _) => (
                Code::NoEquality,
                format!("values of type {} cannot be compared", show(table, part)),
            ),
            (Clash::Circular, _) => (Code::InfiniteType, mismatch.message()),
            (_, Why::Applied(_)) => (Code::NotAFunction, mismatch.message()),
            _ => (Code::TypeMismatch, mismatch.message()),
        };
        let error =
            Problem::typing(message).coded(code).at(span, format!("this has type {found_text}"));
        let spelt = |at| quoted(ast.text.at(at));
        let (at, reason) = match why {
            Why::Operand(at) | Why::StrictNilTest(at) if found == expected => {
                (at, format!("{} needs an equality type", spelt(at)))
            }
            Why::Operand(at) | Why::StrictNilTest(at) => {
                (at, format!("{} needs {expected_text}", spelt(at)))
            }
            Why::Compared(other, _) => {
                (ast.span(other), format!("it is compared with this, of type {expected_text}"))
            }
            Why::Tail(head) => {
                (ast.span(head), format!("after this item, the rest must be {expected_text}"))
            }
            Why::Assigned(cell) => {
                (ast.span(cell), format!("this reference holds {expected_text}"))
            }
            Why::Sequence(at) => (at, "the left side of `;` must be `unit`".into()),
            Why::LoopBody | Why::Condition => (Span::NONE, String::new()),
            Why::Branch(first) => (
                ast.span(first),
                format!("the first branch has type {expected_text}, and both must agree"),
            ),
            Why::Applied(argument) => (ast.span(argument), "it is applied to this".into()),
            Why::Argument(function, ty) => {
                (ast.span(function), format!("this function has type {}", show(table, ty)))
            }
            Why::Recursive(own) => (
                ast.place_of(own),
                format!("its own definition gives this the type {expected_text}"),
            ),
            Why::Matched(pattern) => (pattern, format!("this pattern needs {expected_text}")),
        };
        // An argument that only lacks equality has the right shape, and so is in the right place.
        let note = mismatch.note().filter(|_| !matches!(self.clash, Clash::NoEquality(_)));
        let mut error = note.into_iter().fold(error.at(at, reason), Problem::note);
        if let Clash::Circular = self.clash {
            error = error.note(format!("no type is both {found_text} and {part_text}, since it would have to contain itself"));
        }
        if let Clash::Different(a, b) = self.clash
            && let Some((name, scheme)) = self.weak_culprit(table, [a, b], [span, at])
        {
            let (name, ty) = (quoted(ast.text.at(name)), show(table, scheme.ty));
            error = error.coded(Code::NotPolymorphic).at(scheme.binder, format!("{name} is not polymorphic")).help(format!(
                "a reference has one type for all its uses, and earlier ones made {name} {ty}; use one for each type"
            ));
        }
        error.help_if(self.hint(ast, table))
    }

    /// A name in the faulty expression whose weak variable was fixed as one of the clashing types.
    fn weak_culprit(
        &self,
        table: &mut Table,
        clashing: [Ty; 2],
        places: [Span; 2],
    ) -> Option<(Span, &Scheme)> {
        let (used, scheme) = self.weak_use.as_ref()?;
        let is_involved = places.iter().any(|place| place.contains(*used));
        let weak = &scheme.variables.as_ref()?.weak;
        let is_fixed = weak.iter().any(|&variable| clashing.contains(&table.look(variable).0));
        (is_involved && is_fixed).then_some((*used, scheme))
    }

    fn hint(&self, ast: &Ast, table: &mut Table) -> Option<String> {
        let Self { id, found, demand: Demand { ty: expected, why, .. }, ref clash, .. } = *self;
        let (found, expected) = (table.look(found).1, table.look(expected).1);
        let operator = match why {
            Why::Operand(at) | Why::Compared(_, at) => ast.text.at(at),
            _ => "",
        };
        let mut holds = |cell: Ty, con| {
            let cell = table.look(cell).1;
            cell.con == Con::Ref
                && con != Con::Ref
                && [con, Con::Variable].contains(&table.con(cell.parts()[0]))
        };
        let read = |id| match ast[id] {
            Expr::Name(name) => {
                format!("to read a reference, write `!{}`", ast.spelling(name))
            }
            _ => "to read a reference, put `!` before it".into(),
        };
        Some(match (why, clash) {
            (Why::StrictNilTest(_), _) => {
                format!(
                    "testing any list against `nil` is an extension, which {} turns off",
                    Setting::Strict
                )
            }
            (_, Clash::NoEquality(_)) => {
                "only integers, booleans, references, and lists, pairs and sums of those can be"
                    .into()
            }
            (_, Clash::Circular) => return None,
            (Why::Sequence(_) | Why::LoopBody, _) => match ast.bare(id) {
                &Expr::Binary(BinaryOp::Equal, left, ..)
                    if !matches!(ast[left], Expr::Apply(..)) =>
                {
                    "`=` compares; to assign, write `:=`".into()
                }
                Expr::Binary(BinaryOp::Equal, ..) | Expr::Pair(..) => return None,
                _ => format!("edition 4.2 allows any type here: run with {}", Setting::OldEdition),
            },
            (Why::Applied(_), _) if found.con == Con::Ref => read(id),
            _ if holds(self.found, expected.con) => read(id),
            (Why::Compared(other, _), _) if holds(self.demand.ty, found.con) => read(other),
            (Why::Operand(_), _) if operator == ":=" => {
                "only a reference can be assigned to; make one with `ref`".into()
            }
            (Why::Operand(_), _) if operator == "!" && found.con == Con::Bool => {
                "`!` reads a reference; negation is `not`".into()
            }
            _ if found.con == Con::Lazy && expected.con != Con::Lazy => {
                "to get the value of a `lazy`, apply `force`".into()
            }
            _ => return None,
        })
    }
}

pub fn unbound(Resolved { ast, inputs, .. }: Resolved, id: ExprId) -> Problem {
    let span = ast.span(id);
    let name = ast.text.at(span);
    let error = Problem::typing(format!("{} is not bound", quoted(name)))
        .coded(Code::UnboundName)
        .at(span, "");
    if inputs.options.strict
        && (Builtin::named(name).is_some() || keywords().any(|keyword| keyword == name))
    {
        return error.coded(Code::ExtensionOff).help(format!(
            "`{name}` is an extension to SimPL, and {} turns the extensions off",
            Setting::Strict
        ));
    }
    let Expr::Name(own) = ast[id] else { return error };
    let namesake = ast.binders().find(|&it| ast.name_of(it) == own).map(|it| ast.place_of(it));
    match (ast.being_defined(own, span), namesake) {
        (Some((_, value)), _) if matches!(ast.bare(value), Expr::Fn(..)) => error.help(format!(
            "a `let` cannot see its own name; for recursion, write `rec {name} => fn …`"
        )),
        (Some(_), _) => error.help("a `let` cannot see its own name"),
        (None, Some(place)) if place > span => error.at(place, "it is bound only later, here"),
        (None, Some(place)) => error.at(place, "it is bound here, but that does not reach so far"),
        (None, None) => error,
    }
}
