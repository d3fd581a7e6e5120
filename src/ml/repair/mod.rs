//! SimPL's part in the search for mistakes and their repairs. It starts only after an error.

mod blame;
mod features;
mod grammar;
mod model;
pub mod rules;
mod site;
mod suspects;

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::FxHasher;

use super::analysis::{Analysis, Inputs, Purpose, Request, Target};
use super::layout::{self, open_parts};
use super::syntax::{BinaryOp, Expr, ExprId};
use super::types::{Con, Table};
use crate::diagnostic::{Change, Fallible, Problem};
use crate::language::Stats;
use crate::limits::Limited;
use crate::repair::{self, Assessment, Candidate, Class, Diagnosis, Edit, Repairs, Subject, Work};
use crate::text::{Span, Text};
use site::{Finder, Site};

/// Fails with every error of an analysed text, each with its likeliest repair.
pub fn verdict(analysis: &mut Analysis) -> Fallible<()> {
    if analysis.is_sound() {
        return Ok(());
    }
    let repaired = search(
        analysis.ast.text,
        analysis.table,
        analysis.inputs,
        analysis.inputs.options.effort.into(),
    );
    Problem::join(repaired.map_or_else(|| analysis.errors(), Repairs::problems))
}

pub fn search(
    text: Text,
    table: &mut Table,
    inputs: Inputs,
    request: repair::Request,
) -> Option<Repairs> {
    repair::search(&mut Simpl { table, inputs }, text, request, inputs.budget)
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
            oddities: oddities(&analysis),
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
        let Some(mut diagnosis) = Diagnosis::of(analysis.errors(), errors(&analysis)) else {
            return Ok(None);
        };
        let mut types = analysis.ast.per_node(Con::Error);
        analysis.ast.ids().for_each(|id| types[id] = analysis.table.con(analysis.typing.types[id]));
        if let Some(&error) = diagnosis.state.syntax_errors.first() {
            diagnosis.candidates = for_syntax(&Site::new(&analysis, &types, error));
        } else {
            let fault = analysis.typing.faults[0];
            let is_unbound = matches!(analysis.ast[fault], Expr::Name(_))
                && analysis.names.target(fault) == Target::Unbound;
            let suspects =
                if is_unbound { Vec::new() } else { suspects::of(&mut analysis, fault, work)? };
            let site = Site::new(&analysis, &types, analysis.ast.span(fault));
            diagnosis.candidates = near_fault(&site, fault);
            if is_unbound {
                unbound(&site, fault, &mut diagnosis);
            } else {
                blame::conflict(&site, fault, &suspects, &mut diagnosis);
            }
        }
        // No repair may lose what the author wrote in a comment.
        let loses_a_comment = |change: &Change| {
            analysis.ast.comments.iter().any(|&it| change.span.contains(it))
                && !change.text.contains("(*")
        };
        diagnosis.candidates.retain(|it| !it.edit.changes.iter().any(loses_a_comment));
        Ok(Some(diagnosis))
    }
}

/// What the rules make of the text at these tokens.
fn at_tokens(site: &Site, window: std::ops::Range<usize>) -> impl Iterator<Item = Candidate> {
    let window = window.start..window.end.min(site.end());
    rules::all().flat_map(move |rule| {
        let mut edits = rule.matches(site, window.clone());
        if let Some(Finder::NearError(find)) = rule.finder {
            edits.extend(window.clone().filter_map(|at| find(site, at)));
        }
        edits.into_iter().map(|edit| rule.propose(edit))
    })
}

fn has_unknown_word(site: &Site, edit: &Edit) -> bool {
    let spans = edit.changes.iter().map(|change| change.span);
    spans.flat_map(|span| site.within(span)).any(|at| site.class(at) == Class::Unknown)
}

