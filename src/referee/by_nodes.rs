//! All patterns of a profile of T_N, node by node.
//!
//! A *pattern* gives each block a set of nodes of that block's size, and the *type* of a node is
//! the set of its blocks. The nodes of T_N can be renumbered freely, so we number them by the
//! *rank* of their types: fewer blocks first, and then by the number of the set (`set.rs`). A
//! pattern is then a sorted list of types. One pattern is *earlier* than another if its list comes
//! first in the lexicographic order.
//!
//! **Claim.** If [`refute`] passes in every shard, no pattern of the profile has a design.
//!
//! **Invariant.** Suppose that some pattern has a design, and let P be the earliest that has one.
//! If the types chosen so far are the first types of P, then the next type of P is among those that
//! are listed, and no record but `down` passes for it. So the check arrives at P itself, and
//! `witnesses::refute_whole_pattern` refuses the argument.
//!
//! **Why no `rename` passes.** Reordering blocks of one size, and sorting the types again, turns P
//! into a pattern that also has a design, and that is therefore not earlier. Now suppose that a
//! reordering turns the first k types of P into an earlier sorted list. Sorting the other types in
//! among them can only lower each of the first k entries, so it would make all of P earlier. That
//! no `room` or `bisect` record passes is shown in `witnesses.rs`.
//!
//! **Why the next type is listed.** Call the nodes that have a type *settled*, the next one *this
//! node*, and those after it *later*. A block's *free places* are the nodes that it still lacks.
//! Every two nodes have a request, so they must *meet* in some block. A set of blocks is listed
//! unless it breaks one of these rules, and the type of this node in P keeps them all.
//!
//! 1. Each of its blocks has a free place.
//! 2. It has every block that has as many free places as there are nodes without a type.
//! 3. Its rank is at least that of the type before it, since the list is sorted. The later types
//!    are no smaller, so its size is at most the mean number of free places for a node to come.
//! 4. This node meets every settled node.
//! 5. Its blocks keep enough free places for this node to meet every later node.
//! 6. The blocks of each settled node keep enough free places for it to meet every later node.
//! 7. Its blocks can take the N - 1 requests of this node (`cuts::degree_limit`).
//! 8. If blocks b - 1 and b are *alike*, with the same size and the same nodes so far, it does not
//!    have b without b - 1. Otherwise, swapping the two would keep the settled types and lower this
//!    one, and so make P earlier.

use super::case::CaseCheck;
use super::cuts;
use super::heading::MAX_CASE_BLOCKS;
use super::pattern::PartialPattern;
use super::refusal::Checked;
use super::set::{BlockSet, NodeSet};
use super::witnesses::{self, ChoiceVerdict};

/// Ranks are compared by their first field, and then by their second.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TypeRank {
    size: usize,
    blocks: BlockSet,
}

fn rank(blocks: BlockSet) -> TypeRank {
    TypeRank { size: blocks.len(), blocks }
}

/// Checks the subtree of the patterns that begin with the types of the settled nodes.
pub fn refute(case: &mut CaseCheck) -> Checked {
    let pattern = &case.pattern;
    if pattern.settled == pattern.all_nodes() {
        return witnesses::refute_whole_pattern(case);
    }
    let choice = TypeChoice::new(pattern);
    // Rule 3, as far as it concerns the size.
    let smallest = if choice.node == 0 { 1 } else { pattern.types[choice.node - 1].len() };
    let largest = choice.free_places.iter().sum::<usize>() / (choice.later_nodes + 1);
    for size in smallest..=largest {
        let empty =
            PartialType { blocks: BlockSet::EMPTY, met: NodeSet::EMPTY, next: 0, missing: size };
        choice.extend(case, empty)?;
    }
    Ok(())
}

/// What the rules need to know in order to list the types of one node.
struct TypeChoice {
    node: usize,
    /// The number of nodes after this one.
    later_nodes: usize,
    /// For each block, the number of its free places.
    free_places: Vec<usize>,
    /// The blocks that the type may have, by rule 1.
    open: BlockSet,
    /// The blocks that the type must have, by rule 2.
    required: BlockSet,
    /// The open blocks that are not like the one before them, which rule 8 does not restrict.
    first_of_their_kind: BlockSet,
    /// For each block b, the settled nodes that lie in some open block from b on.
    can_be_met_from: Vec<NodeSet>,
    /// For each settled node, the free places in its blocks.
    places_to_meet: Vec<usize>,
    /// The settled nodes that have no such place to spare. Meeting one twice breaks rule 6.
    met_only_once: NodeSet,
}

/// A type that is being built up, in the order of its blocks.
#[derive(Clone, Copy)]
struct PartialType {
    blocks: BlockSet,
    /// The settled nodes in those blocks.
    met: NodeSet,
    /// The block after the last of them, or 0 if there is none yet.
    next: usize,
    /// The number of blocks that are still to be added, at least 1.
    missing: usize,
}

