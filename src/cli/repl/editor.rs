//! The REPL's input from a terminal, through a line editor.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{Behavior, CompletionType, Config, Editor, Helper};

use super::completion::{Arrival, complete};
use super::dialogue::Dialogue;
use super::history::HistoryFile;
use crate::cli::output::complain;

/// Keys that come closer together than this are not typed.
const BURST: Duration = Duration::from_millis(15);

/// The editor needs a terminal that moves its cursor, and a way there that is not a redirected output.
pub fn is_possible() -> bool {
    let name = std::env::var("TERM").unwrap_or_default().to_ascii_lowercase();
    let can_draw = io::stdout().is_terminal() || cfg!(windows) || File::open("/dev/tty").is_ok();
    can_draw && !["dumb", "cons25", "emacs"].contains(&name.as_str())
}

pub fn read(dialogue: &mut Dialogue) -> Result<()> {
    dialogue.greet(|| ())?;
    let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().behavior(behavior).completion_type(CompletionType::List);
    let config = config.max_history_size(1000)?.build();
    let (mut file, mut history) = (HistoryFile::at_home(), FileHistory::with_config(&config));
    file.load(&mut history);
    // Only a new editor forgets the keys that were typed ahead, as it must after Ctrl-C.
    loop {
        let mut editor =
            Editor::with_history(config.clone(), history).context("cannot use the terminal")?;
        editor.set_helper(Some(Assistant {
            dialogue,
            line: RefCell::default(),
            last_key: Cell::new(Instant::now()),
        }));
        if converse(&mut editor, &mut file)? == Ending::Left {
            return Ok(());
        }
        history = std::mem::take(editor.history_mut());
    }
}

#[derive(PartialEq, Eq)]
enum Ending {
    Left,
    Interrupted,
}

fn converse(editor: &mut Editor<Assistant, FileHistory>, file: &mut HistoryFile) -> Result<Ending> {
    let (mut entry, mut rescued) = (Vec::new(), (String::new(), String::new()));
    while let Some(prompt) = editor.helper().map(|assistant| assistant.dialogue.prompt()) {
        let typed = editor.readline_with_initial(&prompt, (&rescued.0, &rescued.1));
        let Some(Assistant { dialogue, line, .. }) = editor.helper_mut() else { break };
        rescued = line.take();
        let mut ending = None;
        match typed {
            Ok(typed) => {
                let has_left = dialogue.hear(&typed).is_break();
                ending = dialogue.heed_ctrl_c().then_some(Ending::Interrupted);
                ending = has_left.then_some(Ending::Left).or(ending);
                entry.push(typed);
            }
            Err(ReadlineError::Interrupted) => dialogue.drop_pending(),
            Err(ReadlineError::Eof) => ending = Some(Ending::Left),
            // A resize reaches us when the editor is in the middle of a key sequence.
            #[cfg(unix)]
            Err(ReadlineError::Signal(_)) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                complain(&anyhow!("that character is not UTF-8"));
                continue;
            }
            Err(error) => return Err(error).context("cannot read the terminal"),
        }
        rescued = Default::default();
        if dialogue.pending().is_empty() || ending.is_some() {
            file.add(editor.history_mut(), &std::mem::take(&mut entry).join("\n"));
        }
        if let Some(ending) = ending {
            return Ok(ending);
        }
    }
    Ok(Ending::Left)
}

struct Assistant<'a> {
    dialogue: &'a mut Dialogue,
    /// The text before and after the cursor, for when the editor gives up on a line.
    line: RefCell<(String, String)>,
    last_key: Cell<Instant>,
}

impl Completer for Assistant<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let arrival =
            if self.last_key.get().elapsed() < BURST { Arrival::InABurst } else { Arrival::Typed };
        complete(self.dialogue, &line[..position], arrival)
    }
}

/// There are no hints, but the editor asks for one after every change.
impl Hinter for Assistant<'_> {
    type Hint = String;

    fn hint(&self, line: &str, position: usize, _: &rustyline::Context) -> Option<String> {
        self.line.replace((line[..position].into(), line[position..].into()));
        self.last_key.set(Instant::now());
        None
    }
}

impl Highlighter for Assistant<'_> {}

impl Validator for Assistant<'_> {}

impl Helper for Assistant<'_> {}
