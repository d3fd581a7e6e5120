//! SimPL's part in the search for mistakes and their repairs. It starts only after an error.

mod blame;
mod features;
mod foreign;
mod names;
mod reshape;
mod structure;
mod tokens;
mod weights;

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::FxHasher;

use super::analysis::{Analysis, Inputs, Purpose, Request, Target};
use super::layout;
use super::syntax::{BinaryOp, Expr, ExprId};
use super::types::Table;
use crate::diagnostic::{Change, Fallible, Problem};
use crate::language::Stats;
use crate::limits::Limited;
use crate::repair::{self, Assessment, Diagnosis, Effort, Repairs, Subject, Work};
use crate::text::{Span, Text};

/// Fails with every error of an analysed text, each with its likeliest repair.
pub fn verdict(analysis: &mut Analysis) -> Fallible<()> {
    if analysis.is_sound() {
        return Ok(());
    }
    let repaired =
        search(analysis.ast.text, analysis.table, analysis.inputs, analysis.inputs.options.effort);
    Problem::join(repaired.map_or_else(|| analysis.errors(), |repaired| repaired.problems))
}

pub fn search(text: Text, table: &mut Table, inputs: Inputs, effort: Effort) -> Option<Repairs> {
    repair::search(&mut Simpl { table, inputs }, text, effort, inputs.budget)
}

struct Simpl<'a> {
    table: &'a mut Table,
    inputs: Inputs<'a>,
}

impl Simpl<'_> {
    fn analyse<'a>(
        &mut self,
        text: Text<'a>,
        request: Request,
        work: &mut Work,
    ) -> Limited<Analysis<'a, '_>> {
        let analysis =
            Analysis::for_request(request, text, self.table, self.inputs, &mut Stats::default())?;
        work.spend(
            analysis.ast.tokens.len()
                + text.content.len() / 16
                + analysis.table.visits() as usize / 4,
        );
        Ok(analysis)
    }
}

impl Subject for Simpl<'_> {
    fn assess(&mut self, text: Text, excused: &[Span], work: &mut Work) -> Limited<Assessment> {
        let analysis = self.analyse(text, Request { purpose: Purpose::Count, excused }, work)?;
        Ok(Assessment {
            penalty: layout::penalty(&analysis.ast),
            meaning: meaning(&analysis),
            ..errors(&analysis)
        })
    }

    fn diagnose(
        &mut self,
        text: Text,
        excused: &[Span],
        work: &mut Work,
    ) -> Limited<Option<Diagnosis>> {
        let mut analysis =
            self.analyse(text, Request { purpose: Purpose::Report, excused }, work)?;
        let mut others = analysis.errors();
        if others.is_empty() {
            return Ok(None);
        }
        let (problem, state) = (others.remove(0), errors(&analysis));
        let tolerated = state.faults.len().saturating_sub(1);
        let mut diagnosis = Diagnosis {
            problem,
            others,
            state,
            candidates: Vec::new(),
            blame: None,
            culprits: Vec::new(),
            tolerated,
        };
        let tokens = tokens::of(&analysis);
        if let Some(&error) = diagnosis.state.syntax_errors.first() {
            let at = tokens.index(error);
            diagnosis.candidates = foreign::candidates(&analysis.ast, &tokens, at);
            diagnosis.candidates.extend(structure::candidates(&analysis.ast, &tokens, at));
        } else {
            let fault = analysis.typing.faults[0];
            diagnosis.candidates =
                foreign::for_fault(&analysis.ast, &tokens, analysis.ast.span(fault));
            if matches!(analysis.ast[fault], Expr::Name(_))
                && analysis.names.target(fault) == Target::Unbound
            {
                names::unbound(&analysis, fault, &mut diagnosis);
            } else {
                blame::conflict(&mut analysis, fault, &mut diagnosis, work)?;
            }
        }
        // No repair may lose what the author wrote in a comment.
        let has_comment =
            |span: Span| analysis.ast.comments.iter().any(|&comment| span.contains(comment));
        diagnosis.candidates.retain(|candidate| {
            let keeps = |change: &Change| !has_comment(change.span) || change.text.contains("(*");
            candidate.changes.iter().all(keeps)
        });
        Ok(Some(diagnosis))
    }
}

fn errors(Analysis { ast, syntax_errors, typing, .. }: &Analysis) -> Assessment {
    Assessment {
        syntax_errors: syntax_errors.problems().iter().filter_map(Problem::span).collect(),
        faults: typing.faults.iter().map(|&id| ast.span(id)).collect(),
        ..Assessment::default()
    }
}

/// Neither parentheses count, nor how statements are grouped, nor where among them a `let` ends.
fn meaning(Analysis { ast, names, .. }: &Analysis) -> u64 {
    let mut hasher = FxHasher::default();
    // `None` ends a part.
    let mut pending: Vec<Option<ExprId>> = vec![Some(ast.root)];
    while let Some(next) = pending.pop() {
        let Some(id) = next else {
            hasher.write_u8(0);
            continue;
        };
        let (expr, children) = (&ast[id], ast[id].children());
        let is_transparent = matches!(expr, Expr::Group(_) | Expr::Binary(BinaryOp::Sequence, ..));
        if !is_transparent {
            discriminant(expr).hash(&mut hasher);
        }
        match *expr {
            Expr::Name(_) if let Target::Local(binder) = names.target(id) => {
                binder.hash(&mut hasher)
            }
            Expr::Binary(.., operator) if !is_transparent => {
                ast.text.at(operator).hash(&mut hasher)
            }
            Expr::Unary(op, _) => op.spelling().hash(&mut hasher),
            _ if children.is_empty() => ast.text.at(ast.span(id)).hash(&mut hasher),
            _ => {}
        }
        let parts = children.into_iter().rev().flat_map(|child| [None, Some(child)]);
        pending.extend(parts.skip(usize::from(is_transparent || matches!(expr, Expr::Let(..)))));
    }
    hasher.finish()
}
