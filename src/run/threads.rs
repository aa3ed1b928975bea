//! Running workers on threads, so that a lost thread is an error and never a hang. Every thread
//! has ended when these calls return.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use super::Stop;
use crate::model::{Error, Result};

/// A panic elsewhere is reported where its thread is joined, so a poisoned lock is still used.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work(0)` to `work(count - 1)` at once. If one panics or cannot start, `stop` fires.
/// `never_started` hears of each worker that could not start.
pub(crate) fn run_all(
    count: usize,
    stop: &Stop,
    work: &(dyn Fn(usize) + Sync),
    never_started: &dyn Fn(usize),
) -> Result<()> {
    let guarded = |worker: usize| {
        catch_unwind(AssertUnwindSafe(|| work(worker))).inspect_err(|_| stop.stop()).is_ok()
    };
    thread::scope(|scope| {
        let spawn = |worker: usize| {
            thread::Builder::new().spawn_scoped(scope, move || guarded(worker)).inspect_err(|_| {
                stop.stop();
                never_started(worker);
            })
        };
        let handles: Vec<_> = (0..count).map(spawn).collect();
        handles.into_iter().try_for_each(|handle| match handle.map(|handle| handle.join()) {
            Ok(Ok(true)) => Ok(()),
            Ok(_) => Err(Error::Failure("a bug: a worker thread panicked".into())),
            Err(cause) => Err(Error::Failure(format!("cannot start a thread: {cause}"))),
        })
    })
}

/// The threads that a call may use, and the signal that stops them.
#[derive(Clone, Copy)]
pub(crate) struct Threads<'a> {
    pub count: usize,
    pub stop: &'a Stop,
}

impl Threads<'_> {
    /// Runs `work` on each item, in order, until one fails or the signal fires. `work` gets a
    /// signal that also fires when another item fails.
    pub fn each<T: Send>(
        self,
        items: Vec<T>,
        work: impl Fn(T, &Stop) -> Result<()> + Sync,
    ) -> Result<()> {
        let (stop, threads) = (self.stop.child(None), self.count.min(items.len()));
        let (items, failure) = (Mutex::new(items.into_iter()), Mutex::new(None));
        let next = || lock(&items).next().filter(|_| !stop.has_fired());
        let worker = |_| {
            if let Err(error) = std::iter::from_fn(next).try_for_each(|item| work(item, &stop)) {
                lock(&failure).get_or_insert(error);
                stop.stop();
            }
        };
        run_all(threads, &stop, &worker, &|_| {})?;
        lock(&failure).take().map_or(Ok(()), Err)
    }
}
