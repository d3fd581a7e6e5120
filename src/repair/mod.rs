//! Finding every independent error of a text, and for each the change that would repair it.
//!
//! The search takes the first error, tries a language's candidates by analysing their results, makes
//! the best in a draft, and goes on from there. So later errors are those of a repaired program, and
//! none merely follows from an earlier one. It knows no language.

mod candidate;
mod draft;
pub mod rewrite;
mod search;
mod steps;
pub mod tokens;

pub use candidate::{Candidate, EditKind};
pub use search::{Assessment, Diagnosis, Effort, Repairs, Subject, Work, search};
