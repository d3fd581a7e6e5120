//! The REPL's input from a terminal: line editing, history and completion.

use std::path::PathBuf;

use anyhow::{Context, Result};
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Editor, Helper};
use simpl::Language;

use super::repl::{COMMANDS, Lookahead, Repl};

pub fn read(repl: &mut Repl) -> Result<()> {
    let name = match repl.language {
        Language::Scheme3110 => "scheme3110",
        Language::Mp5 => "mp5",
        Language::Calculus => "calculus",
        _ => "simpl",
    };
    repl.output.line(format_args!(
        "simpl {}. `:help` lists the commands, and `:quit` leaves.",
        env!("CARGO_PKG_VERSION")
    ));
    let config = Config::builder()
        .auto_add_history(true)
        .completion_type(CompletionType::List)
        .max_history_size(1000)?;
    let mut editor = Editor::<Assistant, FileHistory>::with_config(config.build())
        .context("cannot use the terminal")?;
    editor.set_helper(Some(Assistant(repl)));
    // History is a convenience: a file that cannot be read or written must not stop the REPL.
    let history: Option<PathBuf> = std::env::home_dir().map(|home| home.join(".simpl_history"));
    history.iter().for_each(|file| _ = editor.load_history(file));
    let mut pending = String::new();
    loop {
        let prompt = if pending.is_empty() { format!("{name}> ") } else { String::new() };
        match editor.readline(&prompt) {
            Ok(text) => pending.extend([&text, "\n"]),
            Err(ReadlineError::Interrupted) => pending.clear(),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                super::output::complain(&anyhow::anyhow!("that line is not UTF-8"));
            }
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(error).context("cannot read the terminal"),
        }
        history.iter().for_each(|file| _ = editor.append_history(file));
        if editor
            .helper_mut()
            .is_none_or(|Assistant(repl)| repl.consume(&mut pending, Lookahead::Paused).is_break())
        {
            return Ok(());
        }
    }
}

struct Assistant<'a>(&'a mut Repl);

impl Validator for Assistant<'_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if self.0.is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Completer for Assistant<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = &line[..position];
        if typed.starts_with(":l") && typed.contains(' ') {
            let (start, files) = FilenameCompleter::new().complete_path(line, position)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let is_scheme = matches!(self.0.language, Language::Scheme3110 | Language::Mp5);
        let is_in_name = |c: char| {
            if is_scheme {
                c.is_ascii_graphic() && !"()'`,".contains(c)
            } else {
                c.is_alphanumeric() || "_'".contains(c)
            }
        };
        let (start, names) = if typed.starts_with(':') && !typed.contains(' ') {
            (0, COMMANDS.map(String::from).to_vec())
        } else {
            (typed.trim_end_matches(is_in_name).len(), self.0.session.names())
        };
        Ok((start, names.into_iter().filter(|name| name.starts_with(&typed[start..])).collect()))
    }
}

impl Hinter for Assistant<'_> {
    type Hint = String;
}

impl Highlighter for Assistant<'_> {}

impl Helper for Assistant<'_> {}
