//! One Java process that is running the runner. `Runner.java` describes what they say.

use std::io::{self, Write};
use std::process::Command;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::cli::child::group::Group;
use crate::cli::child::pipes::{self, Chunk, Stream};
use crate::cli::child::signals::Signals;
use crate::cli::child::watch::{ERRORS_KEPT, Ending, FLOOD, POLL, Run, Stopwatch};

/// No interpreter prints this by chance.
pub const MARKER: &str = "<simpl:8d1f6c2e>";

pub struct Server {
    group: Group,
    chunks: Receiver<Chunk>,
}

impl Server {
    pub fn start(command: Command, signals: &Signals) -> io::Result<Self> {
        let mut group = Group::spawn(command, signals)?;
        Ok(Self { chunks: pipes::read(group.take_pipes())?, group })
    }

    /// `None` if the runner has stopped, or cannot be trusted. After that or a time-out, the server
    /// is of no more use.
    pub fn run(&mut self, request: &str, limit: Duration, signals: &Signals) -> Option<Run> {
        self.group.input()?.write_all(request.as_bytes()).ok()?;
        let (mut stopwatch, mut bytes, mut written) = (Stopwatch::start(), Vec::new(), 0);
        while stopwatch.read() <= limit {
            signals.check().ok()?;
            match self.chunks.recv_timeout(POLL) {
                Ok((stream, chunk)) => {
                    written += chunk.len();
                    if let Stream::Output = stream {
                        bytes.extend(chunk);
                    }
                }
                Err(RecvTimeoutError::Timeout) if !self.group.has_exited().ok()? => {}
                Err(_) => return None,
            }
            if written > FLOOD {
                return None;
            }
            if let Some((output, errors)) = whole_answer(&bytes) {
                let errors = errors[..errors.len().min(ERRORS_KEPT)].into();
                return Some(Run {
                    ending: Ending::Exited(stopwatch.read()),
                    output: output.into(),
                    errors,
                });
            }
        }
        Some(Run { ending: Ending::TimedOut, output: Vec::new(), errors: Vec::new() })
    }
}

fn whole_answer(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let marker = MARKER.as_bytes();
    let both = bytes.strip_suffix(marker)?;
    let between = both.windows(marker.len()).rposition(|window| window == marker)?;
    Some((&both[..between], &both[between + marker.len()..]))
}
