//! The Schemes' repair rules. `docs/rules.md` is made from these lists.

pub mod brackets;
mod mp5;
mod scheme3110;
mod shared;

use super::site::Rule;
use crate::scheme::syntax::Dialect;

pub static SHARED: [&[Rule]; 2] = [shared::RULES, brackets::RULES];
pub use mp5::RULES as MP5;
pub use scheme3110::RULES as SCHEME3110;

pub(super) fn of(dialect: Dialect) -> impl Iterator<Item = &'static Rule> {
    let own = if dialect == Dialect::Mp5 { MP5 } else { SCHEME3110 };
    own.iter().chain(SHARED.into_iter().flatten())
}