impl TypeChoice {
    fn new(pattern: &PartialPattern) -> Self {
        let PartialPattern { sizes, blocks, types, settled, .. } = pattern;
        let node = settled.len();
        let nodes_to_come = pattern.node_count() - node;
        let all_blocks = pattern.all_blocks();

        let free_places: Vec<_> = (0..blocks.len()).map(|b| pattern.free_places(b)).collect();
        let open = all_blocks.such_that(|block| free_places[block] > 0);
        let are_alike = |a: usize, b: usize| (sizes[a] == sizes[b]) && (blocks[a] == blocks[b]);

        let mut can_be_met_from = vec![NodeSet::EMPTY; blocks.len() + 1];
        for block in (0..blocks.len()).rev() {
            let met_here = if open.contains(block) { blocks[block] } else { NodeSet::EMPTY };
            can_be_met_from[block] = can_be_met_from[block + 1].union(met_here);
        }
        let places_in = |it: &BlockSet| it.elements().map(|block| free_places[block]).sum();
        let places_to_meet: Vec<usize> = types[..node].iter().map(places_in).collect();

        Self {
            node,
            later_nodes: nodes_to_come - 1,
            open,
            required: open.such_that(|block| free_places[block] == nodes_to_come),
            first_of_their_kind: open.such_that(|b| b == 0 || !are_alike(b - 1, b)),
            met_only_once: settled.such_that(|other| places_to_meet[other] <= nodes_to_come),
            free_places,
            can_be_met_from,
            places_to_meet,
        }
    }

    /// Lists the types that begin with `partial`, and checks the subtree of each.
    fn extend(&self, case: &mut CaseCheck, partial: PartialType) -> Checked {
        case.stream.tick()?;
        let settled = case.pattern.settled;
        // Rules 1 and 8. Of the blocks from `next` on, only `next` follows one that the type has.
        let allowed = self.first_of_their_kind.with(partial.next).intersection(self.open);
        for block in allowed.minus(BlockSet::below(partial.next)).elements() {
            // Taking this block next leaves out those before it for good. If that breaks rule 2 or
            // rule 4, then so does taking any block after it.
            let left_out = BlockSet::below(block).minus(partial.blocks);
            let met_at_best = partial.met.union(self.can_be_met_from[block]);
            if left_out.meets(self.required) || met_at_best != settled {
                break;
            }
            let members = case.pattern.blocks[block];
            let met_twice = members.intersection(partial.met);
            if met_twice.meets(self.met_only_once) {
                continue;
            }
            let blocks = partial.blocks.with(block);
            let met = partial.met.union(members);
            if partial.missing > 1 {
                let missing = partial.missing - 1;
                self.extend(case, PartialType { blocks, met, next: block + 1, missing })?;
            } else if met == settled && self.keeps_the_other_rules(case, blocks) {
                case.descend(blocks.number(), |case| self.check_type(case, blocks))?;
            }
        }
        Ok(())
    }

    /// Whether a whole type that keeps rules 1, 4 and 8 also keeps the rest.
    fn keeps_the_other_rules(&self, case: &CaseCheck, blocks: BlockSet) -> bool {
        let settled_types = &case.pattern.types[..self.node];
        let has_the_required = || self.required.is_subset_of(blocks);
        let is_sorted = || settled_types.last().is_none_or(|&last| rank(last) <= rank(blocks));
        let can_meet_the_later = || {
            let places_left = blocks.elements().map(|block| self.free_places[block] - 1);
            places_left.sum::<usize>() >= self.later_nodes
        };
        let can_take_its_requests = || {
            let limit = |block: usize| cuts::degree_limit(case.claim, case.pattern.sizes[block]);
            blocks.elements().map(limit).sum::<usize>() >= case.claim.n - 1
        };
        let settled_can_meet_the_later = || {
            settled_types.iter().zip(&self.places_to_meet).all(|(other_type, &places)| {
                let taken_by_this_node = other_type.intersection(blocks).len();
                places >= taken_by_this_node + self.later_nodes
            })
        };
        has_the_required()
            && is_sorted()
            && can_meet_the_later()
            && can_take_its_requests()
            && settled_can_meet_the_later()
    }

    /// Gives the node this type, checks the record and any subtree, and takes the type back.
    fn check_type(&self, case: &mut CaseCheck, blocks: BlockSet) -> Checked {
        blocks.elements().for_each(|block| case.pattern.put_in(self.node, block));
        case.pattern.settled = NodeSet::below(self.node + 1);
        if witnesses::judge(case, blocks, is_earlier)? == ChoiceVerdict::GoDown {
            refute(case)?;
        }
        case.pattern.settled = NodeSet::below(self.node);
        blocks.elements().for_each(|block| case.pattern.take_out(self.node, block));
        Ok(())
    }
}

/// The test of a `rename` record, which must name every block. Block `order[i]` becomes block i.
/// It passes if the settled types then sort into an earlier list.
fn is_earlier(pattern: &PartialPattern, order: &[usize]) -> bool {
    if order.len() != pattern.block_count() {
        return false;
    }
    let mut new_name = [0; MAX_CASE_BLOCKS];
    for (name, &block) in order.iter().enumerate() {
        new_name[block] = name;
    }
    let types = &pattern.types[..pattern.settled.len()];
    let mut renamed: Vec<_> = types.iter().map(|it| rank(it.image(|b| new_name[b]))).collect();
    renamed.sort_unstable();
    // `lt` is the lexicographic order of two lists.
    renamed.into_iter().lt(types.iter().copied().map(rank))
}
