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
mod punctuation;
mod references;

pub use names::unbound;

use super::site::{Finder, Rule, Site};
use crate::ml::syntax::ExprId;
use crate::repair::Candidate;

pub fn all() -> impl Iterator<Item = &'static Rule> {
    let topics = [
        operators::RULES,
        comments::RULES,
        bindings::RULES,
        functions::RULES,
        control::RULES,
        punctuation::RULES,
        names::RULES,
        references::RULES,
        lists::RULES,
        pairs::RULES,
        parentheses::RULES,
        calls::RULES,
    ];
    topics.into_iter().flatten()
}

pub fn at_name(site: &Site, id: ExprId) -> impl Iterator<Item = Candidate> {
    all().flat_map(move |rule| {
        let edits = if let Some(Finder::AtUnboundName(find)) = rule.finder {
            find(site, id)
        } else {
            Vec::new()
        };
        edits.into_iter().map(|edit| rule.propose(edit))
    })
}
