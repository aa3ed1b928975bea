//! What a search starts from: stored designs, a construction, and a recorded bound.

use super::construct::starting_design;
use super::search::{Settings, Start, require_searchable};
use crate::find::greedy;
use crate::find::partial_designs::is_near;
use crate::library::Library;
use crate::model::{CheckedDesign, Instance, Result, check};
use crate::run::{Ending, Stop};

/// Up to here a construction takes a moment, and is made however little time there is.
const MAX_QUICK_NODES: usize = 50;

/// The best design at hand, and the recorded bound unless a proof is wanted. A construction is
/// given up when `stop` fires.
pub(super) fn starting_point(
    instance: &Instance,
    library: &Library,
    settings: &Settings,
    stop: &Stop,
) -> Result<Start> {
    require_searchable(instance)?;
    // A design for a smaller C, or one that happens to keep the caps, serves as well.
    let similar = library.entries_where(|other| other.nodes() == instance.nodes()).into_iter();
    let stored = similar.filter_map(|entry| check(instance, entry.design().design().clone()).ok());
    let recorded = library.entry_for(instance).filter(|_| !settings.evidence.is_wanted());
    let stop = if instance.nodes() <= MAX_QUICK_NODES { &Stop::new() } else { stop };
    let built = starting_design(instance, library, stop)?;
    let near = library.entries_where(is_near(instance));
    Ok(Start {
        design: stored.chain(built).min_by_key(CheckedDesign::adms),
        neighbours: near.iter().map(|entry| entry.design().clone()).collect(),
        bound: recorded.and_then(|entry| entry.recorded_bound()),
        ..Start::default()
    })
}

/// Why not even a greedy design can be made now, if it cannot.
pub(super) fn obstacle_to_search(instance: &Instance, stop: &Stop) -> Option<Ending> {
    stop.reason().or_else(|| greedy::require_memory(instance).err().map(|_| Ending::Memory))
}
