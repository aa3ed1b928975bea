//! The ways that a request may travel.

use serde::{Deserialize, Serialize};

use super::named;

/// Which requests exist, and which way round the ring each may go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Routing {
    /// One request for each unordered pair, clockwise along the shorter way. The other direction
    /// mirrors it and is not counted.
    #[default]
    SymmetricShortest,
    /// One request for each ordered pair, along a shortest way. A wavelength has one direction.
    Shortest,
    /// As `Shortest`, but either way round.
    Free,
    /// One request for each unordered pair, there and back, so that it loads every link.
    Unidirectional,
    /// One request for each unordered pair, with no link between the last node and node 0.
    Path,
}

/// The way round the ring that a wavelength runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(clippy::exhaustive_enums, reason = "a ring has two directions")]
pub enum Direction {
    /// From each node to the next higher one.
    Clockwise,
    /// From each node to the next lower one.
    Counterclockwise,
}

named!(Direction, "direction", [Clockwise: "clockwise", Counterclockwise: "counterclockwise"]);

/// One way to carry a request: it loads `length` links, clockwise from `first_link`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Route {
    pub from: usize,
    pub to: usize,
    pub direction: Direction,
    pub first_link: usize,
    pub length: usize,
}

impl Route {
    /// Its links up to the last of the ring, and those from link 0 on.
    pub fn link_ranges(self, nodes: usize) -> [std::ops::Range<usize>; 2] {
        let end = self.first_link + self.length;
        [self.first_link..end.min(nodes), 0..end.saturating_sub(nodes)]
    }

    pub fn links(self, nodes: usize) -> impl Iterator<Item = usize> {
        let [ahead, wrapped] = self.link_ranges(nodes);
        ahead.chain(wrapped)
    }

    pub fn loads(self, link: usize, nodes: usize) -> bool {
        let lap = if link < self.first_link { nodes } else { 0 };
        link + lap - self.first_link < self.length
    }
}

named!(Routing, "routing", [
    SymmetricShortest: "symmetric-shortest",
    Shortest: "shortest",
    Free: "free",
    Unidirectional: "unidirectional",
    Path: "path",
]);

impl Routing {
    /// Whether `u` to `v` and `v` to `u` are two requests. Only then do wavelengths run both ways.
    pub fn is_directed(self) -> bool {
        matches!(self, Self::Shortest | Self::Free)
    }

    /// 2 where a design covers one direction of the whole ring, and its mirror image the other.
    pub(crate) fn copies(self) -> usize {
        if matches!(self, Self::SymmetricShortest | Self::Path) { 2 } else { 1 }
    }

    /// The one or two routes of the request from `u` to `v`. Undirected requests have `u < v`.
    pub(crate) fn routes(self, nodes: usize, u: usize, v: usize) -> impl Iterator<Item = Route> {
        let ahead = (v + nodes - u) % nodes;
        let direction = Direction::Clockwise;
        let forward = Route { from: u, to: v, direction, first_link: u, length: ahead };
        let back = Route { from: v, to: u, direction, first_link: v, length: nodes - ahead };
        let against = Route { from: u, to: v, direction: Direction::Counterclockwise, ..back };
        let if_shortest = |route: Route| (2 * route.length <= nodes).then_some(route);
        let routes = match self {
            Self::SymmetricShortest => [if_shortest(forward), if_shortest(back)],
            Self::Shortest => [if_shortest(forward), if_shortest(against)],
            Self::Free => [Some(forward), Some(against)],
            Self::Unidirectional => [Some(Route { first_link: 0, length: nodes, ..forward }), None],
            Self::Path => [Some(forward), None],
        };
        routes.into_iter().flatten()
    }
}
