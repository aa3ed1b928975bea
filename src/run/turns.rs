//! Sharing one core between two workers.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex};

use super::lock;

/// Lets one of two workers run at a time. A prover and a finder thereby share a core without having
/// to be resumable. One line for all cores would leave them idle while the system moves threads.
pub(crate) struct Turns {
    /// The first of the line is running.
    line: Mutex<VecDeque<usize>>,
    moved: Condvar,
}

impl Turns {
    pub fn new(workers: [usize; 2]) -> Arc<Self> {
        Arc::new(Self { line: Mutex::new(workers.into()), moved: Condvar::new() })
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
