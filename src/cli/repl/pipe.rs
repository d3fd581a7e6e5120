//! The REPL's input from a pipe or a file.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use simpl::Source;

use super::dialogue::{Dialogue, Lookahead};

/// How long a complete entry waits for a line that might continue it. Without an end to the wait,
/// a program that writes an entry and then reads the answer would never get one.
const PATIENCE: Duration = Duration::from_millis(250);
const CHUNK: usize = 1 << 16;

/// Ctrl-C ends the process, as it does any filter.
pub fn read(dialogue: &mut Dialogue) -> Result<()> {
    let chunks = spawn_reader().context("cannot read standard input")?;
    let mut bytes = Vec::new();
    let (mut lookahead, mut is_wide) = (Lookahead::Paused, None);
    while lookahead != Lookahead::Ended {
        let pending = dialogue.pending();
        let next = match lookahead {
            Lookahead::Expected if !pending.is_empty() => chunks.recv_timeout(PATIENCE),
            _ => chunks.recv().map_err(RecvTimeoutError::from),
        };
        lookahead = match next {
            Ok(chunk) => {
                for chunk in
                    [chunk].into_iter().chain(chunks.try_iter().take(pending.len() / CHUNK))
                {
                    bytes.extend(chunk.context("cannot read standard input")?);
                }
                Lookahead::Expected
            }
            Err(RecvTimeoutError::Timeout) => Lookahead::Paused,
            Err(RecvTimeoutError::Disconnected) => Lookahead::Ended,
        };
        // UTF-16 and UTF-32 cannot be cut at a byte that looks like a line's end.
        let is_wide = *is_wide.get_or_insert_with(|| {
            bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") || bytes.contains(&0)
        });
        let ready = match lookahead {
            Lookahead::Ended => bytes.len(),
            _ if is_wide => 0,
            _ => bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1),
        };
        if bytes.len() + pending.len() > Source::MAX_BYTES {
            bail!("an entry is longer than the source size limit of 64 MiB");
        }
        let lines = Source::from_bytes("", bytes.drain(..ready).as_slice());
        if dialogue.consume(lines.text(), lookahead).is_break() {
            break;
        }
    }
    Ok(())
}

fn spawn_reader() -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, receiver) = mpsc::sync_channel(256);
    thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; CHUNK];
        loop {
            let chunk = match io::stdin().read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(chunk).is_err() {
                return;
            }
        }
    })?;
    Ok(receiver)
}
