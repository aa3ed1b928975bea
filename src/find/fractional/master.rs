//! Masters: fractional gadgets whose weights are all 1/λ, for a small index λ.
//!
//! A few full blocks are annealed together until they have λ arcs of each length. A length gains
//! weight while it lacks one.

use std::ops::ControlFlow::{self, Break, Continue};

use fastrand::Rng;
use itertools::Itertools;

use super::block::LimitRing;
use super::full_block::{FullBlock, MAX_SIZE, Worth};
use crate::bounds::closed_forms::gamma;
use crate::find::annealing::{Breakout, Ramp};
use crate::model::Master;
use crate::run::{Halt, WorkMeter};

/// In units of an average length's weight.
const HEAT: f32 = 0.06;
/// What a length that lacks an arc gains in each sweep.
const WEIGHT_STEP: f64 = 0.02;
/// The moves between two changes of the weights.
const SWEEP: usize = 200;
/// The sweeps of one run, in the first round and at most.
const FIRST_SWEEPS: usize = 500;
const MAX_SWEEPS: usize = 20_000;
const SWEEP_WORK: usize = 40 * SWEEP;
/// Of 256 moves, this many shift a node. The others swap the heads of two arcs.
const SHIFTS: u8 = 51;
/// So many of the cheapest profiles are all tried. Beyond them, larger strides lead to a first master sooner.
const ALL_TRIED: usize = 16;

/// The arcs of each length, against those that it needs.
struct LengthCounts {
    /// Below 0 where there are spare ones. Lengths that are not served need none.
    lacking: Vec<i32>,
    weights: Vec<f64>,
    open: i32,
    trail: Vec<[usize; 2]>,
}

impl LengthCounts {
    fn new(ring: LimitRing, index: usize) -> Self {
        let need = |length| if ring.row(length).is_some() { index as i32 } else { 0 };
        // Length 0 stands for no arc, so it can never run short.
        let lacking = std::iter::once(i32::MIN / 2).chain((1..ring.nodes).map(need)).collect();
        let open = (index * ring.rows()) as i32;
        Self { lacking, weights: vec![1.0; ring.nodes], open, trail: Vec::new() }
    }

    #[inline]
    fn move_arc(&mut self, old: usize, new: usize) -> f64 {
        self.lacking[old] += 1;
        let lost = i32::from(self.lacking[old] > 0);
        let won = i32::from(self.lacking[new] > 0);
        self.lacking[new] -= 1;
        self.open += lost - won;
        f64::from(won) * self.weights[new] - f64::from(lost) * self.weights[old]
    }

    fn reweigh(&mut self, rows: usize) {
        let weights = &mut self.weights[1..=rows];
        for (weight, _) in weights.iter_mut().zip(&self.lacking[1..]).filter(|it| *it.1 > 0) {
            *weight += WEIGHT_STEP;
        }
        let scale = rows as f64 / weights.iter().sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight *= scale);
    }
}

impl Worth for LengthCounts {
    #[inline]
    fn exchange(&mut self, old: usize, new: usize) -> f64 {
        self.trail.push([old, new]);
        self.move_arc(old, new)
    }

    #[inline]
    fn settle(&mut self, is_kept: bool) {
        while let Some([old, new]) = self.trail.pop().filter(|_| !is_kept) {
            self.move_arc(new, old);
        }
        self.trail.clear();
    }
}

/// The cheapest master that is found before the meter stops, or before counting allows no better.
pub(crate) fn cheapest(ring: LimitRing, index: usize, rng: &mut Rng, meter: &WorkMeter) -> Master {
    let alone = (1..=ring.rows()).flat_map(|length| vec![vec![[0, length]]; index]);
    let mut best = alone.collect_vec();
    // However it ends, the best so far is good.
    drop(improve(ring, index, &mut best, rng, meter));
    Master { capacity: ring.capacity, nodes: ring.nodes, index, blocks: best }
}

