//! All ways to give the requests their blocks, once the pattern and the routes are fixed.
//!
//! Here a node is known by its position on the ring, and link i leaves position i.

use super::case::{Case, MAX_NODES, Set, below, contains, elements};
use super::stream::{Checked, ensure};

/// A line has fewer than 2^16 weights, so no sum below can overflow.
const MAX_WEIGHT: u64 = 1 << 24;

#[derive(Clone, Copy)]
struct Request {
    from: usize,
    to: usize,
    links: Set,
    /// The blocks that may still take it.
    blocks: Set,
}

#[derive(Clone, Copy)]
struct Block {
    /// The capacity left on each link, and the links that have none.
    spare: [u16; MAX_NODES],
    full: Set,
}

impl Block {
    /// The request must cross no full link.
    fn take(&mut self, request: &Request) {
        for link in elements(request.links) {
            self.spare[link] -= 1;
            self.full |= Set::from(self.spare[link] == 0) << link;
        }
    }
}

/// `order` is that in which the nodes cross the line between `half` and the rest.
pub fn refute(case: &mut Case, half: Set, order: &[usize]) -> Checked {
    let n = order.len();
    let (mut positions, mut next) = ([0; MAX_NODES], [n / 2, 0]);
    for &node in order {
        positions[node] = next[usize::from(contains(half, node))];
        next[usize::from(contains(half, node))] += 1;
    }
    let mut open = Vec::with_capacity(n * n / 2);
    for (time, &later) in order.iter().enumerate() {
        for &earlier in order[..time].iter().filter(|&&node| contains(case.partners[later], node)) {
            let (from, to) = match contains(half, earlier) == contains(half, later) {
                true => (positions[earlier], positions[later]),
                false => (positions[later], positions[earlier]),
            };
            let links = if from < to {
                below(to) - below(from)
            } else {
                below(n) - below(from) + below(to)
            };
            open.push(Request { from, to, links, blocks: case.types[earlier] & case.types[later] });
        }
    }
    let empty = Block { spare: [case.claim.capacity() as u16; MAX_NODES], full: 0 };
    refute_open(case, open, vec![empty; case.sizes.len()])
}

fn refute_open(case: &mut Case, mut open: Vec<Request>, mut blocks: Vec<Block>) -> Checked {
    case.stream.tick()?;
    if !seat_the_forced(&mut open, &mut blocks) {
        return Ok(());
    }
    ensure!(!open.is_empty(), "the claim fails here: these blocks are a design");
    if case.stream.record(&["weights", "branch"])? == "weights" {
        return check_weights(&case.stream.numbers, case.claim.n, &open, &blocks);
    }
    let is_named =
        |request: &Request| case.stream.numbers == [request.from as u64, request.to as u64];
    let request = open.remove(open.iter().position(is_named).ok_or("no such request is open")?);
    for block in elements(request.blocks) {
        let mut blocks = blocks.clone();
        blocks[block].take(&request);
        refute_open(case, open.clone(), blocks)?;
    }
    Ok(())
}

/// A request with one block left rides in it. False if a request has none left.
fn seat_the_forced(open: &mut Vec<Request>, blocks: &mut [Block]) -> bool {
    loop {
        let mut kept = 0;
        for index in 0..open.len() {
            let mut request = open[index];
            for block in elements(request.blocks) {
                request.blocks &= !(Set::from(blocks[block].full & request.links != 0) << block);
            }
            if request.blocks == 0 {
                return false;
            } else if request.blocks.is_power_of_two() {
                blocks[request.blocks.ilog2() as usize].take(&request);
            } else {
                open[kept] = request;
                kept += 1;
            }
        }
        if kept == open.len() {
            return true;
        }
        open.truncate(kept);
    }
}

/// The numbers give a block, a link and a weight for it, and so on. Each request weighs at least
/// what it does in its lightest block, and together they cannot outweigh the spare capacity.
fn check_weights(numbers: &[u64], n: usize, open: &[Request], blocks: &[Block]) -> Checked {
    // For each block, the weight of its links before each position.
    let mut before = vec![[0; MAX_NODES + 1]; blocks.len()];
    let mut capacity = 0;
    for triple in numbers.chunks(3) {
        let &[block, link, weight] = triple else { return Err("a weight is missing".into()) };
        ensure!(block < blocks.len() as u64 && link < n as u64, "there is no such block or link");
        ensure!(weight <= MAX_WEIGHT, "a weight is too large");
        before[block as usize][link as usize + 1..].iter_mut().for_each(|sum| *sum += weight);
        capacity += weight * u64::from(blocks[block as usize].spare[link as usize]);
    }
    let lightest = |&Request { from, to, blocks, .. }: &Request| {
        let weight = |sums: &[u64]| sums[to] + if to < from { sums[n] } else { 0 } - sums[from];
        elements(blocks).map(|block| weight(&before[block])).min().unwrap_or(0)
    };
    ensure!(open.iter().map(lightest).sum::<u64>() > capacity, "the requests are not too heavy");
    Ok(())
}
