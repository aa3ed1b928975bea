//! The cheapest gadget at hand for each weight and number of parts.
//!
//! Besides the stored ones there are those of a single wavelength.

use itertools::Itertools;

use super::excerpt::Excerpt;
use super::geometry::Geometry;
use super::stock::{Stored, gadget_weight};
use super::subring::Subring;
use crate::model::{Design, Direction, Instance, Routing};

/// A design for the complete multipartite graph with equal parts in dealt order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gadget<'a> {
    pub weight: usize,
    pub parts: usize,
    pub price: usize,
    pub source: GadgetSource<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum GadgetSource<'a> {
    /// All requests on one wavelength, under this routing.
    Single(Routing),
    Stored(Excerpt<'a>),
}

impl Gadget<'_> {
    pub fn design(&self, geometry: Geometry) -> Design {
        let routing = match self.source {
            GadgetSource::Stored(excerpt) => return excerpt.design(geometry),
            GadgetSource::Single(routing) => routing,
        };
        let ring = Subring::whole(self.weight * self.parts, Geometry(routing));
        let pairs = (0..ring.spokes()).tuple_combinations();
        let apart = pairs.filter(|(a, b)| a % self.parts != b % self.parts);
        let mut design = Design::new();
        design.push(Direction::Clockwise, apart.flat_map(|(a, b)| ring.between(a, b)));
        geometry.adopt(routing, design)
    }

    /// On a tie, the recipe is easier to follow if no part was deleted.
    fn rank(&self) -> (usize, usize) {
        (self.price, if let GadgetSource::Stored(it) = self.source { it.stored.nodes() } else { 0 })
    }
}

/// The highest load when the graph is on one wavelength. Two spokes load a link once at most. On
/// a path the middle link is the busiest, and half of each part is to its left.
fn load(routing: Routing, weight: usize, parts: usize) -> usize {
    if routing != Routing::Path {
        return (weight / Geometry(routing).span()).pow(2) * (parts * parts - parts) / 2;
    }
    (weight * parts).pow(2) / 4 - parts * (weight * weight / 4)
}

/// For each weight, the gadgets with 0, 1, 2, ... parts. A weight may have none.
pub(super) type Gadgets<'a> = Vec<Vec<Gadget<'a>>>;

/// The excerpts must be of use for the ring.
pub(super) fn cheapest<'a>(ring: &Instance, excerpts: &[Vec<Gadget<'a>>]) -> Gadgets<'a> {
    let (geometry, mut gadgets) = (Geometry(ring.routing()), Gadgets::new());
    let mut offer = |gadget: Gadget<'a>| {
        gadgets.resize(gadgets.len().max(gadget.weight + 1), Vec::new());
        let family = &mut gadgets[gadget.weight];
        match family.get_mut(gadget.parts) {
            Some(known) if gadget.rank() < known.rank() => *known = gadget,
            Some(_) => {}
            None => family.push(gadget),
        }
    };
    let undirected =
        Routing::ALL.iter().copied().filter(|it| !it.is_directed() && geometry.takes(*it));
    for routing in undirected {
        let fits = |weight, parts| {
            weight * parts <= ring.nodes() && load(routing, weight, parts) <= ring.capacity()
        };
        let span = Geometry(routing).span();
        for weight in (span..).step_by(span).take_while(|&weight| fits(weight, 2)) {
            for parts in (0..).take_while(|&parts| fits(weight, parts)) {
                let price = if parts < 2 { 0 } else { geometry.price(routing, weight * parts, 1) };
                offer(Gadget { weight, parts, price, source: GadgetSource::Single(routing) });
            }
        }
    }
    excerpts.iter().flatten().copied().for_each(offer);
    gadgets
}

/// Each gadget of `stock` with 0, 1, 2, ... of its parts.
pub(super) fn excerpts<'a>(ring: &Instance, stock: &[Stored<'a>]) -> Vec<Vec<Gadget<'a>>> {
    let geometry = Geometry(ring.routing());
    let of_one = |&stored: &Stored<'a>| {
        let weight = gadget_weight(stored.instance(), geometry)?;
        let gadget = |it: Excerpt<'a>| Gadget {
            weight,
            parts: it.points,
            price: it.price,
            source: GadgetSource::Stored(it),
        };
        Some(Excerpt::cheapest(stored, geometry, weight, false).into_iter().map(gadget).collect())
    };
    stock.iter().filter_map(of_one).collect()
}
