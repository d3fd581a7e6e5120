//! From text to data, and from data to forms.

mod datum;
mod dialect;
mod flaw;
mod form;
pub mod reader;
pub mod style;
mod symbols;

pub use datum::{Datum, Id, Items, Tree};
pub use dialect::Dialect;
pub use flaw::Flaw;
pub use form::{Form, Order, Place, Role, bindings};
pub use symbols::{Symbol, Symbols};
