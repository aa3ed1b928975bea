//! Is this design valid, and what does it cost?
//!
//! This file is all that a reader must trust about an upper bound. It takes the demands from the
//! instance and works out routes, loads and cost for itself, with no code of the encoder or the
//! search. Blocks are numbered from 0 in its messages.

use std::sync::Arc;

use super::{Block, Design, Direction, Error, Instance, MAX_UNITS, Result, Routing, Trip};

/// A design that [`check`] has accepted. Nothing else can make one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckedDesign {
    instance: Instance,
    /// Shared, since a search hands out many copies of its best design.
    design: Arc<Design>,
    adms: usize,
}

impl CheckedDesign {
    /// The instance that it serves.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Its blocks.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// Its cost: the number of nodes of each block, summed.
    pub fn adms(&self) -> usize {
        self.adms
    }

    /// Refuses a stated cost that is not the true one.
    pub(crate) fn costing(self, stated: usize) -> Result<Self> {
        match stated == self.adms {
            true => Ok(self),
            false => fault(format!("the cost is stated as {stated} ADMs, but is {}", self.adms)),
        }
    }
}

fn fault<T>(message: String) -> Result<T> {
    Err(Error::Invalid(message))
}

/// The memory that [`check`] takes for its count of each pair.
pub(crate) fn bytes_to_check(instance: &Instance) -> usize {
    size_of::<u32>() * instance.nodes().pow(2)
}

/// Accepts `design` if it serves every demand exactly and keeps every rule of `instance`.
/// Otherwise [`Error::Invalid`] names the first fault.
pub fn check(instance: &Instance, design: Design) -> Result<CheckedDesign> {
    Ok(check_while(instance, design, &|| true)?.expect("this check is never given up"))
}

/// The same, or `None` as soon as `is_wanted` is false. That is asked every few thousand blocks.
pub(crate) fn check_while(
    instance: &Instance,
    design: Design,
    is_wanted: &dyn Fn() -> bool,
) -> Result<Option<CheckedDesign>> {
    let n = instance.nodes();
    let directed = instance.routing().is_directed();
    let slot = |u: usize, v: usize| if directed || u < v { u * n + v } else { v * n + u };
    let request = |u: usize, v: usize| format!("{}-{}", instance.name(u), instance.name(v));

    const { assert!(MAX_UNITS < u32::MAX as usize) };
    let mut unserved = vec![0u32; n * n];
    for demand in instance.demands() {
        unserved[slot(demand.from, demand.to)] = demand.units as u32;
    }
    let mut adms = 0;
    for (index, block) in design.blocks().enumerate() {
        if index % 4096 == 0 && !is_wanted() {
            return Ok(None);
        }
        for trip in block.trips {
            let (u, v) = (trip.from(), trip.to());
            if u.max(v) >= n {
                return fault(format!("block {index} has node {}, off the ring", u.max(v)));
            }
            let wanted = unserved[slot(u, v)] as usize;
            let problem = if trip.units() == 0 {
                "is carried with no units"
            } else if trip.units() > wanted {
                let exists = instance.demands().any(|d| slot(d.from, d.to) == slot(u, v));
                if exists { "is served twice" } else { "is not in the instance" }
            } else if trip.units() < wanted && instance.whole_demands() {
                "is split, but must stay whole"
            } else if !may_travel(instance, block.direction, *trip) {
                "goes in the wrong direction"
            } else {
                unserved[slot(u, v)] -= trip.units() as u32;
                continue;
            };
            return fault(format!("request {} in block {index} {problem}", request(u, v)));
        }
        if let Some((link, load)) = overloaded_link(instance, block) {
            let (link, c) = (request(link, (link + 1) % n), instance.capacity());
            return fault(format!("link {link} in block {index} is overloaded: {load} > C={c}"));
        }
        let size = block.nodes().len();
        if let Some(cap) = instance.max_adms_per_wavelength().filter(|&cap| size > cap) {
            return fault(format!("block {index} has {size} ADMs, above the cap of {cap}"));
        }
        adms += size;
    }
    if let Some(demand) = instance.demands().find(|d| unserved[slot(d.from, d.to)] > 0) {
        let (left, units) = (unserved[slot(demand.from, demand.to)], demand.units);
        let part = if units > 1 { format!(" {left} of its {units} units") } else { String::new() };
        return fault(format!("request {} is missing{part}", request(demand.from, demand.to)));
    }
    let used = design.wavelengths();
    if let Some(cap) = instance.max_wavelengths().filter(|&cap| used > cap) {
        return fault(format!("{used} wavelengths are used, above the cap of {cap}"));
    }
    Ok(Some(CheckedDesign { instance: instance.clone(), design: Arc::new(design), adms }))
}

/// The trip loads the links clockwise from the first node to the second.
fn stretch(direction: Direction, trip: Trip) -> (usize, usize) {
    match direction {
        Direction::Clockwise => (trip.from(), trip.to()),
        Direction::Counterclockwise => (trip.to(), trip.from()),
    }
}

fn may_travel(instance: &Instance, direction: Direction, trip: Trip) -> bool {
    let n = instance.nodes();
    let (start, end) = stretch(direction, trip);
    let shortest = 2 * ((end + n - start) % n) <= n;
    let clockwise = direction == Direction::Clockwise;
    match instance.routing() {
        Routing::SymmetricShortest => clockwise && shortest,
        Routing::Shortest => shortest,
        Routing::Free => true,
        Routing::Unidirectional => clockwise,
        Routing::Path => clockwise && start < end,
    }
}

/// The first link with a load above C, and that load. Loads change only at the block's nodes.
fn overloaded_link(instance: &Instance, block: Block<'_>) -> Option<(usize, i64)> {
    let mut changes = Vec::with_capacity(2 * block.trips.len() + 1);
    let mut into_node_zero = 0;
    for &trip in block.trips {
        let (start, end) = stretch(block.direction, trip);
        let units = trip.units() as i64;
        if instance.routing() == Routing::Unidirectional {
            into_node_zero += units;
        } else {
            changes.extend([(start, units), (end, -units)]);
            into_node_zero += if end < start { units } else { 0 };
        }
    }
    changes.push((0, into_node_zero));
    changes.sort_unstable();
    let mut load = 0;
    changes.chunk_by(|a, b| a.0 == b.0).find_map(|at_node| {
        load += at_node.iter().map(|(_, change)| change).sum::<i64>();
        (load > instance.capacity() as i64).then_some((at_node[0].0, load))
    })
}

#[cfg(test)]
mod tests;
