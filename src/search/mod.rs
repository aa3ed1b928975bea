//! The search: provers raise the lower bound while finders lower the cost, until they meet.

mod anneal;
mod base_block;
mod board;
mod cover_walk;
mod covering;
mod descent;
mod finder;
mod greedy;
mod ladder;
mod orbits;
mod recipes;
mod settle;

use board::Board;
pub(crate) use board::{Event, Observer, Standing};
use ladder::Ladder;
pub(crate) use settle::{Verdict, settle};

use crate::bounds::{Counts, LowerBound, best_bound};
use crate::cases::{Case, Coverage};
use crate::check::{CheckedDesign, check};
use crate::encode::Context;
use crate::error::{Result, bad_input};
use crate::model::{Instance, Motion};
use crate::pace::{Pace, Stop, Turns};
use crate::proof::Evidence;
use crate::sat::Solver;
use crate::technique::{Technique, Techniques};

/// Up to here a first design, its check and its output take well under a second.
pub(crate) const MAX_SEARCH_NODES: usize = 1000;
const MAX_FULL_PIECES: usize = 1_000_000;
pub(crate) const MAX_THREADS: usize = 1024;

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
    /// Look only for designs with this symmetry, and prove nothing.
    pub symmetry: Option<Motion>,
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
            evidence: Evidence::None,
        }
    }
}

/// What is known before the search begins.
#[derive(Clone, Default)]
pub(crate) struct Start {
    pub design: Option<CheckedDesign>,
    pub bound: Option<LowerBound>,
    /// Cases that an earlier run of the same question refuted.
    pub refuted: Vec<Case>,
}

struct Engine<'a> {
    context: &'a Context,
    settings: &'a Settings,
    board: &'a Board<'a>,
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
    let counted = techniques.has(Technique::Bounds).then(|| best_bound(instance, &counts));
    let bounds = start.bound.into_iter().chain(counted);
    let lower = bounds.max_by_key(LowerBound::adms).unwrap_or_else(LowerBound::trivial);
    let done = Coverage::new(&start.refuted)?;
    let standing = Standing { best: None, lower, refuted: start.refuted, cases_left: 0 };
    let stop = settings.stop.child(None);
    let board = Board::new(instance, counts.most_adms, target, standing, stop, observer);

    let context = Context::new(instance, techniques);
    match (settings.symmetry, &context) {
        (Some(motion), Some(context)) if context.symmetries.contains(&motion) => {}
        (Some(motion), Some(_)) => bad_input!("{motion} is not a symmetry of {instance}"),
        (Some(_), None) => bad_input!("{instance} is too large for a search under symmetry"),
        (None, _) => {
            let greedy = techniques.has(Technique::LocalSearch).then(|| greedy::design(instance));
            // The greedy design ignores the cap on wavelengths, so it may fail the check.
            let greedy = greedy.flatten().and_then(|design| check(instance, design).ok());
            let first = start.design.into_iter().chain(greedy).min_by_key(CheckedDesign::adms);
            first.into_iter().for_each(|design| board.offer_checked(design));
        }
    }
    if let Some(context) = context.as_ref().filter(|_| !board.stop.has_fired()) {
        Engine { context, settings, board: &board }.run(done)?;
    }
    board.finish()
}

impl Engine<'_> {
    fn run(&self, done: Coverage) -> Result<()> {
        let Settings { threads, effort, proves, symmetry, .. } = *self.settings;
        let ladder = Ladder::new(self, done);
        let turns = Turns::new(threads, 2 * threads);
        let work = |worker: usize| {
            let pace = Pace::taking_turns(self.board.stop.clone(), turns.clone(), worker);
            let pace = pace.limited(effort.unwrap_or(u64::MAX));
            self.board.report(match worker % 2 {
                0 => finder::work(self, worker / 2, &pace),
                _ if proves && symmetry.is_none() => ladder.work(&pace),
                _ => Ok(()),
            });
        };
        crate::threads::run_all(2 * threads, &self.board.stop, work, |worker| turns.give_up(worker))
    }
}

#[cfg(test)]
mod tests;
