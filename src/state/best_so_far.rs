//! What the workers share: the best design, the best bound, and whether they are done.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::Outcome;
use crate::bounds::{LowerBound, OnTrust, most_adms};
use crate::model::{CheckedDesign, Design, Error, Instance, Motion, Result, check};
use crate::run::{Halt, Stop, WorkMeter, lock};

/// Checks a design that a part of the engine claims to be valid.
pub(crate) fn vouched_for(instance: &Instance, design: Design) -> Result<CheckedDesign> {
    check(instance, design)
        .map_err(|fault| Error::Failure(format!("a bug: the search made a bad design: {fault}")))
}

/// What an observer is told. An outcome is the answer just after the change.
pub(crate) enum Change {
    /// The outcome lacks this design if it is above the budget.
    Design(CheckedDesign, Outcome),
    Bound(Outcome),
    /// The cases that are known, and still open.
    CasesLeft(usize),
}

/// Hears of each change, in order and one at a time, with no lock held. An error ends the search.
type Observer<'a> = &'a (dyn Fn(&Change) -> Result<()> + Sync);

struct Standing {
    best: Option<CheckedDesign>,
    lower: LowerBound,
    /// No design with the prescribed symmetry costs less.
    symmetric_bound: usize,
    cases_left: usize,
    failure: Option<Error>,
    /// The changes that the observer has yet to hear of, and whether some worker is telling it.
    untold: VecDeque<Change>,
    is_being_told: bool,
}

/// Anyone may offer a design, which is checked. Only `prove/` raises a bound, which a test holds.
pub(crate) struct BestSoFar<'a> {
    instance: &'a Instance,
    /// With a budget, any design within it ends the search.
    max_adms: Option<usize>,
    symmetry: Option<Motion>,
    standing: Mutex<Standing>,
    /// Only designs that cost less than this are still of interest.
    ceiling: Arc<AtomicUsize>,
    /// A copy of the lower bound, for meters to watch.
    floor: Arc<AtomicUsize>,
    observer: Observer<'a>,
    pub stop: Stop,
}

impl<'a> BestSoFar<'a> {
    pub fn new(
        instance: &'a Instance,
        max_adms: Option<usize>,
        symmetry: Option<Motion>,
        lower: LowerBound,
        stop: Stop,
        observer: Observer<'a>,
    ) -> Self {
        let dearest = most_adms(instance).min(max_adms.unwrap_or(usize::MAX));
        let [ceiling, floor] = [dearest + 1, lower.adms()].map(|adms| Arc::new(adms.into()));
        let standing = Mutex::new(Standing {
            best: None,
            lower,
            symmetric_bound: 0,
            cases_left: 0,
            failure: None,
            untold: VecDeque::new(),
            is_being_told: false,
        });
        let this = Self { instance, max_adms, symmetry, standing, ceiling, floor, observer, stop };
        this.update(|standing| Some(Change::Bound(this.outcome_of(standing))));
        this
    }

    pub fn ceiling(&self) -> usize {
        self.ceiling.load(Ordering::Relaxed)
    }

    pub fn lower(&self) -> usize {
        self.floor.load(Ordering::Relaxed)
    }

    pub fn wavelengths_of_best(&self) -> Option<usize> {
        lock(&self.standing).best.as_ref().map(|best| best.design().wavelengths())
    }

    pub fn best_design(&self) -> Option<CheckedDesign> {
        lock(&self.standing).best.clone()
    }

    /// A meter that stops once a design of cost `adms` would be no improvement.
    pub fn meter_for(&self, adms: usize, meter: &WorkMeter) -> WorkMeter {
        let ceiling = self.ceiling.clone();
        meter.only_while(move || adms < ceiling.load(Ordering::Relaxed))
    }

    /// The same, which also stops once the bound has passed `adms`.
    pub fn meter_to_refute(&self, adms: usize, meter: &WorkMeter) -> WorkMeter {
        let floor = self.floor.clone();
        self.meter_for(adms, meter).only_while(move || adms >= floor.load(Ordering::Relaxed))
    }

    /// Takes a design from a part of the engine that claims it to be valid, and returns its cost.
    pub fn offer(&self, design: Design) -> Result<usize> {
        let design = vouched_for(self.instance, design)?;
        let adms = design.adms();
        self.offer_checked(design);
        Ok(adms)
    }

    pub fn offer_checked(&self, design: CheckedDesign) {
        self.update(|standing| {
            if standing.best.as_ref().is_some_and(|best| best.adms() <= design.adms()) {
                return None;
            }
            self.ceiling.fetch_min(design.adms(), Ordering::Relaxed);
            standing.best = Some(design.clone());
            Some(Change::Design(design, self.outcome_of(standing)))
        });
    }

