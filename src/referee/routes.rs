//! How a half and a crossing order describe a ring, with the route of every request.
//!
//! Draw the nodes evenly on a circle, and a line through its centre that meets no node. One side
//! has N/2 nodes, rounded down, and is called the *half*. The other is the *rest*. Give the line
//! half a turn clockwise. Each node crosses it once, and the order in which they do so is the
//! *crossing order*. The nodes of one side cross in their clockwise order.
//!
//! **Claim.** The half and the crossing order fix the ring and all routes, by these rules.
//!
//! - The half has the positions from 0 on, and the rest those from N/2 on, each in crossing order.
//! - A request within one side runs from the end that crosses first to the other.
//! - A request between the sides runs from the end that crosses last to the other.
//!
//! **Why.** A side spans less than half of the circle, which gives the second rule. For the third,
//! let u and v lie on different sides, and let v cross first. The point opposite v crosses at the
//! same moment as v, so it lies on the side of u, and before u. Going clockwise from u, we
//! therefore reach v in less than half a turn.
//!
//! For even N, two opposite nodes reach the line at the same moment. We let them cross one after
//! the other, in the order that makes the third rule true of their request. So every ring, with
//! every choice of routes for its diameters, has such a description for each place of the line.
//!
//! For example, the half {0, 1, 2} and the crossing order 0, 3, 4, 1, 2, 5 describe the ring
//! 0, 1, 2, 3, 4, 5, whose diameters run from 3 to 0, from 1 to 4, and from 5 to 2.

use super::heading::MAX_CASE_NODES;
use super::pattern::PartialPattern;
use super::set::{BlockSet, LinkSet, NodeSet};

#[derive(Clone, Copy)]
pub struct RoutedRequest {
    /// The positions of its two ends. It runs clockwise from the first.
    pub from: usize,
    pub to: usize,
    /// The links that it loads. Link i leads from position i to the next.
    pub links: LinkSet,
    /// The blocks that may take it. At first these are all that have both its ends.
    pub blocks: BlockSet,
}

/// All requests of a whole pattern, on the ring that this half and crossing order describe.
pub fn requests(pattern: &PartialPattern, half: NodeSet, order: &[usize]) -> Vec<RoutedRequest> {
    let n = order.len();
    let position = positions(half, order);
    let mut requests = Vec::with_capacity((n * n) / 2);
    for (time, &last) in order.iter().enumerate() {
        for &first in order[..time].iter().filter(|&&it| pattern.partners[last].contains(it)) {
            let is_within_a_side = half.contains(first) == half.contains(last);
            let (start, end) = if is_within_a_side { (first, last) } else { (last, first) };
            let (from, to) = (position[start], position[end]);
            let links = links_between(from, to, n);
            let blocks = pattern.common_blocks(first, last);
            requests.push(RoutedRequest { from, to, links, blocks });
        }
    }
    requests
}

/// The position of each node on the ring.
fn positions(half: NodeSet, order: &[usize]) -> [usize; MAX_CASE_NODES] {
    let mut position = [0; MAX_CASE_NODES];
    let mut next_in_half = 0;
    let mut next_in_rest = order.len() / 2;
    for &node in order {
        let next = if half.contains(node) { &mut next_in_half } else { &mut next_in_rest };
        position[node] = *next;
        *next += 1;
    }
    position
}

/// The links on the clockwise way from one position to another, on a ring of n nodes.
fn links_between(from: usize, to: usize, n: usize) -> LinkSet {
    if from < to {
        LinkSet::range(from, to)
    } else {
        LinkSet::range(from, n).union(LinkSet::below(to))
    }
}
