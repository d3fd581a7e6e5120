//! SimPL's part in the search for mistakes and their repairs. It starts only after an error.

mod assessment;
mod blame;
mod features;
mod model;
pub mod rules;
mod site;
mod suspects;

use super::analysis::{self, Analysis, Inputs, Purpose, Target};
use super::steps::with_witness;
use super::syntax::Expr;
use super::types::{Con, Table};
use crate::diagnostic::{Change, Fallible, Problem};
use crate::limits::Limited;
use crate::repair::{self, Aim, Diagnosis, Draft, Repairs, Request, Subject, Work};
use crate::text::Text;
use site::Site;

/// Fails with every error of an analysed text, each with its likeliest repair.
pub fn verdict(analysis: &mut Analysis) -> Fallible<()> {
    if analysis.is_sound() {
        return Ok(());
    }
    let (text, inputs) = (analysis.ast.text, analysis.inputs);
    let repaired = search(text, analysis.table, inputs, inputs.options.effort.into());
    let errors = repaired.map_or_else(|| analysis.errors(), Repairs::problems);
    Problem::join(errors).map_err(|errors| with_witness(errors, analysis))
}

pub fn search(text: Text, table: &mut Table, inputs: Inputs, request: Request) -> Option<Repairs> {
    repair::search(&mut Simpl { table, inputs }, text, request, inputs.budget)
}

struct Simpl<'a> {
    table: &'a mut Table,
    inputs: Inputs<'a>,
}

impl Subject for Simpl<'_> {
    fn diagnose(&mut self, draft: &Draft, aim: Aim, work: &mut Work) -> Limited<Diagnosis> {
        let purpose = if aim == Aim::Repair { Purpose::Report } else { Purpose::Count };
        let request = analysis::Request { purpose, excused: &draft.excused };
        let (text, stats) = (draft.text(), &mut Default::default());
        let mut it = Analysis::for_request(request, text, self.table, self.inputs, stats)?;
        work.spend(it.ast.tokens.len() + text.content.len() / 16 + it.table.visits() as usize / 4);
        let mut diagnosis = Diagnosis::of(it.errors(), assessment::of(&it), Vec::new());
        if aim == Aim::Repair && !it.is_sound() {
            propose(&mut it, &mut diagnosis, work)?;
        }
        // No repair may lose what the author wrote in a comment.
        let holds_a_comment = |new: &Change| it.ast.comments.iter().any(|&c| new.span.contains(c));
        let loses_a_comment = |new: &Change| holds_a_comment(new) && !new.text.contains("(*");
        diagnosis.candidates.retain(|it| !it.edit.changes.iter().any(loses_a_comment));
        Ok(diagnosis)
    }
}

fn propose(analysis: &mut Analysis, diagnosis: &mut Diagnosis, work: &mut Work) -> Limited<()> {
    let mut types = analysis.ast.per_node(Con::Error);
    analysis.ast.ids().for_each(|id| types[id] = analysis.table.con(analysis.typing.types[id]));
    if let Some(&error) = diagnosis.state.syntax_errors.first() {
        diagnosis.candidates = rules::for_syntax(&Site::new(analysis, &types, error));
        return Ok(());
    }
    let fault = analysis.typing.faults[0];
    let is_name = matches!(analysis.ast[fault], Expr::Name(_));
    let is_bound = !is_name || analysis.names.target(fault) != Target::Unbound;
    let suspects = is_bound.then(|| suspects::of(analysis, fault, work)).transpose()?;
    let site @ Site { ast, .. } = &Site::new(analysis, &types, analysis.ast.span(fault));
    diagnosis.candidates = rules::near_fault(site, fault);
    if let Some(suspects) = suspects {
        blame::conflict(site, fault, &suspects, diagnosis);
    } else {
        let uses = ast.ids().filter(|&other| ast.unbound(other) == ast.unbound(fault));
        diagnosis.culprits = uses.map(|other| ast.span(other)).collect();
        // The uses of a definition are checked only once it has no fault, and may have their own.
        diagnosis.tolerated = usize::MAX;
    }
    Ok(())
}
