//! The search: provers raise the lower bound while finders lower the cost, until they meet.

use std::cmp::max_by_key;

use num_integer::Integer;

use crate::bounds::{BaseProfile, Counts, LowerBound, Outcome, starting_bound};
use crate::encode::Context;
use crate::find::base_blocks::{self, Lead};
use crate::find::{Workspace, greedy, portfolio};
use crate::model::{CheckedDesign, Instance, Motion, Result, bad_input, check};
use crate::prove::cases::Coverage;
use crate::prove::proof::{Certifier, Evidence};
use crate::prove::{
    BestSoFar, CaseSolver, Change, Observer, Prover, Standing, Start, block_prices, symmetric,
};
use crate::run::tuning::{RIVALS_DIVISOR, TURN_WORK};
use crate::run::{Stop, Technique, Techniques, TurnLength, Turns, WorkMeter, run_all};
use crate::sat::Solver;

/// Up to here a first design, its check and its output take well under a second.
const MAX_SEARCH_NODES: usize = 1000;
const MAX_FULL_PIECES: usize = 1_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub threads: usize,
    pub seed: u64,
    pub solver: Solver,
    pub techniques: Techniques,
    pub stop: Stop,
    /// The work after which each worker stops: a time limit that repeats exactly.
    pub effort: Option<u64>,
    /// Whether to work on the lower bound at all.
    pub proves: bool,
    /// Look only for designs with this symmetry, and prove nothing of the others.
    pub symmetry: Option<Motion>,
    /// Look only for base blocks of these sizes, under that symmetry.
    pub base_profile: Option<BaseProfile>,
    pub evidence: Evidence,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 0,
            solver: Solver::default(),
            techniques: Techniques::all(),
            stop: Stop::new(),
            effort: None,
            proves: true,
            symmetry: None,
            base_profile: None,
            evidence: Evidence::None,
        }
    }
}

impl Settings {
    pub fn certifier<'a>(
        &'a self,
        instance: &'a Instance,
        on_progress: &'a (dyn Fn(usize) + Sync),
    ) -> Certifier<'a> {
        let Self { techniques, threads, ref evidence, ref stop, .. } = *self;
        Certifier { instance, techniques, evidence, threads, stop, on_progress }
    }

    pub fn case_solver(&self) -> CaseSolver {
        CaseSolver { solver: self.solver, seed: self.seed, evidence: self.evidence.clone() }
    }
}

pub(crate) fn require_searchable(instance: &Instance) -> Result<()> {
    if instance.nodes() > MAX_SEARCH_NODES {
        bad_input!(
            "{} nodes are beyond the search's limit of {MAX_SEARCH_NODES}",
            instance.nodes()
        );
    }
    if !instance.whole_demands() && instance.total_units() / instance.capacity() > MAX_FULL_PIECES {
        bad_input!(
            "the traffic is more than {MAX_FULL_PIECES} times C, which is the search's limit"
        );
    }
    Ok(())
}

