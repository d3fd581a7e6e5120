//! What an editor asks about a text. All of it works beside errors, and none of it runs the text.
//!
//! ```
//! use simpl::ide::Document;
//! use simpl::{Options, Source};
//!
//! let text = "let total = 1 in 2 + to";
//! let document = Document::new(Source::new("f.spl", text), Options::new());
//! let first = &document.completions(text.len())?[0];
//! assert_eq!((first.name.as_str(), first.ty.as_deref()), ("total", Some("int")));
//! # Ok::<(), simpl::Error>(())
//! ```

mod names;
mod rename;

use std::ops::Range;

pub use names::{Name, NameKind, Symbol};
pub use rename::RenameError;

use crate::diagnostic::{Diagnostic, Error};
use crate::language::{BindingId, Options, Outline};
use crate::repair::Effort;
use crate::session::Session;
use crate::text::{Source, Span};

/// A text in an editor. Offsets and ranges count its bytes. A query fails only at a limit.
///
/// Each query analyses the text anew, so a document holds nothing else.
#[derive(Clone, Debug)]
pub struct Document {
    source: Source,
    options: Options,
}

/// The type of a part of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    /// The name or the smallest expression.
    pub range: Range<usize>,
    /// Its type, cut if it is long.
    pub ty: String,
}

/// An outline, with the way from its spans to ranges.
struct Placed {
    outline: Outline,
    base: u32,
}

impl Placed {
    fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    /// Every place of every name, with its binding.
    fn names(&self) -> impl Iterator<Item = (Range<usize>, Option<BindingId>)> {
        let Outline { bindings, uses, .. } = &self.outline;
        let binders = bindings.iter().enumerate().map(|(at, it)| (it.place, Some(BindingId(at))));
        let all = binders.chain(uses.iter().copied()).map(|(span, id)| (self.range(span), id));
        all.filter(|(range, _)| !range.is_empty())
    }

    /// A cursor just after a name is still at it.
    fn name_at(&self, offset: usize) -> Option<(Range<usize>, Option<BindingId>)> {
        let touching =
            self.names().filter(|(range, _)| (range.start..=range.end).contains(&offset));
        touching.max_by_key(|(range, _)| range.start)
    }

    /// The binder, and then the uses in order.
    fn places_of(&self, binding: BindingId) -> Vec<Range<usize>> {
        let mut places: Vec<_> =
            self.names().filter(|name| name.1 == Some(binding)).map(|name| name.0).collect();
        if let [_, uses @ ..] = &mut places[..] {
            uses.sort_by_key(|range| range.start);
        }
        places
    }
}

impl Document {
    /// The options give the language and the limits on each query.
    pub fn new(source: Source, options: Options) -> Self {
        Self { source: source.part(0..usize::MAX), options }
    }

    /// The text.
    pub fn source(&self) -> &Source {
        &self.source
    }

    fn session(&self) -> Session {
        Session::new(self.options.clone())
    }

    fn with_text(&self, text: &str) -> Self {
        Self::new(Source::new(self.source.name(), text), self.options.clone())
    }

    fn outline(&self, offset: Option<usize>) -> Result<Placed, Error> {
        self.session().outline(&self.source, offset).map(|(outline, base)| Placed { outline, base })
    }

    /// The errors, and then the warnings if the options ask for them. This is quick enough for
    /// each key, so in a long text it may miss a repair that [`Document::fixes`] finds.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.review(Effort::Keystroke)
    }

    /// The diagnostics that have edits.
    pub fn fixes(&self) -> Vec<Diagnostic> {
        self.review(Effort::Brief).into_iter().filter(|it| !it.edits().is_empty()).collect()
    }

    fn review(&self, effort: Effort) -> Vec<Diagnostic> {
        let review = Session::new(Options { effort, ..self.options.clone() }).review(&self.source);
        let errors = review.outcome.as_ref().err().map_or(&[][..], Error::diagnostics);
        [errors, &review.warnings].concat()
    }

    /// See [`Session::format`].
    pub fn format(&self) -> Result<String, Error> {
        self.session().format(&self.source)
    }

    /// The type at a character of a SimPL text.
    pub fn hover(&self, offset: usize) -> Result<Option<Hover>, Error> {
        let is_solid = self
            .source
            .text()
            .get(offset..)
            .is_some_and(|rest| rest.starts_with(|c: char| !c.is_whitespace()));
        let mut placed =
            self.outline(Some(if is_solid { offset } else { offset.saturating_sub(1) }))?;
        let hover =
            placed.outline.focus.take().map(|(span, ty)| Hover { range: placed.range(span), ty });
        Ok(hover.filter(|_| is_solid || placed.name_at(offset).is_some()))
    }

    /// Where the name here is bound, and then each of its uses. Empty if the text does not bind it.
    pub fn occurrences(&self, offset: usize) -> Result<Vec<Range<usize>>, Error> {
        let placed = self.outline(None)?;
        let binding = placed.name_at(offset).and_then(|(_, binding)| binding);
        Ok(binding.map(|binding| placed.places_of(binding)).unwrap_or_default())
    }
}
