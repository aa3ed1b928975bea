//! What a solver must do, and what the solvers share.

use std::cell::RefCell;
use std::rc::Rc;

use crate::encode::{Cnf, Lit, Model};
use crate::run::{Halt, WorkMeter};

/// Receives an LRAT proof. The formula's clauses are numbered from 1, and later ids rise.
pub(crate) trait ProofLog {
    fn derive(&mut self, id: u64, clause: &[Lit], hints: &[u64]);
    fn delete(&mut self, id: u64);
    /// Whether the log has met an error, so that solving on is of no use.
    fn has_failed(&self) -> bool;
}

pub(crate) type SharedLog = Rc<RefCell<dyn ProofLog>>;

pub(crate) trait Backend: Sync {
    /// A model, or `None` if there is none. Being stopped is a [`Halt`], never `None`.
    fn solve(
        &self,
        cnf: &Cnf,
        seed: u64,
        log: Option<SharedLog>,
        meter: &WorkMeter,
    ) -> Result<Option<Model>, Halt>;
}

pub(super) fn should_stop(meter: &WorkMeter, work: usize, log: Option<&SharedLog>) -> bool {
    meter.spend(work).is_err() || log.is_some_and(|log| log.borrow().has_failed())
}

/// Gives a solver's clause ids the numbers that LRAT wants. Solvers derive clauses while the
/// formula is still being added, so their own ids of its clauses have gaps.
pub(super) struct Renumbering {
    originals: u64,
    seen: u64,
    /// By the solver's id: the clause's place in the formula, or 0 for a derived clause.
    places: Vec<u64>,
    hints: Vec<u64>,
    log: SharedLog,
}

impl Renumbering {
    pub fn new(cnf: &Cnf, log: SharedLog) -> Self {
        Self { originals: cnf.clause_count() as u64, seen: 0, places: vec![], hints: vec![], log }
    }

    pub fn original(&mut self, id: u64) {
        self.seen += 1;
        self.places.resize(self.places.len().max(id as usize + 1), 0);
        self.places[id as usize] = self.seen;
    }

    fn number(&self, id: u64) -> u64 {
        let place = self.places.get(id as usize).filter(|&&place| place > 0);
        place.copied().unwrap_or(self.originals + id + 1)
    }

    pub fn derive(&mut self, id: u64, clause: &[Lit], hints: impl Iterator<Item = u64>) {
        let mut numbers = std::mem::take(&mut self.hints);
        numbers.clear();
        numbers.extend(hints.map(|hint| self.number(hint)));
        self.log.borrow_mut().derive(self.number(id), clause, &numbers);
        self.hints = numbers;
    }

    pub fn delete(&mut self, id: u64) {
        self.log.borrow_mut().delete(self.number(id));
    }
}
