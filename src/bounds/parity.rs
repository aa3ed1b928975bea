//! Bounds from the degrees of the nodes, for a complete multipartite graph on a unidirectional
//! ring or a path. A block has p nodes and e requests. The manual's page on proofs argues each.

use super::Counts;
use crate::model::{Instance, Routing};

/// Beyond this length, the lines of [`on_a_path`] are far from what a block can reach.
const MAX_STEPS: usize = 4;

/// The bound and what it says, if one applies.
pub(super) fn bound(instance: &Instance, counts: &Counts) -> Option<(&'static str, usize)> {
    let (n, c, requests) = (instance.nodes(), instance.capacity(), counts.units);
    let sizes = instance.part_sizes()?;
    // The degrees of a node in its blocks add up to its own, so their remainders add up to no less.
    let remainders = |factor: usize, modulus: usize| -> usize {
        sizes.iter().map(|size| size * (factor * (n - size) % modulus)).sum()
    };
    let odd = remainders(1, 2);
    match (instance.routing(), c) {
        (Routing::Unidirectional, ..=3) => {
            Some(("R + (nodes of odd degree)/4, for R requests", requests + odd.div_ceil(4)))
        }
        (Routing::Unidirectional, ..=6) => Some((
            "2R/3 + the larger of sum(d mod 3)/9 and sum(-d mod 3)/6, for R requests and degrees d",
            (12 * requests + (2 * remainders(1, 3)).max(3 * remainders(2, 3))).div_ceil(18),
        )),
        (Routing::Path, _) => {
            let by_line = |steps| {
                let (slope, gap) = on_a_path(c, steps);
                (steps * requests + gap * counts.least_wavelengths + odd / 2).div_ceil(slope)
            };
            let best = (1..=MAX_STEPS).map(by_line).max()?;
            Some((
                "the lengths of the requests, with a link not full at each node of odd degree",
                best,
            ))
        }
        _ => None,
    }
}

/// `(slope, gap)` such that slope·p ≥ steps·e + gap + (nodes of odd degree)/2 in every block.
///
/// The lengths sum to the load of the p − 1 links. The load changes parity at each node of odd
/// degree, so at least half as many links are not full, or one fewer if C is odd. And at most p − j
/// requests have length j, which limits how far the lengths fall short of `steps` each.
pub(super) fn on_a_path(c: usize, steps: usize) -> (usize, usize) {
    let unused: usize = (1..steps).map(|length| (steps - length) * length.min(2)).sum();
    (c + steps * (steps - 1) / 2, c - c % 2 + unused)
}
