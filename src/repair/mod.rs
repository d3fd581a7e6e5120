//! Finding every independent error of a text, and for each the edit that would repair it.
//!
//! A language's rules propose edits. The search takes the first error, tries the proposals by
//! analysing their results, makes the best in a draft, and goes on from there. So later errors are
//! those of a repaired program, and none merely follows from an earlier one. It knows no language.

mod builder;
mod choice;
mod draft;
mod edit;
mod pattern;
mod rule;
mod search;
mod steps;
mod subject;
mod tokens;
mod typo;

pub use builder::Builder;
pub use draft::Draft;
pub use edit::{Edit, Found, require};
pub use pattern::Match;
#[cfg(test)]
pub use rule::About;
pub use rule::{Candidate, Rule};
pub use search::{Repairs, search};
pub use subject::{Aim, Assessment, Diagnosis, Effort, Request, Subject, Trial, Work};
pub use tokens::{Class, Tokens};
pub use typo::respelling;
