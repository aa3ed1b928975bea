//! One signal for every reason to stop from outside: a call, Ctrl-C, or a time limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Asks a search to stop and return its best so far. Clones share one signal.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    own: Arc<AtomicBool>,
    outer: Vec<Arc<AtomicBool>>,
    deadline: Option<Instant>,
}

impl Stop {
    /// A signal that has not fired.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fires the signal.
    pub fn stop(&self) {
        self.own.store(true, Ordering::Relaxed);
    }

    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        self.own.clone()
    }

    pub(crate) fn has_fired(&self) -> bool {
        self.outer.iter().chain([&self.own]).any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// A signal that fires with this one, after `limit`, or by itself without firing this one.
    pub(crate) fn child(&self, limit: Option<Duration>) -> Self {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self {
            own: Arc::default(),
            outer: self.outer.iter().chain([&self.own]).cloned().collect(),
            deadline: deadline.into_iter().chain(self.deadline).min(),
        }
    }
}
