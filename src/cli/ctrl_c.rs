//! Ctrl-C while a file runs. The signal still ends simpl, once it has said what the run was doing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::SIGINT;
use simpl::Interrupter;

/// A run that is blocked on a full pipe never hears of the interruption.
const PATIENCE: Duration = Duration::from_secs(3);
const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

#[derive(Clone, Default)]
pub struct CtrlC(Arc<AtomicBool>);

impl CtrlC {
    /// If the signal is ignored, as in a shell's background job, it stays so.
    pub fn catch(interrupter: Interrupter) -> Self {
        let ctrl_c = Self::default();
        let shared = ctrl_c.clone();
        _ = ctrlc::try_set_handler(move || {
            shared.0.store(true, Ordering::SeqCst);
            interrupter.interrupt();
            std::thread::sleep(PATIENCE);
            shared.obey();
        });
        ctrl_c
    }

    pub fn was_pressed(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }

    /// Ends the process as the signal would have, so that a shell's loop stops too.
    pub fn obey(&self) {
        if self.was_pressed() {
            if cfg!(windows) {
                std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
            }
            _ = signal_hook::low_level::emulate_default_handler(SIGINT);
        }
    }
}
