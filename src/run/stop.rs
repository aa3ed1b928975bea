//! One signal for every reason to stop from outside: a call, Ctrl-C, or a time limit.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// A construction may go on for this long after a stop, since its design is often the best that a
/// search has. A command then still ends within about a second of its limit.
const GRACE: Duration = Duration::from_millis(500);
/// Reading the clock costs as much as a few small items of work.
const ITEMS_BETWEEN_LOOKS: usize = 256;

/// Asks a call to stop, and to return its best so far if it has one. Clones share one signal.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    flag: Arc<AtomicBool>,
    deadline: Option<Instant>,
    parent: Option<Arc<Parent>>,
}

/// A signal that fires another, `delay` after that one first notices it.
#[derive(Debug)]
struct Parent {
    stop: Stop,
    delay: Duration,
    noticed: OnceLock<Instant>,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The question is settled.
    Answered,
    /// The time was up.
    TimeLimit,
    /// Its [`Stop`] was fired.
    Stopped,
    /// Its workers had done the work that [`Options::effort`](crate::Options::effort) allows.
    Effort,
    /// The process was about to run out of memory.
    Memory,
    /// No method that applies had anything left to try.
    Exhausted,
}

impl Stop {
    /// A signal that has not fired.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fires the signal.
    pub fn stop(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether it has fired.
    pub fn has_fired(&self) -> bool {
        self.reason().is_some()
    }

    /// A signal that fires with this one, after `limit` from now, or by itself without firing this
    /// one. It lets several calls share one time limit.
    #[must_use]
    pub fn child(&self, limit: Option<Duration>) -> Self {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline, ..self.delayed_by(Duration::ZERO) }
    }

    /// The signal for a construction, which fires a little after this one.
    pub(crate) fn with_grace(&self) -> Self {
        self.delayed_by(GRACE)
    }

    pub(crate) fn delayed_by(&self, delay: Duration) -> Self {
        let parent = Parent { stop: self.clone(), delay, noticed: OnceLock::new() };
        Self { parent: Some(parent.into()), ..Self::default() }
    }

    pub(crate) fn reason(&self) -> Option<Ending> {
        if self.flag.load(Ordering::Relaxed) {
            return Some(Ending::Stopped);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Some(Ending::TimeLimit);
        }
        let Parent { stop, delay, noticed } = self.parent.as_deref()?;
        stop.reason().filter(|_| noticed.get_or_init(Instant::now).elapsed() >= *delay)
    }

    /// The items until the signal fires. The caller must then ask whether it has had them all.
    pub(crate) fn cuts_short<T>(&self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        let mut counted = 0..;
        items.take_while(move |_| {
            counted.next().is_some_and(|count| count % ITEMS_BETWEEN_LOOKS > 0 || !self.has_fired())
        })
    }
}

/// A signal that fires when the flag is set, as a handler of the system's signals can do.
impl From<Arc<AtomicBool>> for Stop {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self { flag, ..Self::default() }
    }
}
