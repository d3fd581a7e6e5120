//! Laying tokens out in lines. A language says where lines may break, and this chooses.
//!
//! The method is Oppen's, on flat arrays: a group is on one line if it fits, and otherwise breaks
//! at each of its own `Line`s. General crates for it build a tree that they drop by recursion, and
//! cannot let indentation give way to the margin.

mod columns;
mod comment;
mod plan;
mod print;

pub use plan::{Anchor, Break, Plan, Step};
