//! The REPL, and a long run, on a pseudo-terminal.

use std::process::Command;

use rexpect::session::PtySession;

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
    type_and_see("answer + nil\r", "type error[type-mismatch]: `+` needs `int`")?;
    type_and_see("print (100 + 23); (rec f => fn x => f x) 0\r", "123")?;
    terminal.send_control('c')?;
    terminal.exp_string("the program was stopped")?;
    terminal.exp_string("\x1b[?2004h")?;
    terminal.send_line("answer + 4")?;
    terminal.exp_string("46 : int")?;
    terminal.exp_string("\x1b[?2004h")?;
    terminal.send_control('d')?;
    terminal.exp_eof()?;
    assert!(home.read(".simpl_history").contains("+ 4"));
    Ok(())
}

#[test]
fn a_silent_run_says_where_it_is_and_ctrl_c_says_what_it_was_doing()
-> Result<(), rexpect::error::Error> {
    let folder = Folder::with(&[(
        "up.spl",
        "let up = rec up => fn n =>\nif n = 0 then 0 else up (n + 1)\nin up 1 end",
    )]);
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("stty cols 100; exec {SIMPL} up.spl > out")])
        .current_dir(folder.0.path());
    shell.env("TERM", "xterm").env("NO_COLOR", "1");
    let mut terminal = rexpect::session::spawn_command(shell, Some(60_000))?;
    terminal.exp_string("Ctrl-C stops it. It is at line 2, in `up (n + 1)`")?;
    terminal.send_control('c')?;
    terminal.exp_string("its first unfinished calls were `up 1`, `up 2`")?;
    terminal.exp_eof()?;
    let status = format!("{:?}", terminal.process().wait()?);
    assert!(status.contains("SIGINT"), "{status}");
    assert_eq!(folder.read("out"), "");
    Ok(())
}

struct Terminal {
    session: PtySession,
    home: Folder,
}

impl Terminal {
    /// `rest` is what a shell reads after the command's name.
    fn start(home: Folder, name: &str, rest: &str) -> Self {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec {SIMPL} {rest}")]).current_dir(home.0.path());
        shell.env("HOME", home.0.path()).env("TERM", name).env("NO_COLOR", "1");
        let session = rexpect::session::spawn_command(shell, Some(60_000)).unwrap();
        let mut terminal = Self { session, home };
        terminal.shows("leaves.").shows("> ");
        terminal
    }

    fn xterm() -> Self {
        Self::start(Folder::with(&[("my lib.spl", "123")]), "xterm", "")
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.session.send(keys).and_then(|_| self.session.flush()).unwrap();
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.session.exp_string(text).unwrap();
        self
    }

    /// Types at the prompt, and waits for the answer and the next prompt.
    #[track_caller]
    fn answers(&mut self, keys: &str, answer: &str) -> &mut Self {
        self.press(keys).shows(answer).shows("> ")
    }

    #[track_caller]
    fn ends_at(&mut self, keys: &str) {
        self.press(keys).session.exp_eof().unwrap();
    }

    fn file(&self, name: &str) -> String {
        self.home.read(name)
    }
}

#[test]
fn the_layout_of_the_course_can_be_typed() {
    Terminal::xterm()
        .answers("let add = fn x => fn y => x + y\r", "val add")
        .answers("in add 40 2\r", "...")
        .answers("end\r", "42 : int")
        .answers("add\r", "`add` is not bound")
        .answers("let rec even = fn n => n = 0 orelse odd (n - 1)\r", "`odd` is not bound")
        .answers("and odd = fn n => n <> 0 andalso even (n - 1)\r", "val even")
        .answers("in odd 7 end\r", "true : bool")
        .answers("even\r", "`even` is not bound");
}

#[test]
fn there_is_always_a_way_out() {
    Terminal::xterm().answers("let x = 1;\r", "...").ends_at(":quit\r");
    Terminal::xterm().answers("help\r", ":load FILE").ends_at("exit\r");
    Terminal::xterm()
        .answers("let exit = 7\r", "val")
        .answers("exit\r", "7 : int")
        .ends_at("quit\r");
}

#[test]
fn a_broken_form_is_read_to_its_end() {
    Terminal::start(Folder::with(&[]), "xterm", "--lang mp5")
        .answers("(def k 111)\r", "\nk")
        .answers("(define my_f (x)\r", "...")
        .answers("(def k 2))\r", "has no `_`")
        .answers("(+ k k)\r", "222");
}

#[test]
fn tab_completes_paths_and_is_a_blank_in_a_paste() {
    Terminal::xterm()
        .answers(":load my\t\r", "123 : int")
        .answers("let\tw\t=\t6 in\r\tw\t*\t7 end\r", "42 : int");
}

#[test]
fn ctrl_c_drops_the_rest_of_a_paste() {
    let block = "print (100 + 23); while true do ()\rlet late = 1";
    for paste in [format!("\x1b[200~{block}\x1b[201~\r"), format!("{block}\r")] {
        let mut terminal = Terminal::xterm();
        terminal.press(&paste).shows("123").answers("\x03", "stopped");
        terminal.answers("late\r", "`late` is not bound");
    }
}

#[test]
fn ctrl_c_cancels_an_entry_on_a_dumb_terminal() {
    Terminal::start(Folder::with(&[]), "dumb", "")
        .answers("(1 +\n", "...")
        .answers("\x03", "simpl")
        .answers("6 * 7\n", "42 : int");
}

#[test]
fn ctrl_c_ends_a_repl_on_a_pipe() {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("(echo '6 * 7'; sleep 100) | {SIMPL}")]);
    let mut session = rexpect::session::spawn_command(shell, Some(60_000)).unwrap();
    session.exp_string("42").unwrap();
    session.send_control('c').unwrap();
    session.exp_eof().unwrap();
}

#[test]
fn a_resize_after_ctrl_v_loses_nothing() {
    let mut terminal = Terminal::xterm();
    terminal.press("6 * \x16").shows("*");
    std::thread::sleep(std::time::Duration::from_millis(200));
    terminal.session.process_mut().signal(rexpect::process::Signal::SIGWINCH).unwrap();
    terminal.shows("> 6 * ").answers("7\r", "42 : int");
}

#[test]
fn a_transcript_has_only_results() {
    for name in ["xterm", "dumb"] {
        let mut terminal = Terminal::start(Folder::with(&[]), name, "> transcript");
        terminal.press("1 +\r").shows("...> ").ends_at("2\r:help\r:quit\r");
        assert_eq!(terminal.file("transcript"), "3 : int\n");
    }
}

#[test]
fn a_damaged_history_keeps_its_other_lines() {
    let home = Folder::with(&[]);
    std::fs::write(home.0.path().join(".simpl_history"), b"#V2\n1 + 1\ncaf\xe9\n6 * 7\n").unwrap();
    let mut terminal = Terminal::start(home, "xterm", "");
    terminal.answers("\x1b[A + 1\r", "43 : int").ends_at("\x04");
    assert_eq!(terminal.file(".simpl_history"), "#V2\n1 + 1\ncaf\u{fffd}\n6 * 7\n6 * 7 + 1\n");
}
