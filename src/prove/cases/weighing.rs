//! Ruling out the node sets of all blocks by the load on the links.
//!
//! A request rides in a block that has both its ends. First, a request with one way left that
//! avoids the full links is put there, again and again. Then each link of each block gets a
//! weight. If the other requests, each on its lightest way, weigh more than the free capacity,
//! they cannot fit. That is true of any weights, so how they are found needs no trust.
//!
//! Weights treat a diameter as if half of it could go each way, so both ways are tried in turn.

use std::ops::Range;

use itertools::Itertools;

use super::canonical::NodeType;
use super::crowding::blocks_of;
use crate::encode::Context;
use crate::run::{Halt, Technique, WorkMeter};

/// A formula costs about as much as this many rounds, for each ring order that it refutes.
const ROUNDS: usize = 300;
/// While a diameter is left to decide, deciding it gains more than further rounds.
const ROUNDS_BEFORE_DECIDING: usize = 12;
const FIRST_WEIGHT: i64 = 1 << 10;
const MAX_WEIGHT: i64 = 1 << 24;

/// A block and a route. Loads change only at a block's own nodes, so only the links that leave
/// them are watched, numbered from 0 in each block. The way loads `from..to`, round the ring.
#[derive(Clone, Copy)]
struct Way {
    block: usize,
    from: usize,
    to: usize,
    links: u32,
    route: usize,
}

#[derive(Clone)]
pub(super) struct Scales<'a> {
    context: &'a Context,
    sizes: &'a [usize],
    ways: Vec<Way>,
    /// For each request that is still open, where its ways are.
    open: Vec<Range<usize>>,
    free: Vec<[i64; 32]>,
    weights: Vec<[i64; 32]>,
}

impl<'a> Scales<'a> {
    pub fn new(context: &'a Context, sizes: &'a [usize]) -> Self {
        let per_link = vec![[0; 32]; sizes.len()];
        let (free, weights) = (per_link.clone(), per_link);
        Self { context, sizes, ways: vec![], open: vec![], free, weights }
    }

    pub fn may_fit(&mut self, ring: &[NodeType], meter: &WorkMeter) -> Result<bool, Halt> {
        if !self.context.techniques.has(Technique::LinkWeights) {
            return Ok(true);
        }
        meter.spend(15 * self.context.problem.requests.len())?;
        self.list_ways(ring);
        self.free.iter_mut().for_each(|free| free.fill(self.context.problem.capacity as i64));
        self.weights.iter_mut().for_each(|weights| weights.fill(FIRST_WEIGHT));
        self.rest_may_fit(meter)
    }

