//! The ring orders of a whole pattern.
//!
//! Cut the ring into two *sides* of N/2 nodes, and turn the cutting line: the nodes cross it one
//! by one. The first side and that sequence give the ring, and the route of every request. Within
//! a side it runs from the earlier node to the later, and between the sides from the later to the
//! earlier. That also gives each diameter a direction.
//!
//! Nodes of one type are *twins*, and a *half* is known by how many of each type it has. A half is
//! *closed* once no design has it: its cut is overloaded, or all rings with it are refuted, or an
//! automorphism maps such a half to it. Mirroring the ring reverses the sequence, so of two nodes
//! with no twin on their side, the first crosses first.

use itertools::Itertools;

use super::halves::Halves;
use super::pattern::{Classes, Pattern};
use super::sets::{MAX_NODES, Nodes, count, members};
use super::walk::{Refutation, Walk};
use super::watch::{SetLoads, Watch};
use super::{assignment, automorphisms};
use crate::run::{Technique, accelerated};

pub(super) fn refute(walk: &mut Walk, pattern: &Pattern) -> Refutation {
    let watch = Watch::new(walk, pattern)?;
    walk.record("watch", watch.sets.iter().copied())?;
    let first = Classes::new(walk.rules);
    let twins = pattern.nodes_of.iter().fold(first, |classes, &block| classes.split_by(block));
    let mut halves = Halves::new(walk.rules.nodes, twins.sets());
    let mut starts = Vec::new();
    halves.list(walk, (&watch, &watch.limits[1]), [0, 0], &SetLoads::ZERO, &mut starts)?;
    if starts.is_empty() {
        return Ok(());
    }
    walk.spend(halves.last_number / 32)?;
    halves.is_open = vec![false; halves.last_number + 1];
    starts.iter().for_each(|&start| halves.set_open(halves.number(start), true));
    let (automorphisms, steps) = match walk.uses(Technique::RingSymmetry) {
        true => automorphisms::list(pattern, &first),
        false => (vec![], 0),
    };
    walk.spend(20 * steps)?;
    for start in starts {
        let number = halves.number(start);
        if !halves.is_open[number] {
            continue;
        }
        if walk.owns(start.into()) && walk.enter(start.into()) {
            HalfTurn::new(pattern, &watch, &halves, start).begin(walk)?;
            walk.leave();
        }
        halves.set_open(number, false);
        walk.spend(20 * automorphisms.len())?;
        for automorphism in &automorphisms {
            let term = |(class, image): (&Nodes, &Nodes)| {
                count(class & start) * halves.strides[image.trailing_zeros() as usize]
            };
            let image = twins.sets().iter().zip(&automorphism.classes).map(term).sum::<usize>();
            if halves.is_open[image] {
                halves.set_open(image, false);
                walk.record("image", automorphism.blocks.iter().copied())?;
            }
        }
        walk.record("closed", [start.into()])?;
    }
    Ok(())
}

/// The loads that the nodes so far are known to cause.
#[derive(Clone, Copy)]
struct Loads {
    /// On the link after the last placed node of each side, from the placed nodes of that side.
    leaving: [SetLoads; 2],
    /// The most on any link before the unplaced nodes of each side.
    peak: [SetLoads; 2],
    /// The requests between unplaced nodes of different sides. Each will add to one peak.
    undecided: SetLoads,
}

/// One half-turn of the cutting line, from a given start.
struct HalfTurn<'a> {
    pattern: &'a Pattern<'a>,
    watch: &'a Watch,
    halves: &'a Halves,
    sides: [Nodes; 2],
    /// For each node, the one that must cross before it, if any.
    after: [Nodes; MAX_NODES],
    sequence: Vec<usize>,
}

impl<'a> HalfTurn<'a> {
    fn new(pattern: &'a Pattern, watch: &'a Watch, halves: &'a Halves, start: Nodes) -> Self {
        let all = (1 << halves.nodes) - 1;
        let behind_a_twin = halves.followers & !(start ^ start << 1);
        let mut after = [0; MAX_NODES];
        members(behind_a_twin).for_each(|node| after[node] = 1 << (node - 1));
        let alone = all & !(behind_a_twin | behind_a_twin >> 1);
        if let Some((first, second)) = members(alone).next_tuple() {
            after[second] = 1 << first;
        }
        Self { pattern, watch, halves, sides: [start, all ^ start], after, sequence: vec![] }
    }

    fn begin(&mut self, walk: &mut Walk) -> Refutation {
        let add = |sum: SetLoads, node| sum.plus(&self.watch.between(node, self.sides[1]));
        let undecided = members(self.sides[0]).fold(SetLoads::ZERO, add);
        let loads = Loads { leaving: [SetLoads::ZERO; 2], peak: [SetLoads::ZERO; 2], undecided };
        self.extend(walk, 0, self.halves.number(self.sides[0]), &loads)
    }

    /// `number` is that of the first side, once the `placed` nodes have crossed.
    fn extend(
        &mut self,
        walk: &mut Walk,
        placed: Nodes,
        number: usize,
        loads: &Loads,
    ) -> Refutation {
        let n = self.halves.nodes;
        if self.sequence.len() == n {
            return assignment::refute(walk, self.pattern, self.sides[0], &self.sequence);
        }
        accelerated(
            #[inline(always)]
            || {
                let size = count(self.sides[0] ^ placed);
                for (side, size) in [size.wrapping_sub(1), size + 1].into_iter().enumerate() {
                    let imbalance = size.abs_diff(n.wrapping_sub(size));
                    for node in members(if imbalance > 2 { 0 } else { self.sides[side] & !placed })
                    {
                        let stride = self.halves.strides[node];
                        let number = if side == 0 { number - stride } else { number + stride };
                        if self.after[node] & !placed != 0
                            || imbalance < 2 && !self.halves.is_open[number]
                            || !walk.owns(node as u64)
                        {
                            continue;
                        }
                        walk.spend(35)?;
                        if let Some(loads) = self.with_node(loads, placed, node, side)
                            && walk.enter(node as u64)
                        {
                            self.sequence.push(node);
                            self.extend(walk, placed | 1 << node, number, &loads)?;
                            self.sequence.pop();
                            walk.leave();
                        }
                    }
                }
                Ok(())
            },
        )
    }

    /// `None` if a watched set is overloaded.
    #[inline(always)]
    fn with_node(&self, loads: &Loads, placed: Nodes, node: usize, side: usize) -> Option<Loads> {
        let (watch, own, other) = (self.watch, self.sides[side], self.sides[1 - side]);
        let arriving = watch.between(node, other & !placed);
        let leaving = loads.leaving[side]
            .minus(&watch.between(node, own & placed))
            .plus(&watch.between(node, own & !placed | other & placed));
        let peak = loads.peak[side].plus(&arriving).with(&leaving, u8::max);
        let undecided = loads.undecided.minus(&arriving);
        let both_peaks = peak.plus(&loads.peak[1 - side]).plus(&undecided);
        if peak.exceeds(&watch.limits[0]) || both_peaks.exceeds(&watch.limits[1]) {
            return None;
        }
        let mut loads = Loads { undecided, ..*loads };
        (loads.leaving[side], loads.peak[side]) = (leaving, peak);
        Some(loads)
    }
}
