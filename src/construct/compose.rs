//! Places a gadget on every block of a GDD.
//!
//! With v points of weight w, copy s of point i is node s·v + i of the ring without the nodes that
//! are *shared* by all groups. Any k points then induce the gadget's own request graph, in its own
//! ring order. If w is even, a point is w/2 whole axes. The blocks serve the requests between groups.
//! What is left is a smaller ring on each group, with the shared nodes. A GDD with too many points
//! loses its last ones, and a block that lost some takes a gadget with fewer parts.

use std::ops::Range;

use itertools::Itertools;

use super::excerpt::place;
use super::gadgets::Gadget;
use super::gdd::{Gdd, GddType};
use super::geometry::Geometry;
use super::subring::Subring;
use crate::model::Design;
use crate::run::Stop;

/// Groups up to this size are tried with one odd group beside them. The recursions for such
/// types need a large design to each group size, so they reach few beyond it.
const MAX_GROUP_BESIDE_HOLE: usize = 6;
/// A larger odd group has a share of the requests that a small design serves too dearly.
const MAX_HOLE: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Composition {
    pub kind: GddType,
    pub weight: usize,
    /// The points of the GDD that are kept.
    pub points: usize,
    pub shared: usize,
}

/// What a group takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fill {
    /// A ring of so many nodes.
    Whole(usize),
    /// A ring without the pairs of its shared nodes, which the last group serves.
    Partial { shared: usize, nodes: usize },
}

/// A price, for each pair of so many nodes.
pub(super) fn per_pair(price: usize, nodes: usize) -> f64 {
    (2 * price) as f64 / (nodes * (nodes - 1)) as f64
}

impl Composition {
    /// The compositions worth pricing: equal groups of which at most two lose points, and small
    /// groups with one odd one. Some group has `least` points or more, and the equal ones at most `most`.
    pub fn candidates(
        geometry: Geometry,
        gadget: &Gadget<'_>,
        points: usize,
        shared: usize,
        [least, most]: [usize; 2],
    ) -> impl Iterator<Item = Self> + use<> {
        let Gadget { weight, parts, .. } = *gadget;
        // Any GDD but a single block has about as many points as a plane with that block size.
        let (largest, largest_beside_hole) = match parts {
            2 if geometry.needs_axes() => (1, 0),
            2 => (1, MAX_GROUP_BESIDE_HOLE),
            _ if (parts - 1) * (parts - 2) > points => (usize::from(parts == points), 0),
            _ => ((points / (parts - 2)).min(points - 1), MAX_GROUP_BESIDE_HOLE),
        };
        let uniform = (least.max(1)..=largest.min(most)).flat_map(move |size| {
            let counts = points.div_ceil(size)..=points / size + 2;
            counts.map(move |groups| GddType::uniform(parts, size, groups))
        });
        let beside_hole = if least > MAX_HOLE { 0 } else { largest_beside_hole.min(most) };
        let with_hole = (1..=beside_hole).flat_map(move |size| {
            let holes = ((points - 1) % size + 1..=MAX_HOLE.min(points - 1)).step_by(size);
            let holes = holes.filter(move |&hole| hole.max(size) >= least);
            holes.map(move |hole| GddType::with_hole(parts, size, (points - hole) / size, hole))
        });
        let kinds = uniform.chain(with_hole).filter(|kind| kind.groups > 1 && kind.is_admissible());
        kinds.map(move |kind| Self { kind, weight, points, shared })
    }

