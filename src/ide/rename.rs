//! Renaming. It is tried, and refused unless every name then means what it did.

use std::fmt;
use std::ops::Range;

use super::{Document, Placed};
use crate::diagnostic::{Error, quoted};
use crate::language::BindingId;

/// Why a name cannot be renamed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum RenameError {
    /// There is no name here that the text binds.
    NotBound,
    /// A macro or `eval` may use the old name or the new.
    Uncertain,
    /// This is no name in the language, or not in that place.
    NotAName(String),
    /// Some use of this name would come to mean another binding.
    Capture(String),
    /// A limit was reached.
    Limit(Error),
}

impl Document {
    /// The name that [`Document::rename`] would rename.
    pub fn renameable(&self, offset: usize) -> Result<Range<usize>, RenameError> {
        certain(&self.outline(None)?, offset).map(|(range, _)| range)
    }

    /// The ranges, in order, to replace by the new name.
    pub fn rename(&self, offset: usize, new: &str) -> Result<Vec<Range<usize>>, RenameError> {
        let (before, text) = (self.outline(None)?, self.source.text());
        let binding = certain(&before, offset)?.1;
        let mut places = before.places_of(binding);
        places.sort_by_key(|place| place.start);
        let (mut renamed, mut end) = (String::new(), 0);
        for place in &places {
            renamed.extend([&text[end..place.start], new]);
            end = place.end;
        }
        let renamed = self.with_text(&(renamed + &text[end..]));
        let after = renamed.outline(Some(0))?;
        let own = after.outline.bindings.get(binding.0);
        let is_name = own.is_some_and(|own| renamed.source.text()[after.range(own.place)] == *new);
        if new.is_empty() || !is_name || after.outline.keywords.iter().any(|word| word == new) {
            return Err(RenameError::NotAName(new.into()));
        }
        let meanings = |placed: &Placed| placed.names().map(|name| name.1).collect::<Vec<_>>();
        let is_readable = |document: &Self| document.session().format(&document.source).is_ok();
        if meanings(&before) != meanings(&after) || (is_readable(self) && !is_readable(&renamed)) {
            return Err(RenameError::Capture(new.into()));
        }
        if own.is_some_and(|own| own.may_have_hidden_uses) {
            Err(RenameError::Uncertain)
        } else {
            Ok(places)
        }
    }
}

fn certain(placed: &Placed, offset: usize) -> Result<(Range<usize>, BindingId), RenameError> {
    match placed.name_at(offset) {
        Some((_, Some(id))) if placed.outline.bindings[id.0].may_have_hidden_uses => {
            Err(RenameError::Uncertain)
        }
        Some((range, Some(id))) => Ok((range, id)),
        _ => Err(RenameError::NotBound),
    }
}

impl From<Error> for RenameError {
    fn from(error: Error) -> Self {
        Self::Limit(error)
    }
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NotBound => f.write_str("there is no name here that this file binds"),
            Self::Uncertain => f.write_str("not all uses of the name can be seen: a macro, `eval` or a predefined name is involved"),
            Self::NotAName(new) => write!(f, "{} is not a name", quoted(new)),
            Self::Capture(new) => write!(f, "{} would capture, or clash with, another name of that spelling", quoted(new)),
            Self::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for RenameError {}
