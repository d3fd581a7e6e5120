//! Signals to `simpl test` while another interpreter is running.

use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::{Folder, SIMPL};

/// It answers the test once there is a file `go`.
const INTERPRETER: &str = r#"
    [ "${1##*/}" = program.spl ] || { echo $$ >> pids; until [ -e go ]; do sleep 0.05; done; }
    exec "$0" "$1""#;

struct Run {
    folder: Folder,
    simpl: Child,
}

fn await_that(holds: impl Fn() -> bool) {
    assert!((0..3000).any(|_| {
        sleep(Duration::from_millis(20));
        holds()
    }));
}

impl Run {
    /// `env` sets the signals, which the test might itself have been started ignoring.
    fn start(signals: &str, timeout: &str) -> Self {
        let folder = Folder::with(&[("a.spl", "2 (* ==> 2 *)"), ("pids", "")]);
        let mut simpl = Command::new("env");
        simpl.args([signals, SIMPL, "test", "a.spl", "--format=gradescope", "--timeout", timeout]);
        simpl.args(["--", "bash", "-c", INTERPRETER, SIMPL]).current_dir(folder.path(""));
        let simpl = simpl.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        await_that(|| folder.read("pids").ends_with('\n'));
        Self { folder, simpl }
    }

    fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.simpl), signal).unwrap();
    }

    /// The exit status, the score, and how often the interpreter was given the test.
    fn finish(self) -> (Option<i32>, Option<u64>, usize) {
        let output = self.simpl.wait_with_output().unwrap();
        let results: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        (output.status.code(), results["score"].as_u64(), self.folder.read("pids").lines().count())
    }

    fn let_finish(self) -> (Option<i32>, Option<u64>, usize) {
        std::fs::write(self.folder.path("go"), "").unwrap();
        self.finish()
    }
}

#[test]
fn each_signal_has_its_own_status_and_leaves_a_report() {
    for (signal, status) in [(Signal::HUP, 129), (Signal::INT, 130), (Signal::TERM, 143)] {
        let run = Run::start("--default-signal", "600");
        run.send(signal);
        assert_eq!(run.finish(), (Some(status), Some(0), 1));
    }
}

#[test]
fn a_signal_that_is_ignored_stays_ignored() {
    let run = Run::start("--ignore-signal=HUP", "600");
    run.send(Signal::HUP);
    sleep(Duration::from_millis(200));
    assert_eq!(run.let_finish(), (Some(0), Some(1), 1));
}

#[test]
fn ctrl_z_stops_the_interpreter_and_its_clock() {
    let run = Run::start("--default-signal", "3");
    run.send(Signal::TSTP);
    for pid in [run.folder.read("pids").trim().into(), run.simpl.id().to_string()] {
        let state = || std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap();
        await_that(|| state().contains(") T "));
    }
    sleep(Duration::from_millis(3500));
    run.send(Signal::CONT);
    sleep(Duration::from_millis(100));
    assert_eq!(run.let_finish(), (Some(0), Some(1), 1));
}
