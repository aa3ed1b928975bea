//! The most that a block with a given frame can earn, when each piece of a request has a price.
//!
//! Put tolls on the links, and call a way's price less its tolls its *margin*. A block earns its
//! margins and the tolls of its load. So it earns at most all positive margins and the tolls of a
//! full load, whatever the tolls are. Branching on the ways closes the gap that this leaves.

use std::cmp::Reverse;

use itertools::Itertools;

use super::tolls::TollFinder;
use super::way::{Laps, MAX_LINKS, Way};

/// After so many branches the bound of the tolls is used as it is.
const MAX_BRANCHES: usize = 300;
/// Tolls are rounded, so their bound can be this far above the best block.
const ROUNDING: i64 = 200;

pub(super) struct Packer {
    /// The two ways of a diameter stand together.
    ways: Vec<Way>,
    links: usize,
    capacity: i64,
    finder: TollFinder,
    tolls: [i64; MAX_LINKS],
}

pub(super) struct Earnings {
    /// No block earns more.
    pub most: i64,
    /// The requests and their pieces in a block that earns more than was asked, if one was met.
    pub block: Option<Vec<(usize, i64)>>,
    pub work: usize,
}

impl Packer {
    pub fn new(ways: Vec<Way>, links: usize, capacity: i64) -> Self {
        let finder = TollFinder::new(ways.len(), links, capacity);
        Self { ways, links, capacity, finder, tolls: [0; MAX_LINKS] }
    }

    /// It takes no trouble to bring the bound further down than `asked`. No price is negative.
    pub fn earnings(&mut self, prices: &[i64], asked: i64) -> Earnings {
        let (mut most, mut work) = (self.by_tolls(prices), 40 + 3 * self.ways.len());
        if most > asked {
            let steps;
            (self.tolls, steps) = self.finder.tolls(&self.ways, prices);
            (most, work) = (self.by_tolls(prices), work * (2 + 2 * steps));
        }
        if most <= asked {
            return Earnings { most, block: None, work };
        }
        let mut rounded = vec![0; self.ways.len()];
        for way in 0..rounded.len() {
            rounded[way] = self.finder.pieces(way).clamp(0, self.pieces_left(way, &rounded));
        }
        let earned = self.ways.iter().zip(&rounded).map(|(way, k)| k * prices[way.request]).sum();
        // Should `rounded` not be a block at all, starting from it can only raise the bound.
        let mut best = (asked.max(earned), (earned > asked).then_some(rounded));
        if best.1.is_none() || most - earned > ROUNDING {
            let mut branching = Branching::new(self, prices, best);
            branching.choose(0, most);
            work += 600 + 40 * branching.branches;
            most = if branching.branches <= MAX_BRANCHES { branching.best.0 } else { most };
            best = branching.best;
        }
        let by_request = |pieces: Vec<i64>| {
            let requests = self.ways.iter().map(|way| way.request);
            requests.zip(pieces).filter(|&(_, pieces)| pieces > 0).collect()
        };
        Earnings { most, block: best.1.map(by_request), work }
    }

    fn margins(&self, prices: &[i64]) -> impl Iterator<Item = i64> {
        let laps = Laps::new(&self.tolls[..self.links]);
        self.ways.iter().map(move |way| prices[way.request] - way.size * laps.along(way))
    }

    fn by_tolls(&self, prices: &[i64]) -> i64 {
        let gains = self.margins(prices).zip(&self.ways).map(|(m, way)| m.max(0) * way.pieces);
        gains.sum::<i64>() + self.capacity * self.tolls.iter().sum::<i64>()
    }

    /// The pieces of a way's request that its other way does not have.
    fn pieces_left(&self, way: usize, taken: &[i64]) -> i64 {
        let Way { request, pieces, .. } = self.ways[way];
        let is_twin = |&other: &usize| self.ways.get(other).is_some_and(|it| it.request == request);
        let twin = [way.wrapping_sub(1), way + 1].into_iter().find(is_twin);
        pieces - twin.map_or(0, |twin| taken[twin])
    }
}

struct Branching<'a> {
    packer: &'a Packer,
    /// The ways that have a price, with their margins, the clearest first.
    order: Vec<(usize, i64)>,
    spare: [i64; MAX_LINKS],
    /// What the ways to come could still put on each link.
    supply: [i64; MAX_LINKS],
    pieces: Vec<i64>,
    /// The earnings to beat, and the block that has them.
    best: (i64, Option<Vec<i64>>),
    branches: usize,
}

impl<'a> Branching<'a> {
    fn new(packer: &'a Packer, prices: &[i64], best: (i64, Option<Vec<i64>>)) -> Self {
        let Packer { ways, links, capacity, .. } = packer;
        let paid = packer.margins(prices).enumerate().filter(|it| prices[ways[it.0].request] > 0);
        let clearest = |&(way, margin): &(usize, i64)| Reverse((margin.abs(), ways[way].steps));
        let order = paid.sorted_unstable_by_key(clearest).collect_vec();
        let mut supply = [0; MAX_LINKS];
        for way in order.iter().map(|&(way, _)| ways[way]) {
            way.links(*links).for_each(|link| supply[link] += way.pieces * way.size);
        }
        let (spare, pieces) = ([*capacity; MAX_LINKS], vec![0; ways.len()]);
        Self { packer, order, spare, supply, pieces, best, branches: 0 }
    }

    /// `bound` is that of the tolls, less the margins that the choices so far have given up.
    fn choose(&mut self, next: usize, bound: i64) {
        let Packer { ways, links, tolls, .. } = self.packer;
        let unearned = |link: usize| tolls[link] * (self.spare[link] - self.supply[link]).max(0);
        let reachable = bound - (0..*links).map(unearned).sum::<i64>();
        self.branches += 1;
        if reachable <= self.best.0 {
            return;
        }
        let Some(&(index, margin)) = self.order.get(next) else {
            self.best = (reachable, Some(self.pieces.clone()));
            return;
        };
        let (way, left) = (ways[index], self.packer.pieces_left(index, &self.pieces));
        let most = way.links(*links).map(|link| self.spare[link] / way.size).fold(left, i64::min);
        way.links(*links).for_each(|link| self.supply[link] -= way.pieces * way.size);
        // The bound falls from one choice to the next, so the first that is too low ends them all.
        for rank in 0..=most {
            let pieces = if margin >= 0 { most - rank } else { rank };
            let bound = bound + margin * pieces - margin.max(0) * way.pieces;
            if bound <= self.best.0 || self.branches > MAX_BRANCHES {
                break;
            }
            self.pieces[index] = pieces;
            way.links(*links).for_each(|link| self.spare[link] -= pieces * way.size);
            self.choose(next + 1, bound);
            way.links(*links).for_each(|link| self.spare[link] += pieces * way.size);
        }
        self.pieces[index] = 0;
        way.links(*links).for_each(|link| self.supply[link] += way.pieces * way.size);
    }
}
