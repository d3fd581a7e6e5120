//! Which suspect is to blame for a conflict of types, and which edits to it are worth a try.

use rustc_hash::FxHashSet;

use super::features::{Extractor, Features, Suspect};
use super::model::{BLAME, EDITS};
use super::rules;
use super::site::{Finder, Site};
use crate::diagnostic::{Applicability, Code};
use crate::ml::syntax::{Expr, ExprId, UnaryOp};
use crate::ml::types::Con;
use crate::repair::{Candidate, Diagnosis, Edit};

/// How many of the likeliest suspects get edits tried on them.
const EDITED: usize = 12;
/// Hardly any edit scores more.
const HIGH_SCORE: i32 = 30;
/// With this score as the least, over half of the guesses that are offered are right.
const LEAST_OFFERED: i32 = -5;

pub fn conflict(site: &Site, fault: ExprId, suspects: &[Suspect], diagnosis: &mut Diagnosis) {
    let ast = &site.ast;
    // The `ref` that a value is made with is no cause of every missing `!`.
    let causes = suspects.iter().filter(|it| !matches!(ast[it.id], Expr::Unary(UnaryOp::Ref, _)));
    let fewest = causes.map(|it| it.remaining).min().unwrap_or(diagnosis.tolerated);
    let extractor = Extractor { ast, types: site.types, suspects, fault, fewest };
    let mut ranked = Vec::from_iter(suspects.iter().map(|it| (it, extractor.suspect(it))));
    ranked.sort_by_cached_key(|(_, features)| -BLAME.score(features));
    #[cfg(trace_repair)]
    for (suspect, features) in &ranked {
        let range = ast.text.range(ast.span(suspect.id));
        eprintln!("suspect\t{}\t{}\t{:?}", range.start, range.end, features.0);
    }
    diagnosis.tolerated = fewest;
    let mut edited = FxHashSet::default();
    let is_worth_it =
        |&(rank, (it, _)): &(usize, &(&Suspect, _))| rank < EDITED || it.id == ast.ungrouped(fault);
    for (rank, (suspect, features)) in ranked.iter().enumerate().filter(is_worth_it) {
        let score = BLAME.score(features);
        let features = features.clone().with("rank", (rank + 1).ilog2());
        let features = features.with("likely", score > 0).with("very-likely", score > 10);
        let around = [Some(suspect.id), ast.parent(suspect.id), Some(ast.call_around(suspect.id))];
        for id in around.into_iter().flatten().filter(|&id| edited.insert(id)) {
            diagnosis.candidates.extend(edits(site, &extractor, id, &features));
        }
    }
    // Its own message says what to do, and no guess would be as apt.
    let is_explained = diagnosis.problems[0].code() == Code::NotPolymorphic;
    diagnosis.candidates.retain(|it| !is_explained || it.edit.applicability.is_sure());
    // If one definition explains several faults, that is better than all that is around them.
    let is_around = |id| id != fault && ast.span(id).contains(ast.span(fault));
    let is_cause = |it: &Suspect| it.remaining == 0 && extractor.role(it.id) == "definition";
    let has_a_cause = diagnosis.state.faults.len() > 1 && suspects.iter().any(is_cause);
    let first = ranked.iter().find(|(it, _)| !has_a_cause || !is_around(it.id));
    let Some((Suspect { id, wanted: (con, wanted), .. }, _)) = first else { return };
    // What else stems from the same mistake is not to be reported again.
    let best = ranked.iter().find(|(it, _)| it.remaining <= fewest).map(|(it, _)| it.id);
    diagnosis.culprits = [*id].into_iter().chain(best).map(|id| ast.span(id)).collect();
    // A larger expression may have the type already, and be wrong inside.
    let mut label = String::from("the mistake is most likely here");
    if !is_around(*id) && ![Con::Variable, Con::Error, site.types[*id]].contains(con) {
        label += &format!(", where `{wanted}` would fit");
    }
    diagnosis.blame = Some((ast.span(*id), label)).filter(|_| !is_explained);
}

fn edits(site: &Site, extractor: &Extractor, id: ExprId, suspect: &Features) -> Vec<Candidate> {
    let (shared, mut found) = (suspect.clone().with_all("edited", extractor.node(id)), Vec::new());
    for rule in rules::all() {
        let Some(Finder::AtSuspect(find)) = rule.finder else { continue };
        let proposed = rule.propose(find(site, id).unwrap_or_default());
        for (order, Candidate { rule, mut edit }) in proposed.into_iter().enumerate() {
            edit.cost += if edit.applicability.is_sure() { 0 } else { Edit::MARGIN };
            // Where a rule has no reason of its own to offer an edit, the model decides.
            if edit.applicability == Applicability::WordsOnly {
                let features = extractor.edit(shared.clone(), id, &edit);
                let features = features.with("rule", rule.name).with("order", (order + 1).ilog2());
                #[cfg(trace_repair)]
                eprintln!("edit\t{}\t{:?}\t{:?}", rule.name, edit.changes, features.0);
                let score = EDITS.score(&features);
                edit.cost += (HIGH_SCORE - score).max(1);
                if score >= LEAST_OFFERED {
                    edit.applicability = Applicability::Guess;
                }
            }
            found.push(Candidate { rule, edit });
        }
    }
    found
}