fn improve(
    ring: LimitRing,
    index: usize,
    best: &mut Vec<Vec<[usize; 2]>>,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let adms_of = |blocks: &[Vec<[usize; 2]>]| -> usize {
        blocks.iter().map(|arcs| arcs.iter().flatten().unique().count()).sum()
    };
    let mut sweeps = FIRST_SWEEPS;
    loop {
        let cheaper = (2..adms_of(best)).flat_map(|adms| profiles(ring, index, adms));
        let tried =
            cheaper.enumerate().filter(|(rank, _)| *rank < ALL_TRIED || rank.is_power_of_two());
        let mut cheaper = tried.map(|(_, sizes)| sizes).peekable();
        if cheaper.peek().is_none() {
            return Ok(());
        }
        for sizes in cheaper {
            if let Some(blocks) = anneal(ring, index, &sizes, sweeps, rng, meter)? {
                *best = blocks;
                break;
            }
        }
        sweeps = (2 * sweeps).min(MAX_SWEEPS);
    }
}

/// The ways to share out the adms evenly among blocks that have room for the arcs and their loads.
fn profiles(ring: LimitRing, index: usize, adms: usize) -> impl Iterator<Item = Vec<usize>> {
    let (arcs, c) = (index * ring.rows(), ring.capacity);
    // The mean arc goes a quarter of the way round.
    let fewest = arcs.div_ceil(4 * c).max(adms.div_ceil(MAX_SIZE.min(ring.nodes)));
    let sizes = move |blocks| (0..blocks).map(|block| (adms + block) / blocks).collect_vec();
    let has_room =
        move |sizes: &Vec<usize>| sizes.iter().map(|&size| gamma(c, size)).sum::<usize>() >= arcs;
    (fewest..=(fewest + 1).min(adms / 2)).map(sizes).filter(has_room)
}

fn anneal(
    ring: LimitRing,
    index: usize,
    sizes: &[usize],
    sweeps: usize,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<Option<Vec<Vec<[usize; 2]>>>, Halt> {
    let blocks = sizes.iter().map(|&size| FullBlock::new(ring, size, rng)).collect_vec();
    let mut run = FullBlocks { ring, blocks, counts: LengthCounts::new(ring, index) };
    let length = |&[u, v]: &[usize; 2]| (v + ring.nodes - u) % ring.nodes;
    for arc in run.blocks.iter().flat_map(FullBlock::arcs) {
        run.counts.move_arc(0, length(&arc));
    }
    if run.anneal(Ramp(HEAT, HEAT), (sweeps * SWEEP_WORK) as u64, rng, meter)?.is_continue() {
        return Ok(None);
    }
    let mut lacking = LengthCounts::new(ring, index).lacking;
    let mut is_needed = |arc: &[usize; 2]| {
        lacking[length(arc)] -= 1;
        lacking[length(arc)] >= 0
    };
    let kept = run.blocks.iter().map(|it| it.arcs().filter(&mut is_needed).collect_vec());
    Ok(Some(kept.filter(|arcs| !arcs.is_empty()).collect()))
}

struct FullBlocks {
    ring: LimitRing,
    blocks: Vec<FullBlock>,
    counts: LengthCounts,
}

impl Breakout for FullBlocks {
    fn moves_per_sweep(&self) -> usize {
        SWEEP
    }

    #[inline]
    fn try_move(&mut self, allowance: f32, [kind, _]: [u8; 2], rng: &mut Rng) -> ControlFlow<()> {
        if self.counts.open == 0 {
            return Break(());
        }
        let block = rng.usize(..self.blocks.len());
        self.blocks[block].try_move(kind < SHIFTS, &mut self.counts, allowance.into(), rng);
        Continue(())
    }

    fn reweigh(&mut self, _: f32) -> usize {
        self.counts.reweigh(self.ring.rows());
        SWEEP_WORK
    }
}