    /// Every cost below `adms` is refuted. `on_trust` gives the cases of a cost that come from logs.
    pub fn raise_bound(&self, adms: usize, on_trust: impl Fn(usize) -> OnTrust) {
        self.update(|standing| {
            let before = standing.lower.adms();
            for cost in before..adms {
                let trusted = [standing.lower.on_trust(), on_trust(cost)].into_iter().sum();
                standing.lower = standing.lower.after_refutation().trusting(trusted);
            }
            self.floor.store(standing.lower.adms(), Ordering::Relaxed);
            (adms > before).then(|| Change::Bound(self.outcome_of(standing)))
        });
    }

    pub fn raise_symmetric_bound(&self, adms: usize) {
        self.update(|standing| {
            standing.symmetric_bound = adms;
            (adms > standing.lower.adms()).then(|| Change::Bound(self.outcome_of(standing)))
        });
    }

    pub fn set_cases_left(&self, left: usize) {
        self.update(|standing| {
            let before = std::mem::replace(&mut standing.cases_left, left);
            (left != before).then_some(Change::CasesLeft(left))
        });
    }

    fn outcome_of(&self, standing: &Standing) -> Outcome {
        let Standing { best, lower, symmetric_bound, .. } = standing;
        let mut outcome = Outcome::new(self.instance, self.max_adms, best.clone(), lower.clone());
        let symmetry = self.symmetry.filter(|_| *symmetric_bound > lower.adms());
        outcome.symmetric_bound = symmetry.map(|it| (it.to_string(), *symmetric_bound));
        outcome
    }

    /// Applies `edit`, which returns the change that it has made, if any.
    fn update(&self, edit: impl FnOnce(&mut Standing) -> Option<Change>) {
        let mut standing = lock(&self.standing);
        let Some(change) = edit(&mut standing) else { return };
        match self.is_settled(&standing) {
            Ok(false) => {}
            Ok(true) => self.stop.stop(),
            Err(contradiction) => {
                drop(standing);
                return self.fail(contradiction);
            }
        }
        standing.untold.push_back(change);
        // A worker that finds another telling the observer leaves its change to that one.
        if std::mem::replace(&mut standing.is_being_told, true) {
            return;
        }
        while let Some(change) = standing.untold.pop_front() {
            drop(standing);
            (self.observer)(&change).unwrap_or_else(|error| self.fail(error));
            standing = lock(&self.standing);
        }
        standing.is_being_told = false;
    }

    /// It is an error if the design is cheaper than a bound.
    fn is_settled(&self, standing: &Standing) -> Result<bool> {
        let best = standing.best.as_ref().map_or(usize::MAX, CheckedDesign::adms);
        let (bound, source) = (standing.lower.adms(), standing.lower.source());
        if best < bound {
            let clash = format!("a design has {best} ADMs, but {source} says at least {bound}");
            return Err(Error::Invalid(clash));
        }
        if best < standing.symmetric_bound {
            let clash = "a bug: a symmetric design was both found and refuted";
            return Err(Error::Failure(clash.into()));
        }
        let is_within_budget = standing.best.is_some() && Some(best) <= self.max_adms;
        Ok(is_within_budget || bound.max(standing.symmetric_bound) >= self.ceiling())
    }

    fn fail(&self, error: Error) {
        lock(&self.standing).failure.get_or_insert(error);
        self.stop.stop();
    }

    /// Ends the search if a worker ended with a failure.
    pub fn worker_ended(&self, outcome: Result<(), Halt>) {
        if let Err(Halt::Failed(error)) = outcome {
            self.fail(error);
        }
    }

    /// The answer, once the workers have ended. `certify` says what has checked its bound.
    pub fn finish(
        &self,
        certify: impl FnOnce(LowerBound) -> Result<LowerBound>,
    ) -> Result<Outcome> {
        lock(&self.standing).failure.take().map_or(Ok(()), Err)?;
        let lower = lock(&self.standing).lower.clone();
        let lower = certify(lower)?;
        let mut standing = lock(&self.standing);
        standing.lower = lower;
        Ok(self.outcome_of(&standing))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::lower_bound;

    /// A slow observer would otherwise hold up every worker.
    #[test]
    fn the_observer_is_told_with_no_lock_held_and_in_order() {
        let ring = &*Box::leak(Box::new(Instance::all_to_all(9, 3).unwrap()));
        static SHARED: std::sync::OnceLock<BestSoFar<'_>> = std::sync::OnceLock::new();
        static HEARD: Mutex<Vec<usize>> = Mutex::new(Vec::new());
        let observer: Observer<'_> = &|change| {
            if let (Change::CasesLeft(left), Some(shared)) = (change, SHARED.get()) {
                assert!(shared.standing.try_lock().is_ok());
                // A change that is made meanwhile waits for its turn.
                shared.set_cases_left(left.saturating_sub(1));
                lock(&HEARD).push(*left);
            }
            Ok(())
        };
        let new = || BestSoFar::new(ring, None, None, lower_bound(ring), Stop::new(), observer);
        SHARED.get_or_init(new).set_cases_left(2);
        assert_eq!(*lock(&HEARD), [2, 1, 0]);
    }
}
