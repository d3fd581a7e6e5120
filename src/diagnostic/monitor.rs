//! Asking a running program where it is.

use super::{Label, SourceMap};
use crate::limits::Interrupter;

/// Tells another thread where a session's running program is.
///
/// ```
/// let mut session = simpl::Session::default();
/// let (monitor, interrupter) = (session.monitor(), session.interrupter());
/// let run = std::thread::spawn(move || session.run("1 + ((while true do ()); 2)"));
/// while monitor.place().is_none_or(|place| place.position().column == 1) {}
/// interrupter.interrupt();
/// # assert!(run.join().unwrap().is_err());
/// ```
#[derive(Clone)]
pub struct Monitor {
    pub(crate) interrupter: Interrupter,
    pub(crate) sources: SourceMap,
}

impl Monitor {
    /// A call or a loop that the run has passed lately, or else the phrase that it works on.
    pub fn place(&self) -> Option<Label> {
        Label::at(self.interrupter.place(), String::new(), &self.sources)
    }
}

impl std::fmt::Debug for Monitor {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Monitor").finish_non_exhaustive()
    }
}