    /// The points that some group needs if the price is to be at most `price`, when no fill is
    /// cheaper than `fill_ratio` for each pair. Where the gadgets are dearer than that allows, the
    /// groups must take enough pairs, and groups of g nodes take a share of at most g/(N-1).
    pub fn least_group(
        gadgets: &[Gadget<'_>],
        points: usize,
        shared: usize,
        price: usize,
        fill_ratio: f64,
    ) -> usize {
        let used = gadgets.iter().rev().take(3).filter(|gadget| gadget.parts >= 2);
        let ratio = |it: &Gadget| per_pair(it.price, it.parts) / it.weight.pow(2) as f64;
        let gadget_ratio = used.map(ratio).fold(f64::INFINITY, f64::min);
        let nodes = points * gadgets[0].weight + shared;
        let excess = gadget_ratio - per_pair(price + 1, nodes);
        let share = excess.max(0.0) / (gadget_ratio - fill_ratio).max(1e-9);
        ((share * (nodes - 1) as f64) as usize).saturating_sub(2 * shared) / gadgets[0].weight
    }

    /// The groups when each node of a graph with such parts becomes a *run* of neighbours: those of
    /// a TD. The runs of the last part may be shorter, but not empty.
    pub fn in_runs(weight: usize, parts: usize, nodes: usize, shared: usize) -> Option<Self> {
        let (points, 0) = num_integer::div_rem(nodes - shared, weight) else { return None };
        let kind = GddType::transversal(parts, points.div_ceil(parts));
        let groups = Self { kind, weight, points, shared };
        (kind.group_size > 1 && groups.deleted() < kind.group_size).then_some(groups)
    }

    /// The ring's node at this place in the run of the small graph's node, unless it was deleted.
    pub fn in_run(self, ring: &Subring, node: usize, place: usize) -> Option<usize> {
        let (copy, part) = num_integer::div_rem(node, self.kind.groups);
        let point = part * self.kind.group_size + place;
        (point < self.points).then(|| ring.nodes()[copy * self.points + point])
    }

    pub fn deleted(self) -> usize {
        self.kind.points() - self.points
    }

    /// The exact price, given those of the fills that are at hand. The deleted points
    /// must lie in two equal groups, so that a block loses two only where it joins those groups.
    pub fn price(
        self,
        gadgets: &[Gadget<'_>],
        price_of: impl Fn(Fill) -> Option<usize>,
    ) -> Option<usize> {
        let GddType { block_size: k, group_size: size, .. } = self.kind;
        let [from_last, from_second_last] = self.deleted_by_group();
        let lose_two = from_last * from_second_last;
        let lose_one = self.deleted() * (self.kind.points() - size) / (k - 1) - 2 * lose_two;
        let intact = self.kind.blocks() - lose_one - lose_two;
        let price = intact * gadgets[k].price
            + lose_one * gadgets[k - 1].price
            + lose_two * gadgets[k - 2].price;
        Some(price + self.price_of_fills(price_of)?)
    }

    /// The points deleted from the last of the equal groups, and from the one before it.
    fn deleted_by_group(self) -> [usize; 2] {
        let from_last = self.deleted().min(self.kind.group_size);
        [from_last, self.deleted() - from_last]
    }

    pub fn price_of_fills(self, price_of: impl Fn(Fill) -> Option<usize>) -> Option<usize> {
        let GddType { group_size: size, groups, hole, .. } = self.kind;
        let [from_last, from_second_last] = self.deleted_by_group();
        let last_first =
            [(1, hole), (1, size - from_last), (1, size - from_second_last), (groups - 2, size)];
        let (mut price, mut is_last) = (0, true);
        for (count, points) in last_first.into_iter().filter(|&(count, points)| count * points > 0)
        {
            price += price_of(self.fill(points, std::mem::take(&mut is_last)))?;
            if count > 1 {
                price += (count - 1) * price_of(self.fill(points, false))?;
            }
        }
        Some(price)
    }

    fn fill(self, points: usize, is_last: bool) -> Fill {
        let nodes = points * self.weight + self.shared;
        if is_last || self.shared < 2 {
            Fill::Whole(nodes)
        } else {
            Fill::Partial { shared: self.shared, nodes }
        }
    }

    /// The points that each group keeps.
    fn groups(self) -> impl Iterator<Item = Range<usize>> {
        let kept =
            self.kind.group_ranges().map(move |group| group.start..group.end.min(self.points));
        kept.filter(|group| !group.is_empty())
    }

    /// The fill of each group.
    pub fn fills(self) -> impl Iterator<Item = Fill> {
        self.groups().map(move |group| self.fill(group.len(), group.end == self.points))
    }

    /// The sizes of the smaller rings that it is built from.
    pub fn whole_fills(self) -> impl Iterator<Item = usize> {
        self.fills().dedup().filter_map(|fill| match fill {
            Fill::Whole(nodes) => Some(nodes),
            Fill::Partial { .. } => None,
        })
    }

    /// The ring of each group, less the shared nodes.
    pub fn group_rings(self, ring: &Subring) -> impl Iterator<Item = Subring> {
        self.groups().map(move |group| {
            let copy = |copy| group.start + copy * self.points..group.end + copy * self.points;
            ring.on_nodes((0..self.weight).flat_map(copy))
        })
    }

    /// Serves the requests between groups.
    pub fn build(
        self,
        gdd: &Gdd,
        gadgets: &[Gadget<'_>],
        ring: &Subring,
        design: &mut Design,
        stop: &Stop,
    ) {
        let mut designs = vec![None; self.kind.block_size + 1];
        let mut nodes = Vec::new();
        for block in stop.cuts_short(gdd.blocks()) {
            let kept = block.filter(|&point| point < self.points);
            nodes.clear();
            for copy in ring.nodes().chunks_exact(self.points) {
                nodes.extend(kept.clone().map(|point| copy[point]));
            }
            let parts = nodes.len() / self.weight;
            let gadget = designs[parts].get_or_insert_with(|| gadgets[parts].design(ring.geometry));
            place(gadget, |node| Some(nodes[node]), design);
        }
    }
}
