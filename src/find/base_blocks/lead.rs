//! A *lead* is a rotation group with the sizes of the base blocks. It is followed in rounds of
//! growing length, by annealing and by backtracking in turn.

use fastrand::Rng;

use super::backtracking;
use super::node_moves::NodeMoves;
use super::profiles::is_workable;
use crate::bounds::{BaseProfile, MAX_VERTICES};
use crate::find::annealing::{Breakout, Ramp};
use crate::model::{Design, Folding, MAX_FOLDED_NODES, Result, bad_input};
use crate::prove::symmetric::FoldedGraph;
use crate::run::{Halt, WorkMeter};
use crate::state::Context;

/// Backtracking seldom gets through more base blocks than this.
const MAX_BACKTRACKED: usize = 8;
/// Its share of a round, by the spare room. With none it is over five times as quick as annealing.
/// With some it is the slower, and is kept because it can exhaust a lead.
const BACKTRACKING_PERCENT: [u64; 4] = [75, 30, 15, 10];
/// Each run takes the best heat times a factor from this range, and cools along the second.
const HEAT_SPREAD: Ramp = Ramp(0.85, 1.15);
const COOLING: Ramp = Ramp(1.2, 0.7);
/// A lead that has come one orbit nearer is about so many times likelier to have a design.
const ODDS_PER_ORBIT: f64 = 12.0;
/// Beyond so many open orbits all leads are alike.
const MAX_TOLD_APART: usize = 12;

pub(crate) struct Lead {
    pub profile: BaseProfile,
    pub spent: u64,
    /// How near the annealer has come: the fewest orbits that it left open.
    pub fewest_open: Option<usize>,
    /// Backtracking has tried everything. That only steers, and is never used as a refutation.
    pub is_exhausted: bool,
    backtracks: bool,
}

/// Enough work for the annealer to settle on this many orbits.
pub(crate) fn first_round(orbits: usize) -> u64 {
    200_000 + 300 * orbits.pow(2) as u64
}

/// How many times less work a lead deserves when this many orbits stay open.
pub(crate) fn handicap(fewest_open: usize) -> f64 {
    ODDS_PER_ORBIT.powi(fewest_open.min(MAX_TOLD_APART) as i32)
}

/// It was fitted for C from 4 to 16: the more orbits there are, the colder the best run.
fn best_heat(orbits: usize) -> f32 {
    (0.36 * (30.0 / orbits as f32).powf(0.75)).clamp(0.16, 0.45)
}

impl Lead {
    pub fn new(profile: BaseProfile) -> Self {
        Self { profile, spent: 0, fewest_open: None, is_exhausted: false, backtracks: true }
    }

    /// Refuses base blocks that a user has asked for, if they cannot be looked for.
    pub fn require_sense(
        folding: Option<&Folding>,
        context: &Context,
        profile: &BaseProfile,
    ) -> Result<()> {
        let Some(folding) = folding else {
            bad_input!(
                "the option `base_blocks` needs a rotation, and T_N or a multipartite graph on at most {MAX_FOLDED_NODES} nodes, under the default routing and with no cap"
            );
        };
        if !folding.unfolds_symmetrically() {
            bad_input!(
                "the option `base_blocks` needs a group of odd order here, since the half turn maps each diameter to itself"
            );
        }
        for &size in profile.sizes() {
            let (alone, order) = (BaseProfile::new([size]), folding.order());
            if !order.is_multiple_of(size.fixed_by) {
                bad_input!("the base block {alone} is impossible in a group of {order} rotations");
            }
            if !is_workable(size, folding) {
                bad_input!(
                    "the base block {alone} is too large for the ring, or has over {MAX_VERTICES} nodes that no rotation maps to each other, or over 32 in all"
                );
            }
        }
        if profile.vertices() > 2 * folding.orbits.len() {
            bad_input!("the base blocks {profile} have more nodes than the requests have ends");
        }
        if profile.spare(folding, &context.counts, context.problem.capacity).is_none() {
            bad_input!(
                "the base blocks {profile} cannot hold all {} orbits of requests",
                folding.orbits.len()
            );
        }
        Ok(())
    }

    /// Runs rounds until one has a design, or the lead is exhausted.
    pub fn follow(
        &mut self,
        graph: FoldedGraph<'_>,
        rng: &mut Rng,
        meter: &WorkMeter,
    ) -> Result<Option<Design>, Halt> {
        while !self.is_exhausted {
            if let Some(design) = self.round(graph, rng, meter)? {
                return Ok(Some(design));
            }
        }
        Ok(None)
    }

    pub(super) fn round(
        &mut self,
        graph: FoldedGraph<'_>,
        rng: &mut Rng,
        meter: &WorkMeter,
    ) -> Result<Option<Design>, Halt> {
        let folding = graph.folding;
        let (began, orbits) = (meter.spent(), folding.orbits.len());
        // Each round adds two thirds to what the lead has had.
        let work = 2 * first_round(orbits).max(self.spent / 3);
        let spare = graph.spare(&self.profile);
        let spare =
            spare.filter(|_| self.backtracks && self.profile.sizes().len() <= MAX_BACKTRACKED);
        let backtracking_work =
            work / 100 * spare.and_then(|it| BACKTRACKING_PERCENT.get(it.room)).unwrap_or(&0);
        let heat = best_heat(orbits) * HEAT_SPREAD.draw(rng);
        let mut annealer = NodeMoves::new(folding, graph.lister.capacity, &self.profile, rng);
        let cooling = Ramp(COOLING.0 * heat, COOLING.1 * heat);
        let annealed = annealer.anneal(cooling, work - backtracking_work, rng, meter);
        let mut found = annealed.map(|_| annealer.found());
        self.fewest_open = Some(annealer.fewest_open.min(self.fewest_open.unwrap_or(orbits)));

        if let (Ok(None), Some(spare), 1..) = (&found, spare, backtracking_work) {
            let meter = &meter.limited(backtracking_work);
            found = backtracking::search(graph, &self.profile, spare, rng, meter);
            self.is_exhausted = matches!(found, Ok(None));
            self.backtracks = !matches!(found, Err(Halt::TooLarge));
            found = found.or_else(|_| meter.poll().map(|()| None));
        }
        self.spent += meter.spent() - began;
        Ok(found?.map(|base_blocks| folding.unfold(&base_blocks)))
    }
}
