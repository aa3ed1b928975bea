//! Where a run starts, and the stages that take it to a design.
//!
//! The ranges of the heats and prices were fitted on T_28 to T_83, for C from 4 to 10.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::design::PartialDesign;
use super::moves::Cooling;
use super::pairs::{PairLists, PairOrbits, Permutation, Points};
use super::transfer::{design_of, from_axes, renaming, resized};
use crate::find::Workspace;
use crate::find::annealing::Ramp;
use crate::model::{Design, Folding, Traffic};
use crate::run::{Halt, WorkMeter};

/// Under a larger group the search for base blocks does better.
const MAX_ROTATIONS: usize = 7;
/// The pairs of fixed axes are left to the last stage, which does poorly with many.
const MAX_FIXED_AXES: usize = 9;
/// Guesses at a plan's cost, over the best that it could reach. On nodes they grow by 1 for so many orbits.
const GUESS_ON_NODES: f32 = 1.03;
const ORBITS_TO_DOUBLE: f32 = 8000.0;
const GUESS_UNDER_ODD_GROUP: f32 = 1.01;
/// A group of even order reverses some pairs, and has to pay for them twice.
const GUESS_UNDER_EVEN_GROUP: f32 = 1.03;

/// The ranges from which one stage draws its [`Cooling`].
struct Stage {
    first_heat: Ramp,
    /// The last heat, as a share of the first.
    cools_to: f32,
    /// In units that the caller gives.
    first_price: Ramp,
    /// In vertices, or `None` if the price stays.
    last_price: Option<f32>,
    /// It is drawn evenly in its logarithm.
    pressure: Ramp,
}

const FROM_NOTHING: Stage = Stage {
    first_heat: Ramp(0.06, 0.1),
    cools_to: 0.4,
    first_price: Ramp(0.7, 1.05),
    last_price: Some(0.75),
    pressure: Ramp(0.006, 0.048),
};
const ON_AXES: Stage = Stage {
    first_heat: Ramp(0.09, 0.15),
    cools_to: 0.6,
    first_price: Ramp(0.6, 1.0),
    last_price: None,
    pressure: Ramp(0.01, 0.01),
};
const POLISH_OF_AXES: Stage = Stage {
    first_heat: Ramp(0.08, 0.14),
    cools_to: 0.55,
    first_price: Ramp(0.7, 1.0),
    last_price: Some(1.2),
    pressure: Ramp(0.01, 0.01),
};
const POLISH: Stage = Stage {
    first_heat: Ramp(0.05, 0.13),
    cools_to: 0.4,
    first_price: Ramp(0.9, 1.7),
    last_price: Some(1.1),
    pressure: Ramp(0.004, 0.04),
};

