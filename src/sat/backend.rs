//! What a solver must do, and what the solvers share.

use std::cell::RefCell;
use std::mem::replace;
use std::rc::Rc;

use itertools::Itertools;

use crate::encode::{Cnf, Lit, Model};
use crate::run::{Halt, WorkMeter, memory};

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

/// About what a solver takes for a formula once it has worked on it for a while.
const BYTES_PER_CLAUSE: usize = 200;
const BYTES_PER_VARIABLE: usize = 300;

/// Leaving out one formula lets the rest of the search go on, which running short would not.
pub(super) fn require_memory_for(cnf: &Cnf) -> Result<(), Halt> {
    let bytes = BYTES_PER_CLAUSE * cnf.clause_count() + BYTES_PER_VARIABLE * cnf.variables();
    if memory::has_room_for(bytes) { Ok(()) } else { Err(Halt::TooLarge) }
}

pub(super) fn should_stop(meter: &WorkMeter, work: usize, log: Option<&SharedLog>) -> bool {
    meter.spend(work).is_err() || log.is_some_and(|log| log.borrow().has_failed())
}

/// Gives a solver's clause ids the numbers that LRAT wants. Solvers derive clauses while the
/// formula is still being added, so their own ids of its clauses have gaps.
///
/// Outside checkers do not see a unit in a clause that repeats a literal, and a solver may drop
/// the repeat without a word. So the proof begins by deriving each such clause without it.
pub(super) struct Renumbering {
    /// The numbers that stand for the formula's clauses, those that are yet to be added.
    originals: std::vec::IntoIter<u64>,
    first_derived: u64,
    /// By the solver's id: the number of a clause of the formula, or 0 for a derived clause.
    places: Vec<u64>,
    hints: Vec<u64>,
    log: SharedLog,
}

impl Renumbering {
    pub fn new(cnf: &Cnf, log: SharedLog) -> Self {
        let mut last = cnf.clause_count() as u64;
        let mut seen_in = vec![0; 2 * cnf.variables() + 1];
        let stand_in = |(number, clause): (u64, &[Lit])| {
            let slot = |literal: Lit| cnf.variables().wrapping_add_signed(literal as isize);
            if clause.iter().all(|&literal| replace(&mut seen_in[slot(literal)], number) != number)
            {
                return number;
            }
            last += 1;
            let without_repeats = clause.iter().copied().unique().collect_vec();
            log.borrow_mut().derive(last, &without_repeats, &[number]);
            last
        };
        let originals = (1..).zip(cnf.clauses()).map(stand_in).collect_vec().into_iter();
        Self { originals, first_derived: last + 1, places: vec![], hints: vec![], log }
    }

    pub fn original(&mut self, id: u64) {
        self.places.resize(self.places.len().max(id as usize + 1), 0);
        self.places[id as usize] = self.originals.next().unwrap_or(0);
    }

    fn number(&self, id: u64) -> u64 {
        let place = self.places.get(id as usize).filter(|&&place| place > 0);
        place.copied().unwrap_or(self.first_derived + id)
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
