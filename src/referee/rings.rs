//! All ring orders of a whole pattern.
//!
//! A line through two links cuts the ring into a *half* of N/2 nodes, rounded down, and the rest.
//! Give the line half a turn, and the nodes cross it one by one. A request within a side runs from
//! the node that crosses first to the other, and one between the sides from the node that crosses
//! last. Two opposite nodes cross in the order that makes this true of their diameter. So a half
//! and a crossing order describe every ring with every choice of routes.
//!
//! Twins, the nodes with the same blocks and part, can swap places. So the half has the first ones
//! of each kind, and on each side they cross in the order of their numbers. The mirror image of a
//! design has the same half and the opposite order. So of the first two nodes that have no twin on
//! their side, the first can be taken to cross first.
//!
//! The halves are taken in an order that the stream cannot change. Each is then *closed*, as are
//! its images under the pattern's symmetries, and later rings may not pass through a closed half.
//! That loses nothing. Take the first half that any design with this pattern has. An image of an
//! earlier half has no design either, so no shard closes a half of that design before it gets
//! there, and the shard that owns the design's choices meets it.
//!
//! The stream names some sets of blocks to *watch*. A request is *confined* to such a set if no
//! other block has both its ends, and a set of j blocks carries at most Cj requests over a link.

use super::case::{Case, Set, below, contains, elements, size_of};
use super::seating;
use super::stream::{Checked, ensure};

/// A count for each watched set. Every count is of requests over one cut, so at most 12 * 12, or
/// a sum of such counts that stops at 255, which only understates it.
type Counts = [u8; 64];
const NONE: Counts = [0; 64];

fn combine(a: &Counts, b: &Counts, operation: impl Fn(u8, u8) -> u8) -> Counts {
    std::array::from_fn(|lane| operation(a[lane], b[lane]))
}

fn add(a: &Counts, b: &Counts) -> Counts {
    combine(a, b, u8::saturating_add)
}

fn subtract(a: &Counts, b: &Counts) -> Counts {
    combine(a, b, u8::saturating_sub)
}

fn is_within(counts: &Counts, limits: &Counts) -> bool {
    subtract(counts, limits).into_iter().max() == Some(0)
}

struct Rings {
    n: usize,
    /// `confined[n * u + v]`: 1 for each set to which the request between u and v is confined.
    confined: Vec<Counts>,
    one_link: Counts,
    two_links: Counts,
    /// The nodes that follow a twin.
    followers: Set,
    /// The values of a set's nodes add up to its *number*, which says how many it has of each kind.
    values: Vec<usize>,
    /// By the number of either side.
    is_open: Vec<bool>,
    halves: Vec<Set>,
}

pub fn refute(case: &mut Case) -> Checked {
    let mut rings = Rings::read(case)?;
    rings.list_halves(case, 0, 0, &NONE)?;
    let halves = std::mem::take(&mut rings.halves);
    halves.iter().for_each(|&half| rings.mark(half, true));
    for half in halves {
        if !rings.is_open[rings.number(half)] {
            continue;
        }
        case.descend(half, |case| Turn::new(&rings, half).refute(case))?;
        rings.mark(half, false);
        while case.stream.record(&["image", "closed"])? == "image" {
            let image = image_of(case, half, &case.reordering(&case.stream.numbers)?)?;
            ensure!(rings.is_open[rings.number(image)], "this image is closed already");
            rings.mark(image, false);
        }
        ensure!(case.stream.numbers == [half], "the half to close here is {half:x}");
    }
    Ok(())
}

/// The half's image under a renumbering of the nodes that takes each block to the one that `order`
/// gives for it, if there is such a renumbering.
fn image_of(case: &Case, half: Set, order: &[usize]) -> Checked<Set> {
    ensure!(order.len() == case.sizes.len(), "a symmetry must name every block");
    let (mut unused, mut image) = (below(case.claim.n), 0);
    for node in 0..case.claim.n {
        let wanted: Set = elements(case.types[node]).map(|block| 1 << order[block]).sum();
        let fits = |&other: &usize| case.kind_of(other) == (case.kind_of(node).0, wanted);
        let other = elements(unused).find(fits).ok_or("this is no symmetry of the pattern")?;
        unused -= 1 << other;
        image |= Set::from(contains(half, node)) << other;
    }
    Ok(image)
}

impl Rings {
    fn read(case: &mut Case) -> Checked<Self> {
        case.stream.record(&["watch"])?;
        let (n, watched) = (case.claim.n, &case.stream.numbers);
        ensure!(watched.len() <= NONE.len(), "at most {} sets can be watched", NONE.len());
        let (mut one_link, mut is_watched) = (NONE, NONE);
        let mut has_block = vec![NONE; case.sizes.len()];
        for (lane, &set) in watched.iter().enumerate() {
            ensure!(set <= below(case.sizes.len()), "there is no set of blocks {set:x}");
            one_link[lane] = u8::try_from(case.claim.capacity() * size_of(set)).unwrap_or(u8::MAX);
            is_watched[lane] = 1;
            elements(set).for_each(|block| has_block[block][lane] = 1);
        }
        let mut confined = vec![NONE; n * n];
        let (mut followers, mut values) = (0, Vec::new());
        for u in 0..n {
            for v in elements(case.partners[u]) {
                let both = elements(case.types[u] & case.types[v]);
                confined[n * u + v] =
                    both.fold(is_watched, |sets, block| combine(&sets, &has_block[block], u8::min));
            }
            followers |= Set::from(case.follows_a_twin(u)) << u;
            let next_value = values.iter().sum::<usize>() + 1;
            values.push(if contains(followers, u) { values[u - 1] } else { next_value });
        }
        let two_links = add(&one_link, &one_link);
        let is_open = vec![false; values.iter().sum::<usize>() + 1];
        Ok(Self { n, confined, one_link, two_links, followers, values, is_open, halves: vec![] })
    }

