//! The files that `fmt` and `fix` pass over, because they are not programs of ours.
//!
//! Almost any short text can be read as a program, so the contents say little. A program may have
//! any extension, and so these are lists of what is known to be something else.

use std::fs;
use std::path::{Path, PathBuf};

use simpl::Language;

use crate::cli::arguments::{Settings, language_of};
use crate::cli::files::shown;

/// Anywhere in a name, as in `expected_3.txt`.
const EXPECTATION_WORDS: &str = "expect expected golden out output stderr stdout";
const EXPECTATIONS: &str = "actual ans answer correct err exp gold log ok res result snap";
const BACKUPS: &str = "bak old orig rej swp";
const OTHER_LANGUAGES: &str = "
    ada adb agda asm awk bas bash bat c cc cjs cl clj cljs cmake cmd coffee cpp cr cs css cu cup cxx
    d dart el elm erl ex exs f f90 fish flex fs fsi fsx fun go gradle groovy h hh hpp hs hxx idr ipynb
    java jl js jsx kt kts l lean lex lhs lisp lsp lua m mjs mk ml mli mll mly mm nim nix pas php pl pm
    proto ps1 purs py pyi pyw pyx r rb re rkt rs s sc scala sed sh sig sls sml sql ss swift tcl ts tsx
    v vb vim vue wat y zig zsh";
const DOCUMENTS: &str = "
    adoc bib cfg class conf csv dat diff doc docx exe gif gz htm html ini jar jpeg jpg json jsonl lock
    markdown md o org patch pdf png properties rst rtf svg tar tex toml tsv xml yaml yml zip";
/// Before any extension.
const DOCUMENT_NAMES: &str = "
    authors changelog cmakelists copying dockerfile gemfile justfile licence license makefile notice
    rakefile readme requirements todo version";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SkipReason {
    Expectation,
    Backup,
    OtherLanguage,
    Document,
}

impl SkipReason {
    /// Why the file is passed over, if it is. `named` has all the files of this call.
    pub fn of(
        file: &Path,
        contents: &[u8],
        named: &[PathBuf],
        settings: &Settings,
    ) -> Option<Self> {
        let is_script = language_of(file).is_none() && contents.starts_with(b"#!");
        let by_name = Self::by_name(file);
        let reason = by_name
            .or_else(|| Self::by_name(&fs::canonicalize(file).ok()?))
            .or(is_script.then_some(Self::OtherLanguage))?;
        // `--lang` speaks of the programs that a pattern such as `*` finds, not of all that it finds.
        let is_like_it = |other: &PathBuf| {
            other.extension() == file.extension() && Self::by_name(other) == by_name
        };
        let is_meant = settings.lang.is_some()
            && (reason == Self::OtherLanguage || named.iter().all(is_like_it));
        (!is_meant).then_some(reason)
    }

    fn by_name(file: &Path) -> Option<Self> {
        if language_of(file).is_some() {
            return None;
        }
        let name = file.file_name()?.to_string_lossy().to_lowercase();
        let is_in = |list: &str, word: &str| list.split_whitespace().any(|it| it == word);
        // There may be several, as where an editor has added `.txt`.
        let (stem, extensions) = name.split_once('.').unwrap_or((&name, ""));
        let has_extension = |list: &str| extensions.split('.').any(|it| is_in(list, it));
        let is_not_simpl =
            |it| Language::from_extension(it).is_some_and(|it| it != Language::Simpl);
        if has_extension(BACKUPS) || name.ends_with(['~', '#']) {
            Some(Self::Backup)
        } else if has_extension(EXPECTATIONS)
            || name.split(|c: char| !c.is_alphabetic()).any(|it| is_in(EXPECTATION_WORDS, it))
        {
            Some(Self::Expectation)
        } else if has_extension(OTHER_LANGUAGES) || extensions.split('.').any(is_not_simpl) {
            Some(Self::OtherLanguage)
        } else if has_extension(DOCUMENTS) || is_in(DOCUMENT_NAMES, stem) || stem.is_empty() {
            Some(Self::Document)
        } else {
            None
        }
    }

    pub fn message(self, file: &Path) -> String {
        let what = match self {
            Self::Expectation => "a test's expected output",
            Self::Backup => "a backup",
            Self::OtherLanguage => "a program in another language",
            Self::Document => "a document, data or settings",
        };
        format!(
            "passed over {}, which looks like {what}; to rewrite it, name it alone and give `--lang`",
            shown(file)
        )
    }
}
