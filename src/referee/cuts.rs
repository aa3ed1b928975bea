//! What a cut of the ring says about every design, in every ring order.
//!
//! A *cut* is two links, which divide the ring into two arcs. A request with one end on each arc
//! is *across* the cut, and loads one of its two links. A block has at most C requests on each
//! link, so it carries at most 2C across a cut.
//!
//! On a unidirectional ring every request loads every link. There we call every request across
//! every cut, and a block carries at most C of them. With that reading, all that is said of cuts
//! here and in the other files holds on both kinds of ring.

use super::claim::{Claim, pairs};

/// The most requests that one block carries across a cut, whatever its size.
#[inline]
fn cut_capacity(claim: &Claim) -> usize {
    if claim.is_unidirectional { claim.capacity() } else { 2 * claim.capacity() }
}

/// The most pairs among so many nodes that are across one cut. A cut that divides these nodes as
/// evenly as possible has exactly that many.
#[inline]
pub fn pairs_across(claim: &Claim, nodes: usize) -> usize {
    if claim.is_unidirectional { pairs(nodes) } else { (nodes / 2) * nodes.div_ceil(2) }
}

/// The most requests among so many nodes that one block carries across a cut.
#[inline]
pub fn carried_across(claim: &Claim, nodes: usize) -> usize {
    pairs_across(claim, nodes).min(cut_capacity(claim))
}

/// At least this many requests are across any cut that divides all N nodes as evenly as possible.
/// Each pair across it is a request, unless it lies within one part.
pub fn requests_across_the_ring(claim: &Claim) -> usize {
    let within_parts: usize = claim.parts.iter().map(|&part| pairs_across(claim, part)).sum();
    pairs_across(claim, claim.n).saturating_sub(within_parts)
}

/// The most requests at one node in a block of this size. Each has its other end at another node
/// of the block, and is across the cut that consists of the two links at the node.
#[inline]
pub fn degree_limit(claim: &Claim, size: usize) -> usize {
    cut_capacity(claim).min(size - 1)
}

/// The fewest blocks of a design: each takes at most C of the requests on the busiest link.
pub fn fewest_blocks(claim: &Claim) -> usize {
    least_load_of_busiest_link(claim).div_ceil(claim.capacity())
}

/// Every link lies in equally many of the even cuts, so the mean load of a link is at least half
/// of the requests that must be across such a cut.
///
/// The loads of the two links at a node differ by the requests that leave it, less those that
/// arrive. At a node of odd degree that is not 0, and then some link is strictly above the mean.
fn least_load_of_busiest_link(claim: &Claim) -> usize {
    let across = requests_across_the_ring(claim);
    if claim.is_unidirectional {
        across
    } else if claim.degrees().iter().any(|degree| degree % 2 == 1) {
        (across / 2) + 1
    } else {
        across.div_ceil(2)
    }
}
