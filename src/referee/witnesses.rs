//! The records that answer a choice in the tree of patterns, and that hold in every ring order.
//!
//! A pattern gives each block its set of nodes. At a place in the tree some of those nodes are
//! *known*, and a *completion* is any whole pattern that has them. After each choice that the
//! referee lists, the stream has one of four records.
//!
//! - `down` claims nothing. The subtree is checked next.
//! - `rename` claims that every completion has an earlier form. Each tree has its own meaning of
//!   "earlier", and so its own test.
//! - `room` claims that no completion has room for all requests ([`lacks_room`]).
//! - `bisect` claims that no completion can carry the requests across some cut of the ring
//!   ([`cannot_be_bisected`]).
//!
//! **Claim.** If a `room` or a `bisect` record passes, no completion has a design. Each is one
//! inequality, which is proved at its function.

use super::case::CaseCheck;
use super::claim::{Claim, pairs};
use super::pattern::PartialPattern;
use super::refusal::{Checked, ensure};
use super::set::{BlockSet, NodeSet, Set};
use super::{cuts, ring_orders};

/// Whether putting the blocks in a given order turns every completion into an earlier pattern.
type IsEarlier = fn(&PartialPattern, &[usize]) -> bool;

#[derive(PartialEq)]
pub enum ChoiceVerdict {
    GoDown,
    RuledOut,
}

/// Reads and checks the record of the latest `choice`, which the pattern already has.
pub fn judge(case: &mut CaseCheck, choice: Set, is_earlier: IsEarlier) -> Checked<ChoiceVerdict> {
    let word = case.stream.record(&["down", "rename", "room", "bisect"])?;
    let numbers = case.stream.numbers();
    let (&named, witness) = numbers.split_first().ok_or("the record names no choice")?;
    ensure!(named == choice.number(), "the next choice is {choice:x}, not {named:x}");
    let pattern = &case.pattern;
    let holds = match (word, witness) {
        ("down", []) => return Ok(ChoiceVerdict::GoDown),
        ("rename", order) => is_earlier(pattern, &pattern.reordering(order)?),
        ("room", &[blocks]) => lacks_room(pattern, Set::from_number(blocks)),
        ("bisect", &[nodes]) => cannot_be_bisected(case.claim, pattern, Set::from_number(nodes)),
        _ => return Err("the record has the wrong number of values".into()),
    };
    ensure!(holds, "the `{word}` witness does not rule out the choice {choice:x}");
    Ok(ChoiceVerdict::RuledOut)
}

/// Checks that a whole pattern has no design. On a unidirectional ring the order of the nodes does
/// not matter, and the stream must give a `full` record, which is checked as `room` is.
pub fn refute_whole_pattern(case: &mut CaseCheck) -> Checked {
    if !case.claim.is_unidirectional {
        return ring_orders::refute(case);
    }
    case.stream.record(&["full"])?;
    let holds = match *case.stream.numbers() {
        [blocks] => lacks_room(&case.pattern, Set::from_number(blocks)),
        _ => false,
    };
    ensure!(holds, "the `full` witness does not rule out the pattern");
    Ok(())
}

/// The witness is a set of blocks, called *crowded*. Call a request *left over* if no block
/// outside that set is known to have both its ends.
///
/// In a design, a request that is left over lies either in a crowded block, or in another block of
/// which at least one of its ends is not yet known. A crowded block takes at most its room. Another
/// block takes at most one for each of its pairs of nodes that are not both known. So there is no
/// design if more requests are left over than these numbers add up to.
fn lacks_room(pattern: &PartialPattern, crowded: BlockSet) -> bool {
    if !crowded.is_subset_of(pattern.all_blocks()) {
        return false;
    }
    // Each request that is left over is counted at both its ends.
    let mut ends_left_over = 0;
    for (&partners, &node_type) in pattern.partners.iter().zip(&pattern.types) {
        let other_blocks = node_type.minus(crowded).elements().map(|block| pattern.blocks[block]);
        let met_elsewhere = other_blocks.fold(NodeSet::EMPTY, NodeSet::union);
        ends_left_over += partners.minus(met_elsewhere).len();
    }
    let most_taken_by = |block: usize| {
        if crowded.contains(block) {
            pattern.room[block]
        } else {
            pairs(pattern.sizes[block]) - pairs(pattern.blocks[block].len())
        }
    };
    let most_taken: usize = (0..pattern.block_count()).map(most_taken_by).sum();
    (ends_left_over / 2) > most_taken
}

/// The witness is a set of nodes. In any ring order, some cut of the ring at two links divides it
/// as evenly as possible. Every pair of the set that is across this cut is a request, unless it
/// lies within a part.
///
/// A block carries only those of these requests that join two of its own nodes, and `cuts.rs`
/// bounds their number by how many nodes of the set it has. It has the known ones, and may gain
/// one that is not settled for each of its free places. So there is no design if the pairs across
/// the cut outnumber those within parts and those that the blocks can carry.
fn cannot_be_bisected(claim: &Claim, pattern: &PartialPattern, nodes: NodeSet) -> bool {
    if !nodes.is_subset_of(pattern.all_nodes()) {
        return false;
    }
    let across = |subset: NodeSet| cuts::pairs_across(claim, subset.len());
    let within_parts: usize = pattern.parts.iter().map(|it| across(it.intersection(nodes))).sum();
    let not_settled = nodes.minus(pattern.settled).len();
    let most_carried_by = |block: usize| {
        let known = pattern.blocks[block].intersection(nodes).len();
        let gained = not_settled.min(pattern.free_places(block));
        cuts::carried_across(claim, known + gained)
    };
    let most_carried: usize = (0..pattern.block_count()).map(most_carried_by).sum();
    across(nodes) > within_parts + most_carried
}
