//! Masters: fractional gadgets whose weights are all 1/λ, for a small index λ.
//!
//! A few full blocks are annealed together until they have λ arcs of each length. A length gains
//! weight while it lacks one.

use fastrand::Rng;
use itertools::Itertools;

use super::block::Ring;
use super::full_block::{FullBlock, MAX_SIZE, Worth};
use crate::bounds::closed_forms::gamma;
use crate::find::chance::exponentials;
use crate::model::Master;
use crate::run::{Halt, WorkMeter};

/// In units of an average length's weight.
const HEAT: f32 = 0.06;
const WEIGHT_STEP: f64 = 0.02;
/// The moves between two changes of the weights.
const SWEEP: usize = 200;
/// The sweeps of one run, in the first round and at most.
const SWEEPS: (usize, usize) = (500, 20_000);

/// The arcs of each length, against those that it needs.
struct Tally {
    /// Below 0 where there are spare ones. Lengths that are not served need none.
    lacking: Vec<i32>,
    weights: Vec<f64>,
    open: i32,
    trail: Vec<[usize; 2]>,
}

impl Tally {
    fn new(ring: Ring, index: usize) -> Self {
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

impl Worth for Tally {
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
pub(crate) fn cheapest(ring: Ring, index: usize, rng: &mut Rng, meter: &WorkMeter) -> Master {
    let alone = (1..=ring.rows()).flat_map(|length| vec![vec![[0, length]]; index]);
    let mut best = alone.collect_vec();
    // However it ends, the best so far is good.
    drop(improve(ring, index, &mut best, rng, meter));
    Master { capacity: ring.capacity, nodes: ring.nodes, index, blocks: best }
}

fn improve(
    ring: Ring,
    index: usize,
    best: &mut Vec<Vec<[usize; 2]>>,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let seats_of = |blocks: &[Vec<[usize; 2]>]| -> usize {
        blocks.iter().map(|arcs| arcs.iter().flatten().unique().count()).sum()
    };
    let mut sweeps = SWEEPS.0;
    loop {
        let cheaper = (2..seats_of(best)).flat_map(|seats| profiles(ring, index, seats));
        // Far from the cheapest, larger strides lead to a first master sooner.
        let tried = cheaper.enumerate().filter(|(rank, _)| *rank < 16 || rank.is_power_of_two());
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
        sweeps = (2 * sweeps).min(SWEEPS.1);
    }
}

/// The ways to share out the seats evenly among blocks that have room for the arcs and their loads.
fn profiles(ring: Ring, index: usize, seats: usize) -> impl Iterator<Item = Vec<usize>> {
    let (arcs, c) = (index * ring.rows(), ring.capacity);
    // The mean arc goes a quarter of the way round.
    let fewest = arcs.div_ceil(4 * c).max(seats.div_ceil(MAX_SIZE.min(ring.nodes)));
    let sizes = move |blocks| (0..blocks).map(|block| (seats + block) / blocks).collect_vec();
    let has_room =
        move |sizes: &Vec<usize>| sizes.iter().map(|&size| gamma(c, size)).sum::<usize>() >= arcs;
    (fewest..=(fewest + 1).min(seats / 2)).map(sizes).filter(has_room)
}

fn anneal(
    ring: Ring,
    index: usize,
    sizes: &[usize],
    sweeps: usize,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<Option<Vec<Vec<[usize; 2]>>>, Halt> {
    let mut blocks = sizes.iter().map(|&size| FullBlock::new(ring, size, rng)).collect_vec();
    let (mut tally, exponentials) = (Tally::new(ring, index), exponentials::<256>());
    let length = |&[u, v]: &[usize; 2]| (v + ring.nodes - u) % ring.nodes;
    for arc in blocks.iter().flat_map(FullBlock::arcs) {
        tally.move_arc(0, length(&arc));
    }
    for _ in 0..sweeps {
        meter.spend(40 * SWEEP)?;
        tally.reweigh(ring.rows());
        for turn in 0..SWEEP {
            if tally.open == 0 {
                let mut lacking = Tally::new(ring, index).lacking;
                let mut is_needed = |arc: &[usize; 2]| {
                    lacking[length(arc)] -= 1;
                    lacking[length(arc)] >= 0
                };
                let kept = blocks.iter().map(|it| it.arcs().filter(&mut is_needed).collect_vec());
                return Ok(Some(kept.filter(|arcs| !arcs.is_empty()).collect()));
            }
            let allowance = f64::from(HEAT * exponentials[usize::from(rng.u8(..))]);
            blocks[rng.usize(..sizes.len())].try_move(turn % 5 == 0, &mut tally, allowance, rng);
        }
    }
    Ok(None)
}
