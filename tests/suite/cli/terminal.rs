//! The REPL on a pseudo-terminal.

use std::process::Command;

use super::{Folder, SIMPL};

#[test]
fn a_session_at_the_keyboard() -> Result<(), rexpect::error::Error> {
    let (home, mut command) = (Folder::with(&[]), Command::new(SIMPL));
    command.env("HOME", home.0.path()).env("TERM", "xterm").env("NO_COLOR", "1");
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000))?;
    // The editor switches bracketed paste on once for each entry, when it is ready for keys.
    let mut type_and_see = |keys: &str, answer: &str| {
        terminal.exp_string("\x1b[?2004h")?;
        terminal.send(keys).and_then(|_| terminal.flush())?;
        terminal.exp_string(answer)
    };
    type_and_see("let answer =\r6 * 7\r", "val answer = 42 : int")?;
    type_and_see("answ\t + 1\r", "43 : int")?;
    type_and_see("\x1b[A + 1\r", "44 : int")?;
    type_and_see("\x1b[200~let y = 3\nin y + answer end\x1b[201~\r", "45 : int")?;
    type_and_see("let ahead = 7\rahead * 7\r", "val ahead = 7 : int")?;
    type_and_see("", "49 : int")?;
    type_and_see("answer + nil\r", "type error: expected `int`")?;
    type_and_see("print (100 + 23); (rec f => fn x => f x) 0\r", "123")?;
    terminal.send_control('c')?;
    terminal.exp_string("the program was stopped")?;
    terminal.exp_string("\x1b[?2004h")?;
    terminal.send_line("answer + 4")?;
    terminal.exp_string("46 : int")?;
    terminal.exp_string("\x1b[?2004h")?;
    terminal.send_control('d')?;
    terminal.exp_eof()?;
    assert!(std::fs::read_to_string(home.0.path().join(".simpl_history")).unwrap().contains("+ 4"));
    Ok(())
}
