//! Terms of the λ, SKI and Dyn calculi.
//!
//! Scripts run in a [`Session`](crate::Session) with [`Language::Calculus`](crate::Language). This
//! module offers the same operations on single terms. Each takes [`Options`](crate::Options) for
//! its limits, as a term need not have a normal form.
//!
//! ```
//! use simpl::Options;
//! use simpl::calculus::{Calculus, Term};
//!
//! let limits = Options::new().max_steps(10_000);
//! let skk = Term::parse(Calculus::Ski, "S K K")?;
//! let identity = skk.compile(&limits)?.normalize(&limits)?;
//! assert_eq!(identity.to_string(), r"\z.z");
//! assert!(identity.is_alpha_equivalent(&Term::parse(Calculus::Lambda, r"\x.x")?));
//! # Ok::<(), simpl::Error>(())
//! ```

mod arena;
mod binding;
mod cycle;
mod dynamic;
mod normalise;
mod parser;
mod print;
mod reduce;
pub(crate) mod repair;
mod scope;
mod script;
mod term;
mod translate;
mod warnings;

pub(crate) use script::FACTS;
pub use term::{Calculus, Term};
