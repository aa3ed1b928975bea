//! Stored designs, whole or with nodes deleted.
//!
//! A gadget is made of parts, and a design for T_N of axes; call both *points*. Deleting points,
//! or the odd node, leaves the same kind of request graph on a smaller ring, and no load rises.
//! Turning the ring first changes which points go, and so how many ADMs go with them.

use itertools::Itertools;

use crate::model::{CheckedDesign, Design, Direction, Instance, Trip};

/// Trips looked at for each stored design. A small one is tried in every rotation.
const ROTATION_EFFORT: usize = 5_000;
/// A stored design with more nodes to spare than this is too dear to cut down to the ring.
const MAX_SPARE_NODES: usize = 16;

/// A design that constructions may use, under the name that recipes give it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stored<'a> {
    pub name: &'a str,
    pub design: &'a CheckedDesign,
}

/// Whether a design for `small` can be a gadget or a fill for this ring and C.
pub(crate) fn may_serve(small: &Instance, nodes: usize, capacity: usize) -> bool {
    small.capacity() <= capacity
        && small.nodes() <= nodes + MAX_SPARE_NODES
        && (small.is_tournament() || small.weight_and_parts().is_some())
}

impl Stored<'_> {
    /// The size of its parts, if it is a gadget that composes for this ring and C.
    pub(super) fn weight(&self, nodes: usize, capacity: usize) -> Option<usize> {
        let (weight, _) = self.design.instance().weight_and_parts()?;
        may_serve(self.design.instance(), nodes, capacity).then_some(weight)
    }

    /// Whether it is a design for some T_N that is of use for this ring and C.
    pub(super) fn is_fill(&self, nodes: usize, capacity: usize) -> bool {
        may_serve(self.design.instance(), nodes, capacity) && self.design.instance().is_tournament()
    }

    pub(super) fn nodes(&self) -> usize {
        self.design.instance().nodes()
    }
}

/// The first points of a stored design, after its ring has been turned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Excerpt<'a> {
    pub stored: Stored<'a>,
    pub points: usize,
    pub adms: usize,
    weight: usize,
    rotation: usize,
    keeps_odd_node: bool,
}

impl<'a> Excerpt<'a> {
    /// The cheapest excerpt found for each number of points, from none to all.
    pub fn cheapest(stored: Stored<'a>, weight: usize, keeps_odd_node: bool) -> Vec<Self> {
        let (nodes, points) = (stored.nodes(), stored.nodes() / weight);
        let affordable = ROTATION_EFFORT / stored.design.instance().total_units();
        let rotations = affordable.clamp(1, if nodes % 2 == 1 { nodes } else { points });
        let whole = Self { stored, points, adms: usize::MAX, weight, rotation: 0, keeps_odd_node };
        let mut cheapest = vec![whole; points + 1];
        for rotation in 0..rotations {
            let turned = Self { rotation, ..whole };
            let mut adms = 0;
            for (points, more) in turned.adms_by_point().into_iter().enumerate() {
                adms += more;
                if adms < cheapest[points].adms {
                    cheapest[points] = Self { points, adms, ..turned };
                }
            }
        }
        cheapest
    }

    pub fn nodes(&self) -> usize {
        self.weight * self.points + usize::from(self.keeps_odd_node)
    }

    /// Which copy of which point a stored node is. The odd node follows the last copy.
    fn seat(&self, node: usize) -> (usize, usize) {
        let nodes = self.stored.nodes();
        num_integer::div_rem((node + self.rotation) % nodes, nodes / self.weight)
    }

    /// For each count of points, the ADMs that an excerpt needs and a shorter one does not.
    fn adms_by_point(&self) -> Vec<usize> {
        let never = self.points + 1;
        let needed_from = |node| match self.seat(node) {
            (copy, point) if copy < self.weight => point + 1,
            _ if self.keeps_odd_node => 0,
            _ => never,
        };
        let needed_from = (0..self.stored.nodes()).map(needed_from).collect_vec();
        let mut counts = vec![0; never + 1];
        let mut first_use = vec![never; needed_from.len()];
        for block in self.stored.design.design().blocks() {
            let ends = block.trips.iter().map(|trip| [trip.from(), trip.to()]);
            for [from, to] in ends.clone() {
                let both = needed_from[from].max(needed_from[to]);
                first_use[from] = first_use[from].min(both);
                first_use[to] = first_use[to].min(both);
            }
            for node in ends.flatten() {
                counts[std::mem::replace(&mut first_use[node], never)] += 1;
            }
        }
        counts.truncate(never);
        counts
    }

    /// The excerpt as a design on its own ring.
    pub fn design(&self) -> Design {
        let renamed = |node| match self.seat(node) {
            (copy, _) if copy == self.weight => self.keeps_odd_node.then(|| self.nodes() - 1),
            (copy, point) => (point < self.points).then_some(copy * self.points + point),
        };
        let mut design = Design::new();
        place(self.stored.design.design(), renamed, &mut design);
        design
    }
}

/// Copies the blocks of `small` with their nodes renamed. A node with no name is deleted.
pub(super) fn place(small: &Design, renamed: impl Fn(usize) -> Option<usize>, into: &mut Design) {
    for block in small.blocks() {
        let moved = |trip: &Trip| Some(Trip::new(renamed(trip.from())?, renamed(trip.to())?));
        into.push(Direction::Clockwise, block.trips.iter().filter_map(moved));
    }
}
