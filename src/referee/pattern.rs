//! A pattern, as far as it is known at one place in the search tree.
//!
//! A *pattern* gives each block of a profile a set of nodes of that block's size. It says nothing
//! of the order of the nodes on the ring. The *type* of a node is the set of its blocks.
//!
//! A pattern *has a design* if there are a ring order, routes for the diameters, and for each
//! request a block that has both its ends, such that no block has more than C requests on a link.
//! The node sets of any design are such a pattern. Two changes turn a pattern with a design into
//! another: renumbering the nodes within their parts, since all ring orders are allowed, and
//! reordering blocks of one size. The nodes of T_N can be renumbered freely.
//!
//! **Invariant.** `blocks` and `types` are the rows and the columns of one incidence matrix. It
//! holds what is known so far, so a block may still gain nodes, up to its size.

use super::claim::Claim;
use super::refusal::{Checked, ensure};
use super::room;
use super::set::{BlockSet, NodeSet};

pub struct PartialPattern {
    /// For each block, its size, and the most requests that it can hold.
    pub sizes: Vec<usize>,
    pub room: Vec<usize>,
    /// The nodes of each part. T_N has none.
    pub parts: Vec<NodeSet>,
    /// For each node, the number of its part. In T_N this is 0 for all.
    pub part_of: Vec<usize>,
    /// For each node, its *partners*: the nodes with which it has a request.
    pub partners: Vec<NodeSet>,
    /// For each block, the nodes that it is known to have.
    pub blocks: Vec<NodeSet>,
    /// For each node, the blocks that are known to have it.
    pub types: Vec<BlockSet>,
    /// Nodes that are known to join no further block.
    pub settled: NodeSet,
}

impl PartialPattern {
    /// The root of the tree, where no block has a node yet.
    pub fn empty(claim: &Claim, sizes: &[usize]) -> Self {
        let all_nodes = NodeSet::below(claim.n);
        let mut partners: Vec<_> = (0..claim.n).map(|node| all_nodes.without(node)).collect();
        let mut part_of = vec![0; claim.n];
        let mut parts = vec![];
        let mut first_node = 0;
        for (index, &part_size) in claim.parts.iter().enumerate() {
            let part = NodeSet::range(first_node, first_node + part_size);
            for node in part.elements() {
                part_of[node] = index;
                partners[node] = all_nodes.minus(part);
            }
            parts.push(part);
            first_node += part_size;
        }
        let room_by_size = room::by_size(claim);
        Self {
            sizes: sizes.to_vec(),
            room: sizes.iter().map(|&size| room_by_size[size]).collect(),
            parts,
            part_of,
            partners,
            blocks: vec![NodeSet::EMPTY; sizes.len()],
            types: vec![BlockSet::EMPTY; claim.n],
            settled: NodeSet::EMPTY,
        }
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.types.len()
    }

    #[inline]
    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    #[inline]
    pub fn all_nodes(&self) -> NodeSet {
        NodeSet::below(self.node_count())
    }

    #[inline]
    pub fn all_blocks(&self) -> BlockSet {
        BlockSet::below(self.block_count())
    }

    /// The number of nodes that the block has still to gain.
    #[inline]
    pub fn free_places(&self, block: usize) -> usize {
        self.sizes[block] - self.blocks[block].len()
    }

    /// The blocks that have both nodes, and so could take their request.
    #[inline]
    pub fn common_blocks(&self, u: usize, v: usize) -> BlockSet {
        self.types[u].intersection(self.types[v])
    }

    #[inline]
    pub fn put_in(&mut self, node: usize, block: usize) {
        self.blocks[block] = self.blocks[block].with(node);
        self.types[node] = self.types[node].with(block);
    }

    #[inline]
    pub fn take_out(&mut self, node: usize, block: usize) {
        self.blocks[block] = self.blocks[block].without(node);
        self.types[node] = self.types[node].without(block);
    }

    /// Two nodes are *twins* if they have the same part and the same type so far, so that swapping
    /// them changes nothing that is known. These are the nodes v that are twins of node v - 1.
    pub fn nodes_after_a_twin(&self) -> NodeSet {
        let are_twins = |u: usize, v: usize| {
            (self.part_of[u] == self.part_of[v]) && (self.types[u] == self.types[v])
        };
        self.all_nodes().without(0).such_that(|node| are_twins(node - 1, node))
    }

    /// Reads the numbers of a record as the start of a reordering of the blocks. They must be
    /// distinct blocks that have the sizes of the blocks 0, 1, 2 and so on.
    pub fn reordering(&self, numbers: &[u64]) -> Checked<Vec<usize>> {
        let mut order = Vec::with_capacity(numbers.len());
        let mut named = BlockSet::EMPTY;
        for (place, &number) in numbers.iter().enumerate() {
            ensure!(number < (self.block_count() as u64), "there is no block {number:x}");
            let block = number as usize;
            ensure!(!named.contains(block), "a block is named twice");
            ensure!(self.sizes[block] == self.sizes[place], "a block changes its size");
            named = named.with(block);
            order.push(block);
        }
        Ok(order)
    }
}
