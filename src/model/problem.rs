//! An instance spelled out as a list of requests and routes, which is how the engine sees it.

use rustc_hash::FxHashMap;

use super::{Demand, Design, Direction, Instance, Route, Trip};

/// A demand as `copies` pieces of `size` units, each of which rides one wavelength.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub ends: [usize; 2],
    pub copies: usize,
    pub size: usize,
    pub routes: Vec<Route>,
}

impl Request {
    pub fn units(&self) -> usize {
        self.copies * self.size
    }
}

/// A request together with one of its routes, both by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Routed {
    pub request: usize,
    pub route: usize,
}

#[derive(Debug)]
pub(crate) struct Problem {
    pub instance: Instance,
    pub nodes: usize,
    pub capacity: usize,
    pub requests: Vec<Request>,
    by_ends: FxHashMap<[usize; 2], usize>,
}

impl Problem {
    pub fn new(instance: &Instance) -> Self {
        let nodes = instance.nodes();
        let request = |Demand { from, to, units }| {
            let size = if instance.whole_demands() { units } else { 1 };
            let routes = instance.routing().routes(nodes, from, to).collect();
            Request { ends: [from, to], copies: units / size, size, routes }
        };
        let requests: Vec<Request> = instance.demands().map(request).collect();
        let by_ends = requests.iter().enumerate().map(|(index, r)| (r.ends, index)).collect();
        Self { instance: instance.clone(), nodes, capacity: instance.capacity(), requests, by_ends }
    }

    pub fn request_between(&self, u: usize, v: usize) -> Option<usize> {
        let in_order = u < v || self.instance.routing().is_directed();
        self.by_ends.get(&if in_order { [u, v] } else { [v, u] }).copied()
    }

    pub fn route(&self, routed: Routed) -> Route {
        self.requests[routed.request].routes[routed.route]
    }

    /// Every request with each of its routes.
    pub fn all_routed(&self) -> impl Iterator<Item = Routed> + '_ {
        let of = |(request, r): (usize, &Request)| {
            (0..r.routes.len()).map(move |route| Routed { request, route })
        };
        self.requests.iter().enumerate().flat_map(of)
    }

    /// The directions that a block can have.
    pub fn directions(&self) -> &'static [Direction] {
        match self.instance.routing().is_directed() {
            true => &[Direction::Clockwise, Direction::Counterclockwise],
            false => &[Direction::Clockwise],
        }
    }

    pub fn has_unit_requests(&self) -> bool {
        self.requests.iter().all(|request| request.units() == 1)
    }
}

/// The design that puts each `(block, route, units)` where it says. Pieces of a demand that
/// share a block and a route become one trip.
pub(crate) fn assemble(pieces: impl IntoIterator<Item = (usize, Route, usize)>) -> Design {
    assemble_from(&mut pieces.into_iter())
}

/// It is compiled once, however many callers there are.
fn assemble_from(pieces: &mut dyn Iterator<Item = (usize, Route, usize)>) -> Design {
    let mut pieces: Vec<_> = pieces.collect();
    let wavelength = |&(block, route, _): &(usize, Route, usize)| (route.direction, block);
    let ends = |&(_, route, _): &(usize, Route, usize)| (route.from, route.to);
    pieces.sort_unstable_by_key(|piece| (wavelength(piece), ends(piece)));
    let mut design = Design::new();
    for block in pieces.chunk_by(|a, b| wavelength(a) == wavelength(b)) {
        let trips = block.chunk_by(|a, b| ends(a) == ends(b)).map(|same| {
            let (from, to) = ends(&same[0]);
            Trip::with_units(from, to, same.iter().map(|&(.., units)| units).sum())
        });
        design.push(wavelength(&block[0]).0, trips);
    }
    design
}
