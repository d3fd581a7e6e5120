//! One run of a command, to the end of its output or of its time.

use std::io;
use std::process::Command;
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::group::Group;
use super::pipes::{self, Stream};
use super::signals::Signals;

/// How much of the start of standard error is kept.
pub const ERRORS_KEPT: usize = 16 << 10;
/// How much a run may write in all. A trace of a deep stack is far less.
pub const FLOOD: usize = 16 << 20;
pub const POLL: Duration = Duration::from_millis(5);

pub struct Run {
    pub ending: Ending,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

pub enum Ending {
    /// With the time until it had exited and written all its output.
    Exited(Duration),
    TimedOut,
    Flooded,
}

pub struct Watcher {
    pub signals: Signals,
    lingering: Mutex<Lingering>,
}

/// What earlier runs have shown of the processes that outlive the first one.
///
/// A filter such as `tee` has output still to pass on, and is waited for. A daemon only holds the
/// pipe open, and would make every run last the whole limit. They can be told apart only by waiting,
/// so that is done once.
#[derive(Clone, Copy, Default)]
struct Lingering {
    has_waited_in_vain: bool,
    /// The latest that any output has come after the first process exited.
    lag: Duration,
}

impl Lingering {
    /// How long a silence is taken for the end of this output.
    fn patience(self, output: &[u8]) -> Duration {
        let least = match (self.has_waited_in_vain, output.is_empty()) {
            (false, true) => Duration::MAX,
            (false, false) => Duration::from_secs(10),
            (true, true) => Duration::from_secs(1),
            (true, false) => Duration::from_millis(100),
        };
        least.max(self.lag * 4)
    }
}

/// Counts only the time in which simpl itself runs, and so none after Ctrl-Z or in a laptop's sleep.
pub struct Stopwatch {
    total: Duration,
    last_read: Instant,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { total: Duration::ZERO, last_read: Instant::now() }
    }

    pub fn read(&mut self) -> Duration {
        let last_read = std::mem::replace(&mut self.last_read, Instant::now());
        self.total += (self.last_read - last_read).min(POLL * 10);
        self.total
    }
}

impl Watcher {
    pub fn new(signals: Signals) -> Self {
        Self { signals, lingering: Mutex::default() }
    }

    fn lingering(&self) -> MutexGuard<'_, Lingering> {
        self.lingering.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn run(&self, command: Command, limit: Duration) -> io::Result<Run> {
        self.signals.check().map_err(io::Error::other)?;
        let mut group = Group::spawn(command, &self.signals)?;
        let chunks = pipes::read(group.take_pipes())?;
        let mut stopwatch = Stopwatch::start();
        let (mut output, mut errors, mut written) = (Vec::new(), Vec::new(), 0);
        let (mut exited_at, mut wrote_at) = (None, Duration::ZERO);
        let ending = loop {
            let chunk = chunks.recv_timeout(POLL);
            let now = stopwatch.read();
            if let Ok((stream, bytes)) = &chunk {
                written += bytes.len();
                match stream {
                    Stream::Output if bytes.is_empty() => {}
                    Stream::Output => {
                        output.extend(bytes);
                        wrote_at = now;
                    }
                    Stream::Errors => errors.extend(bytes.iter().take(ERRORS_KEPT - errors.len())),
                }
            }
            if exited_at.is_none() && group.has_exited()? {
                exited_at = Some(now);
            }
            self.signals.check().map_err(io::Error::other)?;
            let is_closed = matches!(chunk, Err(RecvTimeoutError::Disconnected));
            match exited_at {
                _ if written > FLOOD => break Ending::Flooded,
                Some(exit) => {
                    let (mut lingering, last_sign) = (self.lingering(), wrote_at.max(exit));
                    let has_output = !output.is_empty();
                    if is_closed
                        || now - last_sign > lingering.patience(&output)
                        || (now > limit && has_output)
                    {
                        lingering.has_waited_in_vain |= !is_closed;
                        lingering.lag = lingering.lag.max(last_sign - exit);
                        break Ending::Exited(last_sign);
                    }
                }
                None if is_closed => thread::sleep(POLL / 20),
                None => {}
            }
            if now > limit {
                break Ending::TimedOut;
            }
        };
        Ok(Run { ending, output, errors })
    }
}
