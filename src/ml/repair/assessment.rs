//! How good a text is, for comparing the results of edits.

use std::hash::{Hash, Hasher};

use crate::diagnostic::Problem;
use crate::ml::analysis::{Analysis, Target};
use crate::ml::layout::{open_parts, overreaches, penalty, swallowings};
use crate::ml::syntax::{BinaryOp, Expr};
use crate::repair::Assessment;
use crate::text::Span;

pub fn of(analysis @ Analysis { ast, syntax_errors, typing, .. }: &Analysis) -> Assessment {
    let swallowings = swallowings(ast);
    Assessment {
        syntax_errors: syntax_errors.problems().iter().filter_map(Problem::span).collect(),
        faults: typing.faults.iter().map(|&id| ast.span(id)).collect(),
        penalty: penalty(ast, &swallowings),
        oddities: oddities(analysis),
        traps: overreaches(ast, &swallowings),
        meaning: meaning(analysis),
    }
}

/// Names that are never used, lines with parentheses that group nothing, and calls like `f if …`.
fn oddities(Analysis { ast, names, .. }: &Analysis) -> Vec<Span> {
    let (mut is_used, mut found) = (ast.per_binder(false), Vec::new());
    let is_whole =
        |it: &Expr| it.children().is_empty() || matches!(it, Expr::Group(_) | Expr::Pair(..));
    for id in ast.ids() {
        match (&ast[id], names.target(id)) {
            (_, Target::Local(binder)) => is_used[binder] = true,
            (&Expr::Group(it), _) if is_whole(&ast[it]) => {
                found.push(ast.text.line_around(ast.span(id)))
            }
            (&Expr::Apply(f, it), _) if !open_parts(&ast[it]).is_empty() => found.push(ast.span(f)),
            _ => {}
        }
    }
    let unused = ast.binders().filter(|&it| !is_used[it] && !ast.spelling_of(it).starts_with('_'));
    unused.map(|binder| ast.place_of(binder)).chain(found).collect()
}

/// Neither parentheses count, nor how statements are grouped, nor where among them a `let` ends.
fn meaning(Analysis { ast, names, .. }: &Analysis) -> u64 {
    // `None` ends a part.
    let (mut hasher, mut pending) = (rustc_hash::FxHasher::default(), vec![Some(ast.root)]);
    while let Some(next) = pending.pop() {
        let Some(id) = next else {
            hasher.write_u8(0);
            continue;
        };
        let (expr, children) = (&ast[id], ast[id].children());
        let is_transparent = matches!(expr, Expr::Group(_) | Expr::Binary(BinaryOp::Sequence, ..));
        match (expr, names.target(id)) {
            _ if is_transparent => {}
            (_, Target::Local(binder)) => ("local", binder).hash(&mut hasher),
            (Expr::Binary(op, ..), _) => op.spelling().hash(&mut hasher),
            (Expr::Unary(op, _), _) => op.spelling().hash(&mut hasher),
            _ if children.is_empty() => ast.text.at(ast.span(id)).hash(&mut hasher),
            _ => ("form", std::mem::discriminant(expr)).hash(&mut hasher),
        }
        let parts = children.into_iter().rev().flat_map(|child| [None, Some(child)]);
        pending.extend(parts.skip(usize::from(is_transparent || matches!(expr, Expr::Let(..)))));
    }
    hasher.finish()
}
