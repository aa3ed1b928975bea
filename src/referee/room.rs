//! The *room* of a block: an upper bound on its requests that depends only on its size p.
//!
//! A block holds no more requests than there are among some p nodes. On a unidirectional ring all
//! its requests share a link, so it holds at most C. On any other it holds at most γ(C,p), which
//! is found as follows.
//!
//! Shrink the ring to the block's p nodes, and call the number of its p links that a request loads
//! the *length* of the request. No link has more than C requests, so the lengths sum to at most Cp.
//! The length of a request is at least the distance of its ends on this small ring. There are p
//! pairs at each distance below p/2, and for even p there are p/2 *opposite* pairs at distance p/2.
//! So no block has more requests than we get by taking the nearest pairs until Cp is used up.
//!
//! That count is lowered by 1 if it includes an opposite pair and uses up Cp exactly. A block that
//! reached it would have every link full, so as many requests would leave each node as arrive, and
//! every degree would be even. But it would also have all the nearer pairs, so an end of one of its
//! opposite pairs would have the odd degree p - 1.
//!
//! For example, with C = 3 and p = 5 the lengths sum to at most 15. Five pairs at distance 1 and
//! five at distance 2 use exactly that. None is opposite, so γ(3,5) = 10.

use super::claim::{Claim, pairs};

/// The room of a block of each size, from 0 up to the largest that the claim allows.
pub fn by_size(claim: &Claim) -> Vec<usize> {
    // Choose nodes one by one. The k-th that is chosen from a part has no request with the k - 1
    // before it. So p nodes lose at least the p smallest of these numbers from their pairs.
    let mut lost_pairs: Vec<usize> = claim.parts.iter().flat_map(|&part| 0..part).collect();
    lost_pairs.sort_unstable();
    let capacity = claim.capacity();
    let room = |size: usize| {
        let among_its_nodes = pairs(size) - lost_pairs.iter().take(size).sum::<usize>();
        let on_its_links = if claim.is_unidirectional { capacity } else { gamma(capacity, size) };
        among_its_nodes.min(on_its_links)
    };
    (0..=claim.largest_block).map(room).collect()
}

/// γ(C,p), as defined above.
fn gamma(capacity: usize, p: usize) -> usize {
    let mut length_left = capacity * p;
    let mut requests = 0;
    for distance in 1..=(p / 2) {
        let is_opposite = 2 * distance == p;
        let pairs_at_distance = if is_opposite { p / 2 } else { p };
        let taken = pairs_at_distance.min(length_left / distance);
        length_left -= taken * distance;
        requests += taken;
        if is_opposite && taken > 0 && length_left == 0 {
            requests -= 1;
        }
    }
    requests
}
