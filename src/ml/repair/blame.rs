//! Which expression is to blame for a conflict of types.
//!
//! Inference notices a conflict wherever its second end happens to be. The suspects are all the
//! expressions without which it would not arise, as in Lerner et al., "Searching for Type-Error
//! Messages". They are ranked by the weights of their features.

use super::features::{Extractor, LARGEST, Suspect, size};
use super::reshape::Reshaper;
use super::weights::weight;
use crate::limits::Limited;
use crate::ml::analysis::Analysis;
use crate::ml::syntax::{Expr, ExprId, Map, UnaryOp};
use crate::ml::types::{Con, Namer};
use crate::repair::{Diagnosis, Work};

/// How many of the likeliest suspects get edits tried on them.
const RESHAPED: usize = 6;
const LONGEST_TYPE: usize = 60;

struct SuspectSearch<'a, 'b, 't> {
    analysis: &'a mut Analysis<'b, 't>,
    fault: ExprId,
    parents: &'a Map<ExprId, Option<ExprId>>,
    suspects: Vec<Suspect>,
    work: &'a mut Work,
    /// The work that is left for the edits.
    reserve: usize,
}

pub fn conflict(
    analysis: &mut Analysis,
    fault: ExprId,
    diagnosis: &mut Diagnosis,
    work: &mut Work,
) -> Limited<()> {
    let parents = analysis.ast.parents();
    let mut found = analysis.ast.per_node(Con::Error);
    analysis.ast.ids().for_each(|id| found[id] = analysis.table.con(analysis.typing.types[id]));
    let reserve = work.left() / 3 * 2;
    let mut search =
        SuspectSearch { analysis, fault, parents: &parents, suspects: Vec::new(), work, reserve };
    search.gather()?;
    let mut suspects = search.suspects;
    // The `ref` that a value is made with is no cause of every missing `!`.
    let is_cell = |id| matches!(analysis.ast.bare(id), Expr::Unary(UnaryOp::Ref, _));
    let fewest = suspects
        .iter()
        .filter(|it| !is_cell(it.id))
        .map(|it| it.remaining)
        .min()
        .unwrap_or(diagnosis.tolerated);
    let extractor = Extractor { analysis, parents: &parents, found: &found, fault, fewest };
    #[cfg(trace_blame)]
    extractor.trace(&suspects);
    suspects.sort_by_cached_key(|suspect| {
        -extractor.features(suspect).into_iter().map(weight).sum::<i32>()
    });

    let mut reshaper = Reshaper::new(analysis, &parents);
    reshaper.unswallow(fault);
    let most_helpful = suspects.iter().filter(|it| it.remaining <= fewest).take(RESHAPED);
    for id in [fault]
        .into_iter()
        .chain(suspects.iter().take(RESHAPED).chain(most_helpful).map(|it| it.id))
    {
        reshaper.suspect(id);
    }
    diagnosis.candidates.extend(reshaper.found);
    diagnosis.tolerated = fewest;
    let culprit = suspects.first().map_or(fault, |suspect| suspect.id);
    diagnosis.culprits = vec![analysis.ast.span(culprit)];
    // What else stems from the same mistake is not to be reported again.
    diagnosis.culprits.extend(
        suspects.iter().find(|it| it.remaining <= fewest).map(|it| analysis.ast.span(it.id)),
    );
    diagnosis.blame = suspects.first().map(|Suspect { wanted: (con, wanted), .. }| match con {
        Con::Variable | Con::Error => {
            (diagnosis.culprits[0], "the mistake is most likely here".into())
        }
        _ => (
            diagnosis.culprits[0],
            format!("the mistake is most likely here, where `{wanted}` would fit"),
        ),
    });
    Ok(())
}

impl SuspectSearch<'_, '_, '_> {
    /// From the fault outwards. What comes after the fault cannot have caused it.
    fn gather(&mut self) -> Limited<()> {
        let (mut inner, mut pending) = (self.fault, vec![(self.fault, None)]);
        loop {
            while let Some((id, whole)) = pending.pop() {
                if self.work.left() <= self.reserve {
                    return Ok(());
                }
                let id = self.analysis.ast.ungrouped(id);
                let known = self.suspects.len();
                if self.try_without(id)? {
                    if let Some(whole) = whole {
                        let whole: &mut Suspect = &mut self.suspects[whole];
                        whole.has_suspect_part = true;
                    }
                    let index = (self.suspects.len() > known).then_some(known);
                    pending.extend(
                        self.analysis.ast[id].children().into_iter().map(|part| (part, index)),
                    );
                }
            }
            let Some(outer) = self.parents[inner] else { return Ok(()) };
            let ast = &self.analysis.ast;
            pending.extend(
                ast[outer]
                    .children()
                    .into_iter()
                    .take_while(|&part| part != inner)
                    .map(|part| (part, None)),
            );
            // A mark that starts lines before the fault would lead the reader away from it.
            let starts_near =
                ast.text.share_a_line(ast.span(outer).just_before(), ast.span(self.fault));
            if !matches!(ast[outer], Expr::Group(_)) && starts_near && size(ast, outer) <= LARGEST {
                let known = self.suspects.len();
                self.try_without(outer)?;
                self.suspects[known..].iter_mut().for_each(|it| it.has_suspect_part = true);
            }
            inner = outer;
        }
    }

    /// Whether the fault goes away without an expression.
    fn try_without(&mut self, id: ExprId) -> Limited<bool> {
        let typing = self.analysis.typing_without(id)?;
        let Analysis { ast, table, typing: whole, .. } = &mut *self.analysis;
        self.work.spend(ast.tokens.len() / 3 + table.visits() as usize / 4 + 1);
        let fault = ast.span(self.fault);
        let helps = typing
            .faults
            .iter()
            .all(|&other| ast.span(other).start >= fault.end || id == self.fault && other != id);
        if helps && (size(ast, id) <= LARGEST || id == self.fault) {
            let ty = typing.types[id];
            let wanted = (table.con(ty), Namer::for_messages().shortened(table, ty, LONGEST_TYPE));
            // Other faults are not explained by being taken away with it.
            let is_inside = |&&other: &&ExprId| ast.span(id).contains(ast.span(other));
            let hidden = whole.faults.iter().skip(1).filter(is_inside).count();
            self.suspects.push(Suspect {
                id,
                remaining: typing.faults.len() + hidden,
                wanted,
                has_suspect_part: false,
            });
        }
        Ok(helps)
    }
}
