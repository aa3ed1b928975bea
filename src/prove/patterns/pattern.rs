//! A pattern: the node sets of the blocks, with no ring order. It may be partly chosen.

use super::rules::Rules;
use super::sets::{BlockSet, MAX_NODES, Nodes, Pairs, members};

pub(super) struct Pattern<'a> {
    pub sizes: &'a [usize],
    /// The nodes that each block is known to have.
    pub nodes_of: Vec<Nodes>,
    /// The requests between those nodes.
    pub requests_of: Vec<Pairs>,
    /// The blocks that each node is known to be in.
    pub types: [BlockSet; MAX_NODES],
    /// The nodes that may yet join a block that is not full.
    pub unsettled: Nodes,
}

impl<'a> Pattern<'a> {
    pub fn new(rules: &Rules, sizes: &'a [usize]) -> Self {
        Self {
            sizes,
            nodes_of: vec![0; sizes.len()],
            requests_of: vec![Pairs::default(); sizes.len()],
            types: [0; MAX_NODES],
            unsettled: rules.all_nodes(),
        }
    }

    #[inline(always)]
    pub fn set_block(&mut self, rules: &Rules, block: usize, nodes: Nodes) {
        members(self.nodes_of[block] ^ nodes).for_each(|node| self.types[node] ^= 1 << block);
        self.nodes_of[block] = nodes;
        self.requests_of[block] = rules.requests_within(nodes);
    }
}

/// Sets of nodes that nothing has told apart yet, in order.
#[derive(Clone, Copy)]
pub(super) struct Classes {
    sets: [Nodes; MAX_NODES + 1],
    len: usize,
}

impl Classes {
    /// The sets of nodes that are alike before any block is chosen.
    pub fn new(rules: &Rules) -> Self {
        let first = if rules.parts.is_empty() { &[rules.all_nodes()] } else { &rules.parts[..] };
        let mut sets = [0; MAX_NODES + 1];
        sets[..first.len()].copy_from_slice(first);
        Self { sets, len: first.len() }
    }

    #[inline(always)]
    pub fn sets(&self) -> &[Nodes] {
        &self.sets[..self.len]
    }

    /// In each class, the nodes of the block come first.
    #[inline(always)]
    pub fn split_by(&self, block: Nodes) -> Self {
        let mut split = Self { sets: [0; MAX_NODES + 1], len: 0 };
        for &class in self.sets() {
            for piece in [class & block, class & !block] {
                split.sets[split.len] = piece;
                split.len += usize::from(piece != 0);
            }
        }
        split
    }
}
