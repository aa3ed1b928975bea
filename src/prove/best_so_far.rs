//! What the workers share: the best design, the best bound, and whether they are done.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::case_solver::vouched_for;
use super::cases::Case;
use super::proof::on_trust;
use crate::bounds::LowerBound;
use crate::model::{CheckedDesign, Design, Error, Instance, Result};
use crate::run::{Halt, Stop, WorkMeter, lock};

/// What is known before the search begins.
#[derive(Clone, Default)]
pub(crate) struct Start {
    pub design: Option<CheckedDesign>,
    /// Designs for rings nearby, which a finder may adapt.
    pub neighbours: Vec<CheckedDesign>,
    pub bound: Option<LowerBound>,
    /// Cases that an earlier run of the same question refuted.
    pub refuted: Vec<Case>,
}

/// What a search knows so far.
#[derive(Clone, Debug)]
pub(crate) struct Standing {
    pub best: Option<CheckedDesign>,
    pub lower: LowerBound,
    /// Under a prescribed symmetry: no design that has it costs less.
    pub symmetric_bound: usize,
    /// The cases refuted so far.
    pub refuted: Vec<Case>,
    /// The cases that are known, and still open.
    pub cases_left: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    BetterDesign,
    BetterBound,
    Refuted,
    CasesLeft,
}

/// Hears of each change. An error ends the search.
pub(crate) type Observer<'a> = &'a (dyn Fn(Change, &Standing) -> Result<()> + Sync);

/// Anyone may offer a design, which is checked. Only this folder can raise the bound.
pub(crate) struct BestSoFar<'a> {
    instance: &'a Instance,
    /// With a target, any design within it ends the search.
    target: Option<usize>,
    standing: Mutex<Standing>,
    /// Only designs that cost less than this are still of interest.
    ceiling: Arc<AtomicUsize>,
    /// A copy of the lower bound, for meters to watch.
    floor: Arc<AtomicUsize>,
    failure: Mutex<Option<Error>>,
    observer: Observer<'a>,
    pub stop: Stop,
}

impl<'a> BestSoFar<'a> {
    pub fn new(
        instance: &'a Instance,
        most_adms: usize,
        target: Option<usize>,
        standing: Standing,
        stop: Stop,
        observer: Observer<'a>,
    ) -> Self {
        let ceiling = Arc::new(AtomicUsize::new(most_adms.min(target.unwrap_or(most_adms)) + 1));
        let floor = Arc::new(AtomicUsize::new(standing.lower.adms()));
        let (standing, failure) = (Mutex::new(standing), Mutex::new(None));
        let best_so_far =
            Self { instance, target, standing, ceiling, floor, failure, observer, stop };
        best_so_far.update(Change::BetterBound, |_| true);
        best_so_far
    }

    pub fn ceiling(&self) -> usize {
        self.ceiling.load(Ordering::Relaxed)
    }

    pub fn lower(&self) -> usize {
        self.floor.load(Ordering::Relaxed)
    }

    /// The cost and the number of wavelengths of the best design.
    pub fn best(&self) -> Option<(usize, usize)> {
        lock(&self.standing).best.as_ref().map(|best| (best.adms(), best.design().wavelengths()))
    }

    pub fn best_design(&self) -> Option<CheckedDesign> {
        lock(&self.standing).best.clone()
    }

    /// A meter that stops once a design of cost `adms` would be no news.
    pub fn meter_for(&self, adms: usize, meter: &WorkMeter) -> WorkMeter {
        let ceiling = self.ceiling.clone();
        meter.only_while(move || adms < ceiling.load(Ordering::Relaxed))
    }

    /// The same, which also stops once the bound has passed `adms`.
    pub(super) fn meter_to_refute(&self, adms: usize, meter: &WorkMeter) -> WorkMeter {
        let floor = self.floor.clone();
        self.meter_for(adms, meter).only_while(move || adms >= floor.load(Ordering::Relaxed))
    }

    /// Takes a design from a part of the engine that claims it to be valid.
    pub fn offer(&self, design: Design) -> Result<usize> {
        let design = vouched_for(self.instance, design)?;
        let adms = design.adms();
        self.offer_checked(design);
        Ok(adms)
    }

    pub fn offer_checked(&self, design: CheckedDesign) {
        self.update(Change::BetterDesign, |standing| {
            let is_better = standing.best.as_ref().is_none_or(|best| design.adms() < best.adms());
            if is_better {
                self.ceiling.fetch_min(design.adms(), Ordering::Relaxed);
                standing.best = Some(design);
            }
            is_better
        });
    }

    /// Every cost below `adms` is refuted.
    pub(super) fn raise_bound(&self, adms: usize) {
        self.update(Change::BetterBound, |standing| {
            let before = standing.lower.adms();
            for cost in before..adms {
                let cases = standing.refuted.iter().filter(|case| case.family.adms() == cost);
                let trusted = [standing.lower.on_trust(), on_trust(cases)].into_iter().sum();
                standing.lower = standing.lower.after_refutation().trusting(trusted);
            }
            self.floor.store(standing.lower.adms(), Ordering::Relaxed);
            adms > before
        });
    }

    pub(super) fn raise_symmetric_bound(&self, adms: usize) {
        self.update(Change::BetterBound, |standing| {
            standing.symmetric_bound = adms;
            adms > standing.lower.adms()
        });
    }

    /// Applies `edit`, which says whether it made the change.
    pub(super) fn update(&self, change: Change, edit: impl FnOnce(&mut Standing) -> bool) {
        let mut standing = lock(&self.standing);
        if !edit(&mut standing) {
            return;
        }
        let (best, lower) = (standing.best.as_ref().map(CheckedDesign::adms), &standing.lower);
        if let Some(best) = best.filter(|&best| best < lower.adms()) {
            let (bound, source) = (lower.adms(), lower.source());
            let clash = format!("a design has {best} ADMs, but {source} says at least {bound}");
            return self.fail(Error::Invalid(clash));
        }
        if best.is_some_and(|best| best < standing.symmetric_bound) {
            return self.fail(Error::Failure(
                "a bug: a symmetric design was both found and refuted".into(),
            ));
        }
        if lower.adms().max(standing.symmetric_bound) >= self.ceiling()
            || best.is_some_and(|best| Some(best) <= self.target)
        {
            self.stop.stop();
        }
        if let Err(error) = (self.observer)(change, &standing) {
            self.fail(error);
        }
    }

    fn fail(&self, error: Error) {
        lock(&self.failure).get_or_insert(error);
        self.stop.stop();
    }

    /// Ends the search if a worker ended with a failure.
    pub fn worker_ended(&self, outcome: Result<(), Halt>) {
        if let Err(Halt::Failed(error)) = outcome {
            self.fail(error);
        }
    }

    pub fn finish(self) -> Result<Standing> {
        let standing = self.standing.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        lock(&self.failure).take().map_or(Ok(standing), Err)
    }
}