    fn rest_may_fit(&mut self, meter: &WorkMeter) -> Result<bool, Halt> {
        if !self.place_forced() {
            return Ok(false);
        }
        let is_undecided = |range: &Range<usize>| {
            !self.ways[range.clone()].iter().map(|way| way.route).all_equal()
        };
        let diameter = self.open.iter().position(is_undecided);
        let Some(diameter) = diameter.filter(|_| self.context.techniques.has(Technique::Diameters))
        else {
            return Ok(!self.is_too_heavy(ROUNDS, meter)?);
        };
        if self.is_too_heavy(ROUNDS_BEFORE_DECIDING, meter)? {
            return Ok(false);
        }
        for route in 0..2 {
            meter.spend(1000)?;
            let mut decided = self.clone();
            let range = &mut decided.open[diameter];
            range.end = range.start
                + itertools::partition(&mut decided.ways[range.clone()], |way| way.route == route);
            if decided.rest_may_fit(meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn list_ways(&mut self, ring: &[NodeType]) {
        let (mut ranks, mut seen) = ([[0u8; 16]; 32], [0u8; 16]);
        for (node, &node_type) in ring.iter().enumerate() {
            ranks[node] = seen;
            blocks_of(node_type).for_each(|block| seen[block] += 1);
        }
        self.ways.clear();
        self.open.clear();
        for request in &self.context.problem.requests {
            let start = self.ways.len();
            for (index, route) in request.routes.iter().enumerate() {
                for block in blocks_of(ring[route.from] & ring[route.to]) {
                    let [from, to] = [route.from, route.to].map(|v| usize::from(ranks[v][block]));
                    let below = |rank: usize| (1u32 << rank) - 1;
                    let wrap = if to < from { below(self.sizes[block]) } else { 0 };
                    self.ways.push(Way {
                        block,
                        from,
                        to,
                        links: below(to) ^ below(from) ^ wrap,
                        route: index,
                    });
                }
            }
            self.open.push(start..self.ways.len());
        }
    }

    /// False if some request is left with no way.
    fn place_forced(&mut self) -> bool {
        let mut full = [0u32; 16];
        for ((full, free), &size) in full.iter_mut().zip(&self.free).zip(self.sizes) {
            *full = free[..size].iter().positions(|&free| free == 0).map(|link| 1 << link).sum();
        }
        loop {
            let (before, mut kept) = (self.open.len(), 0);
            for index in 0..before {
                let mut range = self.open[index].clone();
                for at in range.clone().rev() {
                    if self.ways[at].links & full[self.ways[at].block] != 0 {
                        range.end -= 1;
                        self.ways.swap(at, range.end);
                    }
                }
                match self.ways[range.clone()] {
                    [] => return false,
                    [Way { block, mut links, .. }] => {
                        while links != 0 {
                            let link = links.trailing_zeros() as usize;
                            links &= links - 1;
                            self.free[block][link] -= 1;
                            full[block] |= u32::from(self.free[block][link] == 0) << link;
                        }
                    }
                    _ => {
                        self.open[kept] = range;
                        kept += 1;
                    }
                }
            }
            self.open.truncate(kept);
            if kept == before {
                return true;
            }
        }
    }

    fn is_too_heavy(&mut self, rounds: usize, meter: &WorkMeter) -> Result<bool, Halt> {
        let mut sums = vec![[0i64; 32]; self.sizes.len()];
        let mut loads = sums.clone();
        for _ in 0..rounds {
            meter.spend(100 + 15 * self.open.len())?;
            let mut excess = 0;
            for (block, &size) in self.sizes.iter().enumerate() {
                for link in 0..size {
                    sums[block][link + 1] = sums[block][link] + self.weights[block][link];
                    excess -= self.weights[block][link] * self.free[block][link];
                    loads[block][link] = 0;
                }
            }
            let weight = |way: &Way| {
                let sums = &sums[way.block];
                let lap = if way.to < way.from { sums[self.sizes[way.block]] } else { 0 };
                sums[way.to] - sums[way.from] + lap
            };
            for range in &self.open {
                let ways = self.ways[range.clone()].iter().map(|way| (weight(way), way));
                let Some((weight, way)) = ways.min_by_key(|(weight, _)| *weight) else { continue };
                excess += weight;
                loads[way.block][way.from] += 1;
                loads[way.block][way.to] -= 1;
                loads[way.block][0] += i64::from(way.to < way.from);
            }
            if excess > 0 {
                return Ok(true);
            }
            if !self.reweigh(&mut loads, excess) {
                break;
            }
        }
        Ok(false)
    }

    /// Moves weight to the links that the lightest ways overload (a subgradient step), and keeps
    /// all weights non-negative. False if no link is overloaded.
    fn reweigh(&mut self, changes: &mut [[i64; 32]], excess: i64) -> bool {
        let (mut norm, mut is_overloaded) = (0, false);
        for (block, &size) in self.sizes.iter().enumerate() {
            let mut load = 0;
            for (link, change) in changes[block][..size].iter_mut().enumerate() {
                load += *change;
                *change = load - self.free[block][link];
                is_overloaded |= *change > 0;
                norm +=
                    if *change > 0 || self.weights[block][link] > 0 { change.pow(2) } else { 0 };
            }
        }
        let step = (FIRST_WEIGHT - excess) / norm.max(1) + 1;
        for (block, &size) in self.sizes.iter().enumerate() {
            for (weight, overload) in self.weights[block][..size].iter_mut().zip(&changes[block]) {
                *weight = (*weight + step * overload).clamp(0, MAX_WEIGHT);
            }
        }
        is_overloaded
    }
}
