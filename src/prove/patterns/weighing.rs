//! Ruling out a seating by the load on the links.
//!
//! Each link of each block gets a weight. If the open requests, each in its lightest block, weigh
//! more than the spare capacity, they cannot fit. That is true of any weights, so how they are
//! found needs no trust: first one link at a time, and then by subgradient steps.

use itertools::Itertools;

use super::hall::{self, Offer};
use super::placement::{Ring, Seating};
use super::sets::{MAX_NODES, accelerated, count, interval, members};
use super::walk::Walk;
use crate::run::Halt;

/// After this many steps, branching on a request gains more.
const ROUNDS: usize = 200;
const FIRST_WEIGHT: i64 = 1 << 8;
const MAX_WEIGHT: i64 = 1 << 20;

/// Weights that are too heavy: a block, a link and its weight, and so on.
pub(super) fn too_heavy(
    walk: &Walk,
    ring: &Ring,
    seating: &Seating,
) -> Result<Option<Vec<u64>>, Halt> {
    accelerated(
        #[inline(always)]
        || match on_one_link(walk, ring, seating)? {
            None => on_all_links(walk, ring, seating),
            weights => Ok(weights),
        },
    )
}

#[inline(always)]
fn on_one_link(walk: &Walk, ring: &Ring, seating: &Seating) -> Result<Option<Vec<u64>>, Halt> {
    let mut offers = Vec::with_capacity(seating.blocks.len());
    for link in 0..ring.rules.nodes {
        offers.clear();
        for (block, (own, &links)) in seating.blocks.iter().zip(&ring.links_of).enumerate() {
            let before = links & interval(0, link + 1) as u32;
            let room = own.spare[if before == 0 { links } else { before }.ilog2() as usize];
            offers.push(Offer { block, takes: own.takes, unknown: 0, room: room as usize });
        }
        let (set, steps) = hall::overfull(seating.open & ring.through[link], &mut offers);
        walk.spend(40 + 6 * steps)?;
        if let Some(set) = set {
            return Ok(Some(
                members(set).flat_map(|block| [block as u64, link as u64, 1]).collect(),
            ));
        }
    }
    Ok(None)
}

/// A request in a block, by its place in the running sums of all blocks' links.
#[derive(Clone, Copy)]
struct Way {
    from: usize,
    to: usize,
    /// Where the block's sums end, if the way passes its last link, and else where they begin.
    lap: usize,
}

#[inline(always)]
fn on_all_links(walk: &Walk, ring: &Ring, seating: &Seating) -> Result<Option<Vec<u64>>, Halt> {
    // Each block has one slot for each of its links, and one more.
    let (mut spans, mut spare) = (Vec::new(), Vec::new());
    for (own, &links) in seating.blocks.iter().zip(&ring.links_of) {
        spans.push(spare.len()..spare.len() + count(links));
        spare.extend(members(links).map(|link| i64::from(own.spare[link])).chain([0]));
    }
    let (mut ways, mut ends) = (Vec::with_capacity(4 * MAX_NODES.pow(2)), vec![0]);
    for request in seating.open.numbers() {
        let (from, to) = ring.arc(request);
        for block in seating.blocks.iter().positions(|own| own.takes.has(request)) {
            let span = &spans[block];
            let slot = |at: usize| span.start + count(ring.links_of[block] & ((1 << at) - 1));
            let lap = if to < from { span.end } else { span.start };
            ways.push(Way { from: slot(from), to: slot(to), lap });
        }
        ends.push(ways.len());
    }
    let mut weights = spare.iter().map(|&spare| FIRST_WEIGHT * spare.min(1)).collect_vec();
    let (mut sums, mut changes) = (vec![0; spare.len()], vec![0; spare.len()]);
    let mut direction = vec![0; spare.len()];
    for _ in 0..ROUNDS {
        walk.spend(50 + 3 * ways.len() + 5 * spare.len())?;
        let mut excess = 0;
        for slot in spans.iter().flat_map(Clone::clone) {
            sums[slot + 1] = sums[slot] + weights[slot];
            excess -= weights[slot] * spare[slot];
        }
        changes.fill(0);
        for range in ends.windows(2) {
            let mut lightest = (i64::MAX, ways[range[0]]);
            for &way in &ways[range[0]..range[1]] {
                let weight = sums[way.to] - sums[way.from] + sums[way.lap];
                lightest = if weight < lightest.0 { (weight, way) } else { lightest };
            }
            let (weight, way) = lightest;
            excess += weight;
            changes[way.from] += 1;
            changes[way.to] -= 1;
            changes[way.lap] += i64::from(way.to < way.from);
        }
        if excess > 0 {
            let links =
                ring.links_of.iter().zip(&spans).enumerate().flat_map(|(block, (&links, span))| {
                    members(links)
                        .zip(&weights[span.clone()])
                        .map(move |(link, &weight)| (block, link, weight))
                });
            let triple = |(block, link, weight)| [block as u64, link as u64, weight as u64];
            return Ok(Some(links.filter(|link| link.2 > 0).flat_map(triple).collect()));
        }
        // Weight moves to the links that the lightest ways overload.
        let (mut norm, mut is_overloaded) = (0, false);
        for span in &spans {
            let mut load = changes[span.end];
            for slot in span.clone() {
                load += changes[slot];
                is_overloaded |= load > spare[slot];
                direction[slot] = 16 * (load - spare[slot]) + direction[slot] / 2;
                norm += if direction[slot] > 0 || weights[slot] > 0 {
                    direction[slot].pow(2)
                } else {
                    0
                };
            }
        }
        if !is_overloaded {
            break;
        }
        let step = 1024 * 16 * (FIRST_WEIGHT / 2 - excess) / norm.max(1);
        for (weight, direction) in weights.iter_mut().zip(&direction) {
            *weight = (*weight + (step * direction + 512).div_euclid(1024)).clamp(0, MAX_WEIGHT);
        }
    }
    Ok(None)
}
