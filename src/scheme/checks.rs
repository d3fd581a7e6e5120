//! What must hold of the reader, for the fuzzer.

use super::syntax::reader::{Phrase, Reader, end_of_broken_form};
use super::syntax::{Dialect, Symbols};
use crate::language::Language;
use crate::limits::Budget;
use crate::text::Text;

/// Any text gives data whose spans nest, and then its end or a located error.
pub fn reading_ends_within_the_text(text: &str, language: Language) {
    let dialect = if language == Language::Mp5 { Dialect::Mp5 } else { Dialect::Scheme3110 };
    let (text, symbols, budget) = (Text::detached(text), Symbols::new(), Budget::default());
    let mut reader = Reader::new(text, dialect, &symbols, &budget);
    while let Some(phrase) = reader.phrase().transpose() {
        match phrase {
            Ok(Phrase::Bindings(span) | Phrase::Restart(span)) => text.assert_holds(span),
            Ok(Phrase::Form(form)) => {
                let tree = &reader.tree;
                text.assert_holds(tree.span(form));
                assert!(tree.within(form).all(|part| tree.span(form).contains(tree.span(part))));
            }
            Err(problem) => {
                problem.assert_lies_in(text);
                // A REPL goes on from there, so it must get further.
                let is_ahead = |end| end > 0 && text.content.is_char_boundary(end);
                assert!(end_of_broken_form(text).is_none_or(is_ahead));
                return;
            }
        }
    }
}
