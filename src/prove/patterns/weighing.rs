//! Ruling out a partial assignment by the load on the links.
//!
//! Each link of each block gets a weight. If the open requests, each in its lightest block, weigh
//! more than the spare capacity, they cannot fit. That is true of any weights, so how they are
//! found needs no trust: first one link at a time, and then by subgradient steps.

use std::ops::Range;

use itertools::Itertools;

use super::hall::{self, BlockOffer};
use super::placement::{PartialAssignment, RingOrder};
use super::sets::{count, interval, members};
use super::walk::Walk;
use crate::run::{Halt, accelerated};

/// After this many steps, branching on a request gains more.
const ROUNDS: usize = 200;
const FIRST_WEIGHT: i64 = 1 << 8;
const MAX_WEIGHT: i64 = 1 << 20;

/// Weights that are too heavy: a block, a link and its weight, and so on.
pub(super) fn too_heavy(
    walk: &Walk,
    ring: &RingOrder,
    partial: &PartialAssignment,
) -> Result<Option<Vec<u64>>, Halt> {
    accelerated(
        #[inline(always)]
        || match on_one_link(walk, ring, partial)? {
            None => on_all_links(walk, ring, partial),
            weights => Ok(weights),
        },
    )
}

#[inline(always)]
fn on_one_link(
    walk: &Walk,
    ring: &RingOrder,
    partial: &PartialAssignment,
) -> Result<Option<Vec<u64>>, Halt> {
    let mut offers = Vec::with_capacity(partial.blocks.len());
    for link in 0..ring.rules.nodes {
        offers.clear();
        for (block, (own, &links)) in partial.blocks.iter().zip(&ring.links_of).enumerate() {
            let before = links & interval(0, link + 1) as u32;
            let room = own.spare[if before == 0 { links } else { before }.ilog2() as usize];
            offers.push(BlockOffer { block, takes: own.takes, unknown: 0, room: room as usize });
        }
        let (set, steps) = hall::overfull(partial.open & ring.through[link], &mut offers);
        walk.spend(40 + 6 * steps)?;
        if let Some(set) = set {
            let triples = members(set).flat_map(|block| [block as u64, link as u64, 1]);
            return Ok(Some(triples.collect()));
        }
    }
    Ok(None)
}

/// A request in a block, by its place in the running sums of all blocks' links.
#[derive(Clone, Copy)]
struct Slots {
    from: usize,
    to: usize,
    /// Where the block's sums end, if the way passes its last link, and else where they begin.
    lap: usize,
}

#[inline(always)]
fn on_all_links(
    walk: &Walk,
    ring: &RingOrder,
    partial: &PartialAssignment,
) -> Result<Option<Vec<u64>>, Halt> {
    let mut scales = LinkWeights::new(ring, partial);
    for _ in 0..ROUNDS {
        walk.spend(50 + 3 * scales.ways.len() + 5 * scales.spare.len())?;
        let excess = scales.weigh();
        if excess > 0 {
            return Ok(Some(scales.triples(ring)));
        }
        if !scales.reweigh(excess) {
            break;
        }
    }
    Ok(None)
}

/// Each block has a span of slots, one for each of its links, and one more slot after them.
struct LinkWeights {
    spans: Vec<Range<usize>>,
    ways: Vec<Slots>,
    /// Where the ways of each open request begin and end.
    ends: Vec<usize>,
    spare: Vec<i64>,
    weights: Vec<i64>,
    sums: Vec<i64>,
    /// How the load of the lightest ways changes at each slot.
    changes: Vec<i64>,
    /// The last step, in sixteenths. Keeping half of it damps the zigzag.
    direction: Vec<i64>,
}

impl LinkWeights {
    #[inline(always)]
    fn new(ring: &RingOrder, partial: &PartialAssignment) -> Self {
        let (mut spans, mut spare) = (Vec::new(), Vec::new());
        for (own, &links) in partial.blocks.iter().zip(&ring.links_of) {
            spans.push(spare.len()..spare.len() + count(links));
            spare.extend(members(links).map(|link| i64::from(own.spare[link])).chain([0]));
        }
        let (mut ways, mut ends) = (Vec::new(), vec![0]);
        for request in partial.open.numbers() {
            let (from, to) = ring.arc(request);
            for block in partial.blocks.iter().positions(|own| own.takes.has(request)) {
                let span = &spans[block];
                let slot = |at: usize| span.start + count(ring.links_of[block] & ((1 << at) - 1));
                let lap = if to < from { span.end } else { span.start };
                ways.push(Slots { from: slot(from), to: slot(to), lap });
            }
            ends.push(ways.len());
        }
        let weights = spare.iter().map(|&spare| FIRST_WEIGHT * spare.min(1)).collect();
        let [sums, changes, direction] = [(); 3].map(|()| vec![0; spare.len()]);
        Self { spans, ways, ends, spare, weights, sums, changes, direction }
    }

    /// The weight of the requests on their lightest ways, less that of the spare capacity.
    #[inline(always)]
    fn weigh(&mut self) -> i64 {
        let (sums, mut excess) = (&mut self.sums, 0);
        for slot in self.spans.iter().flat_map(Clone::clone) {
            sums[slot + 1] = sums[slot] + self.weights[slot];
            excess -= self.weights[slot] * self.spare[slot];
        }
        self.changes.fill(0);
        let weight = |way: &&Slots| sums[way.to] - sums[way.from] + sums[way.lap];
        let lightest = |ends: &[usize]| self.ways[ends[0]..ends[1]].iter().min_by_key(weight);
        for way in self.ends.windows(2).filter_map(lightest) {
            excess += weight(&way);
            self.changes[way.from] += 1;
            self.changes[way.to] -= 1;
            self.changes[way.lap] += i64::from(way.to < way.from);
        }
        excess
    }

    /// Moves weight to the links that the lightest ways overload. False if there is none.
    #[inline(always)]
    fn reweigh(&mut self, excess: i64) -> bool {
        let (mut norm, mut is_overloaded) = (0, false);
        for span in &self.spans {
            let mut load = self.changes[span.end];
            for slot in span.clone() {
                load += self.changes[slot];
                is_overloaded |= load > self.spare[slot];
                let direction = 16 * (load - self.spare[slot]) + self.direction[slot] / 2;
                norm += if direction > 0 || self.weights[slot] > 0 { direction.pow(2) } else { 0 };
                self.direction[slot] = direction;
            }
        }
        let step = 1024 * 16 * (FIRST_WEIGHT / 2 - excess) / norm.max(1);
        for (weight, direction) in self.weights.iter_mut().zip(&self.direction) {
            *weight = (*weight + (step * direction + 512).div_euclid(1024)).clamp(0, MAX_WEIGHT);
        }
        is_overloaded
    }

    fn triples(&self, ring: &RingOrder) -> Vec<u64> {
        let mut triples = Vec::new();
        for (block, (&links, span)) in (0..).zip(ring.links_of.iter().zip(&self.spans)) {
            let weighted = members(links).zip(&self.weights[span.clone()]);
            for (link, &weight) in weighted.filter(|(_, weight)| **weight > 0) {
                triples.extend([block, link as u64, weight as u64]);
            }
        }
        triples
    }
}
