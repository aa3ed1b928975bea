//! Listing the patterns of a profile node by node, for T_N.
//!
//! A node's *type* is the set of its blocks. Types are chosen in rising order, those with few
//! blocks first, since they have the least freedom. Of the lists that differ only by renaming
//! blocks of equal size, the least is kept. Each start of a least list is least too, so none is
//! lost (Read's orderly method).
//!
//! A type is listed only if it meets every earlier one, its blocks can carry the node's requests,
//! and each node so far can still meet all later ones in the free places of its blocks.

use super::crowding::is_crowded;
use super::pattern::Pattern;
use super::sets::{BlockSet, Nodes, Pairs, count, interval, members};
use super::walk::{Leaf, Refutation, Walk};
use crate::run::{Halt, Technique, accelerated};
use crate::state::limits::MAX_PATTERN_BLOCKS;

/// This bounds the memory. No tree with so many types for one node is within reach.
const MAX_TYPES: usize = 1 << 20;

pub(super) fn refute(walk: &mut Walk, pattern: &mut Pattern, leaf: Leaf) -> Refutation {
    let sizes = pattern.sizes;
    let alike = (1..sizes.len()).filter(|&block| sizes[block - 1] == sizes[block]);
    extend(walk, pattern, 0, alike.map(|block| 1 << block).sum(), leaf)
}

/// `alike` has each block that nothing has told apart from the one before it.
fn extend(
    walk: &mut Walk,
    pattern: &mut Pattern,
    node: usize,
    alike: BlockSet,
    leaf: Leaf,
) -> Refutation {
    if node == walk.rules.nodes {
        return leaf(walk, pattern);
    }
    let types = TypeLister::list(walk, pattern, node, alike)?;
    pattern.unsettled ^= 1 << node;
    for own in types {
        toggle(walk, pattern, node, own);
        if !is_renamed(walk, pattern, node)? && !is_crowded(walk, pattern, own)? {
            walk.record("down", [own])?;
            if walk.enter(own) {
                extend(walk, pattern, node + 1, alike & !(own ^ own << 1), leaf)?;
                walk.leave();
            }
        }
        toggle(walk, pattern, node, own);
    }
    pattern.unsettled ^= 1 << node;
    Ok(())
}

fn toggle(walk: &Walk, pattern: &mut Pattern, node: usize, own: BlockSet) {
    let at_node = walk.rules.requests_at[node];
    pattern.types[node] ^= own;
    for block in members(own) {
        let others = members(pattern.nodes_of[block] & !(1 << node));
        let changed =
            others.fold(Pairs::default(), |all, other| all | walk.rules.requests_at[other]);
        pattern.requests_of[block] = pattern.requests_of[block] ^ changed & at_node;
        pattern.nodes_of[block] ^= 1 << node;
    }
}

/// Whether a renaming of the blocks gives an earlier list of types. If so it is recorded.
fn is_renamed(walk: &mut Walk, pattern: &Pattern, last: usize) -> Result<bool, Halt> {
    if !walk.uses(Technique::BlockOrder) {
        return Ok(false);
    }
    let mut cells = Vec::with_capacity(4 * MAX_PATTERN_BLOCKS);
    let mut start = 0;
    for equal in pattern.sizes.chunk_by(|a, b| a == b) {
        cells.push(interval(start, equal.len()));
        start += equal.len();
    }
    let mut renaming = Renaming { types: &pattern.types[..=last], cells, steps: 0 };
    let earlier = renaming.finds_earlier(0, 0);
    walk.spend(60 + 20 * renaming.steps)?;
    if let Some(first_cell) = earlier {
        let order = renaming.cells[first_cell..].iter().flat_map(|&cell| members(cell));
        let order = order.map(|block| block as u64);
        walk.record("rename", [pattern.types[last]].into_iter().chain(order))?;
    }
    Ok(earlier.is_some())
}

struct Renaming<'a> {
    types: &'a [BlockSet],
    /// A stack of partitions of the blocks, each in the order of their new names.
    cells: Vec<BlockSet>,
    steps: usize,
}

impl Renaming<'_> {
    /// A list with a very large group is kept rather than searched to the end.
    const MAX_STEPS: usize = 20_000;

    /// Tries each unused node as the next of the image, under the renaming that suits it best.
    /// On success, it says where the partition of that renaming begins.
    fn finds_earlier(&mut self, used: Nodes, first_cell: usize) -> Option<usize> {
        accelerated(
            #[inline(always)]
            || {
                let (&target, end) = (self.types.get(count(used))?, self.cells.len());
                for (node, &own) in self.types.iter().enumerate() {
                    let has_unused_twin =
                        node > 0 && self.types[node - 1] == own && used >> (node - 1) & 1 == 0;
                    if used >> node & 1 == 1 || has_unused_twin || count(own) != count(target) {
                        continue;
                    }
                    self.steps += 1;
                    let (mut image, mut name) = (0, 0);
                    for &cell in &self.cells[first_cell..end] {
                        image |= ((1 << count(cell & own)) - 1) << name;
                        name += count(cell);
                    }
                    if image > target || self.steps > Self::MAX_STEPS {
                        continue;
                    }
                    for index in first_cell..end {
                        for piece in [self.cells[index] & own, self.cells[index] & !own] {
                            if piece != 0 {
                                self.cells.push(piece);
                            }
                        }
                    }
                    if image < target {
                        return Some(end);
                    }
                    if let Some(found) = self.finds_earlier(used | 1 << node, end) {
                        return Some(found);
                    }
                    self.cells.truncate(end);
                }
                None
            },
        )
    }
}

