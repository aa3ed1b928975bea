//! One case: a shard of the search tree of one profile, and the state of its check.
//!
//! The tree nodes at one depth are dealt to the shards by a hash of the choices that lead to them.
//! The stream has no say in that hash, so each design belongs to a shard, which must rule it out.

use std::fmt;

use super::claim::{Claim, joined};
use super::stream::{Checked, Fields, Stream, ensure};

pub const MAX_NODES: usize = 24;
const MAX_BLOCKS: usize = 63;

/// A set of nodes, of links or of blocks.
pub type Set = u64;

pub fn size_of(set: Set) -> usize {
    set.count_ones() as usize
}

pub fn contains(set: Set, element: usize) -> bool {
    set & (1 << element) != 0
}

/// The numbers from 0 up to but not including `end`.
pub fn below(end: usize) -> Set {
    (1 << end) - 1
}

pub fn elements(set: Set) -> impl Iterator<Item = usize> {
    let tails = std::iter::successors(Some(set), |tail| Some(tail & tail.wrapping_sub(1)));
    tails.take_while(|&tail| tail != 0).map(|tail| tail.trailing_zeros() as usize)
}

pub struct Heading {
    pub sizes: Vec<usize>,
    pub is_by_nodes: bool,
    pub depth: usize,
    pub shard: usize,
    pub of: usize,
}

impl Heading {
    pub(super) fn read(mut fields: Fields, claim: &Claim) -> Checked<Self> {
        ensure!(claim.n <= MAX_NODES, "a case can have at most {MAX_NODES} nodes");
        let sizes = fields.list("sizes", 2, claim.largest_block)?;
        ensure!(sizes.len() <= MAX_BLOCKS, "a case can have at most {MAX_BLOCKS} blocks");
        ensure!(sizes.windows(2).all(|two| two[0] >= two[1]), "the sizes must not rise");
        let is_by_nodes = fields.choice("by", ["blocks", "nodes"])?;
        ensure!(!is_by_nodes || claim.parts.is_empty(), "only T_N can be listed by nodes");
        let (depth, of) = (fields.number("depth", 0, 1000)?, fields.number("of", 1, 1 << 20)?);
        let shard = fields.number("shard", 0, of - 1)?;
        fields.finish().map(|()| Self { sizes, is_by_nodes, depth, shard, of })
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { depth, shard, of, .. } = self;
        let (sizes, by) = (joined(&self.sizes), if self.is_by_nodes { "nodes" } else { "blocks" });
        write!(f, "case sizes={sizes} by={by} depth={depth} shard={shard} of={of}")
    }
}

pub struct Case<'a, 'b> {
    pub claim: &'a Claim,
    pub stream: &'a mut Stream<'b>,
    pub sizes: &'a [usize],
    /// The most requests in each block.
    pub room: Vec<usize>,
    /// The nodes of each part. T_N has none.
    pub parts: Vec<Set>,
    /// The nodes with which each node has a request.
    pub partners: Vec<Set>,
    /// The nodes that each block has so far, and the blocks of each node.
    pub blocks: Vec<Set>,
    pub types: Vec<Set>,
    /// The nodes whose blocks are all known.
    pub settled: Set,
    heading: &'a Heading,
    path_hashes: Vec<u64>,
}

impl<'a, 'b> Case<'a, 'b> {
    pub fn new(claim: &'a Claim, heading: &'a Heading, stream: &'a mut Stream<'b>) -> Self {
        let (n, sizes, room) = (claim.n, &heading.sizes, claim.room());
        let mut parts: Vec<Set> = Vec::new();
        for &part in &claim.parts {
            parts.push(below(part) << size_of(parts.iter().sum()));
        }
        let own_part = |node| parts.iter().copied().find(|&part| contains(part, node));
        Self {
            partners: (0..n).map(|node| below(n) - own_part(node).unwrap_or(1 << node)).collect(),
            room: sizes.iter().map(|&size| room[size]).collect(),
            blocks: vec![0; sizes.len()],
            types: vec![0; n],
            settled: 0,
            path_hashes: vec![],
            claim,
            stream,
            sizes,
            parts,
            heading,
        }
    }

    /// Puts the node into the block, or takes it out again.
    pub fn toggle(&mut self, node: usize, block: usize) {
        self.blocks[block] ^= 1 << node;
        self.types[node] ^= 1 << block;
    }

    /// The number of the node's part, and its blocks.
    pub fn kind_of(&self, node: usize) -> (usize, Set) {
        (self.parts.iter().position(|&part| contains(part, node)).unwrap_or(0), self.types[node])
    }

    /// Whether nothing so far tells the node from the one before it.
    pub fn follows_a_twin(&self, node: usize) -> bool {
        node > 0 && self.kind_of(node - 1) == self.kind_of(node)
    }

    /// Runs `check` on the subtree of this choice, unless that belongs to another shard.
    pub fn descend(&mut self, choice: u64, check: impl FnOnce(&mut Self) -> Checked) -> Checked {
        self.stream.tick()?;
        let mut hash = self.path_hashes.last().unwrap_or(&0) ^ choice;
        hash = hash.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash ^= hash >> 32;
        self.path_hashes.push(hash);
        let Heading { depth, shard, of, .. } = *self.heading;
        if self.path_hashes.len() != depth || hash % of as u64 == shard as u64 {
            check(self)?;
        }
        self.path_hashes.pop();
        Ok(())
    }

    /// Reads the numbers as distinct blocks, of the same sizes as the blocks 0, 1, 2 and so on.
    pub fn reordering(&self, numbers: &[u64]) -> Checked<Vec<usize>> {
        let mut order = Vec::with_capacity(numbers.len());
        for &number in numbers {
            ensure!(number < self.sizes.len() as u64, "there is no block {number:x}");
            let block = number as usize;
            ensure!(!order.contains(&block), "a block is named twice");
            ensure!(self.sizes[block] == self.sizes[order.len()], "a block changes its size");
            order.push(block);
        }
        Ok(order)
    }
}