    fn number(&self, nodes: Set) -> usize {
        elements(nodes).map(|node| self.values[node]).sum()
    }

    fn mark(&mut self, half: Set, is_open: bool) {
        for number in [self.number(half), self.number(below(self.n) - half)] {
            self.is_open[number] = is_open;
        }
    }

    /// The confined requests between one node and some others.
    fn requests(&self, node: usize, others: Set) -> Counts {
        elements(others).fold(NONE, |sum, other| add(&sum, &self.confined[self.n * node + other]))
    }

    /// Lists the halves for which the two links of the line can carry the requests `across` it.
    fn list_halves(&mut self, case: &mut Case, half: Set, rest: Set, across: &Counts) -> Checked {
        case.stream.tick()?;
        let node = size_of(half | rest);
        if !is_within(across, &self.two_links) {
            return Ok(());
        }
        if node == self.n {
            self.halves.push(half);
        }
        if size_of(half) < self.n / 2 && !contains(self.followers & rest << 1, node) {
            let across = add(across, &self.requests(node, rest));
            self.list_halves(case, half | 1 << node, rest, &across)?;
        }
        if size_of(rest) < self.n.div_ceil(2) {
            let across = add(across, &self.requests(node, half));
            self.list_halves(case, half, rest | 1 << node, &across)?;
        }
        Ok(())
    }
}

/// What is known of the loads once some nodes have crossed. Each side begins with a link, and has
/// one more after each node that has crossed.
#[derive(Clone, Copy)]
struct Progress {
    crossed: Set,
    /// The number of the nodes that are now on the half's side of the line.
    number: usize,
    /// On the latest link of each side, the requests that begin on that side.
    begun: [Counts; 2],
    /// The highest load so far on those links of each side.
    highest: [Counts; 2],
    /// The requests between the sides of which neither end has crossed. Each will run over all
    /// those links on the side of the end that crosses first.
    waiting: Counts,
}

/// All crossing orders from one half.
struct Turn<'a> {
    rings: &'a Rings,
    sides: [Set; 2],
    /// For each node, one that crosses before it, or none.
    waits_for: Vec<Set>,
    order: Vec<usize>,
}

impl<'a> Turn<'a> {
    fn new(rings: &'a Rings, half: Set) -> Self {
        // The nodes that follow a twin on their own side.
        let queued = rings.followers & !(half ^ (half << 1));
        let mut waits_for: Vec<Set> = (0..rings.n).map(|node| (queued & 1 << node) >> 1).collect();
        let mut single = elements(below(rings.n) & !queued & !(queued >> 1));
        if let (Some(first), Some(second)) = (single.next(), single.next()) {
            waits_for[second] = 1 << first;
        }
        Self { rings, sides: [half, below(rings.n) - half], waits_for, order: vec![] }
    }

    fn refute(&mut self, case: &mut Case) -> Checked {
        let [half, rest] = self.sides;
        let waiting =
            elements(half).fold(NONE, |sum, node| add(&sum, &self.rings.requests(node, rest)));
        let (number, none) = (self.rings.number(half), [NONE; 2]);
        self.go_on(case, &Progress { crossed: 0, number, begun: none, highest: none, waiting })
    }

    fn go_on(&mut self, case: &mut Case, so_far: &Progress) -> Checked {
        let (rings, crossed) = (self.rings, so_far.crossed);
        if crossed == below(rings.n) {
            return seating::refute(case, self.sides[0], &self.order);
        }
        for side in 0..2 {
            // The two sides of the line differ by at most one node, or by two between the
            // crossings of two opposite nodes. Only in the first case is one of them a half.
            let twice_size = 2 * size_of(self.sides[0] ^ crossed) + 4 * side;
            let difference = twice_size.abs_diff(rings.n + 2);
            for node in elements(if difference <= 2 { self.sides[side] & !crossed } else { 0 }) {
                let number = so_far.number + 2 * side * rings.values[node] - rings.values[node];
                if self.waits_for[node] & !crossed == 0
                    && (difference == 2 || rings.is_open[number])
                    && let Some(next) = self.after(so_far, node, number)
                {
                    self.order.push(node);
                    case.descend(node as u64, |case| self.go_on(case, &next))?;
                    self.order.pop();
                }
            }
        }
        Ok(())
    }

    /// `None` if a watched set is sure to be overloaded when this node crosses next.
    fn after(&self, so_far: &Progress, node: usize, number: usize) -> Option<Progress> {
        let (rings, crossed) = (self.rings, so_far.crossed);
        let side = usize::from(contains(self.sides[1], node));
        let (same, opposite) = (self.sides[side], self.sides[1 - side]);
        let mut next = Progress { crossed: crossed | 1 << node, number, ..*so_far };
        let ending = rings.requests(node, same & crossed);
        let beginning = rings.requests(node, (same & !crossed) | (opposite & crossed));
        next.begun[side] = add(&subtract(&so_far.begun[side], &ending), &beginning);
        let from_opposite = rings.requests(node, opposite & !crossed);
        next.waiting = subtract(&so_far.waiting, &from_opposite);
        let on_earlier_links = add(&so_far.highest[side], &from_opposite);
        next.highest[side] = combine(&on_earlier_links, &next.begun[side], u8::max);
        let on_two_links = add(&add(&next.highest[0], &next.highest[1]), &next.waiting);
        let fits = is_within(&next.highest[side], &rings.one_link)
            && is_within(&on_two_links, &rings.two_links);
        fits.then_some(next)
    }
}
