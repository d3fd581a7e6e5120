//! Types: their table, and how they are written.

mod print;
mod table;

pub use print::{Namer, Shape, write};
pub use table::{Clash, Con, Generalise, Generalised, Level, Marks, Move, Node, Scheme, Table, Ty};
