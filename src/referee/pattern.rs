//! The witnesses against a pattern, or a part of one, that hold in every ring order.

use super::case::{Case, Set, below, contains, elements, size_of};
use super::claim::pairs;
use super::rings;
use super::stream::{Checked, ensure};

/// Whether reordering the blocks in a given way leads to an earlier pattern.
type IsEarlier = fn(&Case, &[usize]) -> bool;

/// Reads and checks the record of the latest `choice`. True if it says to go down.
pub fn judge(case: &mut Case, choice: Set, is_earlier: IsEarlier) -> Checked<bool> {
    let word = case.stream.record(&["down", "rename", "room", "bisect"])?;
    let (named, witness) = case.stream.numbers.split_first().ok_or("the record names no choice")?;
    ensure!(*named == choice, "the next choice is {choice:x}, not {named:x}");
    let holds = match (word, witness) {
        ("down", []) => return Ok(true),
        ("rename", order) => is_earlier(case, &case.reordering(order)?),
        ("room", &[blocks]) => lacks_room(case, blocks),
        ("bisect", &[nodes]) => cannot_be_bisected(case, nodes),
        _ => return Err("the record has the wrong number of values".into()),
    };
    ensure!(holds, "the `{word}` witness does not rule out the choice {choice:x}");
    Ok(false)
}

/// All node sets are known. A unidirectional ring has no order to choose.
pub fn refute_whole(case: &mut Case) -> Checked {
    if !case.claim.is_unidirectional {
        return rings::refute(case);
    }
    case.stream.record(&["full"])?;
    let holds = matches!(case.stream.numbers[..], [blocks] if lacks_room(case, blocks));
    ensure!(holds, "the `full` witness does not rule out the pattern");
    Ok(())
}

/// Whether the requests are too many, though the blocks of `crowded` fill their room, and each
/// other block takes all those between its known nodes, and one for each other pair that it has.
fn lacks_room(case: &Case, crowded: Set) -> bool {
    let mut twice_left = 0;
    for (&partners, &own) in case.partners.iter().zip(&case.types) {
        let met = elements(own & !crowded).fold(0, |met, block| met | case.blocks[block]);
        twice_left += size_of(partners & !met);
    }
    let taken = |block: usize| match contains(crowded, block) {
        true => case.room[block],
        false => pairs(case.sizes[block]) - pairs(size_of(case.blocks[block])),
    };
    let blocks = case.sizes.len();
    crowded <= below(blocks) && twice_left / 2 > (0..blocks).map(taken).sum()
}

/// In any ring order, some two links cut `nodes` in half. All pairs across that cut are requests,
/// but for those within a part. Each block carries only pairs of its own nodes.
fn cannot_be_bisected(case: &Case, nodes: Set) -> bool {
    let claim = case.claim;
    let no_requests: usize =
        case.parts.iter().map(|part| claim.across(size_of(part & nodes))).sum();
    let may_join = size_of(nodes & !case.settled);
    let carried = |(&known, &size): (&Set, &usize)| {
        claim.carried_across(size_of(known & nodes) + may_join.min(size - size_of(known)))
    };
    let carried: usize = case.blocks.iter().zip(case.sizes).map(carried).sum();
    nodes <= below(claim.n) && claim.across(size_of(nodes)) > no_requests + carried
}
