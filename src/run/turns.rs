//! Sharing a few cores among more workers.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex};

use super::lock;

/// Lets `cores` of the workers run at a time, in a fixed rotation. Provers and finders thereby
/// share the cores without having to be resumable.
pub(crate) struct Turns {
    cores: usize,
    /// The first `cores` workers of the line are running.
    line: Mutex<VecDeque<usize>>,
    moved: Condvar,
}

impl Turns {
    pub fn new(cores: usize, workers: usize) -> Arc<Self> {
        Arc::new(Self { cores, line: Mutex::new((0..workers).collect()), moved: Condvar::new() })
    }

    pub(super) fn wait(&self, worker: usize) {
        let is_waiting =
            |line: &mut VecDeque<usize>| !line.iter().take(self.cores).any(|&w| w == worker);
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
