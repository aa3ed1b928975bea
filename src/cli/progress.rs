//! Progress on standard error: a live line at a terminal, and plain lines in a log.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console;

/// A log gets no line for a quick run, and then at most one in this time.
const LOG_INTERVAL: Duration = Duration::from_secs(2);
/// The live line changes no faster than it can be read.
const TICK: Duration = Duration::from_millis(150);

pub(super) struct Progress {
    bar: ProgressBar,
    last_line: Mutex<(Instant, String)>,
    last_composed: Mutex<Option<Instant>>,
}

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}") {
            bar.set_style(style);
        }
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        let last_line = Mutex::new((Instant::now(), String::new()));
        Self { bar, last_line, last_composed: Mutex::default() }
    }

    /// Clears the live line now. Dropping would too, but an abandoned thread may still own this.
    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    /// For a message that changes far more often than anyone can read it.
    pub fn show_now_and_then(&self, message: impl FnOnce() -> String) {
        let mut last = lock(&self.last_composed);
        if last.is_none_or(|last| last.elapsed() >= TICK) {
            *last = Some(Instant::now());
            self.show(message());
        }
    }

    pub fn show(&self, message: String) {
        if !self.bar.is_hidden() {
            return self.bar.set_message(message);
        }
        let mut last = lock(&self.last_line);
        // The lines thin out, so that a run of days leaves a short log.
        if last.0.elapsed() >= LOG_INTERVAL.max(self.bar.elapsed() / 10) && last.1 != message {
            console::say(format_args!("{:.0} s: {message}", self.bar.elapsed().as_secs_f64()));
            *last = (Instant::now(), message);
        }
    }
}

/// A panic is reported where it happens, so a poisoned lock is still used.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
