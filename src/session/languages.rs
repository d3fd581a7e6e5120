//! The list of the languages.

use crate::explain::Stage;
use crate::language::{Comments, Facts, Language};

macro_rules! register {
    ($($variant:ident => $facts:path,)*) => {
        impl Language {
            /// Every language.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn facts(self) -> &'static Facts {
                match self { $(Self::$variant => &$facts),* }
            }
        }
    };
}

register! {
    Simpl => crate::ml::FACTS,
    Scheme3110 => crate::scheme::SCHEME3110,
    Mp5 => crate::scheme::MP5,
    Calculus => crate::calculus::FACTS,
}

impl Language {
    /// The language of a file extension, such as `spl`, in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.extension().eq_ignore_ascii_case(extension))
    }

    /// Its name in one word, such as `scheme3110`.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    /// The extension of its files, such as `spl`.
    pub fn extension(self) -> &'static str {
        self.facts().extension
    }

    /// How it writes comments.
    pub fn comments(self) -> Comments {
        self.facts().comments
    }

    /// Whether a name can have this character in it.
    pub fn is_in_name(self, character: char) -> bool {
        character.is_ascii_alphanumeric() || self.facts().name_marks.contains(character)
    }

    /// The stages that [`Session::explain`](crate::Session::explain) can show of its programs.
    pub fn views(self) -> &'static [Stage] {
        self.facts().views
    }

    /// Whether a file prints an answer for each of its phrases, and not just for the last.
    pub fn has_scripts(self) -> bool {
        self.facts().has_scripts
    }

    /// Whether [`Session::format`](crate::Session::format) knows it.
    pub fn has_formatter(self) -> bool {
        self.facts().has_formatter
    }

    /// A short program that gives an answer.
    pub fn sample(self) -> &'static str {
        self.facts().sample
    }
}
