//! The REPL's input from a terminal on which lines cannot be edited, such as an Emacs buffer.

use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use simpl::Source;

use super::dialogue::Dialogue;

pub fn read(dialogue: &mut Dialogue) -> Result<()> {
    let (is_reading, first_prompt) = (Arc::new(AtomicBool::new(false)), dialogue.first_prompt());
    let was_reading = is_reading.clone();
    // Ctrl-C empties the terminal's line, and the read goes on.
    dialogue.greet(move || {
        if was_reading.load(Ordering::Relaxed) {
            let _ = write!(io::stderr(), "\n{first_prompt}");
        }
    })?;
    loop {
        let mut line = Vec::new();
        dialogue.heed_ctrl_c();
        is_reading.store(true, Ordering::Relaxed);
        let _ = write!(io::stderr(), "{}", dialogue.prompt());
        let length =
            io::stdin().lock().read_until(b'\n', &mut line).context("cannot read the terminal")?;
        is_reading.store(false, Ordering::Relaxed);
        dialogue.heed_ctrl_c();
        let line = Source::from_bytes("", &line);
        if length == 0 || dialogue.hear(line.text().trim_end_matches('\n')).is_break() {
            return Ok(());
        }
    }
}
