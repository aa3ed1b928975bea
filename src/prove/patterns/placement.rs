//! A pattern on a ring, with a route for every request, and some requests assigned to blocks.

use super::pattern::Pattern;
use super::rules::Rules;
use super::sets::{MAX_NODES, Nodes, Pairs, members};

pub(super) struct RingOrder<'a> {
    pub rules: &'a Rules,
    /// The position of each node. Link i leaves position i.
    pub positions: [usize; MAX_NODES],
    /// The requests that cross each link.
    pub through: [Pairs; MAX_NODES],
    /// The links that leave the nodes of each block. Its load changes nowhere else.
    pub links_of: Vec<Nodes>,
}

impl<'a> RingOrder<'a> {
    /// The ring on which the nodes cross a line between `start` and the rest in this sequence.
    #[inline(always)]
    pub fn new(rules: &'a Rules, pattern: &Pattern, start: Nodes, sequence: &[usize]) -> Self {
        let side = |is_first| sequence.iter().filter(move |&&v| (start >> v & 1 == 1) == is_first);
        // The last link carries the requests from the second side to earlier nodes of the first.
        let (mut crossing, mut at_earlier) = (Pairs::default(), Pairs::default());
        for &node in sequence {
            match start >> node & 1 {
                1 => at_earlier = at_earlier | rules.requests_at[node],
                _ => crossing = crossing | at_earlier & rules.requests_at[node],
            }
        }
        let (mut positions, mut through) = ([0; MAX_NODES], [crossing; MAX_NODES]);
        for (position, &node) in side(true).chain(side(false)).enumerate() {
            // Each request at a node either ends there or begins there.
            crossing = crossing ^ rules.requests_at[node];
            (positions[node], through[position]) = (position, crossing);
        }
        let links = |&block: &Nodes| members(block).map(|node| 1 << positions[node]).sum();
        let links_of = pattern.nodes_of.iter().map(links).collect();
        Self { rules, positions, through, links_of }
    }

    /// The positions at which a request begins and ends.
    pub fn arc(&self, request: usize) -> (usize, usize) {
        let (u, v) = self.rules.ends[request];
        let (a, b) = (self.positions[u], self.positions[v]);
        if self.through[a].has(request) { (a, b) } else { (b, a) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct BlockState {
    pub assigned: Pairs,
    /// The open requests that it has the ADMs and the capacity for.
    pub takes: Pairs,
    /// The capacity left on the links that leave its nodes.
    pub spare: [i16; MAX_NODES],
}

#[derive(Clone)]
pub(super) struct PartialAssignment {
    pub open: Pairs,
    pub blocks: Vec<BlockState>,
}

impl PartialAssignment {
    pub fn new(rules: &Rules, pattern: &Pattern) -> Self {
        let (assigned, spare) = (Pairs::default(), [rules.capacity as i16; MAX_NODES]);
        let blocks = pattern.requests_of.iter().map(|&takes| BlockState { assigned, takes, spare });
        Self { open: rules.requests, blocks: blocks.collect() }
    }

    /// False if the requests overload the block.
    #[inline(always)]
    pub fn assign(&mut self, ring: &RingOrder, block: usize, requests: Pairs) -> bool {
        let own = &mut self.blocks[block];
        self.open = self.open - requests;
        own.assigned = own.assigned | requests;
        for link in members(ring.links_of[block]) {
            own.spare[link] -= (requests & ring.through[link]).len() as i16;
            match own.spare[link] {
                ..0 => return false,
                0 => own.takes = own.takes - ring.through[link],
                _ => {}
            }
        }
        true
    }

    /// Assigns every request that has one block left, again and again. False if one has none.
    #[inline(always)]
    pub fn assign_forced(&mut self, ring: &RingOrder) -> bool {
        loop {
            let (mut once, mut twice) = (Pairs::default(), Pairs::default());
            for block in &mut self.blocks {
                block.takes = block.takes & self.open;
                (once, twice) = (once | block.takes, twice | once & block.takes);
            }
            if once != self.open || once == twice {
                return once == self.open;
            }
            for block in 0..self.blocks.len() {
                let forced = self.blocks[block].takes - twice;
                if !forced.is_empty() && !self.assign(ring, block, forced) {
                    return false;
                }
            }
        }
    }
}
