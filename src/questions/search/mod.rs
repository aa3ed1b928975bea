//! The search: provers raise the lower bound while finders lower the cost, until they meet.

mod settings;
mod workers;

use std::cmp::max_by_key;

pub(crate) use settings::Settings;

use crate::bounds::{Counts, LowerBound, starting_bound};
use crate::find::{Workspace, greedy};
use crate::model::{CheckedDesign, Instance, Result, bad_input, check};
use crate::prove::Prover;
use crate::prove::cases::{Case, one_cut_of_each};
use crate::prove::checkpoint::Checkpoint;
use crate::run::{Ending, Technique, memory};
use crate::state::{BestSoFar, Change, Context, Outcome};

/// Up to here a first design, its check and its output take well under a second.
const MAX_SEARCH_NODES: usize = 1000;
/// Each piece that fills a wavelength is a block of its own, and every design lists them all.
const MAX_FULL_PIECES: usize = 1_000_000;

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

/// Looks for the cheapest design, or with `max_adms` for any that costs at most that.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub instance: &'a Instance,
    pub max_adms: Option<usize>,
    pub settings: &'a Settings,
    /// The search goes on from it, and adds to it.
    pub checkpoint: Option<&'a Checkpoint>,
    /// An error from it ends the search.
    pub observer: &'a (dyn Fn(&Change) -> Result<()> + Sync),
}

pub(crate) fn require_searchable(instance: &Instance) -> Result<()> {
    let nodes = instance.nodes();
    if nodes > MAX_SEARCH_NODES {
        bad_input!("{nodes} nodes are beyond the search's limit of {MAX_SEARCH_NODES}");
    }
    if !instance.whole_demands() && instance.total_units() / instance.capacity() > MAX_FULL_PIECES {
        bad_input!(
            "the traffic is more than {MAX_FULL_PIECES} times C, which is the search's limit"
        );
    }
    Ok(())
}

impl<'a> Search<'a> {
    /// For the least cost, with nothing logged or told.
    pub fn new(instance: &'a Instance, settings: &'a Settings) -> Self {
        Self { instance, max_adms: None, settings, checkpoint: None, observer: &|_| Ok(()) }
    }

    /// The answer, and all cases that have been refuted for it.
    pub fn run(self, mut start: Start) -> Result<(Outcome, Vec<Case>)> {
        let Self { instance, max_adms, settings, checkpoint, .. } = self;
        require_searchable(instance)?;
        settings.solver.backend()?;
        if let Some(records) = checkpoint.map(|log| &log.records) {
            let designs = start.design.into_iter().chain(records.designs_for(instance).cloned());
            start.design = designs.min_by_key(CheckedDesign::adms);
            start.refuted.extend(records.cases_for(instance).cloned());
            start.refuted = one_cut_of_each(start.refuted);
        }
        let counts = Counts::new(instance);
        let counted = starting_bound(instance, &counts, settings.techniques);
        let higher = |counted, known| max_by_key(known, counted, LowerBound::adms);
        let lower = start.bound.into_iter().fold(counted, higher);
        let observer = |change: &Change| {
            if let (Change::Design(design, _), Some(log)) = (change, checkpoint) {
                log.note_design(design)?;
            }
            (self.observer)(change)
        };
        let stop = settings.stop.child(None);
        let best_so_far =
            &BestSoFar::new(instance, max_adms, settings.symmetry, lower, stop, &observer);
        let context = Context::with_counts(instance, counts, settings.techniques);
        match (settings.symmetry, &context) {
            (Some(motion), Some(context)) if context.symmetries.contains(&motion) => {}
            (Some(motion), Some(_)) => bad_input!("{motion} is not a symmetry of {instance}"),
            (Some(_), None) => bad_input!("{instance} is too large for a search under symmetry"),
            (None, _) => {
                let first = first_design(instance, start.design, settings)?;
                first.into_iter().for_each(|design| best_so_far.offer_checked(design));
            }
        }

        let (mut refuted, mut ending) = (start.refuted, Ending::Exhausted);
        if let Some(context) = context.as_ref().filter(|_| !best_so_far.stop.has_fired()) {
            let Settings { threads, seed, symmetry, .. } = *settings;
            let (neighbours, has_prover) =
                (&start.neighbours, settings.proves && symmetry.is_none());
            let workspace =
                Workspace { context, best_so_far, neighbours, seed, threads, symmetry, has_prover };
            let solver = settings.case_solver();
            let prover = Prover::new(context, best_so_far, solver, threads, refuted, checkpoint)?;
            let shortages = memory::memory_shortages();
            if workers::run(&workspace, &prover, settings)? {
                ending = Ending::Effort;
            } else if memory::memory_shortages() > shortages {
                ending = Ending::Memory;
            }
            refuted = prover.into_refuted();
        }
        let ending = settings.stop.reason().unwrap_or(ending);

        let outcome = best_so_far.finish(|bound| match settings.evidence.is_checked() {
            true => {
                let on_progress = |left| best_so_far.set_cases_left(left);
                settings.certifier(instance, &on_progress).certify(bound, &mut refuted)
            }
            false => Ok(bound),
        })?;
        Ok((outcome.ended(ending, settings.began), refuted))
    }
}

/// The cheaper of the design at hand and the greedy one. That is made only if there is time and
/// memory to spare, unless it is the only one.
fn first_design(
    instance: &Instance,
    at_hand: Option<CheckedDesign>,
    settings: &Settings,
) -> Result<Option<CheckedDesign>> {
    if !settings.techniques.has(Technique::Greedy)
        || (at_hand.is_some() && settings.stop.has_fired())
    {
        return Ok(at_hand);
    }
    if let Err(shortage) = greedy::require_memory(instance) {
        return at_hand.map(Some).ok_or(shortage);
    }
    // The greedy design ignores the cap on wavelengths, so it may fail the check.
    let greedy = greedy::design(instance).and_then(|design| check(instance, design).ok());
    Ok(at_hand.into_iter().chain(greedy).min_by_key(CheckedDesign::adms))
}

#[cfg(test)]
mod tests;
