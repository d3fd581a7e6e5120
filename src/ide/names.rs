//! The names that a text defines, and those that could be typed at a place in it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Document, Placed};
use crate::diagnostic::Error;
use crate::language::Binding;

/// A name, or a keyword.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name {
    /// Its spelling.
    pub name: String,
    /// What it stands for.
    pub kind: NameKind,
    /// Its type, in SimPL, unless an error hides that.
    pub ty: Option<String>,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameKind {
    /// A function.
    Function,
    /// Any other value.
    Value,
    /// A keyword.
    Keyword,
}

/// A name that is bound to a value, by a `let` or a `define`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// The name.
    pub name: Name,
    /// Where it is.
    pub place: Range<usize>,
    /// It, with its value.
    pub definition: Range<usize>,
}

impl Document {
    fn name_of(&self, placed: &Placed, binding: &Binding) -> Name {
        let kind = if binding.is_function { NameKind::Function } else { NameKind::Value };
        Name {
            name: self.source.text()[placed.range(binding.place)].into(),
            kind,
            ty: binding.ty.clone(),
        }
    }

    /// In the order of the text.
    pub fn symbols(&self) -> Result<Vec<Symbol>, Error> {
        let placed = self.outline(None)?;
        let symbol = |binding: &Binding| {
            let (place, definition) =
                (placed.range(binding.place), placed.range(binding.definition?));
            (!place.is_empty()).then(|| Symbol {
                name: self.name_of(&placed, binding),
                place,
                definition,
            })
        };
        let mut symbols: Vec<_> = placed.outline.bindings.iter().filter_map(symbol).collect();
        symbols.sort_by_key(|symbol| symbol.place.start);
        Ok(symbols)
    }

    /// The part of a word that has been typed before an offset, which a completion replaces.
    pub fn word_before(&self, offset: usize) -> Range<usize> {
        let before = &self.source.text()[..self.source.text().floor_char_boundary(offset)];
        before.trim_end_matches(|c| self.options.language.is_in_name(c)).len()..before.len()
    }

    /// The names in scope that start with [`Document::word_before`], the innermost first.
    pub fn completions(&self, offset: usize) -> Result<Vec<Name>, Error> {
        let (text, word) = (self.source.text(), self.word_before(offset));
        // With a name in it, the place has a scope, and half a name is not taken for a keyword.
        let filled = self.with_text(&[&text[..word.end], "qq", &text[word.end..]].concat());
        let placed = filled.outline(Some(word.end))?;
        let outline = &placed.outline;
        let own = outline.visible.iter().map(|id| filled.name_of(&placed, &outline.bindings[id.0]));
        let predefined = outline.predefined.iter().cloned().map(|(name, ty)| Name {
            name,
            kind: NameKind::Function,
            ty,
        });
        let keywords = outline.keywords.iter().cloned().map(|name| Name {
            name,
            kind: NameKind::Keyword,
            ty: None,
        });
        let (typed, mut seen) = (text[word].to_ascii_lowercase(), FxHashSet::default());
        let is_offered = |it: &Name| {
            !it.name.is_empty()
                && it.name.to_ascii_lowercase().starts_with(&typed)
                && seen.insert(it.name.clone())
        };
        Ok(own.chain(predefined).chain(keywords).filter(is_offered).collect())
    }
}
