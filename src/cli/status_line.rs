//! The line that tells a person at a terminal where a silent run is.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use simpl::{Event, Monitor};

use super::passing_line::PassingLine;
use super::visible::visible;

const SILENCE: Duration = Duration::from_secs(3);
const TICK: Duration = Duration::from_millis(250);

#[derive(Default)]
struct Screen {
    has_spoken: bool,
    line: PassingLine,
}

/// Gives `run` a sink that clears the line before each event is shown.
pub fn during<T>(
    monitor: &Monitor,
    mut show: impl FnMut(Event),
    run: impl FnOnce(&mut dyn FnMut(Event)) -> T,
) -> T {
    if !io::stderr().is_terminal() {
        return run(&mut show);
    }
    let screen = &Mutex::default();
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        // A run needs no status line, so it goes on if there is no thread to be had.
        _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let (started, mut silent_since) = (Instant::now(), Instant::now());
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let mut screen = lock(screen);
                if std::mem::take(&mut screen.has_spoken) {
                    silent_since = Instant::now();
                } else if silent_since.elapsed() >= SILENCE {
                    screen.line.show(&status(monitor, started));
                }
            }
        });
        run(&mut |event| {
            let mut screen = lock(screen);
            *screen = Screen { has_spoken: true, line: PassingLine::default() };
            show(event);
        })
    })
}

fn lock(screen: &Mutex<Screen>) -> MutexGuard<'_, Screen> {
    screen.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What matters most comes first, as a narrow terminal cuts the end off.
fn status(monitor: &Monitor, started: Instant) -> String {
    const LONGEST: usize = 60;
    let place = monitor.place().map(|place| {
        let line = place.origin().text()[place.span()].lines().next().unwrap_or_default();
        let shown = visible(&line[..line.floor_char_boundary(LONGEST)]);
        format!(" It is at line {}, in `{shown}`", place.position().line)
    });
    let seconds = started.elapsed().as_secs();
    format!("Running for {seconds} s; Ctrl-C stops it.{}", place.unwrap_or_default())
}
