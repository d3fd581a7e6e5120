//! A line on standard error that is rewritten in place, such as a progress bar.
//!
//! indicatif would link the system's mathematics library, and loading that slows every start by 5%.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use console::Term;

const SHORTEST_SHOWING: Duration = Duration::from_millis(50);

/// It shows only on a terminal, and goes when it is dropped.
#[derive(Default)]
pub struct PassingLine {
    shown_at: Mutex<Option<Instant>>,
}

impl PassingLine {
    /// What does not fit the terminal is cut off.
    pub fn show(&self, text: &str) {
        self.draw(|_| text.to_owned());
    }

    pub fn show_progress(&self, done: usize, planned: usize) {
        self.draw(|width| bar(done, planned, width));
    }

    fn draw(&self, text: impl FnOnce(usize) -> String) {
        let mut shown_at = self.shown_at.lock().unwrap_or_else(PoisonError::into_inner);
        let terminal = Term::buffered_stderr();
        let can_rewrite =
            terminal.is_term() && std::env::var_os("TERM").is_none_or(|it| it != "dumb");
        if !can_rewrite || shown_at.is_some_and(|at| at.elapsed() < SHORTEST_SHOWING) {
            return;
        }
        *shown_at = Some(Instant::now());
        // Some terminals start a new line as soon as the last column is filled.
        let width = usize::from(terminal.size().1).saturating_sub(1);
        _ = terminal.clear_line();
        _ = terminal.write_str(&console::truncate_str(&text(width), width, ""));
        _ = terminal.flush();
    }
}

impl Drop for PassingLine {
    fn drop(&mut self) {
        if self.shown_at.get_mut().is_ok_and(|at| at.is_some()) {
            _ = Term::stderr().clear_line();
        }
    }
}

fn bar(done: usize, planned: usize, width: usize) -> String {
    let count = format!(" {done}/{planned}");
    let length = width.saturating_sub(count.len());
    let filled = (length * done).checked_div(planned).unwrap_or(0).min(length);
    format!("{}{}{count}", "█".repeat(filled), "░".repeat(length - filled))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bar_fills_its_width_whatever_the_counts() {
        let bars =
            [(1, 2, 8), (0, 0, 8), (3, 2, 8), (1, 2, 0)].map(|(a, b, c)| super::bar(a, b, c));
        assert_eq!(bars, ["██░░ 1/2", "░░░░ 0/0", "████ 3/2", " 1/2"]);
    }
}
