//! What most rules are written with.

pub use std::ops::Range;

pub use crate::diagnostic::{Change, Code, quoted};
pub use crate::repair::{Class, Edit, Found, Match, require, respelling};
pub use crate::scheme::repair::site::{Finder::*, Rule, Site};