/// Lists the types that the next node can have.
struct TypeLister<'a, 'b> {
    walk: &'a Walk<'a, 'b>,
    pattern: &'a Pattern<'a>,
    node: usize,
    alike: BlockSet,
    free: [usize; MAX_PATTERN_BLOCKS],
    /// The blocks with a free place, and those that need every node to come.
    open: BlockSet,
    compulsory: BlockSet,
    /// The earlier nodes that the open blocks from each on can meet.
    reachable: [Nodes; MAX_PATTERN_BLOCKS + 1],
    /// `short[k]`: the earlier nodes that can afford to meet this one at most k + 1 times.
    short: [Nodes; 2],
    spare: Vec<usize>,
    found: Vec<BlockSet>,
}

impl TypeLister<'_, '_> {
    fn list(
        walk: &Walk,
        pattern: &Pattern,
        node: usize,
        alike: BlockSet,
    ) -> Result<Vec<BlockSet>, Halt> {
        let to_come = walk.rules.nodes - node;
        let mut lister = TypeLister {
            walk,
            pattern,
            node,
            alike,
            free: [0; MAX_PATTERN_BLOCKS],
            open: 0,
            compulsory: 0,
            reachable: [0; MAX_PATTERN_BLOCKS + 1],
            short: [0; 2],
            spare: Vec::with_capacity(node),
            found: vec![],
        };
        for (block, &known) in pattern.nodes_of.iter().enumerate().rev() {
            let free = pattern.sizes[block] - count(known);
            lister.free[block] = free;
            lister.open |= BlockSet::from(free > 0) << block;
            lister.compulsory |= BlockSet::from(free == to_come) << block;
            lister.reachable[block] =
                lister.reachable[block + 1] | if free > 0 { known } else { 0 };
        }
        for (earlier, &own) in pattern.types[..node].iter().enumerate() {
            let spare = members(own).map(|block| lister.free[block]).sum::<usize>() - to_come;
            lister.spare.push(spare);
            lister.short.iter_mut().skip(spare).for_each(|short| *short |= 1 << earlier);
        }
        walk.spend(150 + 10 * node)?;
        let places: usize = lister.free[..pattern.sizes.len()].iter().sum();
        let fewest = node.checked_sub(1).map_or(1, |last| count(pattern.types[last]));
        // Later nodes are in at least as many blocks as this one.
        for blocks in fewest..=places / to_come {
            lister.add_blocks(0, 0, blocks, [0; 2])?;
        }
        Ok(lister.found)
    }

    /// `met` has the earlier nodes that `own` meets, and those that it meets twice.
    fn add_blocks(
        &mut self,
        own: BlockSet,
        from: usize,
        missing: usize,
        met: [Nodes; 2],
    ) -> Result<(), Halt> {
        let unmet = interval(0, self.node) as Nodes & !met[0];
        let sated = met[0] & self.short[0] | met[1] & self.short[1];
        let choices = self.open >> from << from & !(self.alike & !(own << 1));
        self.walk.spend(25)?;
        for block in members(choices) {
            if unmet & !self.reachable[block] != 0
                || self.compulsory & !own & ((1 << block) - 1) != 0
            {
                break;
            }
            let (known, grown) = (self.pattern.nodes_of[block], own | 1 << block);
            if known & sated != 0 {
                continue;
            }
            if missing > 1 {
                let met = [met[0] | known, met[1] | met[0] & known];
                self.add_blocks(grown, block + 1, missing - 1, met)?;
            } else if unmet & !known == 0 && self.is_listed(grown) {
                self.found.push(grown);
                if self.found.len() > MAX_TYPES {
                    return Err(Halt::TooLarge);
                }
            }
        }
        Ok(())
    }

    fn is_listed(&self, own: BlockSet) -> bool {
        let (rules, earlier) = (self.walk.rules, &self.pattern.types[..self.node]);
        let summed = |term: &dyn Fn(usize) -> usize| members(own).map(term).sum::<usize>();
        self.compulsory & !own == 0
            && earlier.last().is_none_or(|&last| (count(last), last) <= (count(own), own))
            && summed(&|block| self.free[block] - 1) + self.node + 1 >= rules.nodes
            && summed(&|block| rules.most_at_a_node(self.pattern.sizes[block])) + 1 >= rules.nodes
            && earlier.iter().zip(&self.spare).all(|(other, spare)| count(other & own) <= spare + 1)
            && self.walk.owns(own)
    }
}
