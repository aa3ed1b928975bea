//! Which base block holds each orbit of requests, and what the open ones are worth.
//!
//! An orbit gains weight while it stays open, so the search turns to those that are hard to place.

use itertools::Itertools;

use crate::model::{BaseBlock, Chord, Folding};

/// The weight of an average orbit.
pub(super) const UNIT: i32 = 64;
/// No orbit is ever worth nothing, and the weights at one node add up to less than an `i16`.
const LEAST_WEIGHT: i16 = 8;
const MAX_WEIGHT: i16 = 1000;
/// Rows of `worth` are read in whole vectors, a little past their end.
pub(super) const LANES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Holder {
    pub block: u16,
    pub start: u16,
}

pub(super) struct Holdings<'a> {
    pub folding: &'a Folding,
    holders: Vec<Option<Holder>>,
    weights: Vec<i16>,
    /// For each class, the weight of the open request to the node that is so far ahead, for two
    /// laps. It is 0 if there is none.
    worth: Vec<i16>,
    row_length: usize,
    class_of: Vec<u8>,
    /// For each orbit, its places in the first lap of `worth`: as seen from either end.
    places: Vec<[u32; 2]>,
    /// The earlier holders, for undoing.
    trail: Vec<(u16, Option<Holder>)>,
    pub open: usize,
    pub open_weight: i32,
}

impl<'a> Holdings<'a> {
    pub fn new(folding: &'a Folding) -> Self {
        let (n, step, orbits) = (folding.nodes, folding.step, folding.orbits.len());
        let row_length = 2 * n + LANES;
        let places = |&Chord { start, length }: &Chord| {
            [start * row_length + length, (start + length) % step * row_length + n - length]
                .map(|it| it as u32)
        };
        let mut this = Self {
            folding,
            holders: vec![None; orbits],
            weights: vec![UNIT as i16; orbits],
            worth: vec![0; step * row_length],
            row_length,
            class_of: (0..n).map(|node| (node % step) as u8).collect(),
            places: folding.orbits.iter().map(places).collect(),
            trail: Vec::new(),
            open: orbits,
            open_weight: UNIT * orbits as i32,
        };
        (0..orbits).for_each(|orbit| this.publish(orbit, UNIT as i16));
        this
    }

    #[inline]
    fn publish(&mut self, orbit: usize, worth: i16) {
        for place in self.places[orbit] {
            self.worth[place as usize] = worth;
            self.worth[place as usize + self.folding.nodes] = worth;
        }
    }

    /// The worth of the requests from this node to those 0, 1, 2, ... ahead of it.
    #[inline]
    pub fn worth_from(&self, node: usize) -> &[i16] {
        &self.worth[usize::from(self.class_of[node]) * self.row_length..][..self.row_length]
    }

    #[inline]
    pub fn orbit_of(&self, start: usize, length: usize) -> Option<usize> {
        self.folding.orbit_of(self.class_of[start].into(), length)
    }

    #[inline]
    pub fn holder(&self, orbit: usize) -> Option<Holder> {
        self.holders[orbit]
    }

    #[inline]
    pub fn hand_over(&mut self, orbit: usize, holder: Option<Holder>) {
        self.trail.push((orbit as u16, self.holders[orbit]));
        self.set(orbit, holder);
    }

    #[inline]
    fn set(&mut self, orbit: usize, holder: Option<Holder>) {
        let weight = self.weights[orbit];
        if std::mem::replace(&mut self.holders[orbit], holder).is_none() {
            (self.open, self.open_weight) = (self.open - 1, self.open_weight - i32::from(weight));
        }
        if holder.is_none() {
            (self.open, self.open_weight) = (self.open + 1, self.open_weight + i32::from(weight));
        }
        self.publish(orbit, if holder.is_none() { weight } else { 0 });
    }

    /// A point to undo back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        while let Some((orbit, holder)) =
            (self.trail.len() > mark).then(|| self.trail.pop()).flatten()
        {
            self.set(orbit.into(), holder);
        }
    }

    pub fn commit(&mut self) {
        self.trail.clear();
    }

    /// Raises the weights of the open orbits, and lowers all once their mean has drifted up.
    pub fn reweigh(&mut self) {
        let total: i32 = self.weights.iter().map(|&weight| i32::from(weight)).sum();
        let decay = i16::from(total > (UNIT + 1) * self.weights.len() as i32);
        self.open_weight = 0;
        for orbit in 0..self.weights.len() {
            let is_open = self.holders[orbit].is_none();
            let weight =
                (self.weights[orbit] + i16::from(is_open) - decay).clamp(LEAST_WEIGHT, MAX_WEIGHT);
            self.weights[orbit] = weight;
            if is_open {
                self.open_weight += i32::from(weight);
                self.publish(orbit, weight);
            }
        }
    }

    /// The base blocks, given how many rotations fix each.
    pub fn base_blocks(&self, fixed_by: impl Iterator<Item = usize>) -> Vec<BaseBlock> {
        let mut blocks =
            fixed_by.map(|fixed_by| BaseBlock { fixed_by, chords: vec![] }).collect_vec();
        for (chord, holder) in self.folding.orbits.iter().zip(&self.holders) {
            if let Some(Holder { block, start }) = *holder {
                blocks[usize::from(block)].chords.push(Chord { start: start.into(), ..*chord });
            }
        }
        blocks
    }
}
