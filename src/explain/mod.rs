//! What `simpl explain` shows, in any language and any format.

mod calls;
mod derivation;
mod excerpt;
mod explanation;
mod folding;
mod html;
mod json;
mod latex;
mod report;
mod stage;
mod steps;
mod text;

use crate::diagnostic::{Colour, Error};
use crate::text::Source;
pub use calls::{Calls, Position};
pub use derivation::{Derivation, StepId};
pub use excerpt::{FIRST_LINES, LAST_LINES, one_line};
pub use explanation::Explanation;
pub use report::{Report, Row, Section};
pub use stage::Stage;
pub use steps::{Moment, Outcome, ShownCell, Steps};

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
    /// One object, for [`Stage::Steps`] alone.
    Json,
}

impl Explanation {
    /// A page has the error in it. Plain text leaves that to its caller.
    pub fn render(&self, format: Format, source: &Source, error: Option<&Error>) -> String {
        let rendered = || error.map(|error| error.render(Colour::Never));
        match format {
            Format::Text => text::of(self),
            Format::Html => html::page(self, source, rendered()),
            Format::HtmlFragment => html::fragment(self, source, rendered()),
            Format::Latex => latex::document(self, rendered()),
            Format::Json if let Self::Steps(steps) = self => json::of(Some(steps), error),
            Format::Json => json::of(None, error),
        }
    }
}
