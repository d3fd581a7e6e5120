//! The expressions without which a conflict of types would not arise.
//!
//! Inference notices a conflict wherever its second end happens to be. So each expression before it
//! is left out in turn, as in Lerner et al., "Searching for Type-Error Messages".

use super::features::{LARGEST, Suspect, size};
use crate::limits::Limited;
use crate::ml::analysis::{Analysis, Relations, Target};
use crate::ml::syntax::{Expr, ExprId, Map};
use crate::ml::types::Namer;
use crate::repair::Work;

const LONGEST_TYPE: usize = 60;

struct Search<'a, 'b, 't> {
    analysis: &'a mut Analysis<'b, 't>,
    fault: ExprId,
    suspects: Vec<Suspect>,
    work: &'a mut Work,
    /// The work that is left for the edits.
    reserve: usize,
}

/// From the fault outwards. What comes after the fault cannot have caused it.
pub fn of(analysis: &mut Analysis, fault: ExprId, work: &mut Work) -> Limited<Vec<Suspect>> {
    let (parents, reserve) = (analysis.ast.parents(), work.left() / 3 * 2);
    let is_settled = settled_functions(&Relations::new(&analysis.ast, &analysis.names), fault);
    let mut search = Search { analysis, fault, suspects: Vec::new(), work, reserve };
    let (mut inner, mut settled) = (fault, Vec::new());
    search.explore(vec![fault])?;
    while let Some(outer) = parents[inner] {
        let ast = &search.analysis.ast;
        // A mark that starts lines before the fault would lead the reader away from it.
        let starts_near = ast.text.share_a_line(ast.span(outer).just_before(), ast.span(fault));
        let is_markable =
            !matches!(ast[outer], Expr::Group(_)) && starts_near && size(ast, outer) <= LARGEST;
        let earlier = ast[outer].children().into_iter().take_while(|&part| part != inner);
        let (closed, open): (Vec<_>, _) = earlier.partition(|&part| is_settled[part]);
        settled.extend(closed);
        if is_markable {
            search.try_without(outer)?;
        }
        search.explore(open)?;
        inner = outer;
    }
    // A function that checks is suspected only if that explains more faults than a caller can.
    let mut suspects = std::mem::take(&mut search.suspects);
    let fewest = suspects.iter().map(|it| it.remaining).min().unwrap_or(0);
    search.explore(if fewest > 0 { settled } else { Vec::new() })?;
    suspects.extend(search.suspects.into_iter().filter(|it| it.remaining < fewest));
    Ok(suspects)
}

/// The definitions of functions that are called at the fault, or are never passed as values.
fn settled_functions(ast: &Relations, fault: ExprId) -> Map<ExprId, bool> {
    let (mut is_passed, mut is_called_here) = (ast.per_binder(false), ast.per_binder(false));
    for id in ast.ids() {
        let Target::Local(binder) = ast.target(id) else { continue };
        match ast.calls(id).last() {
            Some(call) => is_called_here[binder] |= ast.span(call).contains(ast.span(fault)),
            None => is_passed[binder] = true,
        }
    }
    let mut is_settled = ast.per_node(false);
    let binders = ast.binders().filter(|&it| is_called_here[it] || !is_passed[it]);
    binders.filter_map(|it| ast.value_of(it)).for_each(|value| is_settled[value] = true);
    is_settled
}

impl Search<'_, '_, '_> {
    fn explore(&mut self, mut pending: Vec<ExprId>) -> Limited<()> {
        while let Some(id) = pending.pop() {
            let id = self.analysis.ast.ungrouped(id);
            if self.try_without(id)? {
                pending.extend(self.analysis.ast[id].children());
            }
        }
        Ok(())
    }

    /// Whether the fault goes away without an expression.
    fn try_without(&mut self, id: ExprId) -> Limited<bool> {
        if self.work.left() <= self.reserve {
            return Ok(false);
        }
        let typing = self.analysis.typing_without(id)?;
        let Analysis { ast, table, typing: whole, .. } = &mut *self.analysis;
        self.work.spend(ast.tokens.len() / 3 + table.visits() as usize / 4 + 1);
        let is_later = |&other: &ExprId| {
            ast.span(other).start >= ast.span(self.fault).end || id == self.fault && other != id
        };
        let helps = typing.faults.iter().all(is_later);
        if helps && (size(ast, id) <= LARGEST || id == self.fault) {
            let ty = typing.types[id];
            let wanted = (table.con(ty), Namer::for_messages().shortened(table, ty, LONGEST_TYPE));
            // Other faults are not explained by being taken away with it.
            let is_inside = |&&other: &&ExprId| ast.span(id).contains(ast.span(other));
            let hidden = whole.faults.iter().skip(1).filter(is_inside).count();
            self.suspects.push(Suspect { id, remaining: typing.faults.len() + hidden, wanted });
        }
        Ok(helps)
    }
}
