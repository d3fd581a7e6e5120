//! What an unbound name was meant to be.

use crate::diagnostic::{Change, Code};
use crate::ml::analysis::{Analysis, Target};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{Declaration, Expr, ExprId};
use crate::repair::{Candidate, Diagnosis, EditKind};

pub fn unbound(
    Analysis { ast, names, inputs, .. }: &Analysis,
    id: ExprId,
    diagnosis: &mut Diagnosis,
) {
    let Expr::Name(name) = ast[id] else { return };
    let (span, spelling) = (ast.span(id), ast.spelling(name));
    let is_the_same = |&other: &ExprId| {
        matches!(ast[other], Expr::Name(it) if it == name) && names.target(other) == Target::Unbound
    };
    diagnosis.culprits = ast.ids().filter(is_the_same).map(|other| ast.span(other)).collect();
    // The uses of a definition are checked only once it has no fault, and may have their own.
    diagnosis.tolerated = usize::MAX;
    if let Some((_, value)) =
        ast.being_defined(name, span).filter(|&(_, value)| matches!(ast.bare(value), Expr::Fn(..)))
    {
        let changes = vec![Change::before(ast.span(value), format!("rec {spelling} => "))];
        diagnosis.candidates.push(Candidate::new(EditKind::Translation, changes).at(span).saying(
            Code::UnboundName,
            format!("a plain `let` cannot see its own name, `{spelling}`"),
        ));
        return;
    }
    if let Some(binder) = ast.binders().find(|&binder| ast.name_of(binder) == name) {
        let is_later = ast.place_of(binder).start > span.start;
        let is_let = ast.ids().any(
            |id| matches!(ast[id], Expr::Let(Declaration::Plain([(it, _)]), _) if it == binder),
        );
        let label = if is_later && is_let {
            "it is bound only later, here"
        } else {
            "it is bound here, but that does not reach so far"
        };
        diagnosis.problem = diagnosis.problem.clone().at(ast.place_of(binder), label);
    }
    let is_bound_elsewhere = ast.binders().any(|binder| ast.name_of(binder) == name);
    let local = names.visible(ast, id).map(|binder| ast.spelling_of(binder));
    for known in
        local.chain(inputs.globals.names()).chain(Builtin::names()).chain(["nil", "true", "false"])
    {
        let Some(distance) = distance(spelling, known) else { continue };
        // A name of one or two letters is near many others, and is as likely just not bound.
        let is_clear =
            spelling.len() > 2 && !is_bound_elsewhere && distance <= 1 + spelling.len() as u32 / 7;
        let kind = if is_clear { EditKind::Guess } else { EditKind::Hint };
        let changes = vec![Change::replace(span, known)];
        diagnosis.candidates.push(
            Candidate::new(kind, changes).because("a name like it is bound").costing(distance),
        );
    }
}

/// How many slips of the fingers lie between two names, if few enough. Case and `_` count for none.
fn distance(a: &str, b: &str) -> Option<u32> {
    if a.len().abs_diff(b.len()) > 3 || a.len() > 64 {
        return None;
    }
    let plain = |name: &str| name.replace('_', "").to_lowercase();
    let distance = strsim::osa_distance(&plain(a), &plain(b));
    (distance <= (a.len().max(b.len()) + 1) / 3).then_some(distance as u32)
}
