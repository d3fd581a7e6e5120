//! SimPL's part in the search for mistakes and their repairs. It starts only after an error.

mod assessment;
mod blame;
mod features;
mod model;
pub mod rules;
mod site;
mod suspects;

use super::analysis::{self, Analysis, Inputs, Purpose, Target};
use super::syntax::{Expr, ExprId};
use super::types::{Con, Table};
use crate::diagnostic::{Change, Fallible, Problem};
use crate::limits::Limited;
use crate::repair::{self, Assessment, Diagnosis, Draft, Repairs, Request, Subject, Work};
use crate::text::Text;
use site::Site;

/// Fails with every error of an analysed text, each with its likeliest repair.
pub fn verdict(analysis: &mut Analysis) -> Fallible<()> {
    if analysis.is_sound() {
        return Ok(());
    }
    let (text, inputs) = (analysis.ast.text, analysis.inputs);
    let repaired = search(text, analysis.table, inputs, inputs.options.effort.into());
    Problem::join(repaired.map_or_else(|| analysis.errors(), Repairs::problems))
}

pub fn search(text: Text, table: &mut Table, inputs: Inputs, request: Request) -> Option<Repairs> {
    repair::search(&mut Simpl { table, inputs }, text, request, inputs.budget)
}

struct Simpl<'a> {
    table: &'a mut Table,
    inputs: Inputs<'a>,
}

impl Simpl<'_> {
    fn analyse<'a>(
        &mut self,
        draft: &'a Draft,
        purpose: Purpose,
        work: &mut Work,
    ) -> Limited<Analysis<'a, '_>> {
        let (text, stats) = (draft.text(), &mut Default::default());
        let request = analysis::Request { purpose, excused: &draft.excused };
        let it = Analysis::for_request(request, text, self.table, self.inputs, stats)?;
        work.spend(it.ast.tokens.len() + text.content.len() / 16 + it.table.visits() as usize / 4);
        Ok(it)
    }
}

impl Subject for Simpl<'_> {
    fn assess(&mut self, draft: &Draft, work: &mut Work) -> Limited<Assessment> {
        Ok(assessment::of(&self.analyse(draft, Purpose::Count, work)?))
    }

    fn diagnose(&mut self, draft: &Draft, work: &mut Work) -> Limited<Option<Diagnosis>> {
        let mut analysis = self.analyse(draft, Purpose::Report, work)?;
        let state = assessment::of(&analysis);
        let Some(mut diagnosis) = Diagnosis::of(analysis.errors(), state) else { return Ok(None) };
        let mut types = analysis.ast.per_node(Con::Error);
        analysis.ast.ids().for_each(|id| types[id] = analysis.table.con(analysis.typing.types[id]));
        if let Some(&error) = diagnosis.state.syntax_errors.first() {
            diagnosis.candidates = rules::for_syntax(&Site::new(&analysis, &types, error));
        } else {
            let fault = analysis.typing.faults[0];
            let is_name = matches!(analysis.ast[fault], Expr::Name(_));
            let is_bound = !is_name || analysis.names.target(fault) != Target::Unbound;
            let suspects =
                is_bound.then(|| suspects::of(&mut analysis, fault, work)).transpose()?;
            let site = Site::new(&analysis, &types, analysis.ast.span(fault));
            diagnosis.candidates = rules::near_fault(&site, fault);
            match suspects {
                Some(suspects) => blame::conflict(&site, fault, &suspects, &mut diagnosis),
                None => unbound(&site, fault, &mut diagnosis),
            }
        }
        // No repair may lose what the author wrote in a comment.
        let holds_a_comment =
            |it: &Change| analysis.ast.comments.iter().any(|&c| it.span.contains(c));
        let loses_a_comment = |it: &Change| holds_a_comment(it) && !it.text.contains("(*");
        diagnosis.candidates.retain(|it| !it.edit.changes.iter().any(loses_a_comment));
        Ok(Some(diagnosis))
    }
}

fn unbound(site: &Site, id: ExprId, diagnosis: &mut Diagnosis) {
    let (ast, name) = (&site.ast, site.ast.unbound(id));
    let uses = ast.ids().filter(|&other| ast.unbound(other) == name);
    diagnosis.culprits = uses.map(|other| ast.span(other)).collect();
    // The uses of a definition are checked only once it has no fault, and may have their own.
    diagnosis.tolerated = usize::MAX;
    diagnosis.candidates.extend(rules::at_name(site, id));
    let Some(binder) = ast.binders().find(|&it| Some(ast.name_of(it)) == name) else { return };
    let label = match ast.value_of(binder).map(|value| ast.span(value)) {
        Some(value) if value.contains(ast.span(id)) => return,
        Some(value) if value.start > ast.span(id).start => "it is bound only later, here",
        _ => "it is bound here, but that does not reach so far",
    };
    diagnosis.problems[0] = diagnosis.problems[0].clone().at(ast.place_of(binder), label);
}
