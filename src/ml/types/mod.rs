//! Types: their table, and how they are written.

mod print;
mod table;

pub use print::Namer;
pub use table::{Clash, Con, Generalise, Generalised, Level, Marks, Scheme, Table, Ty};
