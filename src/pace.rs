//! Stopping, budgets and taking turns.
//!
//! Every long loop reports its work to a [`Pace`], which may answer "stop". Work is counted, not
//! timed, so that one thread and one seed repeat exactly. One unit is roughly a nanosecond.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::tuning::{MAX_TURN_STRETCH, POLL_WORK, TURN_WORK};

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

/// Why a piece of work ended without an answer. None of these says anything about the instance.
#[derive(Debug)]
pub(crate) enum Halt {
    /// Stopped, out of budget, or no longer needed.
    Interrupted,
    /// A list or a formula outgrew its limit.
    TooLarge,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A panic elsewhere is reported where its thread is joined, so a poisoned lock is still used.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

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

    fn wait(&self, worker: usize) {
        let is_waiting =
            |line: &mut VecDeque<usize>| !line.iter().take(self.cores).any(|&w| w == worker);
        drop(self.moved.wait_while(lock(&self.line), is_waiting));
    }

    pub fn give_up(&self, worker: usize) {
        self.leave(worker, false);
    }

    fn leave(&self, worker: usize, rejoin: bool) {
        let mut line = lock(&self.line);
        line.retain(|&other| other != worker);
        line.extend(rejoin.then_some(worker));
        drop(line);
        self.moved.notify_all();
    }
}

struct Meter {
    stop: Stop,
    seat: Option<(Arc<Turns>, usize)>,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    turn_start: Cell<u64>,
    turn_length: Cell<u64>,
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some((turns, worker)) = &self.seat {
            turns.give_up(*worker);
        }
    }
}

/// One worker's account of its work.
#[derive(Clone)]
pub(crate) struct Pace {
    meter: Rc<Meter>,
    budget_end: u64,
    is_wanted: Option<Rc<dyn Fn() -> bool>>,
}

impl Pace {
    pub fn new(stop: Stop) -> Self {
        Self::with_seat(stop, None)
    }

    /// Waits for the worker's first turn.
    pub fn taking_turns(stop: Stop, turns: Arc<Turns>, worker: usize) -> Self {
        turns.wait(worker);
        Self::with_seat(stop, Some((turns, worker)))
    }

    fn with_seat(stop: Stop, seat: Option<(Arc<Turns>, usize)>) -> Self {
        let meter = Meter {
            stop,
            seat,
            spent: Cell::new(0),
            next_poll: Cell::new(0),
            turn_start: Cell::new(0),
            turn_length: Cell::new(TURN_WORK),
        };
        Self { meter: Rc::new(meter), budget_end: u64::MAX, is_wanted: None }
    }

    /// The same account, which also stops after `work` more.
    pub fn limited(&self, work: u64) -> Self {
        Self { budget_end: self.spent().saturating_add(work).min(self.budget_end), ..self.clone() }
    }

    /// The same account, which also stops once `is_wanted` is false.
    pub fn only_while(&self, is_wanted: impl Fn() -> bool + 'static) -> Self {
        Self { is_wanted: Some(Rc::new(is_wanted)), ..self.clone() }
    }

    pub fn spent(&self) -> u64 {
        self.meter.spent.get()
    }

    /// Gives up at once on work that would overrun the budget.
    pub fn expect(&self, work: usize) -> Result<(), Halt> {
        if self.spent().saturating_add(work as u64) > self.budget_end {
            Err(Halt::Interrupted)
        } else {
            Ok(())
        }
    }

    /// Sets this worker's share of the cores: its turns last `work`.
    pub fn set_turn_length(&self, work: u64) {
        self.meter.turn_length.set(work);
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Halt> {
        let spent = self.spent() + work as u64;
        self.meter.spent.set(spent);
        if spent < self.meter.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Checks every reason to stop, now.
    #[cold]
    pub fn poll(&self) -> Result<(), Halt> {
        let meter = &self.meter;
        let stretch = (1 + self.spent() / (16 * meter.turn_length.get())).min(MAX_TURN_STRETCH);
        if self.spent() - meter.turn_start.get() >= stretch * meter.turn_length.get() {
            self.pass_turn();
        }
        let is_wanted = self.is_wanted.as_ref().is_none_or(|is_wanted| is_wanted());
        if meter.stop.has_fired() || self.spent() > self.budget_end || !is_wanted {
            return Err(Halt::Interrupted);
        }
        meter.next_poll.set(self.spent() + POLL_WORK);
        Ok(())
    }

    pub fn pass_turn(&self) {
        self.meter.turn_start.set(self.spent());
        if let Some((turns, worker)) = &self.meter.seat {
            turns.leave(*worker, true);
            turns.wait(*worker);
        }
    }
}