/// Foreign words are read as names, so the cause of a syntax error may lie well before it.
fn for_syntax(site: &Site) -> Vec<Candidate> {
    const REACH: usize = 48;
    let is_relevant = |Candidate { edit, .. }: &Candidate| {
        let end = edit.changes.last().map_or(edit.at, |last| last.span.and(edit.at));
        site.within(end).end + 3 >= site.error || has_unknown_word(site, edit)
    };
    let mut found =
        Vec::from_iter(at_tokens(site, site.error.saturating_sub(REACH)..site.error + 1));
    found.retain(|it| is_relevant(it) || !it.translates() && !it.edit.changes.is_empty());
    for rule in rules::all() {
        if let Some(Finder::AtSyntaxError(find)) = rule.finder {
            found.extend(find(site).into_iter().map(|edit| rule.propose(edit)));
        }
    }
    found
}

/// A foreign word nearby may be the cause of a type error.
fn near_fault(site: &Site, fault: ExprId) -> Vec<Candidate> {
    const REACH: usize = 16;
    let call =
        site.ancestors(fault).take_while(|&it| matches!(site.ast[it], Expr::Apply(..))).last();
    let (near, own) = (site.tokens_of(call.unwrap_or(fault)), site.tokens_of(fault));
    let window = near.start.saturating_sub(2).max(own.start.saturating_sub(REACH))
        ..own.end.min(own.start + 4 * REACH) + REACH;
    let is_relevant = |it: &Candidate| match it.edit.changes.is_empty() {
        true => it.edit.at.touches(site.ast.span(fault)),
        false => !it.translates() || has_unknown_word(site, &it.edit),
    };
    let mut found = Vec::from_iter(at_tokens(site, window.clone()).filter(is_relevant));
    // A misspelt `andalso` makes a call of what stands around it.
    let is_operand = |&id: &ExprId| id != fault && window.contains(&site.tokens_of(id).start);
    let names = site.ast.ids().filter(|&id| rules::unbound(site, id).is_some()).filter(is_operand);
    found.extend(names.take(2).flat_map(|id| rules::at_name(site, id)));
    found
}

fn unbound(site: &Site, id: ExprId, diagnosis: &mut Diagnosis) {
    let (ast, name) = (site.ast, rules::unbound(site, id));
    let uses = ast.ids().filter(|&other| rules::unbound(site, other) == name);
    diagnosis.culprits = uses.map(|other| ast.span(other)).collect();
    // The uses of a definition are checked only once it has no fault, and may have their own.
    diagnosis.tolerated = usize::MAX;
    diagnosis.candidates.extend(rules::at_name(site, id));
    let Some(binder) = ast.binders().find(|&binder| Some(ast.name_of(binder)) == name) else {
        return;
    };
    let label = match site.value_of(binder).map(|value| ast.span(value)) {
        Some(value) if value.contains(ast.span(id)) => return,
        Some(value) if value.start > ast.span(id).start => "it is bound only later, here",
        _ => "it is bound here, but that does not reach so far",
    };
    diagnosis.problems[0] = diagnosis.problems[0].clone().at(ast.place_of(binder), label);
}

fn errors(Analysis { ast, syntax_errors, typing, .. }: &Analysis) -> Assessment {
    Assessment {
        syntax_errors: syntax_errors.problems().iter().filter_map(Problem::span).collect(),
        faults: typing.faults.iter().map(|&id| ast.span(id)).collect(),
        ..Assessment::default()
    }
}

/// Names that are never used, lines with parentheses that group nothing, and calls like `f if …`.
fn oddities(Analysis { ast, names, .. }: &Analysis) -> Vec<Span> {
    let (mut is_used, mut found) = (ast.per_binder(false), Vec::new());
    for id in ast.ids() {
        match (&ast[id], names.target(id)) {
            (_, Target::Local(binder)) => is_used[binder] = true,
            (&Expr::Group(inner), _)
                if ast[inner].children().is_empty()
                    || matches!(ast[inner], Expr::Group(_) | Expr::Pair(..)) =>
            {
                found.push(ast.text.line_around(ast.span(id)))
            }
            (&Expr::Apply(function, argument), _) if !open_parts(&ast[argument]).is_empty() => {
                found.push(ast.span(function))
            }
            _ => {}
        }
    }
    let unused = ast.binders().filter(|&it| !is_used[it] && !ast.spelling_of(it).starts_with('_'));
    unused.map(|binder| ast.place_of(binder)).chain(found).collect()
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
