//! The costs that counting rules out, and the profiles of the others.

use super::claim::Claim;
use super::stream::{Checked, ensure};

/// Limits on the table of room, and on the listing. Beyond them the claim is refused.
const MAX_TABLE_STEPS: usize = 25_000_000;
const MAX_LISTING_STEPS: usize = 500_000_000;

/// A cost below which there is no design, and the rule that shows it.
pub fn starting_bound(claim: &Claim) -> (usize, &'static str) {
    let most_in_one = claim.degree_limit(claim.largest_block);
    let by_nodes = claim.degrees().iter().map(|degree| degree.div_ceil(most_in_one)).sum();
    let bounds = [
        (by_room(claim), "the room in a block and the number of wavelengths"),
        (by_nodes, "the ADMs that each node needs"),
        (for_capacity_three(claim), "the 2009 report's closed form for C=3 (c3)"),
        (by_remainders(claim), "the remainders of the degrees (parity)"),
    ];
    bounds.into_iter().fold(bounds[0], |best, next| if next.0 > best.0 { next } else { best })
}

/// If every block keeps `rise * nodes >= run * requests + gap` with a gap that is not negative,
/// then so does their sum. The gap is worked out from all sizes, so any slope is sound. Those
/// tried join each size to the one that rises most steeply from it.
fn by_room(claim: &Claim) -> usize {
    let (room, requests, blocks) = (claim.room(), claim.requests(), claim.fewest_blocks());
    let steeper = |a: (usize, usize), b: (usize, usize)| if b.0 * a.1 > a.0 * b.1 { b } else { a };
    let mut best = 2 * blocks;
    for from in 0..room.len() {
        let slopes =
            (from + 1..room.len()).map(|to| (room[to].saturating_sub(room[from]), to - from));
        let (rise, run) = slopes.fold((0, 1), steeper);
        let gaps = (2..room.len()).map(|size| (rise * size).checked_sub(run * room[size]));
        if let Some(Some(gap)) = gaps.min() {
            best = best.max((run * requests + gap * blocks).div_ceil(rise.max(1)));
        }
    }
    best
}

/// For T_N with C=3. An ADM with d requests gets the charge 4 - d, so the charges sum to
/// 4A - N(N-1). If three requests leave an ADM, they fill the link into the nearest of their
/// ends, so that end has d <= 2: it is the *debtor* of that side. Likewise for three that arrive.
/// No ADM is a debtor twice: for that, two more requests that arrive together with its own would
/// have to cross that full link, and both would come from the same node.
///
/// Let each debtor of an ADM with d = 5 or 6 pay it t.
/// - With t = 2 no charge is negative, and that of an odd d is at least 1. For even N each node
///   has such an ADM.
/// - With t = 4/3 the charge is at least 1/3 for an odd d, and 2/3 for d = 2 or 6. For N = 3 mod 4
///   each node has two of the former or one of the latter.
fn for_capacity_three(claim: &Claim) -> usize {
    let (n, thirds_at_a_node) = (claim.n, [3, 0, 3, 2][claim.n % 4]);
    let applies = claim.c == 3 && claim.parts.is_empty() && !claim.is_unidirectional;
    if applies { (3 * n * (n - 1) + thirds_at_a_node * n).div_ceil(12) } else { 0 }
}

/// On a unidirectional ring, take a block with p nodes, e requests and degrees d. Going through the
/// graphs shows that for e <= 3, 4p - 4e is at least the sum of d mod 2. For e <= 6, 18p - 12e is at
/// least 2 sum(d mod 3) and 3 sum(2d mod 3). Over its blocks, a node's remainders sum to its own or more.
fn by_remainders(claim: &Claim) -> usize {
    let sum = |times, of| claim.degrees().iter().map(|d| times * d % of).sum::<usize>();
    match claim.c {
        ..=3 if claim.is_unidirectional => claim.requests() + sum(1, 2).div_ceil(4),
        ..=6 if claim.is_unidirectional => {
            (12 * claim.requests() + usize::max(2 * sum(1, 3), 3 * sum(2, 3))).div_ceil(18)
        }
        _ => 0,
    }
}

/// Visits each list of block sizes, largest first, that a design with from `least_cost` to fewer
/// than the claimed ADMs could have: enough blocks, enough room, and enough capacity across a cut.
pub fn each_profile(claim: &Claim, least_cost: usize, visit: Visit) -> Checked {
    // A block has a request, and so no more ADMs than twice its requests.
    let most_blocks = claim.most_blocks.unwrap_or(usize::MAX).min(claim.requests());
    let most_adms = (2 * claim.requests()).min(most_blocks * claim.largest_block);
    let end = claim.lower_bound.min(most_adms + 1);
    if least_cost >= end || claim.fewest_blocks() > most_blocks {
        return Ok(());
    }
    let room = claim.room();
    let steps = end.saturating_mul(end).saturating_mul(room.len());
    ensure!(steps <= MAX_TABLE_STEPS, "counting gives {least_cost}, and the rest is too large");
    let mut most_room = vec![vec![None; end]; end / 2 + 1];
    most_room[0][0] = Some(0);
    for blocks in 1..most_room.len() {
        for adms in 0..end {
            let with_last = |size: usize| Some(most_room[blocks - 1][adms - size]? + room[size]);
            most_room[blocks][adms] = (2..room.len().min(adms + 1)).filter_map(with_last).max();
        }
    }
    let mut profiles = Profiles { claim, room, most_room, sizes: vec![], steps: 0, visit };
    for adms in least_cost..end {
        for blocks in claim.fewest_blocks()..=most_blocks.min(adms / 2) {
            profiles.complete(blocks, adms, claim.requests())?;
        }
    }
    Ok(())
}

type Visit<'a> = &'a mut dyn FnMut(&[usize]) -> Checked;

struct Profiles<'a> {
    claim: &'a Claim,
    room: Vec<usize>,
    /// By the number of blocks and their ADMs. `None` if there are no such blocks.
    most_room: Vec<Vec<Option<usize>>>,
    sizes: Vec<usize>,
    steps: usize,
    visit: Visit<'a>,
}

impl Profiles<'_> {
    /// Adds so many blocks, with so many ADMs, and room for so many requests.
    fn complete(&mut self, blocks: usize, adms: usize, requests: usize) -> Checked {
        let claim = self.claim;
        self.steps += 1;
        ensure!(self.steps <= MAX_LISTING_STEPS, "the claim has too many profiles to list");
        if self.most_room[blocks][adms].is_none_or(|room| room < requests) {
            return Ok(());
        }
        if blocks == 0 {
            let across = self.sizes.iter().map(|&size| claim.carried_across(size));
            let is_possible = across.sum::<usize>() >= claim.across_the_ring();
            return if is_possible { (self.visit)(&self.sizes) } else { Ok(()) };
        }
        // The next block is the largest of the rest, and so no smaller than their mean.
        let largest = self.sizes.last().map_or(claim.largest_block, |&last| last);
        for size in adms.div_ceil(blocks)..=largest.min(adms) {
            self.sizes.push(size);
            self.complete(blocks - 1, adms - size, requests.saturating_sub(self.room[size]))?;
            self.sizes.pop();
        }
        Ok(())
    }
}