/// Looks for the cheapest design, or with a `target` for any that costs at most that.
pub(crate) fn search(
    instance: &Instance,
    target: Option<usize>,
    start: Start,
    settings: &Settings,
    observer: Observer<'_>,
) -> Result<Standing> {
    require_searchable(instance)?;
    settings.solver.backend()?;
    let techniques = settings.techniques;
    let counts = Counts::new(instance);
    let counted = starting_bound(instance, &counts, techniques);
    let lower = start
        .bound
        .into_iter()
        .fold(counted, |counted, known| max_by_key(known, counted, LowerBound::adms));
    let done = Coverage::new(&start.refuted)?;
    let standing =
        Standing { best: None, lower, symmetric_bound: 0, refuted: start.refuted, cases_left: 0 };
    let stop = settings.stop.child(None);
    let best_so_far = BestSoFar::new(instance, counts.most_adms, target, standing, stop, observer);

    let context = Context::with_counts(instance, counts, techniques);
    match (settings.symmetry, &context) {
        (Some(motion), Some(context)) if context.symmetries.contains(&motion) => {}
        (Some(motion), Some(_)) => bad_input!("{motion} is not a symmetry of {instance}"),
        (Some(_), None) => bad_input!("{instance} is too large for a search under symmetry"),
        (None, _) => {
            let first = first_design(instance, start.design, settings)?;
            first.into_iter().for_each(|design| best_so_far.offer_checked(design));
        }
    }
    if let Some(context) = context.as_ref().filter(|_| !best_so_far.stop.has_fired()) {
        run_workers(context, &best_so_far, settings, (done, &start.neighbours))?;
    }
    let mut standing = best_so_far.finish()?;
    if settings.evidence.is_checked() {
        let mut refuted = std::mem::take(&mut standing.refuted);
        let before = standing.clone();
        let on_progress = |cases_left| {
            // No observer fails on hearing of progress, and the check would go on if one did.
            drop(observer(Change::CasesLeft, &Standing { cases_left, ..before.clone() }));
        };
        let certifier = settings.certifier(instance, &on_progress);
        standing.lower = certifier.certify(standing.lower, &mut refuted)?;
        standing.refuted = refuted;
    }
    Ok(standing)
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

/// Each thread has a proving worker for each split and a finding one, which take turns on one core.
/// The first thread may also price the blocks. The provers begin, since they settle most small
/// questions within their first turn.
fn run_workers<'a>(
    context: &'a Context,
    best_so_far: &'a BestSoFar<'a>,
    settings: &Settings,
    (done, neighbours): (Coverage, &'a [CheckedDesign]),
) -> Result<()> {
    let Settings { threads, seed, solver, effort, proves, symmetry, .. } = *settings;
    let has_prover = proves && symmetry.is_none();
    let workspace =
        Workspace { context, best_so_far, neighbours, solver, seed, threads, symmetry, has_prover };
    let prover = Prover::new(context, best_so_far, settings.case_solver(), threads, done);
    let folding = symmetry.and_then(|motion| motion.folding(&context.problem.instance));
    if let Some(profile) = &settings.base_profile {
        Lead::require_sense(folding.as_ref(), context, profile)?;
    }
    let has_pricer = has_prover && !settings.evidence.is_wanted() && block_prices::apply(context);
    let splits = if has_prover { prover.entrants() } else { 1 };
    let finder = splits + usize::from(has_pricer);
    let cores: Vec<_> = (0..threads).map(|_| Turns::new(0..=finder)).collect();
    let work = |worker: usize| {
        let (core, seat) = worker.div_rem(&(finder + 1));
        let is_prover = has_prover && seat < splits;
        let turn = if is_prover { prover.turn_of(seat) } else { TurnLength::new(TURN_WORK) };
        let meter =
            WorkMeter::taking_turns(best_so_far.stop.clone(), (cores[core].clone(), seat), turn);
        let divisor = if is_prover && seat > 0 { RIVALS_DIVISOR * (splits as u64 - 1) } else { 1 };
        let meter = meter.limited(effort.map_or(u64::MAX, |effort| effort / divisor));
        best_so_far.worker_ended(match (seat == finder, &folding, &settings.base_profile) {
            (true, Some(folding), Some(profile)) => {
                base_blocks::work_on(&workspace, (folding, profile), core, &meter)
            }
            (true, ..) => portfolio::work(&workspace, core, &meter),
            _ if is_prover => prover.work(seat, &meter),
            _ if has_pricer && core == 0 => block_prices::raise_bound(context, best_so_far, &meter),
            (_, Some(folding), None)
                if proves && worker == 0 && context.techniques.has(Technique::Cover) =>
            {
                symmetric::refute_rising_costs(
                    context,
                    folding,
                    best_so_far,
                    (solver, seed),
                    &meter,
                )
            }
            _ => Ok(()),
        });
    };
    let never_started = |worker: usize| cores[worker / (finder + 1)].give_up(worker % (finder + 1));
    run_all((finder + 1) * threads, &best_so_far.stop, work, never_started)
}

pub(crate) fn outcome_of(
    instance: &Instance,
    max_adms: Option<usize>,
    standing: &Standing,
    settings: &Settings,
) -> Outcome {
    let mut outcome =
        Outcome::new(instance, max_adms, standing.best.clone(), standing.lower.clone());
    let symmetric_bound = Some(standing.symmetric_bound).filter(|&it| it > standing.lower.adms());
    outcome.symmetric_bound = settings.symmetry.zip(symmetric_bound);
    outcome
}

#[cfg(test)]
mod tests;
