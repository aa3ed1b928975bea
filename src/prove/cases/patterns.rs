//! The patterns of a profile: which blocks share how many nodes, with the ring order left open.
//!
//! A node's *type* is the set of its blocks, and a *pattern* is the sorted list of all N types. In
//! a design for T_N each block has its size, and any two types meet, because their nodes have a
//! request. This file lists every such pattern once, up to renaming blocks of equal size.

use itertools::Itertools;

use super::Shard;
use super::canonical::{Alike, NodeType, TypesVisit, count, is_least, sort_key};
use super::crowding::{self, blocks_of};
use crate::encode::Context;
use crate::run::{Halt, Technique, WorkMeter};

pub(super) fn each(
    context: &Context,
    sizes: &[usize],
    shard: Shard,
    meter: &WorkMeter,
    visit: TypesVisit<'_>,
) -> Result<(), Halt> {
    meter.spend(30 << sizes.len())?;
    let types = (1..1 << sizes.len())
        .filter(|&node_type| crowding::can_serve_a_node(context, sizes, node_type))
        .sorted_by_key(|&node_type| sort_key(node_type))
        .collect_vec();
    Lister { context, sizes, shard, meter, free: sizes.to_vec(), chosen: vec![], starts: 0, visit }
        .extend(&types, Alike::new(context, sizes))
}

struct Lister<'a> {
    context: &'a Context,
    sizes: &'a [usize],
    meter: &'a WorkMeter,
    /// The places left in each block.
    free: Vec<usize>,
    chosen: Vec<NodeType>,
    /// How many choices for the first half of the nodes have been met. The shards share them out.
    starts: usize,
    shard: Shard,
    visit: TypesVisit<'a>,
}

impl Lister<'_> {
    /// `allowed` holds, in order, every type that the nodes to come can have.
    fn extend(&mut self, allowed: &[NodeType], alike: Alike) -> Result<(), Halt> {
        let to_come = self.context.problem.nodes - self.chosen.len();
        if self.chosen.len() == self.context.problem.nodes / 2 {
            self.starts += 1;
            if !self.shard.owns(self.starts) {
                return Ok(());
            }
        }
        if to_come == 0 {
            let is_overfull =
                crowding::is_overfull(self.context, self.sizes, &self.chosen, self.meter)?;
            return if is_overfull || !self.is_least()? {
                Ok(())
            } else {
                (self.visit)(&self.chosen)
            };
        }
        let places: usize = self.free.iter().sum();
        // Later nodes are in at least as many blocks as this one.
        let affordable = allowed.iter().take_while(|&&next| count(next) * to_come <= places);
        for (index, &next) in affordable.enumerate().filter(|(_, next)| alike.admits(**next)) {
            blocks_of(next).for_each(|block| self.free[block] -= 1);
            self.chosen.push(next);
            // With few nodes to come, going on is cheaper than asking whether the list is least.
            if let Some(allowed) = self.narrowed(&allowed[index..], to_come - 1)?
                && (to_come <= 3 || self.is_least()?)
            {
                self.extend(&allowed, alike.after(next))?;
            }
            self.chosen.pop();
            blocks_of(next).for_each(|block| self.free[block] += 1);
        }
        Ok(())
    }

    /// The types that the nodes to come can still have, or `None` if they cannot fill the blocks.
    fn narrowed(
        &self,
        allowed: &[NodeType],
        to_come: usize,
    ) -> Result<Option<Vec<NodeType>>, Halt> {
        self.meter.spend(50)?;
        let (mut full, mut needing_all) = (0, 0);
        for (block, &free) in self.free.iter().enumerate() {
            full |= NodeType::from(free == 0) << block;
            needing_all |= NodeType::from(free == to_come) << block;
        }
        // A node meets each node to come in a free place of one of its blocks. One with no place
        // to spare meets each in exactly one.
        let reach = |node_type| blocks_of(node_type).map(|block| self.free[block]).sum::<usize>();
        if self.free.iter().any(|&free| free > to_come)
            || self.chosen.iter().rev().any(|&own| reach(own) < to_come)
        {
            return Ok(None);
        }
        self.meter.spend(100 + 4 * allowed.len())?;
        let tight =
            self.chosen.iter().copied().dedup().filter(|&own| reach(own) == to_come).collect_vec();
        let last = allowed[0];
        let places: usize = self.free.iter().sum();
        let most_blocks = places + count(last) - count(last) * to_come;
        let allowed = (allowed.iter().copied())
            .take_while(|&next| count(next) <= most_blocks)
            .filter(|&next| next & last != 0 && next & full == 0 && needing_all & !next == 0)
            .filter(|&next| tight.iter().all(|own| count(own & next) == 1))
            .filter(|&next| reach(next) + 1 >= to_come + count(next))
            .collect_vec();
        let fillable = allowed.iter().fold(full, |union, next| union | next);
        let fewest = allowed.first().map_or(0, |&first| count(first));
        Ok((count(fillable) == self.sizes.len() && fewest * to_come <= places).then_some(allowed))
    }

    fn is_least(&self) -> Result<bool, Halt> {
        if !self.context.techniques.has(Technique::BlockOrder) {
            return Ok(true);
        }
        let (is_least, work) = is_least(self.sizes, &self.chosen, |_| {});
        self.meter.spend(work).map(|()| is_least)
    }
}
