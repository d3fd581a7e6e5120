//! SimPL's repair rules. `docs/rules.md` is made from this list.

mod bindings;
mod calls;
mod comments;
mod control;
mod functions;
mod lists;
mod names;
mod operators;
mod pairs;
mod parentheses;
mod prelude;
mod punctuation;
mod references;

use crate::repair::Candidate;
use prelude::*;

pub fn all() -> impl Iterator<Item = &'static Rule> {
    let syntax = [operators::RULES, comments::RULES, bindings::RULES, functions::RULES];
    let forms = [control::RULES, punctuation::RULES, names::RULES, references::RULES];
    let data = [lists::RULES, pairs::RULES, parentheses::RULES, calls::RULES];
    [syntax, forms, data].into_iter().flatten().flatten()
}

/// Foreign words are read as names, so the cause of a syntax error may lie well before it.
pub(super) fn for_syntax(site: &Site) -> Vec<Candidate> {
    const REACH: usize = 48;
    let is_relevant = |it @ Candidate { edit, .. }: &Candidate| {
        let end = edit.changes.last().map_or(edit.at, |last| last.span.and(edit.at));
        let is_correction = !it.translates() && !edit.changes.is_empty();
        is_correction || site.within(end).end + 3 >= site.error || has_unknown_word(site, edit)
    };
    let near = at_tokens(site, site.error.saturating_sub(REACH)..site.error + 1);
    let at_error = proposals(|it| if let AtSyntaxError(find) = it { find(site) } else { None });
    near.filter(is_relevant).chain(at_error).collect()
}

/// A foreign word nearby may be the cause of a type error.
pub(super) fn near_fault(site: &Site, fault: ExprId) -> Vec<Candidate> {
    const REACH: usize = 16;
    let (ast, own) = (&site.ast, site.tokens_of(fault));
    let call = ast.ancestors(fault).take_while(|&it| matches!(ast[it], Expr::Apply(..))).last();
    let start = site.tokens_of(call.unwrap_or(fault)).start.saturating_sub(2);
    let window =
        start.max(own.start.saturating_sub(REACH))..own.end.min(own.start + 4 * REACH) + REACH;
    let is_relevant = |it: &Candidate| match it.edit.changes.is_empty() {
        true => it.edit.at.touches(ast.span(fault)),
        false => !it.translates() || has_unknown_word(site, &it.edit),
    };
    // A misspelt `andalso` makes a call of what stands around it.
    let names = ast.ids().filter(|&id| id != fault && ast.unbound(id).is_some());
    let names = names.filter(|&id| window.contains(&site.tokens_of(id).start)).take(2);
    let at_name =
        |id| proposals(|it| if let AtUnboundName(find) = it { find(site, id) } else { None });
    at_tokens(site, window.clone())
        .filter(is_relevant)
        .chain(names.chain([fault]).flat_map(at_name))
        .collect()
}

fn proposals(find: impl Fn(Finder) -> Found) -> Vec<Candidate> {
    all().flat_map(|rule| rule.propose(rule.finder.and_then(&find).unwrap_or_default())).collect()
}

fn at_tokens(site: &Site, window: Range<usize>) -> impl Iterator<Item = Candidate> {
    all().flat_map(move |rule| {
        let starts = window.start..window.end.min(site.end());
        let found = starts.clone().filter_map(|at| match rule.finder? {
            Near(pattern, find) => find(site, &site.matching(at, pattern)?),
            _ => None,
        });
        rule.propose(starts.flat_map(|at| rule.matches(site, at)).chain(found))
    })
}

fn has_unknown_word(site: &Site, edit: &Edit) -> bool {
    let mut tokens = edit.changes.iter().flat_map(|change| site.within(change.span));
    tokens.any(|at| site.is_unknown(at))
}
