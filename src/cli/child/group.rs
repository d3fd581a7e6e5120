//! A child with all that it has started: a process group, or on Windows a job object.

use std::io;
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

use super::signals::Signals;

/// How long a killed child gets to go. One that has changed its user, or is stuck in the kernel,
/// never does.
const DYING: Duration = Duration::from_secs(1);

/// Dropping it kills them all.
pub struct Group {
    child: Box<dyn ChildWrapper>,
    signals: Signals,
}

impl Group {
    pub fn spawn(mut command: Command, signals: &Signals) -> io::Result<Self> {
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut command = CommandWrap::from(command);
        set_apart(&mut command);
        let mut leaders = signals.leaders();
        let child = command.spawn()?;
        leaders.push(child.id());
        Ok(Self { child, signals: signals.clone() })
    }

    pub fn take_pipes(&mut self) -> (Option<ChildStdout>, Option<ChildStderr>) {
        (self.child.stdout().take(), self.child.stderr().take())
    }

    pub fn input(&mut self) -> Option<&mut ChildStdin> {
        self.child.stdin().as_mut()
    }

    /// Asks about the first process alone. A job object would wait for all.
    pub fn has_exited(&mut self) -> io::Result<bool> {
        Ok(self.child.inner_mut().try_wait()?.is_some())
    }
}

#[cfg(unix)]
fn set_apart(command: &mut CommandWrap) {
    command.wrap(process_wrap::std::ProcessGroup::leader());
}

/// The job ends with simpl, even if its window is closed. The flag keeps Ctrl-C from the child, whose
/// death would look like an answer.
#[cfg(windows)]
fn set_apart(command: &mut CommandWrap) {
    use process_wrap::std::{CreationFlags, JobObject, KillOnDrop};
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    command.wrap(CreationFlags(CREATE_NEW_PROCESS_GROUP)).wrap(KillOnDrop).wrap(JobObject);
}

impl Drop for Group {
    fn drop(&mut self) {
        self.signals.leaders().retain(|&leader| leader != self.child.id());
        let _ = self.child.start_kill();
        let started = Instant::now();
        while matches!(self.has_exited(), Ok(false)) && started.elapsed() < DYING {
            // It may have moved to another group.
            let _ = self.child.inner_mut().start_kill();
            thread::sleep(Duration::from_millis(1));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::process::ExitStatus;

    use super::*;

    #[derive(Debug)]
    struct Unkillable;

    impl ChildWrapper for Unkillable {
        fn inner(&self) -> &dyn ChildWrapper {
            self
        }
        fn inner_mut(&mut self) -> &mut dyn ChildWrapper {
            self
        }
        fn into_inner(self: Box<Self>) -> Box<dyn ChildWrapper> {
            self
        }
        fn id(&self) -> u32 {
            7
        }
        fn start_kill(&mut self) -> io::Result<()> {
            Err(io::ErrorKind::PermissionDenied.into())
        }
        fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
            Ok(None)
        }
        fn wait(&mut self) -> io::Result<ExitStatus> {
            panic!("this would never return")
        }
    }

    #[test]
    fn a_child_that_cannot_be_killed_is_given_up() {
        let signals = &Signals::default();
        signals.leaders().push(7);
        drop(Group { child: Box::new(Unkillable), signals: signals.clone() });
        assert!(signals.leaders().is_empty());
    }
}
