//! Places a gadget on every block of a GDD.
//!
//! With v points and an even weight w, copy s of point i is node s·v + i. A point is then w/2
//! whole axes, so any k points induce the gadget's own request graph, in its own ring order. The
//! blocks serve the requests between groups. What is left is a smaller tournament on each group,
//! with the odd node if there is one. A GDD with too many points loses its last ones, and a block
//! that lost some takes a gadget with fewer parts.

use std::ops::Range;

use itertools::Itertools;

use super::excerpt::place;
use super::gadgets::Gadget;
use super::gdd::{Gdd, GddType};
use super::subring::Subring;
use crate::model::Design;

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
}

impl Composition {
    /// The compositions worth pricing: equal groups of which at most two lose points, and small
    /// groups with one odd one.
    pub fn candidates(weight: usize, parts: usize, points: usize) -> impl Iterator<Item = Self> {
        // Any GDD but a single block has about as many points as a plane with that block size.
        let (largest, largest_beside_hole) = match parts {
            2 => (1, 0),
            _ if (parts - 1) * (parts - 2) > points => (usize::from(parts == points), 0),
            _ => ((points / (parts - 2)).min(points - 1), MAX_GROUP_BESIDE_HOLE),
        };
        let uniform = (1..=largest).flat_map(move |size| {
            let counts = points.div_ceil(size)..=points / size + 2;
            counts.map(move |groups| GddType::uniform(parts, size, groups))
        });
        let with_hole = (1..=largest_beside_hole).flat_map(move |size| {
            let holes = ((points - 1) % size + 1..=MAX_HOLE.min(points - 1)).step_by(size);
            holes.map(move |hole| GddType::with_hole(parts, size, (points - hole) / size, hole))
        });
        let kinds = uniform.chain(with_hole).filter(|kind| kind.groups > 1 && kind.is_admissible());
        kinds.map(move |kind| Self { kind, weight, points })
    }

    pub fn deleted(self) -> usize {
        self.kind.points() - self.points
    }

    /// The exact cost, given that of a fill on each smaller number of axes. The deleted points
    /// must lie in two equal groups, so that a block loses two only where it joins those groups.
    pub fn adms(self, gadgets: &[Gadget<'_>], fill: impl Fn(usize) -> usize) -> usize {
        let GddType { block_size: k, group_size: size, groups, hole, .. } = self.kind;
        let from_last = self.deleted().min(size);
        let from_second_last = self.deleted() - from_last;
        let lose_two = from_last * from_second_last;
        let lose_one = self.deleted() * (self.kind.points() - size) / (k - 1) - 2 * lose_two;
        let intact = self.kind.blocks() - lose_one - lose_two;
        let fill = |points: usize| fill(points * self.weight / 2);
        intact * gadgets[k].adms()
            + lose_one * gadgets[k - 1].adms()
            + lose_two * gadgets[k - 2].adms()
            + (groups - 2) * fill(size)
            + fill(size - from_last)
            + fill(size - from_second_last)
            + fill(hole)
    }

    /// The points that each group keeps.
    fn groups(self) -> impl Iterator<Item = Range<usize>> {
        let kept =
            self.kind.group_ranges().map(move |group| group.start..group.end.min(self.points));
        kept.filter(|group| !group.is_empty())
    }

    /// The sizes of the fills, in axes.
    pub fn fills(self) -> impl Iterator<Item = usize> {
        self.groups().map(move |group| group.len() * self.weight / 2).dedup()
    }

    /// The ring on which each group is to be filled.
    pub fn group_rings(self, ring: &Subring) -> impl Iterator<Item = Subring> {
        self.groups().map(move |group| {
            let copy = |copy| group.start + copy * self.points..group.end + copy * self.points;
            ring.on_axes((0..self.weight / 2).flat_map(copy))
        })
    }

    /// Serves the requests between groups.
    pub fn build(self, gdd: &Gdd, gadgets: &[Gadget<'_>], ring: &Subring, design: &mut Design) {
        let mut designs = vec![None; self.kind.block_size + 1];
        let mut nodes = Vec::new();
        for block in gdd.blocks() {
            let kept = block.filter(|&point| point < self.points);
            nodes.clear();
            for copy in ring.nodes().chunks_exact(self.points).take(self.weight) {
                nodes.extend(kept.clone().map(|point| copy[point]));
            }
            let parts = nodes.len() / self.weight;
            let gadget = designs[parts].get_or_insert_with(|| gadgets[parts].design());
            place(gadget, |node| Some(nodes[node]), design);
        }
    }
}
