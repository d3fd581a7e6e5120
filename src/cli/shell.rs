//! Where Windows' shells differ: they leave patterns to the program, find a command without its
//! extension, and do not agree on quotes.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail, ensure};
use glob::MatchOptions;

use super::arguments::{self, Arguments, Formatting, Grading, Program, Testing};
use super::files::shown;
use super::output::aside;

/// Only paths are expanded. A `*` in a program's text, or in Java's class path, is not a pattern.
pub fn expand_patterns(arguments: &mut Arguments) -> Result<()> {
    use arguments::Command::{Check, Explain, Fix, Fmt, Grade, Test};
    match &mut arguments.command {
        None => expand_to_one(&mut arguments.program),
        Some(Check { program } | Fix { program, .. } | Explain { program, .. }) => {
            expand_to_one(program)
        }
        Some(
            Fmt(Formatting { paths, .. })
            | Test(Testing { paths, .. })
            | Grade(Grading { each: paths, .. }),
        ) => {
            *paths = paths.iter().map(|path| matches(path)).collect::<Result<Vec<_>>>()?.concat();
            Ok(())
        }
        Some(_) => Ok(()),
    }
}

fn expand_to_one(Program { file, .. }: &mut Program) -> Result<()> {
    if let Some(file) = file {
        match &matches(file)?[..] {
            [only] => only.clone_into(file),
            all => bail!("{} matches {} files, but only one can be given", shown(file), all.len()),
        }
    }
    Ok(())
}

/// No name on Windows has `*`, `?` or `"` in it, but one may have brackets.
fn matches(path: &Path) -> Result<Vec<PathBuf>> {
    let Some(text) = path.to_str() else { return Ok(vec![path.into()]) };
    // Tab in Windows PowerShell completes a folder as '.\my tests\', which arrives as .\my tests".
    let text = text.trim_end_matches('"');
    let is_wild = |name: &OsStr| name.to_string_lossy().contains(['*', '?']);
    if !Path::new(text)
        .components()
        .any(|it| matches!(it, Component::Normal(name) if is_wild(name)))
    {
        return Ok(vec![text.into()]);
    }
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let found = glob::glob_with(&text.replace('[', "[[]"), options)
        .map_err(|error| anyhow!(error.msg))
        .and_then(|found| Ok(found.collect::<Result<Vec<_>, _>>()?))
        .with_context(|| format!("cannot search for {text}"))?;
    ensure!(!found.is_empty(), "no file matches {text}");
    Ok(found)
}

/// For a command that has failed. Command Prompt passes `'` on, and cuts the text at a space or `>`.
pub fn warn_of_single_quotes() {
    if cfg!(windows) && std::env::args_os().any(|word| word.as_encoded_bytes().starts_with(b"'")) {
        aside("note: in Command Prompt, quote a text with \", not with '");
    }
}

/// A word of a command that the user is to copy. Git Bash, a Unix shell on Windows, sets `MSYSTEM`.
pub fn quoted(text: &str) -> String {
    if cfg!(windows) && std::env::var_os("MSYSTEM").is_none() {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// On Windows, Rust itself would find no `run.bat` for `run`, and nothing in the current folder.
pub fn command(name: &OsStr) -> Command {
    #[cfg(windows)]
    if let Ok(path) = which::which(name).or_else(|_| which::which(Path::new(".").join(name))) {
        return Command::new(path);
    }
    Command::new(name)
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    fn folder() -> tempfile::TempDir {
        let folder = tempfile::Builder::new().prefix("hw[1]").tempdir().unwrap();
        for name in ["b.spl", "A.SPL", ".hidden.spl", "c.scm"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        folder
    }

    #[test]
    fn a_pattern_takes_no_heed_of_case_and_none_of_brackets() {
        let folder = folder();
        let at = |name| folder.path().join(name);
        assert_eq!(matches(&at("*.spl")).unwrap(), [at("A.SPL"), at("b.spl")]);
        assert_eq!(matches(&at("?.scm")).unwrap(), [at("c.scm")]);
        assert_eq!(matches(&at("missing.spl")).unwrap(), [at("missing.spl")]);
        assert_eq!(matches(&at("my tests\"")).unwrap(), [at("my tests")]);
        assert!(matches(&at("*.lam")).unwrap_err().to_string().starts_with("no file matches"));
        assert!(matches(&at("a**b")).unwrap_err().to_string().starts_with("cannot search"));
    }

    #[test]
    fn only_paths_are_expanded() {
        let folder = folder();
        let pattern = shown(&folder.path().join("*.spl"));
        let expanded = |words: &[&str]| {
            let mut arguments = Arguments::parse_from([&["simpl"], words].concat());
            expand_patterns(&mut arguments).map(|()| arguments)
        };
        assert_eq!(expanded(&["-e", &pattern]).unwrap().program.text.unwrap(), *pattern);
        assert!(expanded(&[&pattern]).is_err_and(|it| it.to_string().contains("matches 2 files")));
        let Some(arguments::Command::Grade(Grading { each, command, .. })) =
            expanded(&["grade", "--each", &pattern, "--", &pattern]).unwrap().command
        else {
            panic!("that was a call of `grade`")
        };
        assert_eq!((each.len(), command), (2, vec![pattern.into()]));
    }
}
