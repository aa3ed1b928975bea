//! Stored designs, whole or with nodes or requests deleted.
//!
//! A gadget is made of parts, and a design for T_N of axes or nodes; call both *points*. Deleting points,
//! or the odd node, leaves the same kind of request graph on a smaller ring, and no load rises.
//! A *hollow* excerpt keeps its last points and the odd node, and loses only the requests among them.
//! Turning the ring first changes which points go, and so how many ADMs go with them.

use itertools::Itertools;

use super::geometry::Geometry;
use super::stock::Stored;
use crate::model::{Block, Design, Routing, Trip};

/// Trips looked at for each stored design. A small one is tried in every rotation.
const ROTATION_EFFORT: usize = 5_000;

/// The first points of a stored design, after its ring has been turned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Excerpt<'a> {
    pub stored: Stored<'a>,
    pub points: usize,
    /// The ADMs and the price are those under the routing of the construction.
    pub adms: usize,
    pub price: usize,
    weight: usize,
    rotation: usize,
    keeps_odd_node: bool,
    is_hollow: bool,
}

impl<'a> Excerpt<'a> {
    pub fn whole(stored: Stored<'a>, geometry: Geometry) -> Self {
        let (adms, wavelengths) = (stored.design.adms(), stored.design.design().wavelengths());
        Self {
            stored,
            points: stored.nodes(),
            adms: geometry.adms(stored.routing(), adms),
            price: geometry.price(stored.routing(), adms, wavelengths),
            weight: 1,
            rotation: 0,
            keeps_odd_node: false,
            is_hollow: false,
        }
    }

    /// The cheapest excerpt found for each number of points, from none to all.
    pub fn cheapest(
        stored: Stored<'a>,
        geometry: Geometry,
        weight: usize,
        keeps_odd_node: bool,
    ) -> Vec<Self> {
        Self { weight, keeps_odd_node, ..Self::whole(stored, geometry) }.by_points(geometry)
    }

    /// Likewise for the hollow ones.
    pub fn cheapest_hollow(stored: Stored<'a>, geometry: Geometry, weight: usize) -> Vec<Self> {
        Self { weight, is_hollow: true, ..Self::whole(stored, geometry) }.by_points(geometry)
    }

    fn by_points(self, geometry: Geometry) -> Vec<Self> {
        let Self { stored, weight, .. } = self;
        let (nodes, points, source) = (stored.nodes(), stored.nodes() / weight, stored.routing());
        let distinct = match source {
            Routing::Path => 1,
            _ if nodes % weight == 1 => nodes,
            _ => points,
        };
        let rotations = (ROTATION_EFFORT / stored.instance().total_units()).clamp(1, distinct);
        let whole = Self { points, ..self };
        let mut cheapest = vec![Self { price: usize::MAX, ..whole }; points + 1];
        for rotation in 0..rotations {
            let turned = Self { rotation, ..whole };
            let (mut adms, mut blocks) = (0, 0);
            for (points, more) in turned.needs_by_point().into_iter().enumerate() {
                (adms, blocks) = (adms + more.0, blocks + more.1);
                let price = geometry.price(source, adms, blocks);
                if price < cheapest[points].price {
                    cheapest[points] =
                        Self { points, adms: geometry.adms(source, adms), price, ..turned };
                }
            }
        }
        cheapest
    }

    /// On a tie, the recipe is easier to follow if fewer nodes were deleted.
    pub fn replace_dearer(self, known: &mut Option<Self>) {
        let rank = |it: &Self| (it.price, it.stored.nodes());
        *known = known.iter().copied().chain([self]).min_by_key(rank);
    }

    pub fn nodes(&self) -> usize {
        match self.is_hollow {
            true => self.stored.nodes(),
            false => self.weight * self.points + usize::from(self.keeps_odd_node),
        }
    }

    /// The nodes of a hollow excerpt that have no requests among them.
    pub fn hollow_nodes(&self) -> usize {
        self.nodes() - self.weight * self.points
    }

    /// Which copy of which point a stored node is. The odd node follows the last copy.
    fn copy_and_point(&self, node: usize) -> (usize, usize) {
        let nodes = self.stored.nodes();
        num_integer::div_rem((node + self.rotation) % nodes, nodes / self.weight)
    }

    /// For each count of points, the ADMs and blocks that an excerpt has and a shorter one has not.
    fn needs_by_point(&self) -> Vec<(usize, usize)> {
        let never = self.points + 1;
        let needed_from = |node| match self.copy_and_point(node) {
            (copy, point) if copy < self.weight => point + 1,
            _ if self.keeps_odd_node => 0,
            _ => never,
        };
        let needed_from = (0..self.stored.nodes()).map(needed_from).collect_vec();
        let mut counts = vec![(0, 0); never + 1];
        let mut first_use = vec![never; needed_from.len()];
        for block in self.stored.design.design().blocks() {
            let ends = block.trips.iter().map(|trip| [trip.from(), trip.to()]);
            for [from, to] in ends.clone() {
                let (one, other) = (needed_from[from], needed_from[to]);
                let request = if self.is_hollow { one.min(other) } else { one.max(other) };
                first_use[from] = first_use[from].min(request);
                first_use[to] = first_use[to].min(request);
            }
            counts[ends.clone().map(|[from, _]| first_use[from]).min().unwrap_or(never)].1 += 1;
            for node in ends.flatten() {
                counts[std::mem::replace(&mut first_use[node], never)].0 += 1;
            }
        }
        counts.truncate(never);
        counts
    }

    /// The excerpt as a design on its own ring.
    pub fn design(&self, geometry: Geometry) -> Design {
        let (stored, mut design) = (self.stored.design.design(), Design::new());
        if self.is_hollow {
            let is_kept = |node| {
                let (copy, point) = self.copy_and_point(node);
                copy < self.weight && point < self.points
            };
            let turned = |node| (node + self.rotation) % self.nodes();
            for block in stored.blocks() {
                let kept = block.trips.iter().filter(|it| is_kept(it.from()) || is_kept(it.to()));
                let kept = kept.map(|trip| Trip::new(turned(trip.from()), turned(trip.to())));
                design.push(block.direction, kept);
            }
        } else {
            let renamed = |node| match self.copy_and_point(node) {
                (copy, _) if copy == self.weight => self.keeps_odd_node.then(|| self.nodes() - 1),
                (copy, point) => (point < self.points).then_some(copy * self.points + point),
            };
            place(stored, renamed, &mut design);
        }
        geometry.adopt(self.stored.routing(), design)
    }
}

/// Copies the blocks of `small` with their nodes renamed. A node with no name is deleted.
pub(super) fn place(small: &Design, renamed: impl Fn(usize) -> Option<usize>, into: &mut Design) {
    small.blocks().for_each(|block| place_block(block, &renamed, into));
}

pub(super) fn place_block(
    block: Block<'_>,
    renamed: impl Fn(usize) -> Option<usize>,
    into: &mut Design,
) {
    let moved = |trip: &Trip| Some(Trip::new(renamed(trip.from())?, renamed(trip.to())?));
    into.push(block.direction, block.trips.iter().filter_map(moved));
}
