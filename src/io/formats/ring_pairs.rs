//! The SONET problem of CSPLib without amounts: some pairs must share a ring, and only the rings
//! and their ADMs are limited.

use itertools::Itertools;

use crate::io::tokens::Token;
use crate::model::{Demand, Instance, Result, Routing, bad_input};

/// The nodes of `pairs` count from 1. C is the number of pairs, which never binds.
pub(super) fn instance(
    (nodes, rings, adms_per_ring): (usize, usize, usize),
    pairs: &[(usize, usize)],
) -> Result<Instance> {
    let mut demands = Vec::new();
    for (low, high) in pairs.iter().map(|&(u, v)| (u.min(v), u.max(v))).unique() {
        if low == 0 || high > nodes || low == high {
            bad_input!("the demand {low}-{high} does not join two of the nodes 1 to {nodes}");
        }
        demands.push(Demand::new(low - 1, high - 1, 1));
    }
    Instance::from_demands(nodes, demands.len().max(1), Routing::Unidirectional, demands)?
        .with_names((1..=nodes).map(|node| node.to_string()).collect())?
        .with_caps(Some(rings), Some(adms_per_ring))
}

/// Keeps the value of a parameter, which may be given once.
pub(super) fn set<T>(slot: &mut Option<T>, name: Token<'_>, value: T) -> Result<()> {
    match slot.replace(value) {
        Some(_) => bad_input!("line {}: {} is given twice", name.line, name.text),
        None => Ok(()),
    }
}

pub(super) fn given<T>(slot: Option<T>, name: &str) -> Result<T> {
    slot.map_or_else(|| bad_input!("the parameter {name} is missing"), Ok)
}
