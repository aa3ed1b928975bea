//! All patterns of a profile, block by block.
//!
//! A *pattern* gives each block a set of nodes of that block's size. Read it as the list of the
//! numbers of those sets (`set.rs`), from the first block, which is a largest, to the last. One
//! pattern is *earlier* than another if its list comes first in the lexicographic order.
//!
//! **Claim.** If [`refute`] passes in every shard, no pattern of the profile has a design.
//!
//! **Invariant.** Suppose that some pattern has a design, and let P be the earliest that has one.
//! If the blocks chosen so far are the first blocks of P, then the next block of P is among those
//! that are listed, and no record but `down` passes for it. So the check arrives at P itself, and
//! `witnesses::refute_whole_pattern` refuses the argument.
//!
//! **Why no `rename` passes.** Renumbering the nodes within their parts, and reordering blocks of
//! one size, turns P into a pattern that also has a design, and that is therefore not earlier. A
//! `rename` passes only if such a change makes the first few blocks earlier, and with them all of
//! P. That no `room` or `bisect` record passes is shown in `witnesses.rs`.
//!
//! **Why the next block is listed.** Two nodes are *strangers* if they have a request and share no
//! chosen block. The blocks after the one that is being chosen are *later*. A set of nodes of the
//! right size is listed unless it breaks one of three rules, and the next block of P keeps
//! them all.
//!
//! 1. *Twins.* If nodes v - 1 and v lie in the same part and in the same chosen blocks, the set
//!    does not have v without v - 1. Otherwise, swapping the two would keep the chosen blocks and
//!    lower this one, and so make P earlier.
//! 2. *Room.* Two nodes that are still strangers after this block have their request in a later
//!    block. So there are no more such pairs than the later blocks have room for.
//! 3. *ADMs.* Each node has some number of requests that must lie in later blocks ([`NodeNeed`]).
//!    One block takes only so many requests of a node (`cuts::degree_limit`), so the node needs
//!    some number of later ADMs. These numbers sum to at most the sizes of the later blocks.
//!
//! A set is built up in the order of its nodes. Rules 2 and 3 are tested on each start of a set,
//! with the best that any further nodes could do, and the start is dropped if even that fails.

use super::case::CaseCheck;
use super::claim::{Claim, pairs};
use super::cuts;
use super::heading::MAX_CASE_NODES;
use super::pattern::PartialPattern;
use super::refusal::Checked;
use super::set::{NodeSet, Set};
use super::witnesses::{self, ChoiceVerdict};

/// The number of ADMs that stands for "impossible". A case has at most 63 * 24, which is less.
const TOO_MANY_ADMS: usize = 10_000;

/// A table with an entry for each number of nodes, from 0 on.
type ByNodeCount = [usize; MAX_CASE_NODES + 1];

/// What one node still needs from the blocks that are not chosen.
#[derive(Clone, Copy)]
struct NodeNeed {
    strangers: NodeSet,
    /// In any design, at least this many of its requests lie in no chosen block.
    requests: usize,
}

impl NodeNeed {
    /// The value of `requests` once the node has joined a block that takes at most `degree_limit`
    /// of its requests, and has at most `strangers_met` of its strangers. It falls by no more than
    /// that limit, and one request remains for each stranger that the node has not met.
    fn requests_after(&self, degree_limit: usize, strangers_met: usize) -> usize {
        let beyond_the_limit = self.requests.saturating_sub(degree_limit);
        let with_strangers = self.strangers.len().saturating_sub(strangers_met);
        beyond_the_limit.max(with_strangers)
    }

    /// The need of the node once it has joined a block with these nodes.
    fn after_joining(&self, nodes: NodeSet, degree_limit: usize) -> Self {
        let strangers_met = self.strangers.intersection(nodes).len();
        let requests = self.requests_after(degree_limit, strangers_met);
        Self { strangers: self.strangers.minus(nodes), requests }
    }
}

/// Checks the whole tree. At its root, every partner of a node is a stranger to it.
pub fn refute(case: &mut CaseCheck) -> Checked {
    let at_first = |&strangers: &NodeSet| NodeNeed { strangers, requests: strangers.len() };
    let needs: Vec<_> = case.pattern.partners.iter().map(at_first).collect();
    refute_from(case, 0, &needs)
}

/// Checks the subtree in which the blocks before `block` are chosen, and leave these needs.
fn refute_from(case: &mut CaseCheck, block: usize, needs: &[NodeNeed]) -> Checked {
    if block == case.pattern.block_count() {
        return witnesses::refute_whole_pattern(case);
    }
    let choice = BlockChoice::new(case.claim, &case.pattern, block, needs);
    let empty =
        PartialBlock { nodes: NodeSet::EMPTY, next: 0, missing: choice.size, adms_of_left_out: 0 };
    choice.extend(case, empty)
}

