//! The counting bounds by name, and the best of them.

use super::{Counts, LowerBound, closed_forms, parity, profiles};
use crate::model::Instance;
use crate::run::{Technique, Techniques};

/// One counting bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedBound {
    /// Its name, such as `profile`.
    pub name: &'static str,
    /// What it comes from, in a line.
    pub formula: &'static str,
    /// Every design has at least so many ADMs.
    pub adms: usize,
}

/// Every counting bound that applies to the instance.
pub(crate) fn named_bounds(instance: &Instance, counts: &Counts) -> Vec<NamedBound> {
    let mut bounds = Vec::new();
    if instance.is_tournament() {
        bounds = closed_forms::bounds(instance.capacity(), instance.nodes());
    }
    bounds.extend([
        ("nodes", "the ADMs that each node's own traffic needs", counts.node_adms.iter().sum()),
        ("profile", "block sizes with enough blocks and room", profiles::profile_bound(counts)),
    ]);
    if instance.is_tournament() {
        bounds.extend(closed_forms::limit_bound(instance.capacity(), instance.nodes()));
    }
    bounds.extend(parity::bound(instance, counts).map(|(formula, adms)| ("parity", formula, adms)));
    bounds.into_iter().map(|(name, formula, adms)| NamedBound { name, formula, adms }).collect()
}

pub(crate) fn best_bound(instance: &Instance, counts: &Counts) -> LowerBound {
    let first_best = named_bounds(instance, counts).into_iter().rev().max_by_key(|b| b.adms);
    first_best.map_or_else(LowerBound::trivial, |bound| LowerBound::counted(bound.adms, bound.name))
}

/// The bound from which the cases are refuted, in a search and in the check of its proof.
pub(crate) fn starting_bound(
    instance: &Instance,
    counts: &Counts,
    techniques: Techniques,
) -> LowerBound {
    match techniques.has(Technique::Bounds) {
        true => best_bound(instance, counts),
        false => LowerBound::trivial(),
    }
}

/// The best lower bound that counting gives, with no search.
pub fn lower_bound(instance: &Instance) -> LowerBound {
    best_bound(instance, &Counts::new(instance))
}

/// A bound for T_N that takes no time, under any routing: every node has a request.
pub(crate) fn bound_in_no_time(ring: &Instance) -> LowerBound {
    LowerBound::counted(ring.nodes(), "one ADM at each node")
}
