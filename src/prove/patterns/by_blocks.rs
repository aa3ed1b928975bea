//! Listing the patterns of a profile block by block, largest first.
//!
//! Nodes that the earlier blocks do not tell apart are interchangeable, so a block takes the first
//! of each such class. Of the patterns that differ only in the order of equal-sized blocks, the
//! least is kept. Each start of a least pattern is least too, so none is lost.
//!
//! A block is listed only if the later ones have room for the requests that it leaves, and ADMs
//! enough for each node to meet its remaining partners.

use super::crowding::is_crowded;
use super::pattern::{Classes, Pattern};
use super::sets::{BlockSet, MAX_NODES, Nodes, count, members};
use super::walk::{Leaf, Refutation, Walk};
use crate::run::{Halt, Technique, accelerated};

/// More ADMs than any profile has, and small enough to add up.
const IMPOSSIBLE: u32 = 1 << 16;

/// What the chosen blocks leave to do at each node.
#[derive(Clone, Copy)]
struct Unserved {
    /// The partners with which it shares no block.
    unmet: [Nodes; MAX_NODES],
    /// At least this many of its requests ride in later blocks.
    requests: [u8; MAX_NODES],
}

pub(super) fn refute(walk: &mut Walk, pattern: &mut Pattern, leaf: Leaf) -> Refutation {
    let unmet = walk.rules.partners;
    let unserved = Unserved { unmet, requests: unmet.map(|partners| count(partners) as u8) };
    let first = Classes::new(walk.rules);
    extend(walk, pattern, 0, [&first, &first], &unserved, leaf)
}

fn extend(
    walk: &mut Walk,
    pattern: &mut Pattern,
    block: usize,
    [first, classes]: [&Classes; 2],
    unserved: &Unserved,
    leaf: Leaf,
) -> Refutation {
    let Some(&size) = pattern.sizes.get(block) else { return leaf(walk, pattern) };
    for nodes in NodeSetLister::list(walk, &pattern.sizes[block..], classes, unserved)? {
        pattern.set_block(walk.rules, block, nodes);
        let child = u64::from(nodes);
        if is_renamed(walk, pattern, block, first)? || is_crowded(walk, pattern, child)? {
            continue;
        }
        walk.record("down", [child])?;
        if walk.enter(child) {
            let mut left = *unserved;
            for node in members(nodes) {
                left.unmet[node] &= !nodes;
                let served = walk.rules.most_at_a_node(size) as u8;
                left.requests[node] =
                    left.requests[node].saturating_sub(served).max(count(left.unmet[node]) as u8);
            }
            extend(walk, pattern, block + 1, [first, &classes.split_by(nodes)], &left, leaf)?;
            walk.leave();
        }
    }
    pattern.set_block(walk.rules, block, 0);
    Ok(())
}

/// Whether another order of the blocks up to `last` is earlier. If so it is recorded.
fn is_renamed(
    walk: &mut Walk,
    pattern: &Pattern,
    last: usize,
    first: &Classes,
) -> Result<bool, Halt> {
    let has_equal_sizes = pattern.sizes[..=last].windows(2).any(|pair| pair[0] == pair[1]);
    if !has_equal_sizes || !walk.uses(Technique::BlockOrder) {
        return Ok(false);
    }
    let (blocks, sizes) = (&pattern.nodes_of[..=last], pattern.sizes);
    let mut reordering =
        Reordering { blocks, sizes, order: Vec::with_capacity(last + 1), steps: 0 };
    let is_earlier = reordering.finds_earlier(first, 0);
    walk.spend(40 + 15 * reordering.steps)?;
    if is_earlier {
        walk.record("rename", [u64::from(blocks[last])].into_iter().chain(reordering.order))?;
    }
    Ok(is_earlier)
}

struct Reordering<'a> {
    blocks: &'a [Nodes],
    sizes: &'a [usize],
    order: Vec<u64>,
    steps: usize,
}

impl Reordering<'_> {
    /// A pattern with a very large group is kept rather than searched to the end.
    const MAX_STEPS: usize = 100_000;

    fn finds_earlier(&mut self, classes: &Classes, used: BlockSet) -> bool {
        accelerated(
            #[inline(always)]
            || {
                let place = self.order.len();
                let Some(&target) = self.blocks.get(place) else { return false };
                for (block, &nodes) in self.blocks.iter().enumerate() {
                    if self.sizes[block] != self.sizes[place] || used >> block & 1 == 1 {
                        continue;
                    }
                    self.steps += 1;
                    let (mut renamed, mut start): (Nodes, usize) = (0, 0);
                    for &class in classes.sets() {
                        renamed |= ((1 << count(class & nodes)) - 1) << start;
                        start += count(class);
                    }
                    if renamed > target || self.steps > Self::MAX_STEPS {
                        continue;
                    }
                    self.order.push(block as u64);
                    if renamed < target
                        || self.finds_earlier(&classes.split_by(nodes), used | 1 << block)
                    {
                        return true;
                    }
                    self.order.pop();
                }
                false
            },
        )
    }
}

