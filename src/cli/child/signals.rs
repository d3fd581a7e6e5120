//! The signals that simpl gets. A child in a group of its own gets none from the terminal.

use std::ffi::c_int;
use std::fmt;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use signal_hook::low_level::signal_name;

#[derive(Clone, Default)]
pub struct Signals {
    /// The number of the signal that has asked simpl to end, or 0.
    received: Arc<AtomicUsize>,
    leaders: Arc<Mutex<Vec<u32>>>,
}

/// The run was ended by this signal.
#[derive(Debug)]
pub struct Stopped(c_int);

impl Signals {
    #[cfg(unix)]
    pub fn catch() -> io::Result<Self> {
        use signal_hook::consts::{SIGHUP, SIGTSTP, TERM_SIGNALS};
        let signals = Self::default();
        for signal in not_ignored(&[TERM_SIGNALS, &[SIGHUP, SIGTSTP]].concat()) {
            if signal == SIGTSTP {
                let (mut stops, signals) =
                    (signal_hook::iterator::Signals::new([signal])?, signals.clone());
                std::thread::Builder::new()
                    .spawn(move || stops.forever().for_each(|_| signals.suspend()))?;
            } else {
                let received = Arc::clone(&signals.received);
                signal_hook::flag::register_usize(signal, received, signal as usize)?;
            }
        }
        Ok(signals)
    }

    /// Windows has no signals. Its console tells of Ctrl-C and of Ctrl-Break alike.
    #[cfg(not(unix))]
    pub fn catch() -> io::Result<Self> {
        let signals = Self::default();
        let (received, signal) = (Arc::clone(&signals.received), signal_hook::consts::SIGINT);
        ctrlc::set_handler(move || received.store(signal as usize, Ordering::Relaxed))
            .map_err(io::Error::other)?;
        Ok(signals)
    }

    pub fn check(&self) -> Result<(), Stopped> {
        match self.received.load(Ordering::Relaxed) {
            0 => Ok(()),
            signal => Err(Stopped(signal as c_int)),
        }
    }

    /// The first process of each group that is running. Ctrl-Z waits while this is held.
    pub fn leaders(&self) -> MutexGuard<'_, Vec<u32>> {
        self.leaders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stops the children and then simpl itself, until the shell continues it.
    #[cfg(unix)]
    fn suspend(&self) {
        use rustix::process::{Pid, Signal, kill_process_group};
        let leaders = self.leaders();
        let groups = leaders.iter().filter_map(|&id| Pid::from_raw(id.try_into().ok()?));
        let send = |signal| groups.clone().for_each(|group| _ = kill_process_group(group, signal));
        send(Signal::STOP);
        let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP);
        send(Signal::CONT);
    }
}

/// A signal that simpl was started ignoring, as under `nohup`, must stay ignored. Only unsafe code
/// can ask the system, but a shell inherits the setting, and POSIX forbids it to trap such a signal.
#[cfg(unix)]
fn not_ignored(signals: &[c_int]) -> Vec<c_int> {
    const PROBE: &str = r#"for s; do trap "echo $s" "$s"; kill -"$s" $$; done"#;
    let mut shell = std::process::Command::new("/bin/sh");
    shell.args(["-c", PROBE, "sh"]).args(signals.iter().map(c_int::to_string));
    match shell.output() {
        Ok(probe) if probe.status.success() => {
            String::from_utf8_lossy(&probe.stdout).lines().flat_map(str::parse).collect()
        }
        _ => signals.into(),
    }
}

impl Stopped {
    /// As a shell reports it.
    pub fn exit_status(&self) -> u8 {
        128 + self.0 as u8
    }
}

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} stopped the run before its end", signal_name(self.0).unwrap_or("a signal"))
    }
}

impl std::error::Error for Stopped {}