/// For rule 3: lower bounds on the later ADMs that the nodes need.
struct LaterAdms {
    /// For each node, if it stays out of the block that is being chosen.
    if_left_out: [usize; MAX_CASE_NODES],
    /// Entry `[v][k]`: for node v, if it joins the block, and at least k nodes of the block are no
    /// strangers to it. One of those is v itself. The entries do not fall as k grows.
    if_joining: Vec<ByNodeCount>,
    /// Entry `[v][j]`: for all the nodes from v on together, if exactly j of them join the block.
    at_best_from: Vec<ByNodeCount>,
}

impl LaterAdms {
    fn new(claim: &Claim, size: usize, later_sizes: &[usize], needs: &[NodeNeed]) -> Self {
        let n = needs.len();
        let adms_for = adms_by_requests(claim, later_sizes);
        let degree_limit = cuts::degree_limit(claim, size);

        let mut if_left_out = [0; MAX_CASE_NODES];
        let mut if_joining = vec![[0; MAX_CASE_NODES + 1]; n];
        for (node, need) in needs.iter().enumerate() {
            if_left_out[node] = adms_for[need.requests];
            for strangers_met in 0..size {
                let requests = need.requests_after(degree_limit, strangers_met);
                if_joining[node][size - strangers_met] = adms_for[requests];
            }
        }

        // From the last node back. Each either stays out, or joins with strangers alone.
        let mut at_best_from = vec![[TOO_MANY_ADMS; MAX_CASE_NODES + 1]; n + 1];
        at_best_from[n][0] = 0;
        for node in (0..n).rev() {
            at_best_from[node][0] = if_left_out[node] + at_best_from[node + 1][0];
            for joining in 1..=size {
                let without_it = if_left_out[node] + at_best_from[node + 1][joining];
                let with_it = if_joining[node][1] + at_best_from[node + 1][joining - 1];
                at_best_from[node][joining] = without_it.min(with_it);
            }
        }
        Self { if_left_out, if_joining, at_best_from }
    }
}

/// For each r below N, the fewest of these blocks that can take r requests of one node. The node
/// does best with the largest blocks, which come first.
fn adms_by_requests(claim: &Claim, sizes: &[usize]) -> Vec<usize> {
    let mut adms_for = vec![TOO_MANY_ADMS; claim.n];
    adms_for[0] = 0;
    let mut taken = 0;
    for (blocks_before, &size) in sizes.iter().enumerate() {
        let taken_with_it = (taken + cuts::degree_limit(claim, size)).min(claim.n - 1);
        adms_for[(taken + 1)..(taken_with_it + 1)].fill(blocks_before + 1);
        taken = taken_with_it;
    }
    adms_for
}

/// What the rules need to know in order to list the node sets of one block.
struct BlockChoice<'a> {
    block: usize,
    size: usize,
    needs: &'a [NodeNeed],
    /// For rule 1: the nodes that can only join together with the node before them.
    after_a_twin: NodeSet,
    /// For rule 2: the pairs that are strangers before this block, and the later blocks' room.
    pairs_of_strangers: usize,
    later_room: usize,
    /// For rule 3: the later ADMs that the nodes need, and those that there are.
    adms_needed: LaterAdms,
    adms_available: usize,
}

/// A node set that is being built up. Each node before `next` has joined it or is left out.
#[derive(Clone, Copy)]
struct PartialBlock {
    nodes: NodeSet,
    /// The node after the last of `nodes`, or 0 if there is none yet.
    next: usize,
    /// The number of nodes that are still to join.
    missing: usize,
    /// The later ADMs that the nodes which are left out need together.
    adms_of_left_out: usize,
}

impl<'a> BlockChoice<'a> {
    fn new(claim: &Claim, pattern: &PartialPattern, block: usize, needs: &'a [NodeNeed]) -> Self {
        let size = pattern.sizes[block];
        let later_sizes = &pattern.sizes[(block + 1)..];
        Self {
            block,
            size,
            needs,
            after_a_twin: pattern.nodes_after_a_twin(),
            pairs_of_strangers: needs.iter().map(|need| need.strangers.len()).sum::<usize>() / 2,
            later_room: pattern.room[(block + 1)..].iter().sum(),
            adms_needed: LaterAdms::new(claim, size, later_sizes, needs),
            adms_available: later_sizes.iter().sum(),
        }
    }

