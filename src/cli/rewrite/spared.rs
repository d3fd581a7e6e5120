//! The files that `fmt` and `fix` pass over, because they are not programs of ours.
//!
//! Almost any short text can be read as a program, so the contents say little. A program may have
//! any extension, and so these are lists of what is known to be something else.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::arguments::{Settings, language_of};
use crate::cli::files::shown;

const EXPECTATIONS: &str = "
    actual ans answer correct err exp expect expected gold golden log ok out output res result snap
    stderr stdout";
const BACKUPS: &str = "bak old orig rej swp";
const OTHER_LANGUAGES: &str = "
    ada adb agda asm awk bas bash bat c cc cjs cl clj cljs cmake cmd coffee cpp cr cs css cu cup cxx
    d dart el elm erl ex exs f f90 fish flex fs fsi fsx fun go gradle groovy h hh hpp hs hxx idr ipynb
    java jl js jsx kt kts l lean lex lhs lisp lsp lua m mjs mk ml mli mll mly mm nim nix pas php pl pm
    proto ps1 purs py pyi pyw pyx r rb re rkt rs s sc scala sed sh sig sls sml sql ss swift tcl ts tsx
    v vb vim vue wat y zig zsh";
const DOCUMENTS_AND_DATA: &str = "
    adoc bib cfg class conf csv dat diff doc docx exe gif gz htm html ini jar jpeg jpg json jsonl lock
    markdown md o org patch pdf png properties rst rtf svg tar tex toml tsv xml yaml yml zip";
/// With no extension, or with `.txt`.
const WELL_KNOWN_NAMES: &str = "
    authors changelog cmakelists copying dockerfile gemfile justfile licence license makefile notice
    rakefile readme requirements todo";

#[derive(Clone, Copy)]
pub enum Spared {
    Expectation,
    Backup,
    OtherLanguage,
}

impl Spared {
    /// Why the file is passed over, if it is. `named` has all the files of this call.
    pub fn of(
        file: &Path,
        contents: &[u8],
        named: &[PathBuf],
        settings: &Settings,
    ) -> Option<Self> {
        let real = fs::canonicalize(file).unwrap_or_else(|_| file.into());
        let reason = Self::by_name(file).or_else(|| Self::by_name(&real));
        match (reason, settings.chosen_language()) {
            (None, None) => is_script(file, contents).then_some(Self::OtherLanguage),
            (reason, None) => reason,
            // `--lang` speaks of the programs that a pattern such as `*` finds, not of their outputs.
            (Some(Self::Expectation), _) if named.iter().any(|it| is_output_of(file, it)) => reason,
            _ => None,
        }
    }

    fn by_name(file: &Path) -> Option<Self> {
        let is_in = |list: &str, part: Option<&OsStr>| {
            part.is_some_and(|part| list.split_whitespace().any(|it| part.eq_ignore_ascii_case(it)))
        };
        let extension = file.extension();
        let is_plain = extension.is_none() || is_in("txt", extension);
        if is_in(EXPECTATIONS, extension) {
            Some(Self::Expectation)
        } else if is_in(BACKUPS, extension) || file.as_os_str().as_encoded_bytes().ends_with(b"~") {
            Some(Self::Backup)
        } else if is_in(OTHER_LANGUAGES, extension)
            || is_in(DOCUMENTS_AND_DATA, extension)
            || (is_plain && is_in(WELL_KNOWN_NAMES, file.file_stem()))
        {
            Some(Self::OtherLanguage)
        } else {
            None
        }
    }

    pub fn message(self, file: &Path) -> String {
        let what = match self {
            Self::Expectation => "a test's expected output",
            Self::Backup => "a backup",
            Self::OtherLanguage => "a file in another language",
        };
        format!(
            "passed over {}, which looks like {what}; to rewrite it, name it alone and give `--lang`",
            shown(file)
        )
    }
}

fn is_script(file: &Path, contents: &[u8]) -> bool {
    language_of(file).is_none() && contents.starts_with(b"#!")
}

fn is_output_of(output: &Path, program: &Path) -> bool {
    let stem = output.with_extension("");
    output != program && (stem == program || stem == program.with_extension(""))
}
