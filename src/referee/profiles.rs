//! The profiles that a design below the claimed bound could have.
//!
//! The *profile* of a design is the list of the sizes of its blocks, largest first.
//!
//! **Claim.** If a design costs at least `least_cost` and less than the claimed bound, then
//! [`visit_all`] visits its profile.
//!
//! **Why.** It visits every list of sizes that has these properties, and the profile has them.
//!
//! 1. Each size is at least 2, and at most the largest that the claim allows.
//! 2. The sizes sum to a cost in that range. The cost is at most twice the number of requests,
//!    since each ADM is the end of one.
//! 3. There are enough blocks for the busiest link (`cuts.rs`). There are no more blocks than
//!    requests, and no more than the claim allows.
//! 4. The blocks together have room for all requests (`room.rs`).
//! 5. Together they can carry the requests across a cut that halves the ring (`cuts.rs`).
//!
//! A list is built from its largest size down. The start of a list is dropped as soon as no way to
//! complete it has enough room, which a table says.

use super::claim::Claim;
use super::refusal::{Checked, ensure};
use super::{cuts, room};

/// Limits on the work of making the table and the lists, so that a short claim cannot keep the
/// referee busy without end. A claim that needs more is refused.
const MAX_TABLE_STEPS: usize = 25_000_000;
const MAX_LISTING_STEPS: usize = 500_000_000;

/// What is done with each profile. If it refuses one, the argument is refused.
type ProfileVisitor<'a> = &'a mut dyn FnMut(&[usize]) -> Checked;

pub fn visit_all(claim: &Claim, least_cost: usize, visit: ProfileVisitor) -> Checked {
    let requests = claim.requests();
    let fewest_blocks = cuts::fewest_blocks(claim);
    let most_blocks = claim.most_blocks.unwrap_or(usize::MAX).min(requests);
    let most_adms = (2 * requests).min(most_blocks * claim.largest_block);
    let costs = least_cost..claim.lower_bound.min(most_adms + 1);
    if costs.is_empty() || fewest_blocks > most_blocks {
        return Ok(());
    }

    let room = room::by_size(claim);
    let steps = costs.end.saturating_mul(costs.end).saturating_mul(room.len());
    ensure!(steps <= MAX_TABLE_STEPS, "counting gives {least_cost}, and the rest is too large");
    let most_room = most_room_table(&room, costs.end);

    let mut listing = ProfileListing { claim, room, most_room, sizes: vec![], steps: 0, visit };
    for adms in costs {
        for blocks in fewest_blocks..=most_blocks.min(adms / 2) {
            listing.complete(StillToAdd { blocks, adms, room: requests })?;
        }
    }
    Ok(())
}

/// Entry `[w][a]` is the most room that w blocks have together if their sizes sum to a, for each
/// a below `end`. It is `None` if no w sizes have that sum.
fn most_room_table(room: &[usize], end: usize) -> Vec<Vec<Option<usize>>> {
    let mut table = vec![vec![None; end]; (end / 2) + 1];
    table[0][0] = Some(0);
    for blocks in 1..table.len() {
        for adms in 0..end {
            let sizes_of_last = 2..room.len().min(adms + 1);
            let with_last = |size: usize| Some(table[blocks - 1][adms - size]? + room[size]);
            table[blocks][adms] = sizes_of_last.filter_map(with_last).max();
        }
    }
    table
}

/// What the rest of a list must have: exactly so many blocks and ADMs, and at least this room.
#[derive(Clone, Copy)]
struct StillToAdd {
    blocks: usize,
    adms: usize,
    room: usize,
}

struct ProfileListing<'a> {
    claim: &'a Claim,
    /// The room of a block, by its size.
    room: Vec<usize>,
    most_room: Vec<Vec<Option<usize>>>,
    /// The start of the list.
    sizes: Vec<usize>,
    steps: usize,
    visit: ProfileVisitor<'a>,
}

impl ProfileListing<'_> {
    /// Visits every profile that begins with `self.sizes`.
    fn complete(&mut self, rest: StillToAdd) -> Checked {
        self.steps += 1;
        ensure!(self.steps <= MAX_LISTING_STEPS, "the claim has too many profiles to list");
        if self.most_room[rest.blocks][rest.adms].is_none_or(|most| most < rest.room) {
            return Ok(());
        }
        if rest.blocks == 0 {
            return if self.can_carry_a_cut() { (self.visit)(&self.sizes) } else { Ok(()) };
        }
        // The next block is the largest of the rest, and so no smaller than their mean.
        let smallest = rest.adms.div_ceil(rest.blocks);
        let largest = self.sizes.last().copied().unwrap_or(self.claim.largest_block);
        for size in smallest..=largest.min(rest.adms) {
            self.sizes.push(size);
            self.complete(StillToAdd {
                blocks: rest.blocks - 1,
                adms: rest.adms - size,
                room: rest.room.saturating_sub(self.room[size]),
            })?;
            self.sizes.pop();
        }
        Ok(())
    }

    fn can_carry_a_cut(&self) -> bool {
        let carried = self.sizes.iter().map(|&size| cuts::carried_across(self.claim, size));
        carried.sum::<usize>() >= cuts::requests_across_the_ring(self.claim)
    }
}
