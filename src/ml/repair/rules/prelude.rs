//! What most rules are written with.

pub use std::ops::Range;

pub use crate::diagnostic::{Change, Code, quoted};
pub use crate::ml::analysis::Target;
pub use crate::ml::builtin::Builtin;
pub use crate::ml::repair::site::{Finder, Finder::*, Rule, Site};
pub use crate::ml::syntax::{BinaryOp, Expr, ExprId, Kind, UnaryOp};
pub use crate::ml::types::Con;
pub use crate::repair::{Class, Edit, Found, Match, require};
