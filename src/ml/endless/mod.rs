//! The recursions and loops that the text of a SimPL program proves to be endless.

mod effects;
mod recursion;

use super::analysis::Analysis;
use super::syntax::{Declaration, Expr, ExprId};
use crate::diagnostic::{Code, Problem, Sink};
use effects::Effects;

pub fn warn(analysis: &Analysis, sink: &mut Sink) {
    let (ast, effects) = (&analysis.ast, &Effects::new(analysis));
    for id in ast.ids() {
        let found = match ast[id] {
            Expr::Rec(own, body) => recursion::warnings(effects, &[(own, body)]),
            Expr::Let(Declaration::Recursive(ref group), _) => recursion::warnings(effects, group),
            Expr::While(test, _) => Ok(Vec::from_iter(endless_loop(effects, id, test))),
            _ => continue,
        };
        // A limit is reported by the run that follows.
        found.into_iter().flatten().for_each(|warning| sink.report(|| warning));
    }
}

/// A test with no variable in it, as in `while true`, is meant to hold for ever.
fn endless_loop(effects: &Effects, whole: ExprId, test: ExprId) -> Option<Problem> {
    let (ast, tested) = (effects.ast, effects.of(&[test])?);
    if !tested.has_variables || effects.may_change(&effects.of(&[whole])?.writes, &tested.reads) {
        return None;
    }
    let help = match tested.reads.is_empty() {
        true => {
            "a name always keeps its value; to change one, make it a `ref`, and assign with `:=`"
        }
        false => "assign with `:=` to a reference that the test reads",
    };
    let warning = Problem::warning(Code::EndlessLoop, "nothing in this loop can change its test");
    Some(warning.at(ast.span(test), "if this holds once, it holds for ever").help(help))
}
