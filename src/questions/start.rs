//! What a search starts from: stored designs, a construction, and a recorded bound.

use super::construct::starting_design;
use super::search::{Settings, require_searchable};
use crate::find::seating::is_near;
use crate::library::Library;
use crate::model::{CheckedDesign, Instance, Result, check};
use crate::prove::Start;
use crate::run::Overtime;

/// Up to here a construction takes a moment.
const MAX_QUICK_NODES: usize = 50;

/// The best design at hand, and the recorded bound unless a proof is wanted. A construction is
/// given up when the overtime is over.
pub(super) fn starting_point(
    instance: &Instance,
    library: &Library,
    settings: &Settings,
    overtime: &Overtime,
) -> Result<Start> {
    require_searchable(instance)?;
    // A design for a smaller C, or one that happens to keep the caps, serves as well.
    let similar = library.entries_where(|other| other.nodes() == instance.nodes()).into_iter();
    let stored = similar.filter_map(|entry| check(instance, entry.design().design().clone()).ok());
    let recorded = library.entry_for(instance).filter(|_| !settings.evidence.is_wanted());
    let built = match instance.nodes() {
        ..=MAX_QUICK_NODES => starting_design(instance, library)?,
        _ => {
            let (instance, library) = (instance.clone(), library.clone());
            overtime.run(move || starting_design(&instance, &library))?.flatten()
        }
    };
    let near = library.entries_where(is_near(instance));
    Ok(Start {
        design: stored.chain(built).min_by_key(CheckedDesign::adms),
        neighbours: near.iter().map(|entry| entry.design().clone()).collect(),
        bound: recorded.and_then(|entry| entry.recorded_bound()),
        ..Start::default()
    })
}
