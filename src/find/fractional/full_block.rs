//! A block that anneals towards the lengths of arcs that are worth the most.
//!
//! The block always loads every link exactly C times: an arc that is repeated, or may not be
//! carried, only stands for unused capacity and is worth nothing. Shifting a node keeps the loads.
//! So does swapping the heads of two arcs that overlap, where an arc may have no steps at all.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::block::LimitRing;
use crate::bounds::closed_forms::triangular_split;
use crate::find::annealing::{Metropolis, Ramp};

pub(super) const MAX_SIZE: usize = 32;
/// A shift looks at all arcs of its node, and so costs several swaps.
const MOVES_PER_SHIFT: usize = 4;

/// What the lengths are worth. Length 0 stands for no arc.
pub(super) trait Worth {
    /// The gain if an arc of the old length gives way to one of the new.
    fn exchange(&mut self, old: usize, new: usize) -> f64;

    /// Keeps the exchanges since the last call, or takes them back.
    fn settle(&mut self, _is_kept: bool) {}
}

/// A fixed price for each length.
impl Worth for &[f64] {
    fn exchange(&mut self, old: usize, new: usize) -> f64 {
        self[new] - self[old]
    }
}

#[derive(Clone)]
pub(super) struct FullBlock {
    nodes: usize,
    size: usize,
    /// Its nodes, for two laps of the ring.
    at: [usize; 2 * MAX_SIZE],
    /// How many arcs leave each node with each number of steps.
    arcs: [[u16; MAX_SIZE]; MAX_SIZE],
    /// No arc has more steps.
    reach: usize,
}

impl FullBlock {
    /// Nodes spread round the ring, joined by all arcs of few steps.
    pub fn new(ring: LimitRing, size: usize, rng: &mut Rng) -> Self {
        let (mut at, mut arcs) = ([0; _], [[0; _]; _]);
        let k = triangular_split(ring.capacity).0;
        let short = k.min(size - 1);
        for node in 0..size {
            at[node] = rng.usize(node * ring.nodes / size..(node + 1) * ring.nodes / size);
            at[node + size] = at[node] + ring.nodes;
            arcs[node][1..=short].fill(1);
            arcs[node][1] += (ring.capacity - short * (short + 1) / 2).min(MAX_SIZE.pow(2)) as u16;
        }
        Self { nodes: ring.nodes, size, at, arcs, reach: (k + 2).min(size - 1) }
    }

    pub fn arcs(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let arcs = iproduct!(0..self.size, 1..=self.reach)
            .filter(|&(from, steps)| self.arcs[from][steps] > 0);
        let ends =
            arcs.map(|(from, steps)| [from, from + steps].map(|node| self.at[node] % self.nodes));
        ends.sorted()
    }

    #[inline]
    fn wrapped(&self, node: usize) -> usize {
        if node >= self.size { node - self.size } else { node }
    }

    /// Cools from `heat` to nothing, and ends in the best state met. `worth` is by length.
    pub fn anneal(&mut self, mut worth: &[f64], heat: f64, moves: usize, rng: &mut Rng) {
        let (metropolis, cooling) = (Metropolis::shared(), Ramp(heat as f32, 0.0));
        let (mut gain, mut best) = (0.0, (f64::MIN, self.clone()));
        for turn in 0..moves {
            let allowance =
                metropolis.allowance(cooling.at(turn as f32 / moves as f32), rng.u64(..)).into();
            let change = self.try_move(turn % MOVES_PER_SHIFT == 0, &mut worth, allowance, rng);
            gain += change;
            if change != 0.0 && 2 * turn > moves && gain > best.0 + 1e-12 {
                best = (gain, self.clone());
            }
        }
        if best.0 > gain {
            *self = best.1;
        }
    }

    /// A shift or a swap, which is kept unless it loses more than the allowance. Returns the gain.
    pub fn try_move(
        &mut self,
        is_shift: bool,
        worth: &mut impl Worth,
        allowance: f64,
        rng: &mut Rng,
    ) -> f64 {
        let node = rng.usize(..self.size);
        match is_shift {
            true => self.shift(node, worth, allowance, rng),
            false => self.swap(node, worth, allowance, rng),
        }
    }

    /// Tries another place for the node, between its neighbours.
    fn shift(&mut self, node: usize, worth: &mut impl Worth, allowance: f64, rng: &mut Rng) -> f64 {
        let (size, n) = (self.size, self.nodes);
        let (old, behind) = (self.at[node], self.at[node + size] - self.at[node + size - 1]);
        // Places are counted from one lap on, so that none is negative.
        let new = rng.usize(old + n + 1 - behind..self.at[node + 1] + n);
        let mut gain = 0.0;
        for steps in 1..=self.reach {
            if self.arcs[node][steps] > 0 {
                let end = self.at[node + steps];
                gain += worth.exchange(end - old, end + n - new);
            }
            if self.arcs[self.wrapped(node + size - steps)][steps] > 0 {
                let start = self.at[node + size - steps];
                gain += worth.exchange(old + n - start, new - start);
            }
        }
        worth.settle(gain >= -allowance);
        if gain < -allowance {
            return 0.0;
        }
        if new < n {
            self.at[..2 * size].iter_mut().for_each(|at| *at += n);
        }
        self.at[node] = self.at[node] + new - old - n;
        self.at[node + size] = self.at[node] + n;
        gain
    }

    /// Tries to swap the heads of an arc from the node and one from a little further on.
    fn swap(&mut self, node: usize, worth: &mut impl Worth, allowance: f64, rng: &mut Rng) -> f64 {
        let steps = rng.usize(1..=self.reach);
        let (ahead, other_steps) = (rng.usize(1..=steps), rng.usize(..=self.reach));
        let other = self.wrapped(node + ahead);
        let old = [(node, steps), (other, other_steps)];
        let new = [(node, ahead + other_steps), (other, steps - ahead)];
        let is_there = |(from, steps): (usize, usize)| steps == 0 || self.arcs[from][steps] > 0;
        if !old.into_iter().all(is_there) || new[0].1 > self.reach || new[0] == old[0] {
            return 0.0;
        }
        let length =
            |(from, steps): (usize, usize), copies: u16| match self.arcs[from][steps] == copies {
                true => self.at[from + steps] - self.at[from],
                false => 0,
            };
        let gain =
            (0..2).map(|arc| worth.exchange(length(old[arc], 1), length(new[arc], 0))).sum::<f64>();
        worth.settle(gain >= -allowance);
        if gain < -allowance {
            return 0.0;
        }
        for (arcs, change) in [(old, -1), (new, 1)] {
            for (from, steps) in arcs.into_iter().filter(|&(_, steps)| steps > 0) {
                self.arcs[from][steps] = self.arcs[from][steps].wrapping_add_signed(change);
            }
        }
        gain
    }
}
