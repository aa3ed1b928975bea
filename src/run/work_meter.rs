//! Counting work, which drives budgets, turns and the polling of the stop signal.
//!
//! Every long loop reports its work to a [`WorkMeter`], which may answer "stop". Work is counted, not
//! timed, so that one thread and one seed repeat exactly. One unit is roughly a nanosecond.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use super::{Stop, TURN_WORK, TurnLength, Turns, memory};
use crate::model::Error;

/// The clock is read about every 0.2 ms, which costs nothing and keeps time limits.
const POLL_WORK: u64 = 200_000;
/// A core idles briefly at each change of turn, so turns grow up to this factor as a run goes on.
const MAX_TURN_STRETCH: u64 = 128;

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

impl Halt {
    /// The answer of work that has no limit on its size, or `None` if it was stopped.
    pub fn unless_stopped<T>(ended: Result<T, Self>) -> Result<Option<T>, Error> {
        match ended {
            Err(Self::Failed(error)) => Err(error),
            ended => Ok(ended.ok()),
        }
    }
}

impl Stop {
    /// For work that has no meter.
    pub(crate) fn poll(&self) -> Result<(), Halt> {
        if self.has_fired() { Err(Halt::Interrupted) } else { Ok(()) }
    }
}

/// What a visitor answers, and what the listing that calls it returns: `Break` once the visitor has
/// found what it was looking for.
pub(crate) type Visited = Result<ControlFlow<()>, Halt>;

/// As `?` on a [`Visited`], but it also returns on `Break`.
macro_rules! go_on {
    ($visited:expr) => {
        if $visited?.is_break() {
            return Ok(std::ops::ControlFlow::Break(()));
        }
    };
}
pub(crate) use go_on;

struct Account {
    stop: Stop,
    /// The core that it shares, and its number there.
    core: Option<(Arc<Turns>, usize)>,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    turn_start: Cell<u64>,
    turn_length: TurnLength,
    stretch_in_eighths: Cell<u64>,
}

impl Drop for Account {
    fn drop(&mut self) {
        if let Some((turns, worker)) = &self.core {
            turns.give_up(*worker);
        }
    }
}

/// One worker's account of its work.
#[derive(Clone)]
pub(crate) struct WorkMeter {
    account: Rc<Account>,
    budget_end: u64,
    minds_memory: bool,
    is_wanted: Option<Rc<dyn Fn() -> bool>>,
}

impl WorkMeter {
    pub fn new(stop: Stop) -> Self {
        Self::on_core(stop, None, TurnLength::new(TURN_WORK))
    }

    /// Waits for the worker's first turn.
    pub fn taking_turns(stop: Stop, turns: Arc<Turns>, worker: usize, length: TurnLength) -> Self {
        turns.wait(worker);
        Self::on_core(stop, Some((turns, worker)), length).minding_memory()
    }

    fn on_core(stop: Stop, core: Option<(Arc<Turns>, usize)>, turn_length: TurnLength) -> Self {
        let account = Account {
            stop,
            core,
            spent: Cell::new(0),
            next_poll: Cell::new(0),
            turn_start: Cell::new(0),
            turn_length,
            stretch_in_eighths: Cell::new(8),
        };
        let account = Rc::new(account);
        Self { account, budget_end: u64::MAX, minds_memory: false, is_wanted: None }
    }

    /// The same account, which also stops after `work` more.
    pub fn limited(&self, work: u64) -> Self {
        Self { budget_end: self.spent().saturating_add(work).min(self.budget_end), ..self.clone() }
    }

    /// The same account, which fires its stop when memory runs short. A check must not do that: its
    /// caller could take the silence for success.
    pub fn minding_memory(self) -> Self {
        Self { minds_memory: true, ..self }
    }

    /// The same account, which also stops once `is_wanted` is false.
    pub fn only_while(&self, is_wanted: impl Fn() -> bool + 'static) -> Self {
        let earlier = self.is_wanted.clone();
        let both = move || earlier.as_ref().is_none_or(|earlier| earlier()) && is_wanted();
        Self { is_wanted: Some(Rc::new(both)), ..self.clone() }
    }

    pub fn spent(&self) -> u64 {
        self.account.spent.get()
    }

    /// Gives up at once on work that would overrun the budget.
    pub fn expect(&self, work: usize) -> Result<(), Halt> {
        let end = self.spent().saturating_add(work as u64);
        if end > self.budget_end { Err(Halt::Interrupted) } else { Ok(()) }
    }

    /// Sets this worker's share of its core: its turns last `work`.
    pub fn set_turn_length(&self, work: u64) {
        self.account.turn_length.set(work);
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Halt> {
        let spent = self.spent() + work as u64;
        self.account.spent.set(spent);
        if spent < self.account.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Checks every reason to stop, now.
    #[cold]
    pub fn poll(&self) -> Result<(), Halt> {
        let account = &self.account;
        let stretch = account.stretch_in_eighths.get();
        if self.spent() - account.turn_start.get() >= stretch * account.turn_length.get() / 8 {
            self.pass_turn();
        }
        if self.minds_memory && memory::is_short() {
            account.stop.stop();
        }
        let is_wanted = self.is_wanted.as_ref().is_none_or(|is_wanted| is_wanted());
        if account.stop.has_fired() || self.spent() > self.budget_end || !is_wanted {
            return Err(Halt::Interrupted);
        }
        account.next_poll.set(self.spent() + POLL_WORK);
        Ok(())
    }

    pub fn pass_turn(&self) {
        self.account.turn_start.set(self.spent());
        // The workers of a core have equally many turns, so stretching them keeps their shares.
        let stretch = &self.account.stretch_in_eighths;
        stretch.set((stretch.get() + stretch.get() / 4).min(8 * MAX_TURN_STRETCH));
        if let Some((turns, worker)) = &self.account.core {
            turns.leave(*worker, true);
            turns.wait(*worker);
        }
    }
}
