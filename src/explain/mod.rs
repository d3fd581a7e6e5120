//! What `simpl explain` shows, in any language and any format.

mod calls;
mod derivation;
mod excerpt;
mod explanation;
mod folding;
mod html;
mod latex;
mod report;
mod text;

use crate::diagnostic::{Colour, Error};
use crate::text::Source;
pub use calls::{Calls, Position};
pub use derivation::{Derivation, StepId};
pub use excerpt::one_line;
pub use explanation::Explanation;
pub use report::{Report, Row, Section};

/// A stage of a program's way to its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// SimPL's syntax tree.
    Ast,
    /// SimPL's typing derivation.
    Types,
    /// SimPL's big-step derivation, or the reduction steps of a calculus script.
    Eval,
    /// The continuation-passing form, as transformed and as optimised.
    Cps,
    /// The machine's instructions.
    Code,
    /// A SimPL program in continuation-passing style, as a SimPL program.
    CpsSource,
    /// The equations of SimPL's type inference, and their unification.
    Constraints,
    /// The calls that a SimPL or Scheme program makes, and the depth of its stack.
    Calls,
}

/// How an explanation is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Indented text.
    #[default]
    Text,
    /// One self-contained page.
    Html,
    /// A document that uses the `bussproofs` package.
    Latex,
    /// What that page has in its `<main>`, for a page of your own. It has no style and no script.
    HtmlFragment,
}

impl Explanation {
    /// A page has the error in it. Plain text leaves that to its caller.
    pub fn render(&self, format: Format, source: &Source, error: Option<&Error>) -> String {
        let error = || error.map(|error| error.render(Colour::Never));
        match format {
            Format::Text => text::of(self),
            Format::Html => html::page(self, source, error()),
            Format::HtmlFragment => html::fragment(self, source, error()),
            Format::Latex => latex::document(self, error()),
        }
    }
}
