//! Sharing one core among several workers.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex};

use super::lock;

/// A turn of about 2 ms is long against a thread switch, and short against any search.
pub(crate) const TURN_WORK: u64 = 2_000_000;

/// Lets one worker run at a time. Provers and finders thereby share a core without having to be
/// resumable. One line for all cores would leave them idle while the system moves threads.
pub(crate) struct Turns {
    /// The first of the line is running.
    line: Mutex<VecDeque<usize>>,
    moved: Condvar,
}

impl Turns {
    pub fn new(workers: impl Iterator<Item = usize>) -> Arc<Self> {
        Arc::new(Self { line: Mutex::new(workers.collect()), moved: Condvar::new() })
    }

    pub(super) fn wait(&self, worker: usize) {
        let is_waiting = |line: &mut VecDeque<usize>| line.front() != Some(&worker);
        drop(self.moved.wait_while(lock(&self.line), is_waiting));
    }

    pub fn give_up(&self, worker: usize) {
        self.leave(worker, false);
    }

    pub(super) fn leave(&self, worker: usize, rejoin: bool) {
        let mut line = lock(&self.line);
        line.retain(|&other| other != worker);
        line.extend(rejoin.then_some(worker));
        drop(line);
        self.moved.notify_all();
    }
}

/// The work of one turn, which is a worker's share of its core. Clones share one value.
#[derive(Clone)]
pub(crate) struct TurnLength(Arc<AtomicU64>);

impl TurnLength {
    pub fn new(work: u64) -> Self {
        Self(Arc::new(work.into()))
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    pub fn set(&self, work: u64) {
        self.0.store(work, Ordering::Relaxed);
    }
}
