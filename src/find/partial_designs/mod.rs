//! Annealing of partial designs: blocks gain and lose vertices, and requests may stay open for a price.
//!
//! Nothing fixes the sizes of the blocks, so it can start from any design, or from a part of one.
//! Each [`Plan`] is one kind of start, and the plans that come nearest get the most work.

mod block;
mod design;
mod moves;
mod pairs;
mod plan;
mod transfer;

use fastrand::Rng;
use moves::WORK_PER_MOVE;
use pairs::PairOrbits;
use plan::Plan;

use super::finder::{Finder, Workspace};
use crate::model::{Folding, Instance, Traffic};
use crate::run::{Halt, Priority, WorkMeter, next_of};

/// On fewer nodes, the other finders meet the optimum at once.
const MIN_NODES: usize = 13;
/// Above this, good blocks have more nodes than a block here has vertices.
const MAX_CAPACITY: usize = 24;
/// The moves of a plan's first run, for each request.
const FIRST_MOVES: u64 = 150;
/// A plan that is this share dearer than the best gets half as much work.
const HALVING: f32 = 0.008;
/// Polishing starts from the best design and so always matches it. It counts as this much dearer, or
/// it would take all the work.
const POLISH_HANDICAP: f32 = 1.01;
/// The most nodes, and the most capacity, by which a design that is adapted may differ.
const NEARBY_NODES: usize = 2;
const NEARBY_CAPACITY: usize = 1;

/// Tells the instances whose designs are worth adapting to `ring`.
pub(crate) fn is_near(ring: &Instance) -> impl Fn(&Instance) -> bool {
    let is_ring = |it: &Instance| *it.traffic() == Traffic::AllToAll;
    let adapts = is_ring(ring) && PartialDesigns::applies(ring);
    move |other| {
        adapts
            && is_ring(other)
            && other != ring
            && other.routing() == ring.routing()
            && other.nodes().abs_diff(ring.nodes()) <= NEARBY_NODES
            && other.capacity().abs_diff(ring.capacity()) <= NEARBY_CAPACITY
    }
}

struct Trial {
    plan: Plan,
    /// A guess, until the plan has run.
    cost: f32,
    spent: u64,
}

pub(super) struct PartialDesigns<'a> {
    workspace: &'a Workspace<'a>,
    /// The requests with no symmetry. They are laid out at the first attempt, which a quick search never comes to.
    ring: Option<PairOrbits>,
    trials: Vec<Trial>,
}

impl<'a> PartialDesigns<'a> {
    /// Whether the instance is a complete multipartite graph in range, under the default routing.
    pub fn applies(instance: &Instance) -> bool {
        let is_in_range = instance.nodes() >= MIN_NODES && instance.capacity() <= MAX_CAPACITY;
        is_in_range && Folding::new(instance, instance.nodes()).is_some()
    }

    pub fn new(workspace: &'a Workspace<'a>) -> Self {
        let trials =
            Plan::all(workspace).into_iter().map(|(plan, cost)| Trial { plan, cost, spent: 0 });
        Self { workspace, ring: None, trials: trials.collect() }
    }
}

impl Finder for PartialDesigns<'_> {
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let (problem, best_so_far) = (&self.workspace.context.problem, self.workspace.best_so_far);
        let ring = match &mut self.ring {
            Some(ring) => ring,
            none => {
                let folding =
                    Folding::new(&problem.instance, problem.nodes).ok_or(Halt::TooLarge)?;
                none.insert(PairOrbits::on_nodes(&folding, problem.capacity))
            }
        };
        let first = FIRST_MOVES * ring.orbits.len() as u64 * WORK_PER_MOVE;
        let best = best_so_far.ceiling() as f32;
        let priority = |it: &&mut Trial| {
            let cost = if it.plan == Plan::Polish && it.spent > 0 {
                POLISH_HANDICAP * best
            } else {
                it.cost
            };
            let halvings = ((cost / best - 1.0) / HALVING).max(-1.0);
            // A plan that is far behind may catch up in longer runs, so a wide gap counts by its root.
            Priority::after(it.spent + first)
                .halved(halvings.min(halvings.abs().sqrt() + 1.0).into())
        };
        let Some(trial) = next_of(&mut self.trials, priority) else { return Ok(false) };
        let (before, moves) = (meter.spent(), first.max(trial.spent / 2) / WORK_PER_MOVE);
        let design = trial.plan.run(self.workspace, ring, moves, rng, meter)?;
        let cost = best_so_far.offer(design)? as f32;
        trial.cost = if trial.spent == 0 { cost } else { cost.min(trial.cost) };
        trial.spent += meter.spent() - before;
        Ok(true)
    }
}

#[cfg(test)]
mod tests;