impl Stage {
    fn draw(&self, moves: u64, unit_of_price: f32, rng: &mut Rng) -> Cooling {
        let (heat, price) = (self.first_heat.draw(rng), unit_of_price * self.first_price.draw(rng));
        Cooling {
            moves,
            heat: Ramp(heat, self.cools_to * heat),
            price: Ramp(price, self.last_price.unwrap_or(price)),
            pressure: Ramp(self.pressure.0.ln(), self.pressure.1.ln()).draw(rng).exp(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Plan {
    /// From the best design so far.
    Polish,
    /// From this one of the designs for rings nearby.
    Adapt(usize),
    /// From nothing, under so many rotations.
    Nodes(usize),
    /// From nothing, with blocks of whole axes.
    Axes(Permutation),
}

/// The axes and the pairs of the cheapest block of whole axes.
fn axis_block(capacity: usize) -> (usize, usize) {
    let blocks = (2..=capacity + 1).map(|axes| (axes, capacity.min(axes * (axes - 1) / 2)));
    blocks.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).unwrap_or((2, 1))
}

impl Plan {
    /// Each plan, and a guess at the cost that it reaches.
    pub fn all(workspace: &Workspace<'_>) -> Vec<(Self, f32)> {
        let (problem, lower) = (&workspace.context.problem, workspace.best_so_far.lower() as f32);
        let (nodes, requests) = (problem.nodes, problem.requests.len() as f32);
        let starts = (0..workspace.neighbours.len()).map(Self::Adapt);
        let mut plans =
            [Self::Polish].into_iter().chain(starts).map(|it| (it, lower)).collect_vec();
        for order in (1..=MAX_ROTATIONS).filter(|&order| nodes.is_multiple_of(order)) {
            if Folding::new(&problem.instance, nodes / order).is_some() {
                let guess = GUESS_ON_NODES + requests / order as f32 / ORBITS_TO_DOUBLE;
                plans.push((Self::Nodes(order), lower * guess));
            }
        }
        if *problem.instance.traffic() == Traffic::AllToAll {
            let ((axes, pairs), points) = (axis_block(problem.capacity), nodes / 2 + 1);
            let ideal = lower.max(requests * axes as f32 / (2 * pairs) as f32);
            plans.push((Self::Axes(Permutation::TRIVIAL), ideal));
            for (order, fixed) in iproduct!(2..=points, 0..=MAX_FIXED_AXES.min(points / axes)) {
                // The partners of a fixed point in one block lie in different cycles.
                let least_cycles = if fixed == 0 { 1 } else { (axes - 2).max(1) };
                if (points - fixed).is_multiple_of(order) && points - fixed >= least_cycles * order
                {
                    let guess =
                        if order % 2 == 0 { GUESS_UNDER_EVEN_GROUP } else { GUESS_UNDER_ODD_GROUP };
                    plans.push((Self::Axes(Permutation { order, fixed }), guess * ideal));
                }
            }
        }
        plans
    }

    /// One run of about so many moves, which ends with a polish on `ring`, the unfolded requests.
    pub fn run(
        self,
        workspace: &Workspace<'_>,
        ring: &PairOrbits,
        moves: u64,
        rng: &mut Rng,
        meter: &WorkMeter,
    ) -> Result<Design, Halt> {
        let (problem, counts) = (&workspace.context.problem, &workspace.context.counts);
        let ratio = workspace.best_so_far.lower() as f32 / problem.requests.len() as f32;
        let (start, moves) = match self {
            Self::Polish => {
                let best = workspace.best_so_far.best_design();
                (best.map(|best| renaming(best.design(), Some)).unwrap_or_default(), moves)
            }
            Self::Adapt(index) => {
                let other = &workspace.neighbours[index];
                (resized(other.design(), [other.instance().nodes(), problem.nodes], rng), moves)
            }
            Self::Nodes(order) => {
                let folding = Folding::new(&problem.instance, problem.nodes / order);
                let graph = PairOrbits::on_nodes(&folding.ok_or(Halt::TooLarge)?, problem.capacity);
                let density = |&size: &usize| counts.room[size] * 1000 / size;
                let vertices = counts.sizes().rev().max_by_key(density).unwrap_or(2);
                let full = counts.total_load as f32 / (problem.nodes * problem.capacity) as f32;
                // Up to a tenth more blocks than the loads need.
                let blocks = (full / order as f32 * Ramp(1.0, 1.1).draw(rng)).ceil() as usize;
                let mut partial = PartialDesign::random(&graph, blocks, vertices, rng);
                partial.least_vertices = vertices.min(12).saturating_sub(rng.usize(1..=2)) as u32;
                let cooling = FROM_NOTHING.draw(moves, ratio, rng);
                (graph.unfold(&annealed(partial, cooling, meter)?), moves / 8)
            }
            Self::Axes(group) => {
                let graph = |group| PairOrbits::on_axes(problem.nodes, group, problem.capacity);
                let mut blocks = on_axes(&graph(group), moves, rng, meter)?;
                if group != Permutation::TRIVIAL {
                    let cooling = POLISH_OF_AXES.draw(moves / 4, 1.0, rng);
                    blocks = polished(&graph(Permutation::TRIVIAL), &blocks, cooling, rng, meter)?;
                }
                (from_axes(problem.nodes, &blocks), moves / 4)
            }
        };
        let cooling = POLISH.draw(moves, ratio, rng);
        Ok(design_of(&polished(ring, &start, cooling, rng, meter)?))
    }
}

/// PairLists of axes, unfolded. They may leave a few pairs.
fn on_axes(
    graph: &PairOrbits,
    moves: u64,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<PairLists, Halt> {
    let (axes, pairs) = axis_block(graph.capacity.into());
    let at_hub = graph.orbits.iter().filter(|pair| Some(pair[1]) == graph.hub).count() as f32;
    // Pairs with the hub are light on an even ring, and may ride on room that is spare.
    let is_even = matches!(graph.kind, Points::Axes { nodes } if nodes % 2 == 0);
    let light = if is_even || pairs < graph.capacity.into() { rng.f32().powi(2) } else { 0.0 };
    let blocks = (graph.orbits.len() as f32 - light * at_hub) / pairs as f32;
    let blocks = (blocks + Ramp(0.0, 0.6).draw(rng)) as usize;
    let mut partial = PartialDesign::random(graph, blocks.max(1), axes, rng);
    partial.least_vertices = axes as u32;
    let cooling = ON_AXES.draw(moves, 1.0, rng);
    Ok(graph.unfold(&annealed(partial, cooling, meter)?))
}

/// The better of the last design and the best whole one, where an open orbit counts as a vertex.
fn annealed(
    mut partial: PartialDesign<'_>,
    cooling: Cooling,
    meter: &WorkMeter,
) -> Result<PairLists, Halt> {
    let whole = partial.anneal(cooling, meter)?;
    let last = partial.cost() + partial.open.len() as f32;
    Ok(whole.filter(|whole| whole.cost() < last).unwrap_or(partial).pairs())
}

/// PairLists that hold every pair, made from some that need not.
fn polished(
    graph: &PairOrbits,
    start: &PairLists,
    cooling: Cooling,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<PairLists, Halt> {
    let mut partial = PartialDesign::copying(graph, start, rng);
    partial.complete();
    let (first, whole) = (partial.clone(), partial.anneal(cooling, meter)?);
    partial.complete();
    let best =
        [partial, first].into_iter().chain(whole).min_by(|a, b| a.cost().total_cmp(&b.cost()));
    Ok(best.map(|best| best.pairs()).unwrap_or_default())
}
