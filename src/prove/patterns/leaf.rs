//! A whole pattern. On a unidirectional ring it is a design unless Hall's condition fails. Elsewhere
//! the orders of its nodes are tried.

use super::pattern::Pattern;
use super::sets::{BlockSet, members};
use super::walk::{Found, NotRefuted, Refutation, Walk};
use super::{path_orders, ring_orders};
use crate::model::Routing;

pub(super) fn refute(walk: &mut Walk, pattern: &Pattern) -> Refutation {
    match walk.rules.routing {
        Routing::Unidirectional => refute_by_hall(walk, pattern),
        Routing::Path => path_orders::refute(walk, pattern),
        _ => ring_orders::refute(walk, pattern),
    }
}

fn refute_by_hall(walk: &mut Walk, pattern: &Pattern) -> Refutation {
    let rules = walk.rules;
    walk.spend(100 * rules.requests.len())?;
    let mut blocks = vec![Vec::new(); pattern.sizes.len()];
    for request in rules.requests.numbers() {
        let mut tried = 0;
        if !assign(pattern, rules.capacity, rules.ends[request], &mut blocks, &mut tried) {
            // These blocks are full of requests that have nowhere else to go.
            return Ok(walk.record("full", [tried])?);
        }
    }
    Err(NotRefuted::Found(Found { blocks }))
}

/// Finds a block for the request, moving others along an augmenting path if need be.
fn assign(
    pattern: &Pattern,
    capacity: usize,
    (u, v): (usize, usize),
    blocks: &mut [Vec<(usize, usize)>],
    tried: &mut BlockSet,
) -> bool {
    let choices = pattern.types[u] & pattern.types[v] & !*tried;
    if let Some(block) = members(choices).find(|&block| blocks[block].len() < capacity) {
        blocks[block].push((u, v));
        return true;
    }
    *tried |= choices;
    for block in members(choices) {
        for place in 0..capacity {
            if assign(pattern, capacity, blocks[block][place], blocks, tried) {
                blocks[block][place] = (u, v);
                return true;
            }
        }
    }
    false
}
