//! Where a run starts, and the stages that take it to a design.
//!
//! The heats and prices were measured on T_28 to T_83, for C from 4 to 10. No one setting is best
//! for all, so each run draws its own.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::ground::{Blocks, Ground, Group, Points};
use super::layout::Layout;
use super::moves::Cooling;
use super::transfer::{design_of, from_axes, renaming, resized};
use crate::find::Workspace;
use crate::find::chance::between;
use crate::model::{Design, Folding, Traffic};
use crate::run::{Halt, WorkMeter};

/// Under a larger group the search for base blocks does better.
const MAX_ROTATIONS: usize = 7;
const MAX_FIXED_AXES: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Plan {
    /// From the best design so far.
    Polish,
    /// From this one of the designs for rings nearby.
    Adapt(usize),
    /// From nothing, under so many rotations.
    Nodes(usize),
    /// From nothing, with blocks of whole axes.
    Axes(Group),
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
                plans.push((Self::Nodes(order), lower * (1.03 + requests / order as f32 / 8000.0)));
            }
        }
        if *problem.instance.traffic() == Traffic::AllToAll {
            let ((axes, pairs), points) = (axis_block(problem.capacity), nodes / 2 + 1);
            let ideal = lower.max(requests * axes as f32 / (2 * pairs) as f32);
            plans.push((Self::Axes(Group::TRIVIAL), ideal));
            for (order, fixed) in iproduct!(2..=points, 0..=MAX_FIXED_AXES.min(points / axes)) {
                // The partners of a fixed point in one block lie in different cycles.
                let least_cycles = if fixed == 0 { 1 } else { (axes - 2).max(1) };
                if (points - fixed).is_multiple_of(order) && points - fixed >= least_cycles * order
                {
                    // An even group reverses some pairs, and has to pay for them twice.
                    let doubt = if order % 2 == 0 { 1.03 } else { 1.01 };
                    plans.push((Self::Axes(Group { order, fixed }), doubt * ideal));
                }
            }
        }
        plans
    }

    /// One run of about so many moves, which ends with a polish on `ring`, the unfolded requests.
    pub fn run(
        self,
        (workspace, ring): (&Workspace<'_>, &Ground),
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
                let ground = Ground::on_nodes(&folding.ok_or(Halt::TooLarge)?, problem.capacity);
                let density = |&size: &usize| counts.room[size] * 1000 / size;
                let seats = counts.sizes().rev().max_by_key(density).unwrap_or(2);
                let full = counts.total_load as f32 / (problem.nodes * problem.capacity) as f32;
                let blocks = (full / order as f32 * between(rng, 1.0, 1.1)).ceil() as usize;
                let mut layout = Layout::random(&ground, blocks, seats, rng);
                layout.least_seats = seats.min(12).saturating_sub(rng.usize(1..=2)) as u32;
                let (heat, price) = (between(rng, 0.06, 0.1), ratio * between(rng, 0.7, 1.05));
                let cooling = Cooling {
                    moves,
                    heat: (heat, 0.4 * heat),
                    price: (price, 0.75),
                    pressure: 0.006 * 8f32.powf(rng.f32()),
                };
                (ground.unfold(&annealed(layout, cooling, meter)?), moves / 8)
            }
            Self::Axes(group) => {
                let ground = |group| Ground::on_axes(problem.nodes, group, problem.capacity);
                let mut blocks = on_axes(&ground(group), moves, rng, meter)?;
                if group != Group::TRIVIAL {
                    let cooling = Cooling {
                        moves: moves / 4,
                        heat: (between(rng, 0.08, 0.14), 0.06),
                        price: (between(rng, 0.7, 1.0), 1.2),
                        pressure: 0.01,
                    };
                    blocks = polished(&ground(Group::TRIVIAL), &blocks, cooling, rng, meter)?;
                }
                (from_axes(problem.nodes, &blocks), moves / 4)
            }
        };
        let heat = between(rng, 0.05, 0.13);
        let cooling = Cooling {
            moves,
            heat: (heat, 0.4 * heat),
            price: (ratio * between(rng, 0.9, 1.7), 1.1),
            pressure: 0.004 * 10f32.powf(rng.f32()),
        };
        Ok(design_of(&polished(ring, &start, cooling, rng, meter)?))
    }
}

/// Blocks of axes, unfolded. They may leave a few pairs.
fn on_axes(ground: &Ground, moves: u64, rng: &mut Rng, meter: &WorkMeter) -> Result<Blocks, Halt> {
    let (axes, pairs) = axis_block(ground.capacity.into());
    let at_hub = ground.orbits.iter().filter(|pair| Some(pair[1]) == ground.hub).count() as f32;
    // Pairs with the hub are light on an even ring, and may ride on room that is spare.
    let is_even = matches!(ground.kind, Points::Axes { nodes } if nodes % 2 == 0);
    let light = if is_even || pairs < ground.capacity.into() { rng.f32().powi(2) } else { 0.0 };
    let blocks = (ground.orbits.len() as f32 - light * at_hub) / pairs as f32;
    let blocks = (blocks + between(rng, 0.0, 0.6)) as usize;
    let mut layout = Layout::random(ground, blocks.max(1), axes, rng);
    layout.least_seats = axes as u32;
    let (heat, price) = (between(rng, 0.09, 0.15), between(rng, 0.6, 1.0));
    let cooling =
        Cooling { moves, heat: (heat, 0.6 * heat), price: (price, price), pressure: 0.01 };
    Ok(ground.unfold(&annealed(layout, cooling, meter)?))
}

/// The better of the last layout and the best whole one, where an open orbit counts as a seat.
fn annealed(mut layout: Layout<'_>, cooling: Cooling, meter: &WorkMeter) -> Result<Blocks, Halt> {
    let whole = layout.anneal(cooling, meter)?;
    let last = layout.cost() + layout.open.len() as f32;
    Ok(whole.filter(|whole| whole.cost() < last).unwrap_or(layout).pairs())
}

/// Blocks that hold every pair, made from some that need not.
fn polished(
    ground: &Ground,
    start: &Blocks,
    cooling: Cooling,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<Blocks, Halt> {
    let mut layout = Layout::copying(ground, start, rng);
    layout.complete();
    let (first, whole) = (layout.clone(), layout.anneal(cooling, meter)?);
    layout.complete();
    let best =
        [layout, first].into_iter().chain(whole).min_by(|a, b| a.cost().total_cmp(&b.cost()));
    Ok(best.map(|best| best.pairs()).unwrap_or_default())
}
