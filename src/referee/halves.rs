//! The halves that a design with a given whole pattern could have.
//!
//! A *half* of a design is a set of N/2 consecutive nodes of its ring, rounded down. The other
//! nodes are the *rest*. A *run of twins* is a longest list of nodes v, v + 1, ... that all have
//! the same part and the same blocks. Swapping twins turns a design into a design with the same
//! pattern, so we do not tell two halves apart if they have equally many nodes of each run. The
//! *standard* one among them has the first nodes of each run.
//!
//! **Claim.** [`list`] has the standard form of every half of every design with the pattern. The
//! stream can shorten that list, but cannot change its order.
//!
//! **Why.** It puts each node in turn first into the half and then into the rest, and drops a
//! start for only two reasons. Either it is not standard, or the requests between its two sides
//! overload a watched set of blocks (`watched.rs`). In a design they do not, since each of them
//! loads one of the two links between the half and the rest.

use super::case::CaseCheck;
use super::pattern::PartialPattern;
use super::refusal::Checked;
use super::set::NodeSet;
use super::watched::{SetLoads, WatchedSets};

/// The standard halves for which no watched set is overloaded.
pub fn list(case: &mut CaseCheck, watched: &WatchedSets) -> Checked<Vec<NodeSet>> {
    let after_a_twin = case.pattern.nodes_after_a_twin();
    let mut listing = HalfListing { n: case.claim.n, watched, after_a_twin, halves: vec![] };
    listing.extend(case, NodeSet::EMPTY, NodeSet::EMPTY, &SetLoads::ZERO)?;
    Ok(listing.halves)
}

struct HalfListing<'a> {
    n: usize,
    watched: &'a WatchedSets,
    after_a_twin: NodeSet,
    halves: Vec<NodeSet>,
}

impl HalfListing<'_> {
    /// The first few nodes are divided into `half` and `rest`, with the requests `across` between
    /// the two. This lists the halves that begin so.
    fn extend(
        &mut self,
        case: &mut CaseCheck,
        half: NodeSet,
        rest: NodeSet,
        across: &SetLoads,
    ) -> Checked {
        case.stream.tick()?;
        if !self.watched.fit_two_links(across) {
            return Ok(());
        }
        let (in_half, in_rest) = (half.len(), rest.len());
        let node = in_half + in_rest;
        if node == self.n {
            self.halves.push(half);
            return Ok(());
        }
        let has_a_twin_in_the_rest = self.after_a_twin.contains(node) && rest.contains(node - 1);
        if in_half < (self.n / 2) && !has_a_twin_in_the_rest {
            let across = across.plus(&self.watched.requests(node, rest));
            self.extend(case, half.with(node), rest, &across)?;
        }
        if in_rest < self.n.div_ceil(2) {
            let across = across.plus(&self.watched.requests(node, half));
            self.extend(case, half, rest.with(node), &across)?;
        }
        Ok(())
    }
}

/// The halves that are *open*: those that were listed, and have not been closed since. A half and
/// its rest are one cut of the ring, so they are opened and closed together.
///
/// A set of nodes is looked up by its *code*, which says how many nodes of each run of twins it
/// has. These counts are the digits of the code, in a mixed radix. For runs of 2, 1 and 3 nodes,
/// the nodes have the place values 1, 1, 3, 6, 6, 6, and a code is a sum of place values.
pub struct OpenHalves {
    all_nodes: NodeSet,
    place_values: Vec<usize>,
    is_open: Vec<bool>,
}

impl OpenHalves {
    pub fn new(pattern: &PartialPattern, listed: &[NodeSet]) -> Self {
        let after_a_twin = pattern.nodes_after_a_twin();
        let mut place_values = Vec::with_capacity(pattern.node_count());
        let mut highest_code = 0;
        let mut place_value = 1;
        for node in 0..pattern.node_count() {
            if !after_a_twin.contains(node) {
                place_value = highest_code + 1;
            }
            place_values.push(place_value);
            highest_code += place_value;
        }
        let is_open = vec![false; highest_code + 1];
        let mut halves = Self { all_nodes: pattern.all_nodes(), place_values, is_open };
        listed.iter().for_each(|&half| halves.mark(half, true));
        halves
    }

    #[inline]
    pub fn place_value(&self, node: usize) -> usize {
        self.place_values[node]
    }

    pub fn code(&self, nodes: NodeSet) -> usize {
        nodes.elements().map(|node| self.place_value(node)).sum()
    }

    /// Whether the sets with this code are an open half, or the rest of one.
    #[inline]
    pub fn has_code(&self, code: usize) -> bool {
        self.is_open[code]
    }

    pub fn has(&self, half: NodeSet) -> bool {
        self.has_code(self.code(half))
    }

    pub fn close(&mut self, half: NodeSet) {
        self.mark(half, false);
    }

    fn mark(&mut self, half: NodeSet, is_open: bool) {
        for side in [half, self.all_nodes.minus(half)] {
            let code = self.code(side);
            self.is_open[code] = is_open;
        }
    }
}
