//! All patterns of a profile of T_N, node by node.
//!
//! A node's *type* is the set of its blocks. Sort the types of a design by their size, and then as
//! binary numbers. Reordering blocks of one size turns a design into a design, so only the
//! *earliest* such list has to be ruled out. If a reordering makes the start of a list earlier, it
//! makes the whole list earlier, since the other types can only move forward into that start.

use super::case::{Case, Set, below, contains, elements, size_of};
use super::pattern;
use super::stream::Checked;

fn rank(own: Set) -> (usize, Set) {
    (size_of(own), own)
}

pub fn refute(case: &mut Case) -> Checked {
    let node = size_of(case.settled);
    let to_come = case.claim.n - node;
    if to_come == 0 {
        return pattern::refute_whole(case);
    }
    let free = case.blocks.iter().zip(case.sizes).map(|(&known, size)| size - size_of(known));
    let mut step = Step { node, to_come, free: free.collect(), ..Step::default() };
    step.met_from = vec![0; step.free.len() + 1];
    for (block, &free) in step.free.iter().enumerate().rev() {
        let kind = |block: usize| (case.sizes[block], case.blocks[block]);
        step.followers |= Set::from(block > 0 && kind(block - 1) == kind(block)) << block;
        step.open |= Set::from(free > 0) << block;
        step.needing_all |= Set::from(free == to_come) << block;
        let met = if free > 0 { case.blocks[block] } else { 0 };
        step.met_from[block] = step.met_from[block + 1] | met;
    }
    for earlier in 0..node {
        let reach: usize = elements(case.types[earlier]).map(|block| step.free[block]).sum();
        step.reach.push(reach);
        step.at_limit |= Set::from(reach <= to_come) << earlier;
    }
    // The nodes to come fill the free places, and none is in fewer blocks than this one.
    let smallest = if node == 0 { 1 } else { size_of(case.types[node - 1]) };
    let largest = step.free.iter().sum::<usize>() / to_come;
    (smallest..=largest).try_for_each(|size| step.choose(case, 0, 0, 0, size))
}

/// The choice of one node's type.
#[derive(Default)]
struct Step {
    node: usize,
    /// This node and the later ones.
    to_come: usize,
    /// The places left in each block.
    free: Vec<usize>,
    /// The blocks with a place left, and those with one for every node to come.
    open: Set,
    needing_all: Set,
    /// The blocks that are like the one before them in size and nodes. A type that had such a
    /// block and not the one before it would become earlier by swapping the two.
    followers: Set,
    /// The earlier nodes in the open blocks from each block on.
    met_from: Vec<Set>,
    /// The free places in the blocks of each earlier node. It meets each node to come in one.
    reach: Vec<usize>,
    /// The earlier nodes with no such place to spare, which cannot meet a node twice.
    at_limit: Set,
}

impl Step {
    /// Adds `missing` blocks from `next` on to `own`, whose blocks have the earlier nodes `met`.
    fn choose(&self, case: &mut Case, own: Set, met: Set, next: usize, missing: usize) -> Checked {
        case.stream.tick()?;
        for block in elements(self.open & !below(next) & (!self.followers | own << 1)) {
            let passed_over = self.needing_all & below(block) & !own;
            if passed_over != 0 || met | self.met_from[block] != case.settled {
                break;
            }
            let (own, known) = (own | 1 << block, case.blocks[block]);
            if known & met & self.at_limit != 0 {
                continue;
            }
            if missing > 1 {
                self.choose(case, own, met | known, block + 1, missing - 1)?;
            } else if met | known == case.settled && self.is_possible(case, own) {
                case.descend(own, |case| self.try_type(case, own))?;
            }
        }
        Ok(())
    }

    fn is_possible(&self, case: &Case, own: Set) -> bool {
        let (earlier, later) = (&case.types[..self.node], self.to_come - 1);
        let limit = |block: usize| case.claim.degree_limit(case.sizes[block]);
        let can_spare = |(other, &reach): (&Set, &usize)| reach >= later + size_of(other & own);
        self.needing_all & !own == 0
            && earlier.last().is_none_or(|&last| rank(last) <= rank(own))
            && elements(own).map(|block| self.free[block] - 1).sum::<usize>() >= later
            && elements(own).map(limit).sum::<usize>() >= case.claim.n - 1
            && earlier.iter().zip(&self.reach).all(can_spare)
    }

    fn try_type(&self, case: &mut Case, own: Set) -> Checked {
        elements(own).for_each(|block| case.toggle(self.node, block));
        case.settled ^= 1 << self.node;
        if pattern::judge(case, own, is_earlier)? {
            refute(case)?;
        }
        case.settled ^= 1 << self.node;
        elements(own).for_each(|block| case.toggle(self.node, block));
        Ok(())
    }
}

/// Whether the types so far, with all blocks put in this order, sort into an earlier list.
fn is_earlier(case: &Case, order: &[usize]) -> bool {
    let types = &case.types[..size_of(case.settled)];
    let renamed = |&own: &Set| {
        let bit = |(name, &block): (usize, &usize)| Set::from(contains(own, block)) << name;
        rank(order.iter().enumerate().map(bit).sum())
    };
    let mut image: Vec<_> = types.iter().map(renamed).collect();
    image.sort_unstable();
    order.len() == case.sizes.len() && image.into_iter().lt(types.iter().map(|&own| rank(own)))
}
