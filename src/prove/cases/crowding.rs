//! Counts that rule out a pattern in every ring order.
//!
//! A pair of nodes is *confined* to the blocks that both are in. Measure a request's length in
//! steps between the nodes of its block: the lengths in a block of `p` nodes sum to at most `Cp`,
//! and the requests at one node have lengths of at least 1, 1, 2, 2, 3, 3, and so on.

use itertools::Itertools;

use super::canonical::NodeType;
use crate::encode::Context;
use crate::run::{Halt, Technique, WorkMeter};

pub(super) fn blocks_of(mut set: NodeType) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let block = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        block
    })
}

/// Turns counts of pairs by their common blocks into counts of the pairs that are confined to
/// each set of blocks.
pub(super) fn sum_over_subsets(counts: &mut [u32]) {
    for block in 0..counts.len().ilog2() {
        for chunk in counts.chunks_exact_mut(2 << block) {
            let (without, with) = chunk.split_at_mut(1 << block);
            // No count exceeds the limit on units, and a checked sum would not vectorise.
            with.iter_mut().zip(without).for_each(|(sum, part)| *sum = sum.wrapping_add(*part));
        }
    }
}

/// Whether a node in these blocks can have its N-1 requests: in each it has at most C that
/// leave, C that arrive, and one for each other node.
pub(super) fn can_serve_a_node(context: &Context, sizes: &[usize], node_type: NodeType) -> bool {
    let problem = &context.problem;
    let most: usize = blocks_of(node_type).map(|b| (sizes[b] - 1).min(2 * problem.capacity)).sum();
    !context.techniques.has(Technique::PatternCounts) || most + 1 >= problem.nodes
}

pub(super) fn is_overfull(
    context: &Context,
    sizes: &[usize],
    types: &[NodeType],
    meter: &WorkMeter,
) -> Result<bool, Halt> {
    meter.spend(10 * types.len().pow(2) + (8 << sizes.len()))?;
    Ok(context.techniques.has(Technique::PatternCounts)
        && (is_too_long(context, sizes, types) || lacks_room(context, sizes, types)))
}

/// Whether more pairs are confined to some set of blocks than those blocks have room for.
fn lacks_room(context: &Context, sizes: &[usize], types: &[NodeType]) -> bool {
    let mut confined = vec![0; 1 << sizes.len()];
    types.iter().tuple_combinations().for_each(|(a, b)| confined[usize::from(a & b)] += 1);
    sum_over_subsets(&mut confined);
    let room = |set| blocks_of(set).map(|block| context.counts.room[sizes[block]]).sum::<usize>();
    (0..).zip(confined).any(|(set, pairs)| pairs as usize > room(set))
}

/// Whether the requests are too long for one block, or for all together. Lengths are summed at
/// both ends, and so counted twice.
fn is_too_long(context: &Context, sizes: &[usize], types: &[NodeType]) -> bool {
    let least_length = |requests: usize| (requests + 1).pow(2) / 4;
    let mut in_block = vec![0; sizes.len()];
    let mut in_all = 0;
    for (node, &own) in types.iter().enumerate() {
        let (mut requests, mut unconfined) = ([0; 16], 0);
        for (_, other) in types.iter().enumerate().filter(|&(other, _)| other != node) {
            match blocks_of(own & other).exactly_one() {
                Ok(block) => requests[block] += 1,
                Err(_) => unconfined += 1,
            }
        }
        blocks_of(own).for_each(|block| in_block[block] += least_length(requests[block]));
        // The length is convex, so the other requests do best in the emptiest blocks.
        for _ in 0..unconfined {
            let open = blocks_of(own).filter(|&block| requests[block] + 1 < sizes[block]);
            let Some(emptiest) = open.min_by_key(|&block| requests[block]) else { return true };
            requests[emptiest] += 1;
        }
        in_all += requests.into_iter().map(least_length).sum::<usize>();
    }
    let budget = |nodes: usize| 2 * context.problem.capacity * nodes;
    in_all > budget(sizes.iter().sum())
        || in_block.iter().zip(sizes).any(|(&length, &size)| length > budget(size))
}
