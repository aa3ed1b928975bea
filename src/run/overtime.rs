//! Work that polls no [`Stop`], such as a construction, under a time limit all the same.

use std::cell::OnceCell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Stop;
use crate::model::{Error, Result};

/// A command ends within about a second of its limit, and a greedy design may still follow this.
const GRACE: Duration = Duration::from_millis(500);
/// A table has only counting left to do, and this is enough for one of small rings.
const GRACE_FOR_A_TABLE: Duration = Duration::from_millis(800);
const TICK: Duration = Duration::from_millis(10);

/// A little time beyond a stop, from when it is first noticed.
pub(crate) struct Overtime {
    stop: Stop,
    grace: Duration,
    since: OnceCell<Instant>,
}

impl Overtime {
    pub fn after(stop: &Stop) -> Self {
        Self { stop: stop.clone(), grace: GRACE, since: OnceCell::new() }
    }

    pub fn for_a_table(stop: &Stop) -> Self {
        Self { grace: GRACE_FOR_A_TABLE, ..Self::after(stop) }
    }

    pub fn is_over(&self) -> bool {
        self.stop.has_fired() && self.since.get_or_init(Instant::now).elapsed() > self.grace
    }

    /// `None` if the time is over first. The work then ends on its own thread, unheeded.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        if self.is_over() {
            return Ok(None);
        }
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new()
            .spawn(move || drop(sender.send(work())))
            .map_err(|cause| Error::Failure(format!("cannot start a thread: {cause}")))?;
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(answer) => return answer.map(Some),
                Err(RecvTimeoutError::Timeout) if self.is_over() => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
                Err(_) => return Err(Error::Failure("a bug: a worker thread panicked".into())),
            }
        }
    }
}
