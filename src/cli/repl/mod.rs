//! The REPL: one dialogue, fed from a line editor, a plain terminal or a pipe.

mod completion;
mod dialogue;
mod editor;
mod history;
mod pipe;
mod plain;

use std::io::{self, IsTerminal};

use anyhow::Result;

use super::arguments::Settings;
use super::output::{Status, aside};
use dialogue::{Dialogue, Input};

pub fn run(settings: &Settings) -> Result<Status> {
    let input = if io::stdin().is_terminal() { Input::Terminal } else { Input::Pipe };
    let mut dialogue = Dialogue::new(input, settings);
    match input {
        Input::Pipe => pipe::read(&mut dialogue)?,
        Input::Terminal if editor::is_possible() => editor::read(&mut dialogue)?,
        Input::Terminal => plain::read(&mut dialogue)?,
    }
    if settings.stats {
        aside(dialogue.session.stats());
    }
    dialogue.output.finish()
}
