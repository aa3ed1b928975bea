//! Giving each request a block, once the pattern and the ring order are fixed.
//!
//! Forced requests are assigned. Then weights on the links may show that the rest cannot fit.
//! Otherwise one request is tried in each of its blocks.

use itertools::Itertools;

use super::pattern::Pattern;
use super::placement::{PartialAssignment, RingOrder};
use super::sets::{Nodes, Pairs};
use super::walk::{Found, NotRefuted, Refutation, Walk};
use super::weighing;
use crate::run::{Technique, accelerated};

pub(super) fn refute(
    walk: &mut Walk,
    pattern: &Pattern,
    start: Nodes,
    sequence: &[usize],
) -> Refutation {
    let ring = RingOrder::new(walk.rules, pattern, start, sequence);
    refute_rest(walk, &ring, PartialAssignment::new(walk.rules, pattern))
}

fn refute_rest(walk: &mut Walk, ring: &RingOrder, mut partial: PartialAssignment) -> Refutation {
    walk.spend(100 * partial.blocks.len())?;
    if !accelerated(
        #[inline(always)]
        || partial.assign_forced(ring),
    ) {
        return Ok(());
    }
    let blocks_for = |request| partial.blocks.iter().positions(move |it| it.takes.has(request));
    if walk.uses(Technique::LinkWeights)
        && let Some(weights) = weighing::too_heavy(walk, ring, &partial)?
    {
        return Ok(walk.record("weights", weights)?);
    }
    let n = ring.rules.nodes;
    let freedom = |&request: &usize| {
        let (from, to) = ring.arc(request);
        (blocks_for(request).count(), (from + n - to) % n)
    };
    let Some(request) = partial.open.numbers().min_by_key(freedom) else {
        let arcs = |assigned: Pairs| assigned.numbers().map(|request| ring.arc(request)).collect();
        let blocks = partial.blocks.iter().map(|block| arcs(block.assigned)).collect();
        return Err(NotRefuted::Found(Found { blocks }));
    };
    let (from, to) = ring.arc(request);
    walk.record("branch", [from as u64, to as u64])?;
    for block in blocks_for(request) {
        let mut tried = partial.clone();
        tried.assign(ring, block, Pairs::only(request));
        refute_rest(walk, ring, tried)?;
    }
    Ok(())
}
