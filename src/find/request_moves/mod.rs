//! Annealing that moves one request at a time. This file chooses the group, the base blocks and the
//! temperatures of each run.

mod annealer;
mod base_block;
mod schedule;

use fastrand::Rng;
use itertools::Itertools;
use schedule::Schedule;

use super::Workspace;
use super::annealing::Ramp;
use super::finder::Finder;
use super::orbits::Orbits;
use crate::model::Motion;
use crate::run::{Halt, Priority, WorkMeter, next_of};

/// The annealer picks a base block from 16 random bits, and keeps arrays for each.
const MAX_BASES: usize = 8000;
/// With more, one sweep takes longer than a turn.
const MAX_PIECES: usize = 200_000;
const WORK_PER_MOVE: u64 = 30;
/// A group's share is halved for each such part of the best group's cost by which it is behind, up to so many times.
const PARTS_PER_HALVING: usize = 50;
const MAX_HALVINGS: usize = 3;
/// One run in so many takes its number of wavelengths from the best design, and as many repeat their group's best bases.
const RUNS_PER_REPEAT: u8 = 3;
// These ranges were fitted on T_13 to T_18 and on multipartite graphs, for C from 2 to 8.
const FIRST_HEAT: Ramp = Ramp(0.12, 0.18);
const LAST_HEAT: Ramp = Ramp(0.05, 0.08);
const ROOT_OF_PENALTY: Ramp = Ramp(0.32, 0.68);
const DISCOUNT: Ramp = Ramp(0.1, 0.35);
/// Fewer sweeps do not cool slowly enough to be of use, and more take hours.
const LEAST_SWEEPS: usize = 256;
const MAX_SWEEPS: usize = 1 << 21;

struct SymmetryGroup<'a> {
    motion: Motion,
    orbits: Option<Orbits<'a>>,
    spent: u64,
    /// The cheapest design that it has reached, and the bases of that run.
    best: Option<(usize, Vec<usize>)>,
}

pub(super) struct RequestMoves<'a> {
    workspace: &'a Workspace<'a>,
    groups: Vec<SymmetryGroup<'a>>,
}

impl<'a> RequestMoves<'a> {
    pub fn new(workspace: &'a Workspace<'a>, motions: Vec<Motion>) -> Self {
        let group = |motion| SymmetryGroup { motion, orbits: None, spent: 0, best: None };
        Self { workspace, groups: motions.into_iter().map(group).collect() }
    }
}

impl Finder for RequestMoves<'_> {
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let Workspace { context, best_so_far, .. } = self.workspace;
        let (problem, counts) = (&context.problem, &context.counts);
        let cost =
            |group: &SymmetryGroup<'_>| group.best.as_ref().map_or(usize::MAX, |best| best.0);
        let leader = self.groups.iter().map(cost).min().unwrap_or(0);
        let halvings = |group: &SymmetryGroup<'_>| {
            ((cost(group) - leader).saturating_mul(PARTS_PER_HALVING).div_ceil(leader))
                .min(MAX_HALVINGS) as f64
        };
        let Some(group) =
            next_of(&mut self.groups, |it| Priority::after(it.spent).halved(halvings(it)))
        else {
            return Ok(false);
        };
        if counts.least_wavelengths > MAX_BASES || counts.units / problem.capacity > MAX_PIECES {
            return Ok(false);
        }
        let (before, ceiling) = (meter.spent(), cost(group));
        let orbits = match &mut group.orbits {
            Some(orbits) => orbits,
            empty => empty.insert(Orbits::new(problem, group.motion, meter)?),
        };
        let least = counts.least_wavelengths;
        // Until a run has ended without overload, the next ones get more room.
        let spare = if group.best.is_some() { 2 + least / 5 } else { 3 + least / 2 };
        let wavelengths = match best_so_far.wavelengths_of_best() {
            Some(used) if rng.u8(..RUNS_PER_REPEAT) == 0 => {
                (used + rng.usize(..3)).saturating_sub(1)
            }
            _ => least + rng.usize(..spare),
        };
        let wavelengths = wavelengths.min(counts.most_wavelengths).min(MAX_BASES).max(least);
        let bases = match &group.best {
            Some((_, bases)) if rng.u8(..RUNS_PER_REPEAT) == 0 => bases.clone(),
            _ => choose_bases(orbits, wavelengths, counts.most_wavelengths, rng),
        };
        // A run lasts from a quarter of the group's time so far down to a 32nd.
        let sweep = orbits.requests.len() as u64 * WORK_PER_MOVE;
        let schedule =
            random_schedule(bases, (group.spent / 4 / sweep) as usize >> rng.u32(..4), rng);
        let (found, outcome) = annealer::run(orbits, &schedule, ceiling, rng, meter);
        group.spent += meter.spent() - before;
        if let Some(design) = found {
            group.best = Some((best_so_far.offer(design)?, schedule.bases));
        }
        outcome.map(|()| true)
    }
}

fn random_schedule(bases: Vec<usize>, moves_per_piece: usize, rng: &mut Rng) -> Schedule {
    Schedule {
        bases,
        moves_per_piece: moves_per_piece.clamp(LEAST_SWEEPS, MAX_SWEEPS),
        heat: Ramp(FIRST_HEAT.draw(rng), LAST_HEAT.draw(rng)),
        penalty: ROOT_OF_PENALTY.draw(rng).powi(2),
        discount: DISCOUNT.draw(rng),
    }
}

/// Kinds whose orbits add up to about `wavelengths` blocks, and never to more than `most`.
fn choose_bases(orbits: &Orbits<'_>, wavelengths: usize, most: usize, rng: &mut Rng) -> Vec<usize> {
    let kinds = &orbits.kinds;
    let directions = orbits.problem.directions();
    // Each run favours one length of orbit, since good designs seldom mix many.
    let favourite = kinds[rng.usize(..kinds.len()).min(rng.usize(..kinds.len()))].orbit;
    let variety = rng.f32().powi(2);
    let (mut bases, mut total) = (Vec::new(), 0);
    while total < wavelengths {
        let direction = directions[bases.len() % directions.len()];
        let usable = || {
            (0..kinds.len())
                .filter(|&k| kinds[k].direction == direction && total + kinds[k].orbit <= most)
        };
        let fitting = usable().filter(|&k| total + kinds[k].orbit <= wavelengths).collect_vec();
        let usual = fitting
            .iter()
            .copied()
            .find(|&k| kinds[k].orbit == favourite)
            .filter(|_| rng.f32() >= variety);
        let Some(kind) = usual.or_else(|| rng.choice(fitting)).or_else(|| usable().next_back())
        else {
            break;
        };
        bases.push(kind);
        total += kinds[kind].orbit;
    }
    bases
}
