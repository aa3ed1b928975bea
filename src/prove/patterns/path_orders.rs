//! The orders of a whole pattern along a path.
//!
//! The load on a link depends only on the set of nodes to one side of it. So an order is built from
//! the middle outwards: a half, and then the nodes of each side are peeled off one by one. Twins go
//! in one order only, and of a half and its mirror image only one is tried. No argument is written.

use rustc_hash::FxHashMap;

use super::assignment;
use super::halves::Halves;
use super::pattern::{Classes, Pattern};
use super::sets::{Nodes, count, members};
use super::walk::{Refutation, Walk};
use super::watch::{SetLoads, Watch};
use crate::run::Halt;

pub(super) fn refute(walk: &mut Walk, pattern: &Pattern) -> Refutation {
    let (watch, all) = (Watch::new(walk, pattern)?, walk.rules.all_nodes());
    let first = Classes::new(walk.rules);
    let twins = pattern.nodes_of.iter().fold(first, |classes, &block| classes.split_by(block));
    let halves = Halves::new(walk.rules.nodes, twins.sets());
    let mut starts = Vec::new();
    halves.list(walk, (&watch, &watch.limits[0]), [0, 0], &SetLoads::ZERO, &mut starts)?;
    let mut peeler = Peeler {
        pattern,
        watch: &watch,
        halves: &halves,
        can_be_peeled: FxHashMap::from_iter([(0, true)]),
        order: vec![0; walk.rules.nodes],
    };
    for left in starts {
        let right = all ^ left;
        let is_mirrored = count(left) == count(right) && halves.number(left) > halves.number(right);
        if !is_mirrored && peeler.is_an_end(walk, left)? && peeler.is_an_end(walk, right)? {
            peeler.peel(walk, [left, right])?;
        }
    }
    Ok(())
}

struct Peeler<'a> {
    pattern: &'a Pattern<'a>,
    watch: &'a Watch,
    halves: &'a Halves,
    /// The answers of [`Self::is_an_end`], by the numbers of their sets.
    can_be_peeled: FxHashMap<usize, bool>,
    order: Vec<usize>,
}

impl Peeler<'_> {
    /// One of each class of twins.
    fn choices(&self, side: Nodes) -> impl Iterator<Item = usize> + use<> {
        members(side & !(self.halves.followers & side << 1))
    }

    /// Whether these nodes can stand at one end of the path, with no watched set overloaded.
    fn is_an_end(&mut self, walk: &Walk, side: Nodes) -> Result<bool, Halt> {
        let (number, others) = (self.halves.number(side), walk.rules.all_nodes() ^ side);
        if let Some(&known) = self.can_be_peeled.get(&number) {
            return Ok(known);
        }
        walk.spend(60 + 4 * count(side) * count(others))?;
        let add = |sum: SetLoads, node| sum.plus(&self.watch.between(node, others));
        let mut is_an_end = false;
        if !members(side).fold(SetLoads::ZERO, add).exceeds(&self.watch.limits[0]) {
            for node in self.choices(side) {
                is_an_end = is_an_end || self.is_an_end(walk, side ^ 1 << node)?;
            }
        }
        self.can_be_peeled.insert(number, is_an_end);
        Ok(is_an_end)
    }

    /// `sides` are the nodes at the two ends that have no place yet.
    fn peel(&mut self, walk: &mut Walk, sides: [Nodes; 2]) -> Refutation {
        let Some(side) = sides.iter().position(|&nodes| nodes != 0) else {
            return assignment::refute(walk, self.pattern, walk.rules.all_nodes(), &self.order);
        };
        let place =
            if side == 0 { count(sides[0]) - 1 } else { self.order.len() - count(sides[1]) };
        for node in self.choices(sides[side]) {
            let mut rest = sides;
            rest[side] ^= 1 << node;
            walk.spend(30)?;
            if self.is_an_end(walk, rest[side])? {
                self.order[place] = node;
                self.peel(walk, rest)?;
            }
        }
        Ok(())
    }
}
