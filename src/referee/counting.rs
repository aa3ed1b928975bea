//! Lower bounds on the cost that need no search.
//!
//! **Claim.** No design costs less than [`starting_bound`]. It is the best of four bounds. Each is
//! an inequality for one block or one ADM, summed over a design, and each is proved at its function
//! below without the others.
//!
//! Throughout, a design has A ADMs in W blocks, and m requests. The *degree* of an ADM is the
//! number of its block's requests that end at its node, and the degree of a node is the sum of the
//! degrees of its ADMs. The stream has no say in anything here but the claim.

use super::claim::Claim;
use super::{cuts, room};

/// No design has fewer than `adms` ADMs, by the rule that is named.
#[derive(Clone, Copy)]
pub(crate) struct CountingBound {
    pub adms: usize,
    pub rule: &'static str,
}

/// The highest of the bounds. If several rules give it, the first of them is named.
pub fn starting_bound(claim: &Claim) -> CountingBound {
    let bound = |adms, rule| CountingBound { adms, rule };
    let mut best = bound(by_room(claim), "the room in a block and the number of wavelengths");
    for other in [
        bound(by_degrees(claim), "the ADMs that each node needs"),
        bound(for_capacity_three(claim), "the 2009 report's closed form for C=3 (c3)"),
        bound(by_remainders(claim), "the remainders of the degrees (parity)"),
    ] {
        if other.adms > best.adms {
            best = other;
        }
    }
    best
}

/// The slope `rise / run` of a line in the plot of a block's room against its size.
#[derive(Clone, Copy)]
struct Slope {
    rise: usize,
    run: usize,
}

/// A block of size p has at most room(p) requests (`room.rs`). Suppose that every size keeps
///
/// ```text
/// rise * p >= run * room(p) + gap,    with gap >= 0.
/// ```
///
/// Summing over the blocks gives `rise * A >= run * m + gap * W`, and `cuts.rs` bounds W from
/// below. The gap is worked out from all sizes, so any slope is sound, and the choice of slopes
/// only decides how good the bound is. Also A >= 2W, since a block has at least two nodes.
fn by_room(claim: &Claim) -> usize {
    let room = room::by_size(claim);
    let requests = claim.requests();
    let blocks = cuts::fewest_blocks(claim);
    let mut best = 2 * blocks;
    for size in 0..room.len() {
        let slope = steepest_slope_from(size, &room);
        if slope.rise > 0
            && let Some(gap) = largest_gap(slope, &room)
        {
            best = best.max(((slope.run * requests) + (gap * blocks)).div_ceil(slope.rise));
        }
    }
    best
}

/// The steepest slope from this size to a larger one, or 0 if none has more room.
fn steepest_slope_from(size: usize, room: &[usize]) -> Slope {
    let mut steepest = Slope { rise: 0, run: 1 };
    for larger in (size + 1)..room.len() {
        let slope = Slope { rise: room[larger].saturating_sub(room[size]), run: larger - size };
        if slope.rise * steepest.run > steepest.rise * slope.run {
            steepest = slope;
        }
    }
    steepest
}

/// The least of `rise * p - run * room(p)` over all sizes p >= 2. `None` if that is negative.
fn largest_gap(slope: Slope, room: &[usize]) -> Option<usize> {
    let mut gap = usize::MAX;
    for (size, &requests) in room.iter().enumerate().skip(2) {
        gap = gap.min((slope.rise * size).checked_sub(slope.run * requests)?);
    }
    Some(gap)
}

/// The degree of an ADM is limited (`cuts.rs`), so each node needs enough ADMs for its own degree.
fn by_degrees(claim: &Claim) -> usize {
    let most_at_one_adm = cuts::degree_limit(claim, claim.largest_block);
    claim.degrees().iter().map(|degree| degree.div_ceil(most_at_one_adm)).sum()
}

/// A discharging argument for T_N with C = 3, on a ring that is not unidirectional. For any other
/// claim it gives 0.
///
/// At most three requests leave an ADM and at most three arrive, so its degree d is from 1 to 6.
/// Give it the charge 4 - d. The degrees sum to N(N-1), so the charges sum to 4A - N(N-1).
///
/// Suppose that three requests leave an ADM x, and let y be the nearest of their ends. They fill
/// the link into y, so nothing else arrives at y. Two of them go on past y, so at most one request
/// leaves it. Hence y has d <= 2. Call y a *debtor* of x. Likewise, if three requests arrive at x,
/// the nearest of their starts is a debtor of x. An ADM with d = 5 has one debtor, and one with
/// d = 6 has two.
///
/// No ADM y is a debtor twice. Only one request arrives at it and only one leaves it, so it would
/// be the debtor of an x that three requests leave, and of a z at which three arrive. Two of the
/// latter start before y, so they load the link into y, which the requests from x fill. Both would
/// then run from x to z, but that pair has only one request.
///
/// Let each debtor of an ADM with d = 5 or 6 pay it t. The charges are then at least these:
///
/// ```text
/// d          1     2     3     4     5     6
/// t = 2      1     0     1     0     1     2
/// t = 4/3   5/3   2/3    1     0    1/3   2/3
/// ```
///
/// The degrees of the ADMs at one node sum to N - 1.
///
/// - For even N one of them is odd, so with t = 2 the node has a charge of at least 1.
/// - For N = 3 mod 4, either two of them are odd, or one is 2 or 6. With t = 4/3 the node has a
///   charge of at least 2/3.
/// - For N = 1 mod 4, we only use that no charge is negative.
fn for_capacity_three(claim: &Claim) -> usize {
    if claim.c != 3 || !claim.parts.is_empty() || claim.is_unidirectional {
        return 0;
    }
    let n = claim.n;
    let thirds_at_a_node = match n % 4 {
        0 | 2 => 3,
        3 => 2,
        _ => 0,
    };
    // This is 4A - N(N-1) >= N * thirds / 3, multiplied by 3 and solved for A.
    ((3 * n * (n - 1)) + (thirds_at_a_node * n)).div_ceil(12)
}

/// A bound for a unidirectional ring with C <= 6. For any other claim it gives 0.
///
/// A block is then a graph with p nodes, none of them isolated, and e <= C edges. Going through
/// these graphs shows the following, where each sum is over the degrees d of the block.
///
/// ```text
/// for e <= 3:     4p -  4e >=     sum of (d mod 2)
/// for e <= 6:    18p - 12e >= 2 * sum of (d mod 3)
///                18p - 12e >= 3 * sum of (2d mod 3)
/// ```
///
/// Sum one of these over the blocks. On the left p becomes A, and e becomes m. On the right, the
/// remainders of the ADMs at one node sum to at least the remainder of the node's own degree.
fn by_remainders(claim: &Claim) -> usize {
    if !claim.is_unidirectional || claim.c > 6 {
        return 0;
    }
    let degrees = claim.degrees();
    let sum_of = |remainder: fn(usize) -> usize| degrees.iter().copied().map(remainder).sum();
    if claim.c <= 3 {
        let odd_nodes: usize = sum_of(|d| d % 2);
        claim.requests() + odd_nodes.div_ceil(4)
    } else {
        let right_side = usize::max(2 * sum_of(|d| d % 3), 3 * sum_of(|d| (2 * d) % 3));
        ((12 * claim.requests()) + right_side).div_ceil(18)
    }
}