/// Lists the node sets that the next block can have.
struct NodeSetLister<'a, 'b> {
    walk: &'a Walk<'a, 'b>,
    unmet: &'a [Nodes; MAX_NODES],
    /// The nodes that begin a class.
    leaders: Nodes,
    /// The ADMs that a node needs later: if it stays out, summed over the nodes before each, and
    /// if it joins, by the number of the block's nodes that it need not meet.
    outside: [u32; MAX_NODES + 1],
    inside: [[u32; MAX_NODES]; MAX_NODES],
    /// `least[v][k]`: the fewest that the nodes from v on need, if k of them join.
    least: [[u32; MAX_NODES + 1]; MAX_NODES + 1],
    later_adms: u32,
    /// The most pairs of the block that need no meeting, each counted from both ends.
    most_idle: usize,
    found: Vec<Nodes>,
    steps: usize,
}

impl NodeSetLister<'_, '_> {
    /// `sizes` begins with that of the next block.
    fn list(
        walk: &Walk,
        sizes: &[usize],
        classes: &Classes,
        unserved: &Unserved,
    ) -> Result<Vec<Nodes>, Halt> {
        let (rules, n, size) = (walk.rules, walk.rules.nodes, sizes[0]);
        let later_room: usize = sizes[1..].iter().map(|&size| rules.room[size]).sum();
        let unmet_ends: usize = unserved.unmet.iter().map(|&unmet| count(unmet)).sum();
        let Some(most_idle) = (size * (size - 1) + 2 * later_room).checked_sub(unmet_ends) else {
            return Ok(vec![]);
        };
        // The ADMs for so many requests, at best: those of the largest blocks.
        let mut adms_for = [IMPOSSIBLE; MAX_NODES];
        let mut served = 0;
        adms_for[0] = 0;
        for (adms, &later) in (1..).zip(&sizes[1..]) {
            let more = (served + rules.most_at_a_node(later)).min(MAX_NODES - 1);
            adms_for[served + 1..=more].fill(adms);
            served = more;
        }
        let mut lister = NodeSetLister {
            walk,
            unmet: &unserved.unmet,
            leaders: classes.sets().iter().map(|class| class & class.wrapping_neg()).sum(),
            outside: [0; MAX_NODES + 1],
            inside: [[0; MAX_NODES]; MAX_NODES],
            least: [[IMPOSSIBLE; MAX_NODES + 1]; MAX_NODES + 1],
            later_adms: sizes[1..].iter().sum::<usize>() as u32,
            most_idle,
            found: vec![],
            steps: 0,
        };
        let outside = |node: usize| adms_for[usize::from(unserved.requests[node])];
        (0..n).for_each(|node| lister.outside[node + 1] = lister.outside[node] + outside(node));
        lister.least[n][0] = 0;
        for node in (0..n).rev() {
            let unmet = count(unserved.unmet[node]);
            let floor =
                usize::from(unserved.requests[node]).saturating_sub(rules.most_at_a_node(size));
            for idle in 1..=size {
                lister.inside[node][idle - 1] =
                    adms_for[unmet.saturating_sub(size - idle).max(floor)];
            }
            let later = lister.least[node + 1];
            lister.least[node][0] = later[0] + outside(node);
            for joining in 1..=size {
                lister.least[node][joining] = (later[joining] + outside(node))
                    .min(later[joining - 1] + lister.inside[node][0]);
            }
        }
        lister.add_nodes(0, 0, size, 0)?;
        walk.spend(400 + 14 * lister.steps).map(|()| lister.found)
    }

    /// Adds `missing` nodes from `from` on. `left_out` is what the earlier nodes outside need.
    fn add_nodes(
        &mut self,
        block: Nodes,
        from: usize,
        missing: usize,
        left_out: u32,
    ) -> Result<(), Halt> {
        accelerated(
            #[inline(always)]
            || {
                for node in members((self.leaders | 1 << from) >> from << from) {
                    let left_out = left_out + self.outside[node] - self.outside[from];
                    if left_out + self.least[node][missing] > self.later_adms {
                        break;
                    }
                    self.steps += 1;
                    let grown = block | 1 << node;
                    let (mut adms, mut idle) = (left_out + self.least[node + 1][missing - 1], 0);
                    for member in members(grown) {
                        let own = count(grown & !self.unmet[member]) - 1;
                        adms += self.inside[member][own];
                        idle += own;
                    }
                    if adms > self.later_adms || idle > self.most_idle {
                        continue;
                    }
                    if missing > 1 {
                        self.add_nodes(grown, node + 1, missing - 1, left_out)?;
                    } else if self.walk.owns(grown.into()) {
                        self.walk.spend(14 * std::mem::take(&mut self.steps))?;
                        self.found.push(grown);
                    }
                }
                Ok(())
            },
        )
    }
}
