//! The question as the pattern search sees it: a graph whose nodes have no ring order yet.

use itertools::Itertools;

use super::sets::{MAX_NODES, Nodes, Pairs, count, interval, members};
use crate::model::{Instance, Routing};
use crate::run::Techniques;

pub(crate) struct Rules {
    pub(super) nodes: usize,
    pub(super) capacity: usize,
    /// It has one request for each unordered pair.
    pub(super) routing: Routing,
    /// The parts of a multipartite graph, which are intervals of nodes. T_N has none.
    pub(super) parts: Vec<Nodes>,
    pub(super) partners: [Nodes; MAX_NODES],
    pub(super) requests: Pairs,
    pub(super) requests_at: [Pairs; MAX_NODES],
    /// The two nodes of each pair, by its number.
    pub(super) ends: Vec<(usize, usize)>,
    /// The most requests in a block of each size.
    pub(super) room: Vec<usize>,
    pub(super) techniques: Techniques,
    pairs_across: [usize; MAX_NODES + 1],
    carried_across: [usize; MAX_NODES + 1],
}

impl Rules {
    pub(super) fn new(
        instance: &Instance,
        part_sizes: &[usize],
        room: Vec<usize>,
        techniques: Techniques,
    ) -> Self {
        let (nodes, capacity, routing) =
            (instance.nodes(), instance.capacity(), instance.routing());
        let starts = |part: usize| part_sizes[..part].iter().sum();
        let part = |(part, &size)| interval(starts(part), size) as Nodes;
        let parts = part_sizes.iter().enumerate().map(part).collect_vec();
        let ends = (0..nodes).flat_map(|v| (0..v).map(move |u| (u, v))).collect_vec();
        let mut partners = [0; MAX_NODES];
        let mut requests_at = [Pairs::default(); MAX_NODES];
        for (number, &(u, v)) in ends.iter().enumerate() {
            if parts.iter().all(|part| count(part & (1 << u | 1 << v)) < 2) {
                for (own, other) in [(u, v), (v, u)] {
                    partners[own] |= 1 << other;
                    requests_at[own] = requests_at[own] | Pairs::only(number);
                }
            }
        }
        let requests = requests_at.iter().fold(Pairs::default(), |all, &some| all | some);
        // No link has more requests to carry than there are.
        let capacity = capacity.min(ends.len());
        let is_unidirectional = routing == Routing::Unidirectional;
        let across =
            |k: usize| if is_unidirectional { k * k.saturating_sub(1) / 2 } else { k * k / 4 };
        let pairs_across = std::array::from_fn(across);
        let links = if routing == Routing::SymmetricShortest { 2 } else { 1 };
        Self {
            pairs_across,
            carried_across: pairs_across.map(|pairs| pairs.min(links * capacity)),
            nodes,
            capacity,
            routing,
            parts,
            partners,
            requests,
            requests_at,
            ends,
            room,
            techniques,
        }
    }

    #[inline(always)]
    pub(super) fn all_nodes(&self) -> Nodes {
        interval(0, self.nodes) as Nodes
    }

    #[inline(always)]
    pub(super) fn requests_within(&self, set: Nodes) -> Pairs {
        members(self.all_nodes() & !set).fold(self.requests, |rest, v| rest - self.requests_at[v])
    }

    /// The most requests at one node of a block. They cross one of the two links at the node, and
    /// on a unidirectional ring both.
    pub(super) fn most_at_a_node(&self, size: usize) -> usize {
        (size - 1).min(self.capacity * if self.routing == Routing::Unidirectional { 1 } else { 2 })
    }

    /// Some two links, or one of a path, cut any set of nodes in half. This many of its requests
    /// cross that cut: all pairs across it but those within a part. On a unidirectional ring all do.
    #[inline(always)]
    pub(super) fn least_across(&self, set: Nodes) -> usize {
        let within_parts: usize =
            self.parts.iter().map(|part| self.pairs_across[count(part & set)]).sum();
        self.pairs_across[count(set)].saturating_sub(within_parts)
    }

    /// The most of those requests in a block that has this many nodes of the set.
    #[inline(always)]
    pub(super) fn most_across(&self, nodes: usize) -> usize {
        self.carried_across[nodes]
    }

    /// The blocks that a cut of the whole ring needs, in any order.
    pub fn fewest_blocks(&self) -> usize {
        self.least_across(self.all_nodes()).div_ceil(self.most_across(self.nodes))
    }

    /// False if blocks of these sizes cannot carry what crosses a cut of the whole ring. On a path
    /// that is left to the search, so that no proof by formulas rests on this folder.
    pub fn needs_a_case(&self, sizes: &[usize]) -> bool {
        let carried: usize = sizes.iter().map(|&size| self.most_across(size)).sum();
        carried >= self.least_across(self.all_nodes()) || self.routing == Routing::Path
    }
}
