//! Giving each request a block, once the pattern and the ring order are fixed.
//!
//! Forced requests are seated. Then weights on the links may show that the rest cannot fit.
//! Otherwise one request is tried in each of its blocks.

use itertools::Itertools;

use super::pattern::Pattern;
use super::placement::{Ring, Seating};
use super::sets::{Nodes, Pairs};
use super::walk::{End, Found, Refuted, Walk};
use super::weighing;
use crate::run::{Technique, accelerated};

pub(super) fn refute(
    walk: &mut Walk,
    pattern: &Pattern,
    start: Nodes,
    sequence: &[usize],
) -> Refuted {
    let ring = Ring::new(walk.rules, pattern, start, sequence);
    refute_rest(walk, &ring, Seating::new(walk.rules, pattern))
}

fn refute_rest(walk: &mut Walk, ring: &Ring, mut seating: Seating) -> Refuted {
    walk.spend(100 * seating.blocks.len())?;
    if !accelerated(
        #[inline(always)]
        || seating.seat_forced(ring),
    ) {
        return Ok(());
    }
    let blocks_for = |request| seating.blocks.iter().positions(move |it| it.takes.has(request));
    if walk.uses(Technique::LinkWeights)
        && let Some(weights) = weighing::too_heavy(walk, ring, &seating)?
    {
        return Ok(walk.record("weights", weights)?);
    }
    let n = ring.rules.nodes;
    let freedom = |&request: &usize| {
        let (from, to) = ring.arc(request);
        (blocks_for(request).count(), (from + n - to) % n)
    };
    let Some(request) = seating.open.numbers().min_by_key(freedom) else {
        let arcs = |seated: Pairs| seated.numbers().map(|request| ring.arc(request)).collect();
        let blocks = seating.blocks.iter().map(|block| arcs(block.seated)).collect();
        return Err(End::Found(Found { blocks }));
    };
    let (from, to) = ring.arc(request);
    walk.record("branch", [from as u64, to as u64])?;
    for block in blocks_for(request) {
        let mut tried = seating.clone();
        tried.seat(ring, block, Pairs::only(request));
        refute_rest(walk, ring, tried)?;
    }
    Ok(())
}
