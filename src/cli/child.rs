//! Running somebody else's interpreter: within limits, and leaving nothing behind.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, anyhow};
use simpl::grade::{Interpreter, Patience, Refusal, Reply};

use super::files::shown;
use super::output::{Quoted, harmless};

/// How much of each stream is kept: the end of the output, and the start of the errors.
const KEPT: usize = 16 << 10;
/// How much a run may write in all. A trace of a deep stack is far less.
const FLOOD: usize = 16 << 20;
const POLL: Duration = Duration::from_millis(5);
/// How long to wait for the pipes to close, which a process that left its group may hold open.
const GRACE: Duration = Duration::from_millis(100);

pub struct Student {
    words: Vec<OsString>,
    timeout: Duration,
    /// What the first run took.
    usual: OnceLock<Duration>,
    is_interrupted: Arc<AtomicBool>,
}

#[derive(Clone, Copy)]
enum Stream {
    Output,
    Errors,
}

impl Student {
    /// A child in a group of its own gets no signal from the terminal, so this passes them on.
    pub fn new(words: &[OsString], timeout: Duration) -> Result<Self> {
        let is_interrupted = Arc::<AtomicBool>::default();
        let signals = signal_hook::consts::TERM_SIGNALS.iter();
        #[cfg(unix)]
        let signals = signals.chain(&[signal_hook::consts::SIGHUP]);
        for &signal in signals {
            signal_hook::flag::register(signal, Arc::clone(&is_interrupted))
                .context("cannot catch Ctrl-C")?;
        }
        Ok(Self { words: words.into(), timeout, usual: OnceLock::new(), is_interrupted })
    }

    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    pub fn run_file(&self, path: &Path) -> Reply {
        self.settle(self.supervise(path, self.timeout))
    }

    /// The refusal, with the command and what it wrote to standard error.
    pub fn explain(&self, refusal: &Refusal) -> anyhow::Error {
        const MOST_LINES: usize = 12;
        let Refusal::Mute(reply) = refusal else { return anyhow!("{refusal}") };
        let errors = if let Reply::Ended { errors, .. } = reply { errors.trim() } else { "" };
        let message =
            anyhow!("`{}` does not answer as a SimPL interpreter: {refusal}", self.name());
        message.context(Quoted(
            errors
                .lines()
                .take(MOST_LINES)
                .map(|line| harmless(&line.replace('\t', "  ")))
                .collect(),
        ))
    }

    fn name(&self) -> String {
        self.words.iter().map(|word| shown(Path::new(word))).collect::<Vec<_>>().join(" ")
    }

    fn settle(&self, result: io::Result<Reply>) -> Reply {
        result.unwrap_or_else(|error| {
            Reply::Abandoned(format!("cannot run `{}`: {error}", self.name()))
        })
    }

    fn command(&self, path: &Path) -> Command {
        let filled = |word: &OsString| match word.to_str() {
            Some(text) => {
                let parts: Vec<_> = text.split("{}").map(OsString::from).collect();
                parts.join(path.as_os_str())
            }
            None => word.clone(),
        };
        let mut words: Vec<_> = self.words.iter().map(filled).collect();
        if words == self.words {
            words.push(path.into());
        }
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command
    }

    fn supervise(&self, path: &Path, limit: Duration) -> io::Result<Reply> {
        if self.is_interrupted() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let (started, mut group) = (Instant::now(), Group(self.command(path).spawn()?));
        let (sender, chunks) = mpsc::sync_channel(4);
        relay(group.0.stdout.take(), Stream::Output, sender.clone())?;
        relay(group.0.stderr.take(), Stream::Errors, sender)?;
        let (mut output, mut errors, mut written) = (Vec::new(), Vec::new(), 0);
        let mut ended: Option<Instant> = None;
        loop {
            match chunks.recv_timeout(POLL) {
                Ok((stream, chunk)) => {
                    written += chunk.len();
                    match stream {
                        Stream::Output => keep_end(&mut output, &chunk),
                        Stream::Errors => errors.extend(chunk.iter().take(KEPT - errors.len())),
                    }
                }
                Err(RecvTimeoutError::Disconnected) if ended.is_some() => break,
                Err(RecvTimeoutError::Disconnected) => thread::sleep(POLL / 20),
                Err(RecvTimeoutError::Timeout) if ended.is_some_and(|at| at.elapsed() > GRACE) => {
                    break;
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if ended.is_none() && group.0.try_wait()?.is_some() {
                ended = Some(Instant::now());
                group.kill();
            }
            if self.is_interrupted() {
                return Err(io::ErrorKind::Interrupted.into());
            } else if written > FLOOD {
                return Ok(Reply::Flooded);
            } else if started.elapsed()
                > limit.saturating_add(ended.map_or(Duration::ZERO, |_| GRACE))
            {
                return Ok(Reply::TimedOut);
            }
        }
        self.usual.get_or_init(|| started.elapsed());
        let [output, errors] =
            [output, errors].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ok(Reply::Ended { output, errors })
    }

    fn run_text(&self, program: &str, limit: Duration) -> io::Result<Reply> {
        let folder = tempfile::Builder::new().prefix("simpl-").tempdir()?;
        let path = folder.path().join("program.spl");
        fs::write(&path, format!("{program}\n"))?;
        let mut reply = self.supervise(&path, limit)?;
        // The folder's name is random, and a report must not be.
        if let Reply::Ended { output, errors } = &mut reply {
            for text in [output, errors] {
                *text = text.replace(&*path.to_string_lossy(), "program.spl");
            }
        }
        Ok(reply)
    }
}

impl Interpreter for Student {
    fn run(&self, program: &str, patience: Patience) -> Reply {
        let limit = match (patience, self.usual.get()) {
            (Patience::Brief, Some(&usual)) => {
                (usual * 4).max(Duration::from_secs(1)).min(self.timeout)
            }
            _ => self.timeout,
        };
        self.settle(self.run_text(program, limit))
    }
}

/// Blank lines after the answer must not push it out.
fn keep_end(output: &mut Vec<u8>, chunk: &[u8]) {
    output.extend(chunk);
    let solid = output.trim_ascii_end().len();
    if output.len() > solid + 1 {
        let has_break = output[solid..].contains(&b'\n');
        output.truncate(solid);
        output.push(if has_break { b'\n' } else { b' ' });
    }
    output.drain(..output.len().saturating_sub(KEPT));
}

/// The thread ends with its pipe, or once nobody listens.
fn relay(
    pipe: Option<impl Read + Send + 'static>,
    stream: Stream,
    sender: SyncSender<(Stream, Vec<u8>)>,
) -> io::Result<()> {
    let Some(mut pipe) = pipe else { return Ok(()) };
    let pass_on = move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = pipe.read(&mut buffer)
            && sender.send((stream, buffer[..length].to_vec())).is_ok()
        {}
    };
    thread::Builder::new().spawn(pass_on).map(drop)
}

/// A child, with all that it has started.
struct Group(Child);

impl Group {
    fn kill(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
        let _ = self.0.kill();
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
        let _ = self.0.wait();
    }
}
