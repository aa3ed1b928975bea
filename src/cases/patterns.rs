//! The patterns of a profile: which blocks share how many nodes, with the ring order left open.
//!
//! A node's *type* is the set of its blocks, and a *pattern* is the sorted list of all N types. In
//! a design for T_N each block has its size, and any two types meet, because their nodes have a
//! request. This file lists every such pattern once, up to renaming blocks of equal size.

use itertools::Itertools;

use super::canonical::{NodeType, is_least, sort_key};
use super::crowding::{self, blocks_of};
use super::{Part, RingVisit};
use crate::encode::Context;
use crate::pace::{Halt, Pace};
use crate::technique::Technique;

pub(super) fn each(
    context: &Context,
    sizes: &[usize],
    part: Part,
    pace: &Pace,
    visit: RingVisit<'_>,
) -> Result<(), Halt> {
    pace.spend(30 << sizes.len())?;
    let types = (1..1 << sizes.len())
        .filter(|&node_type| crowding::can_serve_a_node(context, sizes, node_type))
        .sorted_by_key(|&node_type| sort_key(node_type))
        .collect_vec();
    Lister { context, sizes, part, pace, free: sizes.to_vec(), chosen: vec![], starts: 0, visit }
        .extend(&types)
}

struct Lister<'a> {
    context: &'a Context,
    sizes: &'a [usize],
    pace: &'a Pace,
    /// The places left in each block.
    free: Vec<usize>,
    chosen: Vec<NodeType>,
    /// How many choices for the first half of the nodes have been met. The parts share them out.
    starts: usize,
    part: Part,
    visit: RingVisit<'a>,
}

impl Lister<'_> {
    /// `allowed` holds, in order, every type that the nodes to come can have.
    fn extend(&mut self, allowed: &[NodeType]) -> Result<(), Halt> {
        let to_come = self.context.problem.nodes - self.chosen.len();
        if self.chosen.len() == self.context.problem.nodes / 2 {
            self.starts += 1;
            if !self.part.owns(self.starts) {
                return Ok(());
            }
        }
        if to_come == 0 {
            let is_overfull =
                crowding::is_overfull(self.context, self.sizes, &self.chosen, self.pace)?;
            return if is_overfull { Ok(()) } else { (self.visit)(&self.chosen) };
        }
        let places: usize = self.free.iter().sum();
        for (index, &next) in allowed.iter().enumerate() {
            // Later nodes are in at least as many blocks as this one.
            if next.count_ones() as usize * to_come > places {
                break;
            }
            blocks_of(next).for_each(|block| self.free[block] -= 1);
            self.chosen.push(next);
            self.continue_after(next, &allowed[index..], to_come - 1)?;
            self.chosen.pop();
            blocks_of(next).for_each(|block| self.free[block] += 1);
        }
        Ok(())
    }

    fn continue_after(
        &mut self,
        last: NodeType,
        allowed: &[NodeType],
        to_come: usize,
    ) -> Result<(), Halt> {
        self.pace.spend(40)?;
        // A node meets each node to come in a free place of one of its blocks.
        let reach = |node_type| blocks_of(node_type).map(|block| self.free[block]).sum::<usize>();
        if self.free.iter().any(|&free| free > to_come)
            || self.chosen.iter().rev().any(|&node_type| reach(node_type) < to_come)
        {
            return Ok(());
        }
        self.pace.spend(100 + 4 * allowed.len())?;
        let blocks_with = |places: usize| -> NodeType {
            self.free.iter().positions(|&free| free == places).map(|block| 1 << block).sum()
        };
        let (full, needing_all) = (blocks_with(0), blocks_with(to_come));
        // The places that are left if each node to come is in as few blocks as the last.
        let fewest = last.count_ones() as usize;
        let spare = self.free.iter().sum::<usize>() - fewest * to_come;
        let allowed = (allowed.iter().copied())
            .take_while(|&next| next.count_ones() as usize <= fewest + spare)
            .filter(|&next| next & last != 0 && next & full == 0 && needing_all & !next == 0)
            .filter(|&next| reach(next) + 1 >= to_come + next.count_ones() as usize)
            .collect_vec();
        let fillable = allowed.iter().fold(full, |union, next| union | next);
        if fillable.count_ones() as usize != self.sizes.len() {
            return Ok(());
        }
        if self.context.techniques.has(Technique::BlockOrder) {
            let (is_least, work) = is_least(self.sizes, &self.chosen, |_| {});
            self.pace.spend(work)?;
            if !is_least {
                return Ok(());
            }
        }
        self.extend(&allowed)
    }
}
