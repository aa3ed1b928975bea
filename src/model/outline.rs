//! A design as a researcher writes it down, which leaves some choices open.

use itertools::Itertools;

use super::{Block, Design, Direction, Instance, Routing, Trip};

/// Nodes count from 0, and all are on the ring.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outline {
    /// The requests of each wavelength, without its direction.
    Requests(Vec<Vec<Trip>>),
    /// The nodes of each wavelength, each once.
    NodeSets(Vec<Vec<usize>>),
}

/// Whether the pairs are edges, whose direction is left to the routing. Under the default routing
/// they are taken for edges if each names its lower node first, which arcs would hardly all do.
pub(crate) fn are_edges(instance: &Instance, blocks: &[Vec<Trip>]) -> bool {
    match instance.routing() {
        Routing::SymmetricShortest => blocks.iter().flatten().all(|trip| trip.from() < trip.to()),
        routing => !routing.is_directed(),
    }
}

/// Gives each edge its first route, and each wavelength the direction that suits it better.
pub(crate) fn directed(instance: &Instance, blocks: &[Vec<Trip>]) -> Design {
    let (nodes, routing, are_edges) =
        (instance.nodes(), instance.routing(), are_edges(instance, blocks));
    let routed = |&trip: &Trip| {
        let (low, high) = (trip.from().min(trip.to()), trip.from().max(trip.to()));
        let route = routing.routes(nodes, low, high).next().filter(|_| are_edges);
        route.map_or(trip, |route| Trip::with_units(route.from, route.to, trip.units()))
    };
    let mut design = Design::new();
    for trips in blocks {
        let faults = |&direction: &Direction| strain(instance, Block { direction, trips });
        let both = [Direction::Clockwise, Direction::Counterclockwise].into_iter();
        let direction = routing.is_directed().then(|| both.min_by_key(faults)).flatten();
        design.push(direction.unwrap_or(Direction::Clockwise), trips.iter().map(routed));
    }
    design
}

/// Whether each request may go the block's way, and no link is overloaded.
pub(crate) fn is_admissible(instance: &Instance, block: Block<'_>) -> bool {
    let (misdirected, highest_load) = strain(instance, block);
    misdirected == 0 && highest_load <= instance.capacity()
}

/// How many of the block's requests may not go its way, and the most units on a link.
fn strain(instance: &Instance, block: Block<'_>) -> (usize, usize) {
    let nodes = instance.nodes();
    let route = |trip: &Trip| {
        let mut routes = instance.routing().routes(nodes, trip.from(), trip.to());
        Some((routes.find(|route| route.direction == block.direction)?, trip.units()))
    };
    let routes = block.trips.iter().filter_map(route).collect_vec();
    let load = |link| routes.iter().filter(|it| it.0.loads(link, nodes)).map(|it| it.1).sum();
    (block.trips.len() - routes.len(), block.nodes().into_iter().map(load).max().unwrap_or(0))
}
