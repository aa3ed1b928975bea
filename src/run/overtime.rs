//! Work that polls no [`Stop`], such as a construction, under a time limit all the same.

use std::cell::OnceCell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Stop;
use crate::model::{Error, Result};

const GRACE: Duration = Duration::from_millis(500);
/// Even a limit of 0 leaves this long for a table of small rings.
const LEAST_FOR_MANY: Duration = Duration::from_millis(1500);
const TICK: Duration = Duration::from_millis(10);

/// A little time beyond a stop, from when it is first noticed.
pub(crate) struct Overtime {
    stop: Stop,
    since: OnceCell<Instant>,
    not_before: Instant,
}

impl Overtime {
    pub fn after(stop: &Stop) -> Self {
        Self { stop: stop.clone(), since: OnceCell::new(), not_before: Instant::now() }
    }

    /// The same, for work on many rings.
    pub fn for_many(stop: &Stop) -> Self {
        Self { not_before: Instant::now() + LEAST_FOR_MANY, ..Self::after(stop) }
    }

    pub fn is_over(&self) -> bool {
        self.stop.has_fired()
            && self.since.get_or_init(Instant::now).elapsed() > GRACE
            && Instant::now() >= self.not_before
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
