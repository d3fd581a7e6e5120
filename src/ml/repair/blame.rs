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
    let ast = site.ast;
    // The `ref` that a value is made with is no cause of every missing `!`.
    let causes = suspects.iter().filter(|it| !matches!(ast[it.id], Expr::Unary(UnaryOp::Ref, _)));
    let fewest = causes.map(|it| it.remaining).min().unwrap_or(diagnosis.tolerated);
    let is_circular = diagnosis.problems[0].code() == Code::InfiniteType;
    let extractor = Extractor { site, suspects, fault, is_circular, fewest };
    let mut ranked = Vec::from_iter(suspects.iter().map(|it| (it, extractor.suspect(it))));
    ranked.sort_by_cached_key(|(_, features)| -BLAME.score(features));
    #[cfg(trace_repair)]
    for (suspect, features) in &ranked {
        let range = ast.text.range(ast.span(suspect.id));
        eprintln!("suspect\t{}\t{}\t{features}", range.start, range.end);
    }
    diagnosis.tolerated = fewest;
    let mut edited = FxHashSet::default();
    let is_worth_it =
        |&(rank, (it, _)): &(usize, &(&Suspect, _))| rank < EDITED || it.id == ast.ungrouped(fault);
    for (rank, (suspect, features)) in ranked.iter().enumerate().filter(is_worth_it) {
        let score = BLAME.score(features);
        let features = features
            .clone()
            .with("rank", (rank + 1).ilog2())
            .with("likely", score > 0)
            .with("very-likely", score > 10);
        let around =
            [Some(suspect.id), site.parent(suspect.id), Some(extractor.call_of(suspect.id))];
        for (step, id) in
            around.into_iter().flatten().enumerate().filter(|&(_, id)| edited.insert(id))
        {
            diagnosis.candidates.extend(edits(
                &extractor,
                id,
                &features.clone().with("outwards", step),
            ));
        }
    }
    let Some((Suspect { id, wanted: (con, wanted), .. }, _)) = ranked.first() else { return };
    // What else stems from the same mistake is not to be reported again.
    let best = ranked.iter().find(|(it, _)| it.remaining <= fewest).map(|(it, _)| it.id);
    diagnosis.culprits = [*id].into_iter().chain(best).map(|id| ast.span(id)).collect();
    // A larger expression may have the type already, and be wrong inside.
    let is_around = *id != fault && ast.span(*id).contains(ast.span(fault));
    let mut label = String::from("the mistake is most likely here");
    if !is_around && ![Con::Variable, Con::Error, site.types[*id]].contains(con) {
        label += &format!(", where `{wanted}` would fit");
    }
    diagnosis.blame = Some((ast.span(*id), label));
}

fn edits(extractor: &Extractor, id: ExprId, suspect: &Features) -> Vec<Candidate> {
    let (site, mut found) = (extractor.site, Vec::new());
    let shared = suspect.clone().with_all("edited", extractor.node(id));
    for rule in rules::all() {
        let Some(Finder::AtSuspect(find)) = rule.finder else { continue };
        for (order, edit) in find(site, id).into_iter().enumerate() {
            let Candidate { rule, mut edit } = rule.propose(edit);
            let features = |edit: &Edit| {
                let features = extractor.edit(shared.clone(), id, edit);
                features.with("rule", rule.name).with("order", (order + 1).ilog2())
            };
            #[cfg(trace_repair)]
            if edit.applicability == Applicability::WordsOnly {
                eprintln!("edit\t{}\t{}\t{}", rule.name, edit.key(), features(&edit));
            }
            // Where a rule has no reason of its own to offer an edit, the model decides.
            match edit.applicability {
                Applicability::Sure(_) => {}
                Applicability::Guess => edit.cost += Edit::MARGIN,
                Applicability::WordsOnly => {
                    let score = EDITS.score(&features(&edit));
                    edit.cost += Edit::MARGIN + (HIGH_SCORE - score).max(1);
                    if score >= LEAST_OFFERED {
                        edit.applicability = Applicability::Guess;
                    }
                }
            }
            found.push(Candidate { rule, edit });
        }
    }
    found
}
