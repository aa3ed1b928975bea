//! All assignments of the requests to blocks, once the pattern, the ring and the routes are fixed.
//!
//! Each request comes with the links that it loads, and with its *candidates*, the blocks that
//! have both its ends. An *assignment* gives each request one of its candidates, so that no block
//! has more than C requests on a link. The requests that have no block yet are *open*.
//!
//! **Claim.** If [`refute`] passes, there is no assignment.
//!
//! **Invariant.** Suppose that there is one. Then the check comes to a state in which each request
//! that has a block has the one from that assignment, and each open request still has its own
//! among its candidates. The first state is such a one.
//!
//! **Why.** There are four steps, and none loses such a state.
//!
//! 1. A block stops being a candidate for a request when it is full on one of the request's links.
//!    If a request has no candidate left, the state is not such a one, and needs no record.
//! 2. A request with one candidate left is put into that block.
//! 3. A `weights` record shows that the open requests do not fit ([`check_weights`]).
//! 4. A `branch` record names an open request, and each of its candidates is tried in turn.
//!
//! The open requests get fewer with each branch. So the check would come to a state with none, and
//! there it refuses the argument.

use super::case::CaseCheck;
use super::heading::MAX_CASE_NODES;
use super::refusal::{Checked, ensure};
use super::routes::RoutedRequest;
use super::set::LinkSet;

/// A line has fewer than 2^16 weights, and a case has fewer than 2^9 requests, which also bounds
/// its capacity. With this limit every sum in `check_weights` is thus below 2^50.
const MAX_WEIGHT: u64 = 1 << 24;

/// What one block can still take.
#[derive(Clone, Copy)]
struct SpareCapacity {
    on_link: [u16; MAX_CASE_NODES],
    /// The links on which it is 0.
    full_links: LinkSet,
}

impl SpareCapacity {
    fn can_take(&self, request: &RoutedRequest) -> bool {
        !self.full_links.meets(request.links)
    }

    /// The block must be able to take the request.
    fn take(&mut self, request: &RoutedRequest) {
        for link in request.links.elements() {
            self.on_link[link] -= 1;
            if self.on_link[link] == 0 {
                self.full_links = self.full_links.with(link);
            }
        }
    }
}

#[derive(Clone)]
struct PartialAssignment {
    open: Vec<RoutedRequest>,
    /// For each block, what it can take beside the requests that it has.
    spare: Vec<SpareCapacity>,
}

pub fn refute(case: &mut CaseCheck, requests: Vec<RoutedRequest>) -> Checked {
    // The capacity is at most the number of pairs among 24 nodes, so it fits.
    let capacity = case.claim.capacity() as u16;
    let unused = SpareCapacity { on_link: [capacity; MAX_CASE_NODES], full_links: LinkSet::EMPTY };
    let spare = vec![unused; case.pattern.block_count()];
    refute_from(case, PartialAssignment { open: requests, spare })
}

fn refute_from(case: &mut CaseCheck, mut state: PartialAssignment) -> Checked {
    case.stream.tick()?;
    if !state.assign_the_forced() {
        return Ok(());
    }
    ensure!(!state.open.is_empty(), "the claim fails here: these blocks are a design");
    if case.stream.record(&["weights", "branch"])? == "weights" {
        return check_weights(case.stream.numbers(), case.claim.n, &state);
    }
    let ends = case.stream.numbers();
    let named = state.open.iter().position(|it| ends == [it.from as u64, it.to as u64]);
    let request = state.open.remove(named.ok_or("no such request is open")?);
    for block in request.blocks.elements() {
        let mut branch = state.clone();
        branch.spare[block].take(&request);
        refute_from(case, branch)?;
    }
    Ok(())
}

impl PartialAssignment {
    /// Repeats steps 1 and 2 until they change nothing. False if a request has no candidate left.
    /// Otherwise each open request ends with two or more candidates, all of which can take it.
    fn assign_the_forced(&mut self) -> bool {
        let (open, spare) = (&mut self.open, &mut self.spare[..]);
        loop {
            // The requests that stay open move up to the front of the list.
            let mut still_open = 0;
            for index in 0..open.len() {
                let mut request = open[index];
                request.blocks = request.blocks.such_that(|block| spare[block].can_take(&request));
                if request.blocks.is_empty() {
                    return false;
                }
                if let Some(block) = request.blocks.only_element() {
                    spare[block].take(&request);
                } else {
                    open[still_open] = request;
                    still_open += 1;
                }
            }
            if still_open == open.len() {
                return true;
            }
            open.truncate(still_open);
        }
    }
}

/// The weights on the links of one block, as partial sums: entry i is the weight of the links
/// before position i.
#[derive(Clone, Copy)]
struct WeightsBefore([u64; MAX_CASE_NODES + 1]);

impl WeightsBefore {
    fn add(&mut self, link: usize, weight: u64) {
        self.0[(link + 1)..].iter_mut().for_each(|sum| *sum += weight);
    }

    /// The weight of the links that the request loads, on a ring of n nodes.
    fn of_route(&self, request: &RoutedRequest, n: usize) -> u64 {
        let RoutedRequest { from, to, .. } = *request;
        let before = &self.0;
        if from < to { before[to] - before[from] } else { (before[n] - before[from]) + before[to] }
    }
}

/// Checks a `weights` record, which is a certificate as in Farkas's lemma. Its numbers give a
/// block, a link and a weight for that link in that block, and so on. Any other weight is 0.
///
/// In a block, a request *weighs* the sum of the weights on its links. In an assignment, the open
/// requests on a link of a block are at most its spare capacity. So together they weigh at most the
/// sum of weight times spare capacity, over all blocks and links. Each of them weighs at least what
/// it does in its lightest candidate. So there is no assignment if those least weights sum to more.
fn check_weights(numbers: &[u64], n: usize, state: &PartialAssignment) -> Checked {
    let block_count = state.spare.len();
    let mut weights = vec![WeightsBefore([0; MAX_CASE_NODES + 1]); block_count];
    let mut weight_of_capacity = 0;
    for triple in numbers.chunks(3) {
        let &[block, link, weight] = triple else { return Err("a weight is missing".into()) };
        let exists = (block < (block_count as u64)) && (link < (n as u64));
        ensure!(exists, "there is no such block or link");
        ensure!(weight <= MAX_WEIGHT, "a weight is too large");
        let (block, link) = (block as usize, link as usize);
        weights[block].add(link, weight);
        weight_of_capacity += weight * u64::from(state.spare[block].on_link[link]);
    }
    let least_weight = |request: &RoutedRequest| {
        let in_each = request.blocks.elements().map(|block| weights[block].of_route(request, n));
        in_each.min().unwrap_or(0)
    };
    let weight_of_requests: u64 = state.open.iter().map(least_weight).sum();
    ensure!(weight_of_requests > weight_of_capacity, "the requests are not too heavy");
    Ok(())
}
