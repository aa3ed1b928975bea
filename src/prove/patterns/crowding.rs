//! Counts that rule out a pattern, or a part of one, in every ring order.
//!
//! - **Room.** The requests that the other blocks cannot take must fit the room of a set of blocks.
//! - **Bisection.** Whatever the ring order, some two links cut a given set of nodes in half. A
//!   block carries at most 2C of the requests across that cut, and no more than its nodes in the
//!   set have between them.
//!
//! Each count is written with its witness, the set, so the search for that set needs no trust.

use super::hall::{self, BlockOffer};
use super::pattern::Pattern;
use super::sets::{Nodes, count, members};
use super::walk::Walk;
use crate::run::{Halt, Technique, accelerated};
use crate::state::limits::MAX_PATTERN_BLOCKS;

/// Whether a count rules out the pattern, whose last choice was `child`. If so it is recorded.
pub(super) fn is_crowded(walk: &mut Walk, pattern: &Pattern, child: u64) -> Result<bool, Halt> {
    if !walk.uses(Technique::PatternCounts) {
        return Ok(false);
    }
    accelerated(
        #[inline(always)]
        || {
            if let Some(blocks) = short_of_room(walk, pattern)? {
                walk.record("room", [child, blocks])?;
            } else if walk.odds().are_worth_a_try()
                && let Some(nodes) = hard_to_bisect(walk, pattern)?
            {
                walk.odds().successes += 1;
                walk.record("bisect", [child, nodes.into()])?;
            } else {
                return Ok(false);
            }
            Ok(true)
        },
    )
}

#[inline(always)]
fn short_of_room(walk: &Walk, pattern: &Pattern) -> Result<Option<u64>, Halt> {
    let pairs = |nodes: usize| nodes * nodes.saturating_sub(1) / 2;
    let mut offers = Vec::with_capacity(pattern.sizes.len());
    for (block, &size) in pattern.sizes.iter().enumerate() {
        let unknown = pairs(size) - pairs(count(pattern.nodes_of[block]));
        let (takes, room) = (pattern.requests_of[block], walk.rules.room[size]);
        offers.push(BlockOffer { block, takes, unknown, room });
    }
    let (blocks, steps) = hall::overfull(walk.rules.requests, &mut offers);
    walk.spend(60 + 6 * steps).map(|()| blocks)
}

/// Drops one node after another from the set of all, each time the one that the blocks miss most.
#[inline(always)]
fn hard_to_bisect(walk: &Walk, pattern: &Pattern) -> Result<Option<Nodes>, Halt> {
    let rules = walk.rules;
    let mut set = rules.all_nodes();
    let mut losses = [0; MAX_PATTERN_BLOCKS];
    loop {
        walk.spend(4 * (pattern.sizes.len() + count(set)))?;
        let unsettled = count(set & pattern.unsettled);
        let (mut carried, mut by_empty_blocks, mut loss_of_unsettled) = (0, 0, 0);
        for (block, (&size, &known)) in pattern.sizes.iter().zip(&pattern.nodes_of).enumerate() {
            let free = size - count(known);
            let inside = count(known & set) + free.min(unsettled);
            let most = rules.most_across(inside);
            carried += most;
            by_empty_blocks += if known == 0 { most } else { 0 };
            // A block that stays at its limit loses nothing yet, but is a step nearer to it.
            let loss = most - rules.most_across(inside.saturating_sub(1));
            let next_loss = most - rules.most_across(inside.saturating_sub(2));
            losses[block] = 4 * loss + 2 * next_loss + 1;
            loss_of_unsettled += if free >= unsettled { losses[block] } else { 0 };
        }
        let needed = rules.least_across(set);
        if carried < needed {
            return Ok(Some(set));
        }
        if needed <= by_empty_blocks.max(2 * rules.capacity) {
            return Ok(None);
        }
        let mut best = (0, 0);
        for node in members(set) {
            let own: usize = members(pattern.types[node]).map(|block| losses[block]).sum();
            let is_unsettled = pattern.unsettled >> node & 1 == 1;
            best = best.max((own + if is_unsettled { loss_of_unsettled } else { 0 }, node));
        }
        set &= !(1 << best.1);
    }
}
