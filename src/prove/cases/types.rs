//! The type of a node, which is the set of its blocks.

use crate::run::{Technique, Visited};
use crate::state::Context;
use crate::state::limits::MAX_NODE_TYPE_BLOCKS;

/// The blocks that a node is in, as a bit mask.
pub(super) type NodeType = u16;
/// Receives the types of all nodes, once for each choice that is listed.
pub(super) type TypesVisit<'a> = &'a mut dyn FnMut(&[NodeType]) -> Visited;

/// The number of blocks in a type. A table beats `count_ones` where that is not an instruction.
pub(super) fn count(node_type: NodeType) -> usize {
    const COUNTS: [u8; 1 << MAX_NODE_TYPE_BLOCKS] = {
        let (mut counts, mut set) = ([0; 1 << MAX_NODE_TYPE_BLOCKS], 1);
        while set < counts.len() {
            counts[set] = counts[set / 2] + (set % 2) as u8;
            set += 1;
        }
        counts
    };
    COUNTS[usize::from(node_type)].into()
}

/// Bit `b` says that blocks `b - 1` and `b` are interchangeable, and have had the same nodes so
/// far. A node that is in the later but not the earlier would do better with them swapped.
#[derive(Clone, Copy)]
pub(super) struct Alike(NodeType);

impl Alike {
    pub fn new(context: &Context, blocks: usize) -> Self {
        let is_on = context.techniques.has(Technique::BlockOrder);
        Self((1..blocks).filter(|_| is_on).map(|block| 1 << block).sum())
    }

    pub fn admits(self, own: NodeType) -> bool {
        own & self.0 & !(own << 1) == 0
    }

    pub fn after(self, own: NodeType) -> Self {
        Self(self.0 & !(own ^ own << 1))
    }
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
