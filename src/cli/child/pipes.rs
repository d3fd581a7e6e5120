//! Reading a child's two streams at once, without waiting for ever on either.

use std::io::{self, Read};
use std::process::{ChildStderr, ChildStdout};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Errors,
}

/// It may be empty.
pub type Chunk = (Stream, Vec<u8>);

/// The channel closes once both pipes have.
pub fn read(
    (output, errors): (Option<ChildStdout>, Option<ChildStderr>),
) -> io::Result<Receiver<Chunk>> {
    let (sender, chunks) = mpsc::sync_channel(4);
    output.map(|pipe| relay(pipe, Stream::Output, sender.clone())).transpose()?;
    errors.map(|pipe| relay(pipe, Stream::Errors, sender)).transpose()?;
    Ok(chunks)
}

/// The thread ends with its pipe, or once nobody listens.
fn relay(mut pipe: impl Pipe, stream: Stream, sender: SyncSender<Chunk>) -> io::Result<()> {
    let pass_on = move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let length = match pipe.is_ready().then(|| pipe.read(&mut buffer)) {
                None => 0,
                Some(Ok(length @ 1..)) => length,
                Some(Err(error)) if error.kind() == io::ErrorKind::Interrupted => 0,
                Some(_) => break,
            };
            if sender.send((stream, buffer[..length].to_vec())).is_err() {
                break;
            }
        }
    };
    thread::Builder::new().spawn(pass_on).map(drop)
}

trait Pipe: Read + Send + 'static {
    /// Waits a moment for there to be something to read.
    fn is_ready(&self) -> bool;
}

/// A process that has left its group outlives the run, and must not hold a thread for ever.
#[cfg(unix)]
impl<P: Read + Send + std::os::fd::AsFd + 'static> Pipe for P {
    fn is_ready(&self) -> bool {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        const MOMENT: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
        poll(&mut [PollFd::new(self, PollFlags::IN)], Some(&MOMENT)).is_ok_and(|ready| ready > 0)
    }
}

/// No process can leave a job object, so a read ends when the job is killed.
#[cfg(not(unix))]
impl<P: Read + Send + 'static> Pipe for P {
    fn is_ready(&self) -> bool {
        true
    }
}