    /// Lists the node sets that begin with `partial`, and checks the subtree of each.
    fn extend(&self, case: &mut CaseCheck, partial: PartialBlock) -> Checked {
        case.stream.tick()?;
        if !self.may_keep_rules_2_and_3(&partial) {
            return Ok(());
        }
        if partial.missing == 0 {
            let nodes = partial.nodes;
            return case.descend(nodes.number(), |case| self.check_block(case, nodes));
        }
        // Each node in turn is the next to join, if enough nodes come after it to fill the block.
        let missing = partial.missing - 1;
        let mut adms_of_left_out = partial.adms_of_left_out;
        for node in partial.next..(self.needs.len() - missing) {
            // Rule 1. Of the nodes from `next` on, only `next` follows one that has joined.
            if node == partial.next || !self.after_a_twin.contains(node) {
                let nodes = partial.nodes.with(node);
                let longer = PartialBlock { nodes, next: node + 1, missing, adms_of_left_out };
                self.extend(case, longer)?;
            }
            // All further sets leave this node out. Stop if none of them can keep rule 3.
            adms_of_left_out += self.adms_needed.if_left_out[node];
            let adms_of_the_rest = self.adms_needed.at_best_from[node + 1][partial.missing];
            if adms_of_left_out + adms_of_the_rest > self.adms_available {
                break;
            }
        }
        Ok(())
    }

    /// False only if every set that begins with `partial` breaks one of the two rules. Further
    /// nodes can only add to the pairs in the block that are no strangers, which helps neither.
    fn may_keep_rules_2_and_3(&self, partial: &PartialBlock) -> bool {
        let adms_of_undecided = self.adms_needed.at_best_from[partial.next][partial.missing];
        let mut adms = partial.adms_of_left_out + adms_of_undecided;
        // A pair in the block that are no strangers is *wasted*. It is counted at both its ends.
        let mut wasted_ends = 0;
        for node in partial.nodes.elements() {
            let acquainted = partial.nodes.minus(self.needs[node].strangers).len();
            adms += self.adms_needed.if_joining[node][acquainted];
            wasted_ends += acquainted - 1;
        }
        let most_pairs_met = pairs(self.size) - (wasted_ends / 2);
        let has_room = self.pairs_of_strangers <= most_pairs_met + self.later_room;
        has_room && (adms <= self.adms_available)
    }

    /// Gives the block these nodes, checks the record and any subtree, and takes the nodes back.
    fn check_block(&self, case: &mut CaseCheck, nodes: NodeSet) -> Checked {
        nodes.elements().for_each(|node| case.pattern.put_in(node, self.block));
        if witnesses::judge(case, nodes, is_earlier)? == ChoiceVerdict::GoDown {
            let degree_limit = cuts::degree_limit(case.claim, self.size);
            let mut needs = self.needs.to_vec();
            for node in nodes.elements() {
                needs[node] = needs[node].after_joining(nodes, degree_limit);
            }
            refute_from(case, self.block + 1, &needs)?;
        }
        nodes.elements().for_each(|node| case.pattern.take_out(node, self.block));
        Ok(())
    }
}

/// The test of a `rename` record, which names some of the chosen blocks. Block `order[i]` becomes
/// block i, and the nodes are renumbered. It passes if these blocks then make an earlier list than
/// the blocks that they replace. The other blocks can fill the other places in any order by size.
fn is_earlier(pattern: &PartialPattern, order: &[usize]) -> bool {
    let are_all_chosen = order.iter().all(|&block| !pattern.blocks[block].is_empty());
    if !are_all_chosen {
        return false;
    }
    let new_number = renumbering(pattern, order);
    let renamed = order.iter().map(|&block| pattern.blocks[block].image(|node| new_number[node]));
    // `lt` is the lexicographic order of two lists.
    renamed.lt(pattern.blocks[..order.len()].iter().copied())
}

/// A new number for each node. The nodes are sorted by their parts first, so each stays in its
/// part, and that is all that soundness needs. Within a part, the nodes of block `order[0]` come
/// first, ties are broken by block `order[1]`, and so on. That makes the list as low as it can be.
fn renumbering(pattern: &PartialPattern, order: &[usize]) -> [usize; MAX_CASE_NODES] {
    // Sets are compared by their largest elements first, so places count from the end of `order`.
    let places_without = |node: usize| {
        let block_at = |place: usize| order[order.len() - 1 - place];
        Set::below(order.len()).such_that(|place| !pattern.types[node].contains(block_at(place)))
    };
    let mut nodes: Vec<usize> = (0..pattern.node_count()).collect();
    nodes.sort_by_cached_key(|&node| (pattern.part_of[node], places_without(node)));
    let mut new_number = [0; MAX_CASE_NODES];
    for (number, &node) in nodes.iter().enumerate() {
        new_number[node] = number;
    }
    new_number
}
