//! The Schemes' repair rules. `docs/rules.md` is made from these lists.

pub mod brackets;
mod mp5;
mod prelude;
mod scheme3110;
mod shared;

use crate::repair::Candidate;
pub use mp5::RULES as MP5;
use prelude::*;
pub use scheme3110::RULES as SCHEME3110;

pub static SHARED: [&[Rule]; 2] = [shared::RULES, brackets::RULES];

/// Of a rule's patterns, the first that fits a place is taken.
pub(super) fn candidates(site: &Site) -> Vec<Candidate> {
    let (starts, own) = (site.starts(), if site.is_mp5() { MP5 } else { SCHEME3110 });
    let proposals = |rule: &'static Rule| {
        let edit = |&at: &usize| match (rule.matches(site, at).next(), rule.finder) {
            (None, Some(On(pattern, find))) => find(site, &site.matching(at, pattern)?),
            (edit, _) => edit,
        };
        let found = if let Some(AtError(find)) = rule.finder { find(site) } else { None };
        rule.propose(starts.iter().filter_map(edit).chain(found.unwrap_or_default()))
    };
    own.iter().chain(SHARED.into_iter().flatten()).flat_map(proposals).collect()
}
