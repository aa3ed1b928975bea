//! Annealing in which blocks gain and lose *seats*, and requests may stay open for a price.
//!
//! Nothing fixes the sizes of the blocks, so it can start from any design, or from a part of one.
//! Each [`Plan`] is one kind of start, and the plans that come nearest get the most work.

mod block;
mod ground;
mod layout;
mod moves;
mod plan;
mod transfer;

use fastrand::Rng;
use ground::Ground;
use moves::WORK_PER_MOVE;
use plan::Plan;

use super::finder::{Finder, Workspace};
use crate::model::{Folding, Instance, Traffic};
use crate::run::{Halt, WorkMeter};

/// On fewer nodes, the other finders meet the optimum at once.
const MIN_NODES: usize = 13;
/// Above this, good blocks have more nodes than a block here has seats.
const MAX_CAPACITY: usize = 24;
/// The moves of a plan's first run, for each request.
const FIRST_MOVES: u64 = 150;
/// A plan that is this share dearer than the best gets half as much work.
const HALVING: f32 = 0.008;
/// The most nodes, and the most capacity, by which a design that is adapted may differ.
const NEARBY: (usize, usize) = (2, 1);

fn unfolded(instance: &Instance) -> Option<Folding> {
    let is_in_range = instance.nodes() >= MIN_NODES && instance.capacity() <= MAX_CAPACITY;
    Folding::new(instance, instance.nodes()).filter(|_| is_in_range)
}

/// Tells the instances whose designs are worth adapting to `ring`.
pub(crate) fn is_near(ring: &Instance) -> impl Fn(&Instance) -> bool {
    let is_ring = |it: &Instance| *it.traffic() == Traffic::AllToAll;
    let adapts = is_ring(ring) && unfolded(ring).is_some();
    move |other| {
        adapts
            && is_ring(other)
            && other != ring
            && other.routing() == ring.routing()
            && other.nodes().abs_diff(ring.nodes()) <= NEARBY.0
            && other.capacity().abs_diff(ring.capacity()) <= NEARBY.1
    }
}

struct Record {
    plan: Plan,
    /// A guess, until the plan has run.
    cost: f32,
    spent: u64,
}

pub(super) struct Seating<'a> {
    workspace: &'a Workspace<'a>,
    ring: Ground,
    records: Vec<Record>,
}

impl<'a> Seating<'a> {
    /// `None` unless the instance is a complete multipartite graph in range, under the default routing.
    pub fn new(workspace: &'a Workspace<'a>) -> Option<Self> {
        let problem = &workspace.context.problem;
        let ring = Ground::on_nodes(&unfolded(&problem.instance)?, problem.capacity);
        let records = Plan::all(workspace).into_iter();
        let records = records.map(|(plan, cost)| Record { plan, cost, spent: 0 }).collect();
        Some(Self { workspace, ring, records })
    }
}

impl Finder for Seating<'_> {
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let best_so_far = self.workspace.best_so_far;
        let first = FIRST_MOVES * self.ring.orbits.len() as u64 * WORK_PER_MOVE;
        let best = best_so_far.ceiling() as f32;
        let urgency = |it: &Record| {
            // A polish never loses, which says nothing for it.
            let cost = if it.plan == Plan::Polish && it.spent > 0 { 1.01 * best } else { it.cost };
            // Longer runs make up for some of a gap.
            let halvings = ((cost / best - 1.0) / HALVING).max(-1.0);
            ((it.spent + first) as f32).log2() + halvings.min(halvings.abs().sqrt() + 1.0)
        };
        let Some(record) = self.records.iter_mut().min_by(|a, b| urgency(a).total_cmp(&urgency(b)))
        else {
            return Ok(false);
        };
        let (before, moves) = (meter.spent(), first.max(record.spent / 2) / WORK_PER_MOVE);
        let design = record.plan.run((self.workspace, &self.ring), moves, rng, meter)?;
        let cost = best_so_far.offer(design)? as f32;
        record.cost = if record.spent == 0 { cost } else { cost.min(record.cost) };
        record.spent += meter.spent() - before;
        Ok(true)
    }
}

#[cfg(test)]
mod tests;
